"""Monotone maps of one axis onto about [0, 1].

A learned scale is a plain dict, because it is pickled with its estimator.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._kernels import distinct_by_list
from .._utils.flat_arrays import end_to_end, owners_of, split, starts_of
from .._utils.validation import check_choice, check_pair

Scale = dict[str, Any]
_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

_MAX_KNOTS = 2048
_MAX_SORTED = 2**18
# An eigensolver's noise stays below the first, relative to the value. The second
# is for what cancellation leaves near 0, relative to the largest value, up to 1.
_RELATIVE_ROUNDING = 1e-11
_ROUNDING_NEAR_ZERO = 1e-14
# Large values are often timestamps, whose last digits count. Past this size the
# tolerance stops growing, until it is down to the second share of the value.
_LARGE, _RELATIVE_ROUNDING_IF_LARGE = 1e4, 1e-13


def check_scales(scale: Any) -> tuple[str | None, str | None]:
    names = ("quantile", "minmax", "sample", None)
    return check_pair("scale", scale, lambda n, value: check_choice(n, value, names))


def _whole(values: _Floats) -> _Ids:
    return np.array([0, len(values)], dtype=np.int64)


def _rounding(ordered: _Floats, start: _Ids) -> _Floats:
    """How far each value may be from another that it equals.

    They are sorted within each sample, of which none is empty.
    """
    sizes, counts = np.abs(ordered), np.diff(start)
    largest = np.maximum(sizes[start[:-1]], sizes[start[1:] - 1])
    near_zero = (_ROUNDING_NEAR_ZERO * np.minimum(largest, 1)).repeat(counts)
    if largest.max() <= _LARGE:
        return _RELATIVE_ROUNDING * sizes + near_zero
    rounding = near_zero + np.maximum(
        _RELATIVE_ROUNDING * np.minimum(sizes, _LARGE),
        _RELATIVE_ROUNDING_IF_LARGE * sizes,
    )
    are_whole = np.logical_and.reduceat(ordered == np.floor(ordered), start[:-1])
    most = np.where(are_whole & (largest < 2.0**63), 0.25, np.inf)
    return np.minimum(rounding, most.repeat(counts))


def _starts_of_ties(ordered: _Floats, start: _Ids) -> NDArray[np.bool_]:
    """Flag the first of each run of sorted values that differ only by rounding."""
    is_first = np.empty(len(ordered), dtype=bool)
    np.greater(
        (ordered - _rounding(ordered, start))[1:], ordered[:-1], out=is_first[1:]
    )
    is_first[start[:-1]] = True
    return is_first


def _order_statistics(samples: Iterable[_Floats], n_values: int) -> _Floats:
    """All values, sorted; or of very many, evenly spaced ones and both extremes."""
    if n_values <= _MAX_SORTED:
        return np.sort(np.concatenate(list(samples))) if n_values else np.zeros(1)
    stride, n_seen = -(-n_values // _MAX_SORTED), 0
    kept, pending, n_pending = [], [], 0
    low, high = np.inf, -np.inf
    for values in samples:
        pending.append(values)
        n_pending, n_seen = n_pending + len(values), n_seen + len(values)
        if n_pending >= _MAX_SORTED or (n_pending and n_seen == n_values):
            ordered = np.sort(np.concatenate(pending))
            low, high = min(low, ordered[0]), max(high, ordered[-1])
            kept.append(ordered[stride // 2 :: stride].copy())
            pending, n_pending = [], 0
    return np.sort(np.concatenate([[low, high], *kept]))


def learn_scale(name: str | None, samples: Iterable[_Floats], n_values: int) -> Scale:
    """Learn the scale from each training sample's values on one axis."""
    if name is None or name == "sample":
        return {"name": name}
    ordered = _order_statistics(samples, n_values)
    first = np.flatnonzero(_starts_of_ties(ordered, _whole(ordered)))
    stop = np.append(first[1:], len(ordered))
    if name == "minmax":
        kept = np.unique([0, len(first) - 1])
        levels = (kept > 0).astype(np.float64)
    else:
        kept = np.arange(len(first))
        if len(kept) > _MAX_KNOTS:  # even ranks keep every value that is common
            ranks = np.linspace(0, len(ordered) - 1, _MAX_KNOTS)
            kept = np.unique(np.searchsorted(first, ranks, side="right") - 1)
        levels = (first[kept] + stop[kept]) / (2 * len(ordered))

    # Each knot is a short plateau, so that the slope beside it magnifies no noise.
    ends = np.column_stack([ordered[first[kept]], ordered[stop[kept] - 1]]).ravel()
    margins = np.tile([-0.4, 0.4], len(kept)) * _rounding(ends, _whole(ends))
    with np.errstate(over="ignore"):
        knots = np.nan_to_num(ends + margins)
    scale = {"name": name, "knots": knots, "levels": np.repeat(levels, 2)}
    if name == "minmax":
        scale["range"] = (float(ordered[0]), float(ordered[-1]))
    return scale


def learn_scales(names: Sequence[str | None], tables: Sequence[_Floats]) -> list[Scale]:
    """Learn a scale for each column of the training samples' values."""
    n_values = sum(map(len, tables))
    return [
        learn_scale(name, (table[:, axis] for table in tables), n_values)
        for axis, name in enumerate(names)
    ]


