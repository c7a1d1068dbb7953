"""Whether numbers are in other units than those that a scale was learned on.

A change of unit multiplies all of a sample's numbers, or shifts them. So it moves both
their size, which is the largest magnitude, and their grain, which is a magnitude that
no spike and no stray point can set. A blank sample has neither, and is never refused.
"""

import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
Range = tuple[float, float]

_FEW_VALUES = 5  # fewer may all be small by chance
_FAINT_COUNT = 63  # an image of whole numbers up to this may just be dark


class Quantity:
    """Numbers of one sample, with a row for each channel or column."""

    __slots__ = ("_grains", "are_counts", "name", "ranges", "row_names", "values")
    # Values within this factor of the training range do not count as shifted from it.
    allowed_gain = 2

    def __init__(
        self,
        name: str,
        values: _Floats,
        row_names: Sequence[Any] = (),
        are_counts: bool = False,
    ) -> None:
        self.name, self.values = name, values
        self.row_names, self.are_counts = row_names, are_counts
        self.ranges = self._find_ranges()
        self._grains: dict[int, float] = {}

    def _find_ranges(self) -> list[Range]:
        values = self.values
        if len(values) == 1:  # on a small array, `min` takes several times as long
            return [(values.item(values.argmin()), values.item(values.argmax()))]
        lows, highs = values.min(axis=1).tolist(), values.max(axis=1).tolist()
        return list(zip(lows, highs, strict=True))

    def grain(self, row: int) -> float:
        if row not in self._grains:  # many samples may be parts of this one
            self._grains[row] = self._find_grain(row)
        return self._grains[row]

    def _find_grain(self, row: int) -> float:
        """The ninth decile of the magnitudes that are not 0."""
        values = self.values[row]
        step = 1 + len(values) // 2**24  # Ctrl-C waits for each call to NumPy
        parts = np.array_split(values, step) if step > 1 else [values]
        sizes = np.abs(np.concatenate([part[part != 0][::step] for part in parts]))
        rank = 9 * (len(sizes) - 1) // 10
        sizes.partition(rank)
        return sizes.item(rank)

    def describe(self, row: int) -> str:
        if self.row_names:
            return f"{self.name} {self.row_names[row]!r}"
        return self.name + f" in channel {row}" * (len(self.ranges) > 1)


class Levels(Quantity):
    """Readings, such as pressures, that even a small factor takes far out of range."""

    __slots__ = ()
    allowed_gain = 1


class Lengths(Quantity):
    """The extent of a cloud. Its `values` have a row for each coordinate."""

    __slots__ = ()

    def _find_ranges(self) -> list[Range]:
        ends = super()._find_ranges()
        return [(0.0, max(high - low for low, high in ends))]

    def _find_grain(self, row: int) -> float:
        """About the gap between points, which a larger cloud may well share."""
        dimension, n_points = self.values.shape
        ordered, n_strays = np.sort(self.values), n_points // 10
        width = (ordered[:, -1 - n_strays] - ordered[:, n_strays]).max()
        return float(width or self.ranges[0][1]) / n_points ** (1 / min(dimension, 3))


class Units(NamedTuple):
    """What the training samples have in one row of a quantity."""

    low: float
    high: float
    size: float  # the median; 0 if all were blank
    least_grain: float
    grain: float  # the median
    most_grain: float
    # Without the outer hundredth, and at least one sample. The defaults bound nothing.
    low_grain: float = sys.float_info.max
    high_grain: float = sys.float_info.min


def summarize(quantity: Quantity) -> list[float]:
    """For each row in turn: its ends, and its grain or 0."""
    return [
        number
        for row, (low, high) in enumerate(quantity.ranges)
        for number in (low, high, quantity.grain(row) if low < high else 0.0)
    ]


def learn_units(summaries: Sequence[float], n_rows: int) -> list[tuple[float, ...]]:
    """The fields of `Units` by row, from the summaries of all samples, end to end."""
    learned = []
    for low, high, grain in np.reshape(summaries, (-1, n_rows, 3)).transpose(1, 2, 0):
        sizes, grains = np.maximum(-low, high)[grain > 0], grain[grain > 0]
        typical = [0.0] * 6
        if len(grains):
            typical[0] = np.quantile(sizes, 0.5, method="lower")
            typical[1:4] = np.quantile(grains, [0, 0.5, 1], method="lower")
            typical[4] = np.quantile(grains, 0.01, method="higher")
            typical[5] = np.quantile(grains, 0.99, method="lower")
        learned.append(tuple(map(float, [low.min(), high.max(), *typical])))
    return learned


