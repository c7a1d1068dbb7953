"""Lists of lists as flat arrays: list i is entries[start[i]:start[i + 1]]."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Enough to hide the cost of a NumPy call, and few enough for the processor's cache.
_ENTRIES_IN_A_RUN = 2**16


def starts_of(sizes: NDArray[np.integer] | NDArray[np.bool_]) -> NDArray[np.int64]:
    start = np.zeros(len(sizes) + 1, dtype=np.int64)
    sizes.cumsum(out=start[1:], dtype=np.int64)
    return start


def owners_of(start: NDArray[np.int64]) -> NDArray[np.int64]:
    """The list that each entry is in."""
    return np.arange(len(start) - 1, dtype=np.int64).repeat(start[1:] - start[:-1])


def ranges(first: NDArray[np.integer], sizes: NDArray[np.integer]) -> NDArray[np.int64]:
    """Each `range(first[i], first[i] + sizes[i])`, end to end."""
    start = starts_of(sizes)
    return np.arange(start[-1], dtype=np.int64) + np.repeat(first - start[:-1], sizes)


def split(entries: NDArray[Any], start: NDArray[np.int64]) -> list[NDArray[Any]]:
    """A view of each list. `np.split` takes several times as long."""
    return [entries[i:j] for i, j in pairwise(start.tolist())]


def runs(sizes: Sequence[int]) -> Iterator[slice]:
    """Group consecutive lists into runs that are small enough to process at once.

    A list that is too long for that is a run by itself.
    """
    first = total = 0
    for i, size in enumerate(sizes):
        if total + size > _ENTRIES_IN_A_RUN and i > first:
            yield slice(first, i)
            first, total = i, 0
        total += size
    if sizes:
        yield slice(first, len(sizes))


def end_to_end(
    lists: Sequence[NDArray[Any]],
) -> Iterator[tuple[slice, NDArray[Any], NDArray[np.int64]]]:
    """Each of the `runs`, a copy of its entries, and where each of its lists starts."""
    sizes = list(map(len, lists))
    for run in runs(sizes):
        yield run, np.concatenate(lists[run]), starts_of(np.array(sizes[run]))


def flatten_indices(
    lists: Sequence[Any],
) -> tuple[NDArray[np.int64], NDArray[np.int64]] | None:
    """The sizes and the entries, or None unless each list `holds_indices`."""
    try:
        sizes = np.fromiter(map(len, lists), np.int64, len(lists))
        # Unlike NumPy, `array` refuses to truncate 1.5 or to parse "1".
        entries = np.array(array("q", list(chain.from_iterable(lists))), np.int64)
    except (TypeError, OverflowError):
        return None
    is_valid = entries.min(initial=0) >= 0 and sizes.sum() == len(entries)
    return (sizes, entries) if is_valid else None


def holds_indices(items: Any) -> bool:
    try:
        len(items)
        return all(isinstance(v, Integral) and 0 <= int(v) < 2**63 for v in items)
    except TypeError:
        return False


def first_repeat(start: NDArray[np.int64], entries: NDArray[np.integer]) -> int | None:
    """The first of these sorted lists that has an entry twice."""
    repeats = np.zeros(len(entries) + 1, dtype=bool)
    repeats[1:-1] = entries[1:] == entries[:-1]
    repeats[start] = False
    if not repeats.any():
        return None
    return int(start.searchsorted(repeats.argmax(), side="right")) - 1


def group_indices(labels: NDArray[np.integer], n_labels: int) -> list[NDArray[np.intp]]:
    """The increasing indices that carry each of the labels 0 to `n_labels` - 1."""
    start = starts_of(np.bincount(labels, minlength=n_labels))
    return split(np.argsort(labels, kind="stable"), start)
