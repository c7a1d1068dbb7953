"""From a part of a cloud, and a value on each of its rows, to a graded complex."""

from collections.abc import Callable
from functools import reduce

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from .._complex.cells import Fields, Truncation
from .._complex.flag import flag_simplices
from .._complex.lower_star import on_edges
from .._complex.simplicial import trusted_cells
from .._utils.flat_arrays import starts_of
from .alpha_complex import alpha_cells, radii
from .cloud import Part
from .delaunay_cells import shared_cells
from .euclidean import first_to_enter

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

# From x on each row to the complex, with the lower star of x against the radius.
Filter = Callable[[_Floats], Fields]
RadiusScale = Callable[[_Floats], _Floats]

_ADVICE = (
    "Points with no low-dimensional shape keep most of their edges. Use fewer "
    "points, project them as by PCA, or lower max_dimension."
)


def alpha_filter(part: Part, scale: RadiusScale, joins_ties: bool) -> Filter:
    """All functions share one triangulation."""
    rows, own = part
    cells, vertices = alpha_cells(own.points)
    shared = shared_cells(own.points, cells, vertices) if joins_ties else None
    y = scale(radii(cells.values[:, 1], own.unit))
    # By position, with the last vertex repeated: NumPy is slow over many short runs.
    start = starts_of(cells.dimensions + 1)
    slots = [start[:-1]]
    for _ in range(cells.dimensions.max()):
        slots.append(np.minimum(slots[-1] + 1, start[1:] - 1))
    corners = list(map(vertices.take, slots))

    def by(x: _Floats) -> Fields:
        first = first_to_enter(x, own.merged)
        star = reduce(np.maximum, map(x[first].take, corners))
        values = np.column_stack([shared.lift(star) if shared else star, y])
        return cells.with_values(values), vertices, rows[first], None

    return by


def rips_filter(part: Part, scale: RadiusScale, max_dimension: int) -> Filter:
    """They share only the distances, since the edges that are dominated depend on x."""
    rows, own = part
    distances = own.unit * cdist(own.points, own.points)
    truncation = Truncation(max_dimension, "homology_dimensions")

    def by(x: _Floats) -> Fields:
        first = first_to_enter(x, own.merged)
        start, vertices, values = rips_simplices(distances, x[first], max_dimension)
        values[:, 1] = scale(values[:, 1])
        return trusted_cells(start, vertices, values), vertices, rows[first], truncation

    return by


def rips_simplices(
    distances: _Floats, x: _Floats, max_dimension: int, floor: float = -np.inf
) -> tuple[_Ids, _Ids, _Floats]:
    """As `flag_simplices`, for the lower star of x against half the longest edge."""
    edges = np.argwhere(np.triu(distances < np.inf, 1)).astype(np.int64, order="C")
    values = np.zeros((len(x) + len(edges), 2))
    values[:, 0] = np.concatenate([x, on_edges(x, edges)])
    values[len(x) :, 1] = distances[edges[:, 0], edges[:, 1]] / 2
    return flag_simplices(edges, values, max_dimension + 1, _ADVICE, floor)
