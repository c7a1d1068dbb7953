"""Monotone maps of one axis onto about [0, 1].

A learned scale is a plain dict, because it is pickled with its estimator. An axis whose
highest values enter first is negated, and has the scale of those negative values.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernels import (
    count_cubes_by_pixel,
    distinct_by_list,
    quantile_steps,
    rank_cubes,
)
from .._utils.flat_arrays import owners_of, split, starts_of
from .._utils.validation import check_choice, check_flag, check_pair
from .length_scale import LENGTH_SCALES, scale_lengths, unscale_lengths

Scale = dict[str, Any]
_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

_NAMES = "quantile", "foreground", "minmax", "sample", None
_MAX_KNOTS = 2048
_MAX_SORTED = 2**18
# An eigensolver's noise stays below the first, relative to the value. The second
# is for what cancellation leaves near 0, relative to the largest value, up to 1.
_RELATIVE_ROUNDING = 1e-11
_ROUNDING_NEAR_ZERO = 1e-14
# Large values are often timestamps, whose last digits count. Past this size the
# tolerance stops growing, until it is down to the second share of the value.
_LARGE, _RELATIVE_ROUNDING_IF_LARGE = 1e4, 1e-13
# A background is the values within this share of the range from the median. As it grows
# from 60% to 80% of all cells, nearly all the weight passes to the distance from it.
_BACKGROUND_WIDTH = 0.05
_BACKGROUND_SHARES, _FOREGROUND_WEIGHTS = (0.6, 0.8), (0, 0.98)
# If an axis has at most this many values, each gets some room, however rare it is.
_FEW_VALUES = 64
_LEAST_ROOM, _MOST_RESERVED = 0.03, 0.75  # for one of them, and for all


def check_scales(scale: Any) -> tuple[str | None, str | None]:
    return check_pair("scale", scale, lambda n, value: check_choice(n, value, _NAMES))


def length_scale(name: str, radii: tuple[float, float], is_negative: bool) -> Scale:
    """A scale of lengths. With `is_negative`, -v goes to 1 minus the level of v."""
    return {"name": name, "radii": radii, "is_negative": is_negative}


def fixed_scale(knots: Sequence[float], is_negative: bool) -> Scale:
    """As if these rising values were evenly spaced quantiles, from 0 to 1."""
    signed = -np.array(knots[::-1], float) if is_negative else np.array(knots, float)
    levels = np.linspace(0, 1, len(knots))
    return {"name": "quantile", "knots": signed.repeat(2), "levels": levels.repeat(2)}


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


class Summary(NamedTuple):
    """What a scale needs to know of one part of the training values on one axis."""

    ranked: _Floats  # all of them; or, if there are very many, evenly spaced ones
    ends: tuple[float, float]
    is_whole: bool


def parts_to_sort(sizes: Sequence[int]) -> list[slice]:
    """Split samples with these numbers of values into runs that get a summary each."""
    parts, first, total = [], 0, 0
    for i, size in enumerate(sizes, 1):
        total += size
        if total >= _MAX_SORTED or i == len(sizes):
            parts.append(slice(first, i))
            first, total = i, 0
    return parts


def summarize(values: _Floats, n_values: int) -> Summary:
    """Summarize some of the training values, of which there are `n_values` in all."""
    ordered, stride = np.sort(values), _stride(n_values)
    ends = (ordered[0], ordered[-1]) if len(ordered) else (np.inf, -np.inf)
    ranked = ordered[stride // 2 :: stride].copy()
    return Summary(_with_rare(ranked, ordered, stride), ends, stride == 1)


def summarize_cubes(
    values: _Floats, shapes: NDArray[np.intc], n_values: int
) -> list[Summary]:
    """As `summarize` of the lower star of these pixels, and of their negatives.

    A pixel that is NaN is absent.
    """
    counts, stride = count_cubes_by_pixel(values, shapes), _stride(n_values)
    if np.count_nonzero(is_absent := np.isnan(values)):
        values, counts = values[~is_absent], counts[~is_absent]
    rising, falling = rank_cubes(values, counts, stride)
    low, high = values.min(), values.max()
    return [
        Summary(_with_rare(rising, values, stride), (low, high), stride == 1),
        Summary(_with_rare(falling, -values, stride), (-high, -low), stride == 1),
    ]


def _with_rare(ranked: _Floats, values: _Floats, stride: int) -> _Floats:
    """Of few values, a stride must not skip any."""
    if stride == 1 or np.count_nonzero(ranked[1:] != ranked[:-1]) > _FEW_VALUES:
        return ranked
    skipped = np.setdiff1d(values, ranked)
    return (
        np.sort(np.append(ranked, skipped)) if len(skipped) <= _FEW_VALUES else ranked
    )


def _stride(n_values: int) -> int:
    return max(-(-n_values // _MAX_SORTED), 1)


def learn_scale(name: str | None, samples: Sequence[_Floats]) -> Scale:
    """Learn the scale from each training sample's values on one axis."""
    sizes = list(map(len, samples))
    parts = (np.concatenate(samples[part]) for part in parts_to_sort(sizes))
    return scale_of(name, (summarize(values, sum(sizes)) for values in parts))


