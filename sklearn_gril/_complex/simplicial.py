"""Lists of simplices as flat arrays: simplex i is vertices[start[i]:start[i + 1]]."""

from array import array
from collections.abc import Sequence
from itertools import chain
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray


def flatten(
    simplices: Sequence[Any], noun: str = "Simplex"
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """`start` and `vertices`. An error calls the entry at fault `noun`."""
    try:
        sizes = np.fromiter(map(len, simplices), np.int64, len(simplices))
        # Unlike NumPy, `array` refuses to truncate 1.5 or to parse "1".
        vertices = np.array(array("q", list(chain.from_iterable(simplices))), np.int64)
        if sizes.all() and vertices.min(initial=0) >= 0:
            return starts_of(sizes), vertices
    except (TypeError, OverflowError):
        pass
    index = next((i for i, s in enumerate(simplices) if not _is_simplex(s)), 0)
    raise ValueError(
        f"{noun} {index}: {simplices[index]!r} is not a non-empty list of integer "
        "vertex ids from 0 to 2**63 - 1. Write a vertex as [v]."
    )


def _is_simplex(simplex: Any) -> bool:
    try:
        return len(simplex) > 0 and all(
            isinstance(v, Integral) and 0 <= int(v) < 2**63 for v in simplex
        )
    except TypeError:
        return False


def starts_of(sizes: NDArray[np.integer]) -> NDArray[np.int64]:
    start = np.zeros(len(sizes) + 1, dtype=np.int64)
    np.cumsum(sizes, out=start[1:], dtype=np.int64)
    return start


def simplex_at(
    start: NDArray[np.int64], vertices: NDArray[np.int64], index: int
) -> tuple[int, ...]:
    return tuple(vertices[start[index] : start[index + 1]].tolist())


def check_distinct_vertices(
    start: NDArray[np.int64], vertices: NDArray[np.int64], noun: str = "Simplex"
) -> None:
    """Each simplex must already be sorted."""
    repeats = vertices[1:] == vertices[:-1]
    repeats[start[1:-1] - 1] = False
    if repeats.any():
        index = int(np.searchsorted(start, repeats.argmax(), side="right")) - 1
        raise ValueError(
            f"{noun} {index}: {simplex_at(start, vertices, index)} repeats a vertex. "
            "List each vertex once."
        )
