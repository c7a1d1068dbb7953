"""Zigzag persistence and generalized ranks, the two ideas under GRIL."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._bifiltration import Bifiltration
from ._simplices import check_distinct_vertices, flatten
from ._validation import check_integer, check_points


def zigzag_persistence(
    operations: Iterable[tuple[str, Iterable[int]]],
) -> NDArray[np.int64]:
    """Compute the barcode of a zigzag of simplicial complexes, over Z/2.

    Parameters
    ----------
    operations : sequence of (str, sequence of int)
        ``("i", simplex)`` inserts a simplex and ``("d", simplex)`` deletes it.
        Complex 0 is empty, and complex ``t`` is the one after ``t`` operations.

    Returns
    -------
    ndarray of shape (n_bars, 3)
        Sorted rows ``(dimension, birth, death)``. The class lives in the
        complexes ``birth`` to ``death``, both included.

    References
    ----------
    T. K. Dey and T. Hou, "Fast computation of zigzag persistence", 2022.

    Examples
    --------
    >>> from sklearn_gril import zigzag_persistence
    >>> zigzag_persistence([("i", [0]), ("i", [1]), ("i", [0, 1]), ("d", [0, 1])])
    array([[0, 1, 4],
           [0, 2, 2],
           [0, 4, 4]])
    """
    steps = list(operations)
    inserts = _read_kinds(steps)
    simplices = [simplex for _, simplex in steps]
    start, vertices = flatten(simplices, "Operation")
    first, facets = _core.index_simplices(start, vertices)
    check_distinct_vertices(start, vertices, "Operation")
    codes = np.where(inserts, first, ~first)
    illegal = _core.first_illegal_operation(start, facets, codes)
    if illegal >= 0:
        raise ValueError(
            f"Operation {illegal}, {steps[illegal]!r}, {_fault(steps[: illegal + 1])}."
        )
    bars = _core.zigzag_barcode(start, facets, codes)
    # No two bars are born together.
    return bars[np.argsort(bars[:, 0] * (len(steps) + 1) + bars[:, 1])]


def _read_kinds(steps: Sequence[Any]) -> NDArray[np.bool_]:
    inserts = {"i": True, "d": False}
    kinds = []
    try:
        for kind, _ in steps:
            kinds.append(inserts[kind])
    except (KeyError, TypeError, ValueError):
        raise ValueError(
            f"Operation {len(kinds)}, {steps[len(kinds)]!r}, must be ('i', simplex) "
            "or ('d', simplex)."
        ) from None
    return np.array(kinds, dtype=bool)


def _fault(steps: Sequence[Any]) -> str:
    """Why the last of these operations is illegal."""
    *earlier, simplex = (tuple(sorted(map(int, simplex))) for _, simplex in steps)
    present: set[tuple[int, ...]] = set()
    for other in earlier:
        present ^= {other}
    if steps[-1][0] == "i":
        if simplex in present:
            return "inserts a simplex that is already there"
        face = min(set(combinations(simplex, len(simplex) - 1)) - present)
        return f"inserts a simplex without its face {face}; insert that first"
    if simplex not in present:
        return "deletes a simplex that is not there"
    coface = min(other for other in present if set(simplex) < set(other))
    return f"deletes a face before its coface {coface}; delete that first"


def generalized_rank(
    bifiltration: Bifiltration, lower: ArrayLike, upper: ArrayLike, dimension: int
) -> int:
    """Count the homology classes that persist over a whole interval of the plane.

    This is the rank of the map from the limit to the colimit over the interval.

    Parameters
    ----------
    bifiltration : Bifiltration
        The filtered complex.
    lower, upper : array-like of shape (m, 2)
        The interval holds the points at or above some row of `lower` and at or
        below some row of `upper`. Rows that add nothing to it are ignored.
    dimension : int
        The dimension of the homology.

    Returns
    -------
    int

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
    if not isinstance(bifiltration, Bifiltration):
        raise TypeError(f"Expected a Bifiltration; got {type(bifiltration).__name__}.")
    dimension = check_integer("dimension", dimension, 0)
    lower, upper = check_points("lower", lower), check_points("upper", upper)

    minimal = _minimal_corners(lower[_is_above_any(-lower, -upper)])
    maximal = -_minimal_corners(-upper[_is_above_any(upper, lower)])[::-1]
    if len(minimal) == 0:
        raise ValueError(
            "The region is empty: no row of lower is at or below a row of upper."
        )
    joins = np.maximum(minimal[:-1], minimal[1:])
    for gap in np.flatnonzero(~_is_above_any(-joins, -maximal)):
        raise ValueError(
            f"The region is disconnected: no row of upper is at or above both "
            f"{minimal[gap].tolist()} and {minimal[gap + 1].tolist()}."
        )
    if dimension > bifiltration.dimension:
        return 0
    return _core.interval_rank(
        bifiltration._start,
        bifiltration._facets,
        bifiltration._values,
        minimal,
        np.ascontiguousarray(maximal),
        dimension,
    )


def _minimal_corners(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """The points with no other below them, by increasing x."""
    points = points[np.lexsort(points.T[::-1])]
    keep = np.ones(len(points), dtype=bool)
    keep[1:] = points[1:, 1] < np.minimum.accumulate(points[:-1, 1])
    return points[keep]


def _is_above_any(
    points: NDArray[np.float64], corners: NDArray[np.float64]
) -> NDArray[np.bool_]:
    x, y = _minimal_corners(corners).T
    nearest = np.searchsorted(x, points[:, 0], side="right") - 1
    return (nearest >= 0) & (y[nearest] <= points[:, 1])
