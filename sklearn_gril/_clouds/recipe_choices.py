"""What the recipe of clouds settles from its arguments and its training samples."""

from collections import Counter
from collections.abc import Set
from typing import Any

import numpy as np

_MAX_TYPES = 5
# Scales come from samples with about this many points in all, and from no fewer.
_LEARNED_POINTS, _LEARNED_SAMPLES = 2**19, 20


def choose_types(
    counts: Counter[Any], column: Any, categories: Any
) -> tuple[list[Any], list[Any]]:
    """The types that get a cloud each, and the others, which share one."""
    if column is not None and not counts:
        raise ValueError(f"No training sample has a type in the column {column!r}.")
    ordered = sorted(counts, key=lambda value: (-counts[value], repr(value)))
    if isinstance(categories, str) and categories == "auto":
        chosen = ordered[: _MAX_TYPES - (len(ordered) > _MAX_TYPES)]
    elif column is None:
        raise ValueError("categories needs types, the column in which they stand.")
    else:
        chosen = _check_categories(categories, ordered)
    return chosen, [value for value in ordered if value not in chosen]


def _check_categories(given: Any, known: list[Any]) -> list[Any]:
    if isinstance(given, str | Set) or not np.iterable(given):
        raise TypeError(f"categories must be 'auto' or a list of types; got {given!r}.")
    listed = list(given)
    if len(listed) == 1 and np.ndim(listed[0]) == 1:  # as `OneHotEncoder` has them
        listed = list(listed[0])
    for value in listed:
        if np.ndim(value) or value not in known:
            raise ValueError(
                f"categories names the type {value!r}, which no training sample has. "
                f"Those that occur: {known[:50]}{' and more' * (len(known) > 50)}."
            )
    if not listed or len(set(listed)) < len(listed):
        raise ValueError(f"categories must list types, each once; got {given!r}.")
    return [known[known.index(value)] for value in listed]


def draw_samples(sizes: list[int]) -> list[int]:
    """Draw the samples to learn the scales from.

    The draw is random, since every n-th sample might always be of one class.
    """
    order = np.random.RandomState(0).permutation(len(sizes))
    n_within = np.cumsum(np.take(sizes, order)).searchsorted(_LEARNED_POINTS, "right")
    return sorted(order[: max(int(n_within), _LEARNED_SAMPLES)].tolist())