def check_learned(scales: Sequence[Scale], n_axes: int) -> None:
    """A stored scale that is not finite and monotone would break a complex."""
    if len(scales) != n_axes:
        raise ValueError(f"It has {len(scales)} scales for {n_axes} axes.")
    for scale in scales:
        name = check_scales(scale["name"])[0]
        if name in (None, "sample"):
            continue
        knots, levels = scale["knots"], scale["levels"]
        ends = np.array(scale["range"] if name == "minmax" else (0, 0), dtype=float)
        lengths = (2, 4) if name == "minmax" else range(2, 2 * _MAX_KNOTS + 1, 2)
        if not (
            knots.shape == levels.shape == (len(knots),)
            and len(knots) in lengths
            and ends.shape == (2,)
            and all(map(_is_increasing, (knots, levels, ends)))
            and 0 <= levels[0] <= levels[-1] <= 1
        ):
            raise ValueError(f"A {name} scale is not a finite, increasing map.")


def _is_increasing(values: _Floats) -> bool:
    return bool(np.isfinite(values).all() and (values[:-1] <= values[1:]).all())


def apply_scale(scale: Scale, values: _Floats, start: _Ids | None = None) -> _Floats:
    """Scale one axis of a sample, or of the samples that begin at `start`."""
    if scale["name"] is None or len(values) == 0:
        return values
    start = _whole(values) if start is None else start
    distinct, start, position = _distinct_but_for_rounding(values, start)
    return _rising_levels(scale, distinct, start)[position]


def apply_both_ways(scales: Sequence[Scale], values: _Floats, start: _Ids) -> _Floats:
    """A column of the values by one scale, and one of their negatives by the other."""
    distinct, start, position = _distinct_but_for_rounding(values, start)
    levels = np.empty((len(distinct), 2))
    levels[:, 0] = _rising_levels(scales[0], distinct, start)
    levels[::-1, 1] = _rising_levels(
        scales[1], -distinct[::-1], start[-1] - start[::-1]
    )
    return levels.take(position, axis=0)


def _distinct_but_for_rounding(
    values: _Floats, start: _Ids
) -> tuple[_Floats, _Ids, _Ids]:
    """Each sample's sorted values, where those start, and where each given one went."""
    ordered, start, position = distinct_by_list(values, start)
    is_first = _starts_of_ties(ordered, start)
    n_ties = starts_of(is_first)
    return ordered[is_first], n_ties[start], (n_ties[1:] - 1)[position]


def _rising_levels(scale: Scale, distinct: _Floats, start: _Ids) -> _Floats:
    """A face must not overtake its coface, even by the last bit."""
    levels = _levels(scale, distinct, start)
    falls = levels[1:] < levels[:-1]
    falls[start[1:-1] - 1] = False
    for own in split(levels, start) if np.count_nonzero(falls) else ():
        np.maximum.accumulate(own, out=own)
    return levels


def _levels(scale: Scale, distinct: _Floats, start: _Ids) -> _Floats:
    if scale["name"] == "quantile":
        return np.interp(distinct, scale["knots"], scale["levels"])
    if scale["name"] == "sample":
        sample = owners_of(start)
        return _affine(
            distinct, distinct[start[sample]], distinct[start[sample + 1] - 1]
        )
    if len(scale["knots"]) == 2:
        return np.zeros(len(distinct))
    levels = _affine(distinct, *scale["range"])
    for level, (low, high) in enumerate(scale["knots"].reshape(2, 2)):
        levels[(low <= distinct) & (distinct <= high)] = level
    return levels


def invert_scale(scale: Scale, levels: _Floats) -> _Floats:
    """Where a quantile scale is flat, this gives the end of the training range."""
    if scale["name"] == "quantile":
        low, high = scale["knots"].reshape(-1, 2).T
        return np.interp(levels, scale["levels"][::2], low / 2 + high / 2)
    if scale["name"] == "minmax":
        low, high = scale["range"]
        return low * (1 - levels) + high * levels
    return levels


def fit_line(levels: _Floats, values: _Floats) -> Scale:
    """Enough of the affine scale that gave these levels to invert it."""
    i, j = levels.argmin(), levels.argmax()
    slope = (values[j] - values[i]) / (levels[j] - levels[i]) if i != j else 0.0
    low = values[i] - slope * levels[i]
    return {"name": "minmax", "range": (low, low + slope)}


def scale_runs(
    scales: Sequence[Scale], tables: Sequence[_Floats]
) -> Iterator[tuple[slice, _Floats, _Ids]]:
    """Each run of samples, its scaled values end to end, and where each one starts."""
    for run, values, start in end_to_end(tables):
        scale_in_place(scales, values, start)
        yield run, values, start


def scale_in_place(scales: Sequence[Scale], values: _Floats, start: _Ids) -> None:
    not_empty = np.unique(start)
    for axis, scale in enumerate(scales):
        values[:, axis] = apply_scale(scale, values[:, axis], not_empty)


def apply_scales(
    scales: Sequence[Scale], tables: Sequence[_Floats]
) -> Iterator[_Floats]:
    """Each sample's values, with each column scaled by its own scale."""
    for _, values, start in scale_runs(scales, tables):
        yield from split(values, start)


def _affine(values: _Floats, low: _Floats | float, high: _Floats | float) -> _Floats:
    with np.errstate(over="ignore", invalid="ignore"):  # 0 / 0 is to be 0
        return np.nan_to_num((values / 2 - low / 2) / (high / 2 - low / 2))
