"""The alpha complex of a periodic cloud. doc/algorithm.md has the method."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._complex.cells import Cells, Corners
from .._utils import limits
from .._utils.flat_arrays import starts_of
from .alpha_complex import radii, too_many_cells
from .delaunay_cells import SharedCells, shared_cells
from .euclidean import distinct
from .torus import Torus

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

# A site packs a point with its offsets, as in `_zigzag/building/torus.pxd`.
_POINTS, _OFFSETS = 2**24, 2**12
_STEPS = _POINTS * _OFFSETS ** np.arange(3, dtype=np.int64)


class TorusComplex(NamedTuple):
    """Its cells come by rising dimension, and vertex i is the torus's point i."""

    cells: Cells  # whose y is the radius
    corners: Corners
    shared: SharedCells | None

    @classmethod
    def of(cls, torus: Torus) -> "TorusComplex":
        sites, tables = _triangulate(torus)
        n_points, d = torus.points.shape
        digits = (sites[:, None] + _STEPS.sum() * (_OFFSETS // 2)) // _STEPS[:d]
        offsets = digits % _OFFSETS - _OFFSETS // 2
        vertices = np.append(np.arange(n_points), sites % _POINTS)
        places = torus.points[vertices]
        places[n_points:] += offsets @ torus.cell

        ids = np.concatenate([np.arange(n_points), *(own for own, _ in tables)])
        cells = _cells(n_points, [faces for _, faces in tables])
        cells.values[:, 1] = _kernels.squared_alpha_radii(places, ids, *cells[:3])
        shared = shared_cells(places, cells, ids)
        cells.values[:, 1] = radii(cells.values[:, 1], torus.unit)
        _sort_faces(cells)
        start = starts_of(cells.dimensions + 1)
        return cls(cells, Corners(start, ids, vertices, torus.unit * places), shared)

    def star(self, x: _Floats) -> _Floats:
        """The lower star of a value on each point."""
        start, ids, vertices, _ = self.corners
        star = _kernels.on_simplices(x[vertices], start, ids)
        return self.shared.lift(star) if self.shared else star


def _triangulate(torus: Torus) -> tuple[_Ids, Any]:
    """As `torus_simplices`, with more copies until they are enough."""
    duals = torus.duals
    fractions, d = torus.points @ duals, len(duals)
    # The largest hole is at least as wide as the widest empty slab. Among random
    # points, it seldom has the room for 30.
    ordered = np.sort(fractions, axis=0)
    gaps = np.diff(ordered, axis=0, append=ordered[:1] + 1).max(axis=0)
    reach = max(torus.radius_with(30), 0.51 * (gaps * torus.heights).max())
    while True:
        copies = torus.copies(reach)
        points, places = distinct(copies.points)
        order = np.empty(len(points), dtype=np.intp)
        order[places] = np.arange(len(places))
        offsets = copies.offsets.take(order, axis=0)
        sites = copies.owners[order] + offsets @ _STEPS[:d]
        found: Any = 0.0
        if len(corners := _kernels.spanning_points(points)) > d:
            given = sites, offsets, fractions, duals.T.copy(), copies.margins
            found = _kernels.torus_simplices(
                points, corners, limits.ALPHA_CELLS, *given
            )
        if found is None:
            raise too_many_cells()
        if isinstance(found, tuple):
            return found
        if np.isinf(copies.margins).all():
            raise ValueError("Two of its points differ only by rounding. Drop one.")
        reach = np.clip(1.05 * found, 1.3 * reach, 3 * reach)


def _cells(n_points: int, faces: list[NDArray[np.intc]]) -> Cells:
    """From the faces of the edges, triangles and tetrahedra, each among their own."""
    counts = [n_points, *(len(own) // k for k, own in enumerate(faces, 2))]
    dimensions = np.arange(len(counts), dtype=np.intc).repeat(counts)
    sizes, first = dimensions + (dimensions > 0), np.cumsum([0, *counts]).tolist()
    # The ends of an edge from a point to its own copy cancel. No other faces can.
    ends = faces[0].reshape(-1, 2)
    is_loop = ends[:, 0] == ends[:, 1]
    sizes[first[1] : first[2]][is_loop] = 0
    faces = [ends.compress(~is_loop, axis=0).ravel(), *faces[1:]]
    joined = np.concatenate([own + first[k] for k, own in enumerate(faces)])
    return Cells(dimensions, starts_of(sizes), joined, np.zeros((len(sizes), 2)))


def _sort_faces(cells: Cells) -> None:
    """As a pickle does, so that the complex equals its copy."""
    bounds = cells.start[cells.dimensions.searchsorted(np.arange(1, 5, dtype=np.intc))]
    for size, (first, stop) in enumerate(pairwise(bounds), 2):
        cells.faces[first:stop].reshape(-1, size).sort()
