"""One cell of a periodic sample, around what was found in it."""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from .._input.layout import Layout
from ._canvas import Points

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

_BOND = 1.15  # times the sum of two covalent radii


class Cell(Points):
    """It draws a copy of each point, and more where a cycle reaches out of the cell."""

    def __init__(self, layout: Layout, ax: Any, found: Any = None) -> None:
        points, cell = layout.values, layout.cell
        assert points is not None and cell is not None
        n_points, d = points.shape
        cycle = found.cycle if found and found.dimension else []
        rows = np.array(cycle, dtype=np.int64).reshape(-1)
        offsets = np.vstack(found.offsets) if cycle else np.empty((0, d), np.int64)
        fractions = np.linalg.solve(cell.T, points.T).T
        origin = (fractions[rows] + offsets).mean(axis=0) - 0.5 if cycle else 0
        own = np.column_stack([range(n_points), -np.floor(fractions - origin + 1e-9)])
        listed = np.vstack([own.astype(np.int64), np.column_stack([rows, offsets])])
        copies, index = np.unique(listed, axis=0, return_inverse=True)
        self.rows = copies[:, 0]
        self.cycle = index.ravel()[n_points:].reshape(len(cycle), -1 if cycle else 0)

        shown = points[self.rows] + copies[:, 1:] @ cell
        layout = layout._replace(values=shown, shape=(len(shown),))
        if layout.types is not None:
            title, by_row, named = layout.types
            layout = layout._replace(types=(title, by_row[self.rows], named))
        if layout.numbers is not None:
            layout = layout._replace(edges=_bonds(shown, layout.numbers[self.rows]))
        super().__init__(layout, ax)
        self._outline((np.array([*product((0, 1), repeat=d)]) + origin) @ cell)
        if self.is_3d:
            self._face(shown[np.unique(self.cycle)], found, cell)

    def _outline(self, corners: _Floats) -> None:
        for i, j in product(range(len(corners)), (1, 2, 4)):
            if i & j:
                ends = corners[[i, i - j], : 2 + self.is_3d]
                self.ax.plot(*ends.T, color="0.6", linewidth=0.6, zorder=0.4)
        self.ax.set_aspect("equal")

    def _face(self, corners: _Floats, found: Any, cell: _Floats) -> None:
        """Look through a loop, or else nearly along the shortest lattice vector."""
        towards, tilt = cell[np.linalg.norm(cell, axis=1).argmin()], 8
        if len(corners) > 2 and found.dimension == 1:
            towards = np.linalg.svd(corners - corners.mean(axis=0))[2][-1]
        x, y, z = towards
        angles = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
        self.ax.view_init(*angles + tilt)
        self.ax.set_proj_type("ortho")
        if self.has_atoms:
            self.ax.set_axis_off()
            self.ax.set_box_aspect(self.ax.get_box_aspect(), zoom=1.2)

    def _copies(self, rows: _Ids) -> _Ids:
        return np.flatnonzero(np.isin(self.rows, rows))

    def shade(self, present: _Ids) -> None:
        super().shade(self._copies(present))

    def highlight(self, members: _Ids, cells: Any) -> None:
        corners = np.unique(self.cycle) if cells else self._copies(members)
        super().highlight(corners, list(map(tuple, self.cycle.tolist())))

    def color(self, values: _Floats, **style: Any) -> Any:
        return super().color(values[self.rows], **style)


def _bonds(points: _Floats, numbers: _Ids) -> _Ids:
    from ase.data import covalent_radii

    radii = _BOND * covalent_radii[numbers]
    near = KDTree(points).query_pairs(2 * radii.max(), output_type="ndarray")
    lengths = np.linalg.norm(points[near[:, 0]] - points[near[:, 1]], axis=1)
    return near[lengths <= radii[near].sum(axis=1)]
