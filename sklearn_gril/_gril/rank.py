"""The generalized rank over any interval of the plane."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _kernels
from .._complex.access import cells_of, check_bifiltration, check_homology
from .._complex.bifiltration import Bifiltration
from .._complex.multicritical import minimal_points
from .._utils.validation import check_integer, check_points


def generalized_rank(
    bifiltration: Bifiltration, lower: ArrayLike, upper: ArrayLike, dimension: int
) -> int:
    """Count the pieces or holes that last over a whole region of a bifiltration.

    This count is the *generalized rank*, on which GRIL is built. You need this function
    only to study a region of your own choice. Formally, the region is an interval of
    the plane, and the result is the rank of the map from the limit to the colimit of
    the homology over it, with coefficients in Z/2.

    Read more in the :doc:`User Guide </what_gril_measures>`.

    Parameters
    ----------
    bifiltration : Bifiltration
        The sample.
    lower, upper : array-like of shape (m, 2)
        The lower left and the upper right corners of the region. It holds the points
        (x, y) that are at or above some row of `lower`, and at or below some row of
        `upper`, in both coordinates. One row in each gives a rectangle. Rows that add
        nothing to the region are ignored.
    dimension : int
        What is counted: 0 for connected pieces, 1 for loops and 2 for voids.

    Returns
    -------
    int
        The generalized rank.

    Raises
    ------
    ValueError
        If the region is empty or disconnected.

    References
    ----------
    T. K. Dey, W. Kim and F. Mémoli, "Computing generalized rank invariant for
    2-parameter persistence modules via zigzag persistence and its
    applications", 2022.

    Examples
    --------
    >>> from sklearn_gril import Bifiltration, generalized_rank
    >>> edge = Bifiltration([[0], [1], [0, 1]], [[0, 1], [1, 0], [2, 2]])
    >>> generalized_rank(edge, [[1, 1]], [[3, 1], [1, 3]], dimension=0)
    2
    """
    check_bifiltration(bifiltration)
    dimension = check_integer("dimension", dimension, 0)
    check_homology(bifiltration, dimension)
    lower, upper = check_points("lower", lower), check_points("upper", upper)

    minimal = _minimal_corners(lower[_is_above_any(-lower, -upper)])
    maximal = -_minimal_corners(-upper[_is_above_any(upper, lower)])[::-1]
    if len(minimal) == 0:
        raise ValueError(
            "The region is empty: no row of lower is at or below a row of upper."
        )
    joins = np.maximum(minimal[:-1], minimal[1:])
    is_inside = _is_above_any(-joins, -maximal)
    if not is_inside.all():
        gap = is_inside.argmin()
        raise ValueError(
            f"The region is disconnected: no row of upper is at or above both "
            f"{minimal[gap].tolist()} and {minimal[gap + 1].tolist()}."
        )
    if dimension > bifiltration.dimension:
        return 0
    return _kernels.interval_rank(
        cells_of(bifiltration),
        minimal,
        np.ascontiguousarray(maximal),
        dimension,
    )


def _minimal_corners(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """The points with no other below them, by increasing x."""
    return points[minimal_points(points, np.zeros(len(points), dtype=int))]


def _is_above_any(
    points: NDArray[np.float64], corners: NDArray[np.float64]
) -> NDArray[np.bool_]:
    x, y = _minimal_corners(corners).T
    nearest = np.searchsorted(x, points[:, 0], side="right") - 1
    return (nearest >= 0) & (y[nearest] <= points[:, 1])
