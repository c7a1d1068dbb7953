"""A molecule as chemists draw it. RDKit draws the structure, over our marks."""

import io
from typing import Any

import numpy as np
from matplotlib.collections import EllipseCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from numpy.typing import NDArray

from ._axes import FOUND, PRESENT, one_axes

_Ids = NDArray[np.int64]

_PIXELS_A_BOND, _MOST_PIXELS = 150, 3000  # enough for print
_BOND = 1.5  # its length in RDKit's layouts


class Structure:
    """Its coordinates are the pixels of RDKit's picture."""

    def __init__(self, molecule: Any, edges: Any, ax: Any) -> None:
        picture, self.points, self.bond = _draw(molecule)
        self.edges, (height, width, _) = edges, picture.shape
        size = np.array([width, height]) / self.bond * 0.4 + [1.5, 1]
        self.ax = one_axes(ax, figsize=size.clip([5, 2.5], 12))
        self.ax.imshow(picture, zorder=5)
        self.ax.set_axis_off()

    def _discs(self, atoms: Any, diameter: float, **style: Any) -> Any:
        size, places = diameter * self.bond, self.points[atoms]
        style |= {"offsets": places, "offset_transform": self.ax.transData}
        discs = EllipseCollection(size, size, 0, units="xy", linewidths=0, **style)
        return self.ax.add_collection(discs, autolim=False)

    def _mark(self, atoms: _Ids, bonds: Any, color: str, zorder: int) -> None:
        style = {"color": 0.55 + 0.45 * np.array(to_rgb(color)), "zorder": zorder}
        ends = self.points[np.reshape(bonds, (-1, 2)).astype(int)]
        across = 0.17 * (ends[:, 1] - ends[:, 0])[:, None, ::-1] * [1, -1]
        bands = list(np.hstack([ends + across, ends[:, ::-1] - across]))
        self.ax.add_collection(PolyCollection(bands, linewidths=0, **style), False)
        self._discs(atoms, 0.62, **style)

    def _bonds_among(self, atoms: _Ids) -> _Ids:
        return self.edges[np.isin(self.edges, atoms).all(axis=1)]

    def shade(self, present: _Ids) -> None:
        self._mark(present, [], PRESENT, 1)

    def highlight(self, members: _Ids, cells: list[tuple[int, ...]]) -> None:
        self._mark(members, cells or self._bonds_among(members), FOUND, 2)

    def color(self, values: NDArray[np.float64], **style: Any) -> Any:
        (atoms,) = np.nonzero(values)
        return self._discs(atoms, 0.8, array=values[atoms], alpha=0.6, **style)


def _draw(molecule: Any) -> tuple[NDArray[Any], NDArray[np.float64], float]:
    """The picture, each atom's pixel, and the pixels in a bond's length.

    A flat conformer is the user's own layout, and is kept.
    """
    from rdkit import Chem
    from rdkit.Chem import rdDepictor
    from rdkit.Chem.Draw import rdMolDraw2D

    flat = Chem.Mol(molecule)
    flat.UpdatePropertyCache(strict=False)
    own = flat.GetNumConformers() and flat.GetConformer()
    if not own or own.Is3D() or not own.GetPositions().any():
        rdDepictor.Compute2DCoords(flat, useRingTemplates=True)
        rdDepictor.StraightenDepiction(flat)
    rdDepictor.NormalizeDepiction(flat, canonicalize=0, scaleFactor=-1)
    places = flat.GetConformer().GetPositions()[:, :2]
    sides = np.ptp(places, axis=0) / _BOND + 2
    bond = min(_PIXELS_A_BOND, _MOST_PIXELS / sides.max())
    drawer = rdMolDraw2D.MolDraw2DCairo(*(bond * sides).astype(int).tolist())
    options: Any = drawer.drawOptions()
    options.useBWAtomPalette()  # colours are for what the model found
    options.clearBackground, options.padding = False, 0
    options.fixedBondLength, options.bondLineWidth = bond / _BOND, bond / 28
    options.fixedFontSize = max(int(0.45 * bond), 1)
    drawer.DrawMolecule(rdMolDraw2D.PrepareMolForDrawing(flat, addChiralHs=False))
    drawer.FinishDrawing()
    pixels = [list(drawer.GetDrawCoords(i)) for i in range(len(places))]
    return imread(io.BytesIO(drawer.GetDrawingText())), np.array(pixels), bond