def _order_statistics(summaries: list[Summary]) -> _Floats:
    kept = [np.empty(0), *(summary.ranked for summary in summaries)]
    if not all(summary.is_whole for summary in summaries):
        lows, highs = zip(*(summary.ends for summary in summaries), strict=True)
        kept.append(np.array([min(lows), max(highs)]))
    ordered = np.concatenate(kept)
    ordered.sort(kind="stable" if len(kept) < 8 else None)  # quick on a few sorted runs
    return ordered if len(ordered) else np.zeros(1)


def scale_of(name: str | None, summaries: Iterable[Summary]) -> Scale:
    if name is None or name == "sample":
        return {"name": name}
    ordered = _order_statistics(list(summaries))
    is_first = _starts_of_ties(ordered, _whole(ordered))
    bounds: NDArray[Any] = np.flatnonzero(np.append(is_first, True))
    first, stop = bounds[:-1], bounds[1:]
    if name == "minmax":
        kept = np.unique([0, len(first) - 1])
        levels = (kept > 0).astype(np.float64)
    else:
        if name == "foreground":  # which is stored as a quantile scale
            name, bounds = "quantile", _favour_foreground(ordered, bounds)
        kept = np.arange(min(len(first), _MAX_KNOTS))
        if len(first) > _MAX_KNOTS:  # even ranks keep every value that is common
            ranks = np.linspace(0, len(ordered) - 1, _MAX_KNOTS)
            kept = np.unique(bounds.searchsorted(ranks, "right") - 1)
        levels = (bounds[kept] + bounds[kept + 1]) / (2 * bounds[-1])
        if len(levels) <= _FEW_VALUES:
            levels = _keep_apart(levels)

    # Each knot is a short plateau, so that the slope beside it magnifies no noise.
    ends = np.column_stack([ordered[first[kept]], ordered[stop[kept] - 1]]).ravel()
    margins = np.tile([-0.4, 0.4], len(kept)) * _rounding(ends, _whole(ends))
    with np.errstate(over="ignore"):
        knots = np.nan_to_num(ends + margins)
    scale = {"name": name, "knots": knots, "levels": np.repeat(levels, 2)}
    if name == "minmax":
        scale["range"] = (float(ordered[0]), float(ordered[-1]))
    return scale


def _keep_apart(levels: _Floats) -> _Floats:
    """Push the levels apart, until no two can share a step of the default grid."""
    room = min(_LEAST_ROOM, _MOST_RESERVED / len(levels))
    if np.diff(levels).min(initial=1) >= room:
        return levels
    reserved = room * (np.arange(len(levels)) + 0.5)
    rest = levels - reserved  # which must not fall
    above, below = np.maximum.accumulate(rest), np.minimum.accumulate(rest[::-1])[::-1]
    return reserved + ((above + below) / 2).clip(0, 1 - room * len(levels))


