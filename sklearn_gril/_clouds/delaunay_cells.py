"""Where more points share a sphere than a simplex has, as on a lattice.

Those points are one cell of the Delaunay complex, and any triangulation of it is as
good as another. So that the choice does not show, all the simplices inside a cell enter
with the last of its points.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._complex.cells import Cells
from .._utils.flat_arrays import owners_of, starts_of

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

# A turned or shifted lattice is one only up to rounding.
_SAME_RADIUS, _FLAT = 1 - 1e-9, 1e-8


class SharedCells(NamedTuple):
    """The cells that hold more than one simplex."""

    cell: NDArray[np.intc]  # by simplex
    # The faces and cofaces of the simplices that are inside those, by their dimension.
    incidences: list[tuple[_Ids, _Ids]]

    def lift(self, x: _Floats) -> _Floats:
        """From the lower star on the simplices to that on the cells."""
        last = np.full(len(x), -np.inf)
        np.maximum.at(last, self.cell, x)
        x = last[self.cell]
        # Near the tolerance the cells may not fit together, but faces must come first.
        for faces, cofaces in self.incidences:
            np.maximum.at(x, cofaces, x[faces])
        return x

    def one_of_each(self, cells: Cells) -> NDArray[np.bool_]:
        """Flag a simplex for each cell, with the cell's dimension and radius.

        Only cells of two and three dimensions hold several, and the Euler
        characteristic of those tells which it is.
        """
        dimensions = cells.dimensions
        is_odd = np.bincount(self.cell, 1 - 2 * (dimensions % 2)) < 0
        dimension = np.where(np.bincount(self.cell) > 1, 2 + is_odd, -1)[self.cell]
        order = np.lexsort([cells.values[:, 1], dimensions != dimension, self.cell])
        is_first = np.zeros(len(order), dtype=bool)
        is_first[order[np.diff(self.cell[order], prepend=-1) > 0]] = True
        return is_first


def shared_cells(points: _Floats, cells: Cells, vertices: _Ids) -> SharedCells | None:
    """Of an alpha complex with its squared radii. None if each simplex is a cell.

    The points are read only in space.
    """
    dimensions, radii = cells.dimensions, cells.values[:, 1]
    top = int(dimensions.max())
    ordered = np.sort(radii.compress(dimensions == top))
    if top < 2 or not np.count_nonzero(ordered[:-1] >= _SAME_RADIUS * ordered[1:]):
        return None
    faces, cofaces = cells.faces.astype(np.int64), owners_of(cells.start)
    first_vertex = starts_of(dimensions + 1)

    def corners(simplices: _Ids, dimension: int) -> _Floats:
        slots = first_vertex[simplices, None] + np.arange(dimension + 1)
        # From the first, since two neighbours on a torus may lie a period apart.
        return points[vertices[slots]] - points[vertices[slots[:, :1]]]

    links = _inner_faces(cells, faces, cofaces, corners)
    if len(links) == 0:
        return None
    if top == 3:
        # Rounding may put slivers between two triangulations of a cell's face.
        (tops,) = np.nonzero(dimensions == top)
        own = corners(tops, top)
        is_small = radii[tops] * _FLAT <= np.ptp(own, axis=1).max(axis=1) ** 2
        slivers = tops[is_small & _are_flat(own, top - 1)]
        links = np.append(links, np.flatnonzero(np.isin(cofaces, slivers)))

    entries = np.ones(len(links)), (faces[links], cofaces[links])
    graph = sparse.csr_matrix(entries, shape=(len(radii), len(radii)))
    cell = connected_components(graph, directed=False)[1]
    is_lifted, incidences = np.bincount(cell)[cell] > 1, []
    for dimension in range(1, top):
        is_own = is_lifted[faces] & (dimensions[faces] == dimension)
        incidences.append((faces[is_own], cofaces[is_own]))
        is_lifted[cofaces[is_own]] = True
    return SharedCells(cell, incidences)


def _inner_faces(
    cells: Cells, faces: _Ids, cofaces: _Ids, corners: Callable[[_Ids, int], _Floats]
) -> NDArray[np.intp]:
    """The incidences in which the face is inside the cell of the coface.

    A face is inside a cell if it is the wall between two cofaces that share its sphere
    and lie in one flat, or if all the cofaces that share its sphere are inside it.
    """
    dimensions, radii = cells.dimensions, cells.values[:, 1]
    top, is_tied = dimensions.max(), radii[faces] >= _SAME_RADIUS * radii[cofaces]
    is_inner, found = np.zeros(len(radii), dtype=bool), []
    for dimension in range(top - 1, 0, -1):
        slots = np.flatnonzero(is_tied & (dimensions[faces] == dimension))
        face, coface = faces[slots], cofaces[slots]
        is_outer = ~is_inner[coface]
        n_outer = np.bincount(face[is_outer], minlength=len(radii))[face]
        (sides,) = np.nonzero(is_outer & (n_outer == 2))
        walls = sides[np.argsort(face[sides], kind="stable")].reshape(-1, 2)
        if dimension < top - 1:
            both = np.hstack([corners(side, dimension + 1) for side in coface[walls].T])
            walls = walls[_are_flat(both, dimension + 1)]
        inner = np.append(np.flatnonzero(n_outer == 0), walls)
        is_inner[face[inner]] = True
        found.append(slots[inner])
        if not is_inner.any():  # with no wall between cells, there is none in a face
            break
    return np.concatenate(found)


def _are_flat(corners: _Floats, dimension: int) -> NDArray[np.bool_]:
    """Whether each set of corners spans no more than this dimension."""
    extents = np.linalg.svd(corners[:, 1:] - corners[:, :1], compute_uv=False)
    return extents[:, dimension] <= _FLAT * extents[:, 0]
