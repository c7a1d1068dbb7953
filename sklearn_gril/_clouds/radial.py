"""One cloud by its radius, against any number of functions on its points."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from .._complex.access import assemble
from .._complex.bifiltration import Bifiltration
from .._complex.cells import Truncation
from .._complex.simplicial import trusted_cells
from .._utils.flat_arrays import starts_of
from .alpha_complex import alpha_cells, radii
from .delaunay_cells import shared_cells
from .euclidean import Positions, first_to_enter
from .rips_complex import rips_simplices

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]
_LengthScale = Callable[[_Floats], _Floats]

# From x on each row of a cloud to its bifiltration.
Filter = Callable[[_Floats], Bifiltration]


def empty_filter(x: _Floats) -> Bifiltration:
    return Bifiltration([], [])


def alpha_filter(
    own: Positions, rows: _Ids, scale: _LengthScale, joins_ties: bool
) -> Filter:
    """All functions share one triangulation. `rows` are its rows in the sample."""
    cells, vertices = alpha_cells(own.points, np.zeros(len(own.points)))
    shared = shared_cells(own.points, cells, vertices) if joins_ties else None
    y = scale(radii(cells.values[:, 1], own.unit))
    start = starts_of(cells.dimensions + 1)[:-1]

    def by(x: _Floats) -> Bifiltration:
        first = first_to_enter(x, own.merged)
        star = np.maximum.reduceat(x[first][vertices], start)
        values = np.column_stack([shared.lift(star) if shared else star, y])
        return assemble(cells.with_values(values), vertices, rows[first])

    return by


def rips_filter(
    own: Positions, rows: _Ids, scale: _LengthScale, max_dimension: int
) -> Filter:
    """They share only the distances, since the edges that are dominated depend on x."""
    distances = own.unit * cdist(own.points, own.points)
    truncation = Truncation(max_dimension, "homology_dimensions")

    def by(x: _Floats) -> Bifiltration:
        first = first_to_enter(x, own.merged)
        start, vertices, values = rips_simplices(distances, x[first], max_dimension)
        values[:, 1] = scale(values[:, 1])
        cells = trusted_cells(start, vertices, values)
        return assemble(cells, vertices, rows[first], truncation)

    return by