def _favour_foreground(ordered: _Floats, bounds: _Ids) -> NDArray[Any]:
    """Move the bounds between distinct values, so that a background gets less room.

    `bounds` has the rank at which each distinct value starts, and then the number of
    values. If there is a background, each value is weighted by the root of its distance
    from that.
    """
    counts, distinct = np.diff(bounds), ordered[bounds[:-1]] / 2
    median = bounds.searchsorted(len(ordered) // 2, side="right") - 1
    distances = np.abs(distinct - distinct[median])
    if not distances.any():
        return bounds
    # Each value counts once here, so that a marker such as -9999 is only one outlier.
    positive = distances[distances > 0]
    rank = int(0.999 * (len(positive) - 1))
    reach = np.partition(positive, rank)[rank]
    distances = np.minimum(distances, reach) / reach
    share = counts[distances < _BACKGROUND_WIDTH].sum() / len(ordered)
    blend = np.interp(share, _BACKGROUND_SHARES, _FOREGROUND_WEIGHTS)
    if blend == 0:
        return bounds
    weighted = np.append(0, np.cumsum(counts * np.sqrt(distances)))
    return (1 - blend) * bounds + blend * len(ordered) * (weighted / weighted[-1])


def own_scale(scale: Scale, sample: Summary) -> Scale:
    """Turn the scale "sample" into the min-max scale of one sample. Others stay."""
    return scale_of("minmax", [sample]) if scale["name"] == "sample" else scale


def dropped(scale: Scale) -> Scale:
    """What stands in for a scale that will not be applied, without its large arrays."""
    is_large = scale["name"] == "quantile"
    return {"name": "quantile", "is_dropped": True} if is_large else scale


def _quantiles(scale: Scale) -> tuple[_Floats, _Floats]:
    if "is_dropped" in scale:
        raise ValueError(
            "A selection keeps only the axes of its own features, and this needs "
            "another. Use the recipe from which they were selected."
        )
    return scale["knots"], scale["levels"]


def check_learned(scales: Sequence[Scale], n_axes: int) -> None:
    """A stored scale that is not finite and monotone would break a complex."""
    if len(scales) != n_axes:
        raise ValueError(f"It has {len(scales)} scales for {n_axes} axes.")
    for scale in scales:
        if scale["name"] in LENGTH_SCALES:
            least, greatest = scale["radii"]
            check_flag("A scale's direction", scale["is_negative"])
            if not 0 < least < greatest < np.inf:
                raise ValueError("Its radii are not positive, finite and in order.")
            continue
        name = check_choice("A scale", scale["name"], _NAMES)
        if name in (None, "sample") or (name == "quantile" and "is_dropped" in scale):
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
    if scale["name"] in LENGTH_SCALES:
        apply = partial(scale_lengths, scale["name"], scale["radii"])
        return 1 - apply(-values) if scale["is_negative"] else apply(values)
    start = _whole(values) if start is None else start
    return scale_both_ways(values, start, [(scale, False)])[0]


def scale_both_ways(
    values: _Floats, start: _Ids, ways: Sequence[tuple[Scale, bool]]
) -> list[_Floats]:
    """Scale the values once for each (scale, whether to negate them first).

    Values that differ only by rounding get one level. No sample may be empty.
    """
    if len(values) == 0 or all(scale["name"] is None for scale, _ in ways):
        return [-values if negates else values for _, negates in ways]
    ordered, start, position = distinct_by_list(values, start)
    is_first = _starts_of_ties(ordered, start)
    n_ties = starts_of(is_first)
    start, tie = n_ties[start], (n_ties[1:] - 1)[position]

    def apply(scale: Scale, negates: bool) -> _Floats:
        if scale["name"] is None:
            return -values if negates else values
        if not negates:
            return _rising_levels(scale, ordered[is_first], start)[tie]
        highest = ordered[np.append(is_first[1:], True)]
        return _rising_levels(scale, -highest[::-1], start[-1] - start[::-1])[::-1][tie]

    return [apply(*way) for way in ways]


class Thresholds(NamedTuple):
    """Those of up to 4 grids, with up to 254 each, so that one search serves all."""

    merged: _Floats
    codes: NDArray[np.intc]  # by how many of those a level is above: a byte a grid
    n_grids: int

    @classmethod
    def of(cls, by_grid: Sequence[_Floats]) -> "Thresholds":
        merged = np.sort(np.concatenate(by_grid))
        tops = np.append(merged, np.inf)
        steps = [own.searchsorted(tops) << 8 * i for i, own in enumerate(by_grid)]
        return cls(merged, np.sum(steps, axis=0).astype(np.intc), len(by_grid))


def steps_of_quantiles(
    values: _Floats, ways: Sequence[tuple[Scale, bool]], thresholds: Thresholds
) -> list[NDArray[np.uint8]] | None:
    """How many thresholds each level of `scale_both_ways` is above, but with no sort.

    Each way has a row for each grid. None if that could depend on which values differ
    only by rounding.
    """
    largest = max(-values.item(values.argmin()), values.item(values.argmax()))
    rounding = _RELATIVE_ROUNDING, _ROUNDING_NEAR_ZERO * min(largest, 1)
    found = []
    for scale, negates in ways:
        if scale["name"] != "quantile":
            return None
        knots, levels = _quantiles(scale)
        steps = quantile_steps(values, negates, knots, levels, *thresholds, *rounding)
        if steps is None:
            return None
        found.append(steps)
    return found


def _rising_levels(scale: Scale, distinct: _Floats, start: _Ids) -> _Floats:
    """The levels, made monotone to the last bit, or a cell could precede its face."""
    levels = _levels(scale, distinct, start)
    falls = levels[1:] < levels[:-1]
    falls[start[1:-1] - 1] = False
    for own in split(levels, start) if np.count_nonzero(falls) else ():
        np.maximum.accumulate(own, out=own)
    return levels


def _levels(scale: Scale, distinct: _Floats, start: _Ids) -> _Floats:
    if scale["name"] == "quantile":
        return np.interp(distinct, *_quantiles(scale))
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
    if scale["name"] in LENGTH_SCALES:
        unscale = partial(unscale_lengths, scale["name"], scale["radii"])
        return -unscale(1 - levels) if scale["is_negative"] else unscale(levels)
    if scale["name"] == "minmax":
        low, high = scale["range"]
        return low * (1 - levels) + high * levels
    return levels


def _affine(values: _Floats, low: _Floats | float, high: _Floats | float) -> _Floats:
    with np.errstate(over="ignore", invalid="ignore"):  # 0 / 0 is to be 0
        return np.nan_to_num((values / 2 - low / 2) / (high / 2 - low / 2))
