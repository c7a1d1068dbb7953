"""Zigzag persistence, by which the paper computes ranks."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._complex.simplicial import find_faces, flatten


def zigzag_persistence(
    operations: Iterable[tuple[str, Iterable[int]]],
) -> NDArray[np.int64]:
    """Find when each piece or hole appears and disappears in a changing complex.

    A *zigzag* is a sequence of complexes in which each step adds or removes one
    simplex, such as a vertex, an edge or a triangle. The result is its barcode, with
    coefficients in Z/2. You do not need this function to compute features.

    Parameters
    ----------
    operations : sequence of (str, sequence of int)
        The steps. ``("i", simplex)`` inserts a simplex and ``("d", simplex)`` deletes
        it, where a simplex is a list of vertex ids. A simplex must be inserted after
        its faces, and deleted before them. Complex 0 is empty, and complex ``t`` is the
        one after ``t`` operations.

    Returns
    -------
    ndarray of shape (n_bars, 3)
        A row ``(dimension, birth, death)`` for each piece (dimension 0), loop (1) or
        void (2), in sorted order. It exists in the complexes ``birth`` to ``death``,
        both included.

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
    first, cells = find_faces(*flatten(simplices, "Operation"), "Operation")
    codes = np.where(inserts, first, ~first)
    illegal = _kernels.first_illegal_operation(cells, codes)
    if illegal >= 0:
        raise ValueError(
            f"Operation {illegal}, {steps[illegal]!r}, {_fault(steps[: illegal + 1])}."
        )
    bars = _kernels.zigzag_barcode(cells, codes)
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