class Departure(NamedTuple):
    """How far one row of one sample is from the training samples.

    doc/checks.md states the thresholds.
    """

    row: int
    gap: float  # from their range, in widths of that range
    is_smaller: bool
    from_median: float = 1  # this and the next two are ratios of sizes
    from_most: float = 1  # from all training samples but the outer hundredth
    from_nearest: float = 1

    def is_suspect(self, least_factor: float) -> bool:
        """Whether it points to other units, provided that other samples agree."""
        is_far = self.from_median > least_factor and self.from_nearest > 2.5
        return is_far or self.gap > 1

    def is_conclusive(self) -> bool:
        """Whether it proves other units by itself."""
        # One odd training sample hides no change of unit, but a long tail may go on.
        is_past_the_tail = min(self.from_median, self.from_most) > 100
        is_far = self.from_nearest > (3 if is_past_the_tail else 20)
        return is_far or self.gap > 4


def is_usual(low: Any, high: Any, units: Sequence[float], least_factor: float) -> Any:
    """A quick test, by the range alone, that nearly every sample passes.

    `low` and `high` may be arrays, with an entry for each of many samples.
    """
    least, most = units[2] / least_factor, units[2] * least_factor
    is_sized = ((high >= least) | (-low >= least)) & (high <= most) & (-low <= most)
    is_within = (low <= units[1]) & (high >= units[0])
    return (is_sized & is_within) | (low == high) | (units[2] == 0)


def departures(
    quantity: Quantity, learned: Sequence[Sequence[float]], least_factor: float
) -> list[Departure]:
    """The departure of each row that is suspect."""
    found = []
    for row, (low, high) in enumerate(quantity.ranges):
        if is_usual(low, high, learned[row], least_factor):
            continue
        own = _measure_departure(quantity, row, Units(*learned[row]))
        if own.is_suspect(least_factor):
            found.append(own)
    return found


def _measure_departure(quantity: Quantity, row: int, units: Units) -> Departure:
    low, high = quantity.ranges[row]
    factors = quantity.allowed_gain, 1 / quantity.allowed_gain
    bottom, top = (
        min(units.low * f for f in factors),
        max(units.high * f for f in factors),
    )
    gap = max(low - units.high, units.low - high) if low > top or high < bottom else 0.0
    gap /= units.high - units.low
    size, grain = max(-low, high), max(quantity.grain(row), sys.float_info.min)
    if size >= units.size:
        from_median = min(size / units.size, grain / units.grain)
        from_ends = grain / units.high_grain, grain / units.most_grain
        return Departure(row, gap, False, from_median, *from_ends)
    is_dark_frame = quantity.are_counts and 1 < size <= _FAINT_COUNT
    if is_dark_frame or quantity.values.shape[1] < _FEW_VALUES:
        return Departure(row, gap * (not is_dark_frame), True)
    from_median = min(units.size / size, units.grain / grain)
    from_ends = units.low_grain / grain, units.least_grain / grain
    return Departure(row, gap, True, from_median, *from_ends)


def row_in_other_units(
    quantity: Quantity, learned: Sequence[Sequence[float]], least_factor: float
) -> int | None:
    """A row that by itself proves this sample to be in other units, or None."""
    found = departures(quantity, learned, least_factor)
    if not found:
        return None
    # One channel may well be nearly empty. So may one image of 0 and 1, if not several.
    sizes = [max(-low, high) for low, high in quantity.ranges if low < high]
    is_faint = quantity.are_counts and max(sizes) <= 1
    may_be_smaller = len(found) == len(sizes) and not is_faint
    for own in found:
        if own.is_conclusive() and (may_be_smaller or not own.is_smaller):
            return own.row
    return None


def describe_change(
    quantity: Quantity, learned: Sequence[Sequence[float]], row: int
) -> str:
    (low, high), units = quantity.ranges[row], Units(*learned[row])
    return (
        f"The {quantity.describe(row)} run from {low:.4g} to {high:.4g}, but in "
        f"training from {units.low:.4g} to {units.high:.4g}. They seem to be in other "
        "units, which the learned scale cannot tell apart. Convert them to those of "
        "training; or, if they are meant so, set check_units=False."
    )
