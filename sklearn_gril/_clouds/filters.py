"""From a part of a cloud, and a value on each of its rows, to a graded complex."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from .._complex.cells import Cells, Fields, Truncation
from .._complex.flag import flag_simplices
from .._complex.lower_star import on_edges
from .._complex.runs import graph_complexes
from .._complex.simplicial import trusted_cells
from .._kernels import on_simplices
from .._utils.cache import recall
from .._utils.flat_arrays import starts_of
from .alpha_complex import alpha_cells, radii
from .cloud import Part
from .delaunay_cells import shared_cells
from .euclidean import Positions, first_to_enter
from .torus import Torus
from .torus_complex import TorusComplex

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

# From x on each row to the complex, with the lower star of x against the radius.
Filter = Callable[[_Floats], Fields]
RadiusScale = Callable[[_Floats], _Floats]
_Triangulate = Callable[[_Floats], tuple[Cells, _Ids]]

_ADVICE = (
    "Points with no low-dimensional shape keep most of their edges. Use fewer "
    "points, project them as by PCA, or lower max_dimension."
)


def empty_complex() -> Fields:
    return next(graph_complexes([(0, np.empty((0, 2), dtype=np.int64))]))


def _recall_alpha_cells(points: _Floats) -> tuple[Cells, _Ids]:
    return recall(alpha_cells, points)


class AlphaStars:
    """The alpha complexes of some parts, on which all functions take their lower star.

    Several parts must be planar. They go end to end, so that a NumPy call serves all.
    """

    def __init__(
        self,
        parts: Sequence[Part],
        scale: RadiusScale,
        joins_ties: bool,
        triangulate: _Triangulate = _recall_alpha_cells,
    ) -> None:
        positions = [part.geometry for part in parts]
        self.complexes = [triangulate(own.points) for own in positions]
        cells, vertices = self.complexes[0]
        points, self.merged, unit, _ = positions[0]
        if len(parts) > 1:
            cells, vertices, self.merged, unit = _union(self.complexes, positions)
        self._shared = shared_cells(points, cells, vertices) if joins_ties else None
        self._y = scale(radii(cells.values[:, 1], unit))
        self._simplices = starts_of(cells.dimensions + 1), vertices

    def grades(self, x: _Floats) -> tuple[_Floats, NDArray[np.intp]]:
        """The grades, from an x on each row; and the row that stands for each point."""
        first = first_to_enter(x, self.merged)
        star = on_simplices(x[first], *self._simplices)
        star = self._shared.lift(star) if self._shared else star
        return np.column_stack([star, self._y]), first


def _union(
    complexes: Sequence[tuple[Cells, _Ids]], positions: Sequence[Positions]
) -> tuple[Cells, _Ids, _Ids, _Floats]:
    """Its cells and their vertices; the point of each row; and each cell's unit."""

    def shifted(lists: Sequence[NDArray[Any]], sizes: list[int]) -> NDArray[Any]:
        offsets = starts_of(np.array(sizes))[:-1]
        return np.concatenate(lists) + offsets.repeat(list(map(len, lists)))

    each, vertices = zip(*complexes, strict=True)
    n_cells = [len(cells.dimensions) for cells in each]
    n_points = [len(own.points) for own in positions]
    dimensions = np.concatenate([cells.dimensions for cells in each])
    union = Cells(
        dimensions,
        starts_of(dimensions + (dimensions > 0)),
        shifted([cells.faces for cells in each], n_cells),
        np.concatenate([cells.values for cells in each]),
    )
    merged = shifted([own.merged for own in positions], n_points)
    units = np.repeat([own.unit for own in positions], n_cells)
    return union, shifted(vertices, n_points), merged, units


def alpha_filter(
    part: Part,
    scale: RadiusScale,
    joins_ties: bool,
    triangulate: _Triangulate = _recall_alpha_cells,
) -> Filter:
    if isinstance(part.geometry, Torus):
        return _torus_filter(part, scale)
    stars = AlphaStars([part], scale, joins_ties, triangulate)
    ((cells, vertices),) = stars.complexes

    def by(x: _Floats) -> Fields:
        values, first = stars.grades(x)
        return cells.with_values(values), vertices, part.rows[first], None

    return by


def _torus_filter(part: Part, scale: RadiusScale) -> Filter:
    torus = recall(TorusComplex.of, part.geometry)
    y = scale(torus.cells.values[:, 1])

    def by(x: _Floats) -> Fields:
        first = first_to_enter(x, part.geometry.merged)
        cells = torus.cells.with_values(np.column_stack([torus.star(x[first]), y]))
        return cells, torus.corners, part.rows[first], None

    return by


def rips_filter(part: Part, scale: RadiusScale, max_dimension: int) -> Filter:
    """The Rips complex is rebuilt for each x, since the edges to drop depend on x."""
    rows, own = part
    distances = own.unit * cdist(own.points, own.points)
    truncation = Truncation(max_dimension, "homology_dimensions")

    def by(x: _Floats) -> Fields:
        first = first_to_enter(x, own.merged)
        cells, vertices = recall(rips_cells, distances, x[first], max_dimension)
        values = np.column_stack([cells.values[:, 0], scale(cells.values[:, 1])])
        return cells.with_values(values), vertices, rows[first], truncation

    return by


def rips_cells(
    distances: _Floats, x: _Floats, max_dimension: int
) -> tuple[Cells, _Ids]:
    start, vertices, values = rips_simplices(distances, x, max_dimension)
    return trusted_cells(start, vertices, values), vertices


def rips_simplices(
    distances: _Floats, x: _Floats, max_dimension: int, floor: float = -np.inf
) -> tuple[_Ids, _Ids, _Floats]:
    """As `flag_simplices`, for the lower star of x against half the longest edge."""
    edges = np.argwhere(np.triu(distances < np.inf, 1)).astype(np.int64, order="C")
    values = np.zeros((len(x) + len(edges), 2))
    values[:, 0] = np.concatenate([x, on_edges(x, edges)])
    values[len(x) :, 1] = distances[edges[:, 0], edges[:, 1]] / 2
    return flag_simplices(edges, values, max_dimension + 1, _ADVICE, floor)
