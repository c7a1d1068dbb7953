"""A guard against gross slips of unit, such as pixels from 0 to 1 after 0 to 255.

A sample is refused if it is `SLIP` times larger or smaller than every training sample.
It is too small if even its *peak* is, which is its largest magnitude. It is too large
if even its *grain* is, which is a magnitude that no spike or stray point can set.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
Range = tuple[float, float]

SLIP = 50
_DARK = 64  # an exposure of whole numbers below this may just be dark


class Quantity:
    """Numbers of one sample, with a row for each channel or column.

    A blank sample, whose rows are all constant, says nothing about the unit. It has the
    peak 0.
    """

    __slots__ = ("name", "peak", "ranges", "values")

    def __init__(self, name: str, values: _Floats) -> None:
        self.name, self.values = name, values
        self.ranges = self._find_ranges()
        self.peak = max(map(abs, self.ends())) if self.varied_rows() else 0.0

    def _find_ranges(self) -> list[Range]:
        values = self.values
        if len(values) <= 4:  # `min` is slow on small arrays, and on interleaved rows
            return [(row.item(row.argmin()), row.item(row.argmax())) for row in values]
        lows, highs = values.min(axis=1).tolist(), values.max(axis=1).tolist()
        return list(zip(lows, highs, strict=True))

    def ends(self) -> Range:
        lows, highs = zip(*self.ranges, strict=True)
        return min(lows), max(highs)

    def varied_rows(self) -> list[int]:
        return [row for row, (low, high) in enumerate(self.ranges) if low < high]

    def grain(self, skipped: Sequence[int] = ()) -> float:
        rows = (
            i for i, ends in enumerate(self.ranges) if any(ends) and i not in skipped
        )
        return max((_ninth_decile(self.values[row]) for row in rows), default=0.0)

    def is_dark(self) -> bool:
        """Whether these are small counts, which no division would have left whole."""
        return self.peak < _DARK and (self.values == np.floor(self.values)).all().item()


def _ninth_decile(values: _Floats) -> float:
    """Of the magnitudes that are not 0."""
    step = 1 + len(values) // 2**24  # Ctrl-C waits for each call to NumPy
    parts = np.array_split(values, step) if step > 1 else [values]
    sizes = np.abs(np.concatenate([part[part != 0][::step] for part in parts]))
    rank = 9 * (len(sizes) - 1) // 10
    sizes.partition(rank)
    return sizes.item(rank)


class Lengths(Quantity):
    """The extent of a cloud. Its `values` have a row for each coordinate."""

    __slots__ = ()

    def _find_ranges(self) -> list[Range]:
        ends = super()._find_ranges()
        return [(0.0, max(high - low for low, high in ends))]

    def grain(self, skipped: Sequence[int] = ()) -> float:
        """About the gap between points, which a larger cloud may well share."""
        dimension, n_points = self.values.shape
        ordered, n_strays = np.sort(self.values), n_points // 10
        width = (ordered[:, -1 - n_strays] - ordered[:, n_strays]).max()
        return float(width or self.peak) / n_points ** (1 / min(dimension, 3))


class Units(NamedTuple):
    """What the training samples have of one quantity. It is stored as a plain tuple."""

    low: float
    high: float
    least_peak: float
    most_grain: float
    blank_rows: tuple[int, ...]  # in all samples, so that their size is unknown

    @classmethod
    def of(cls, summaries: Sequence[float], blank_rows: set[int]) -> "Units":
        """From what `summarize` gives for each sample, end to end."""
        low, high, peak, grain, is_dark = np.reshape(summaries, (-1, 5)).T
        # A dark frame passes anyway, and must not hide a slip.
        peak = np.where(is_dark, np.quantile(peak, 0.5, method="lower"), peak)
        ends, rows = (float(low.min()), float(high.max())), tuple(sorted(blank_rows))
        return cls(*ends, float(peak.min()), float(grain.max()), rows)

    def is_usual(self, peak: Any) -> Any:
        """A quick test that nearly every sample passes. It takes an array too."""
        return (self.least_peak / SLIP <= peak) & (peak / SLIP <= self.most_grain)

    def check(self, quantity: Quantity) -> None:
        if quantity.peak == 0 or self.is_usual(quantity.peak):
            return
        # Masks, which have one value beside 0, do stay whole when they are divided.
        is_mask = quantity.peak == 1 and self.least_peak == self.most_grain
        is_small = quantity.peak < self.least_peak / SLIP
        is_small = is_small and (is_mask or not quantity.is_dark())
        if is_small or quantity.grain(self.blank_rows) / SLIP > self.most_grain:
            low, high = quantity.ends()
            raise ValueError(
                f"The {quantity.name} run from {low:.4g} to {high:.4g}, but in "
                f"training from {self.low:.4g} to {self.high:.4g}. They seem to be in "
                "other units. Convert them to those of training; or, if they are meant "
                "so, set check_units=False."
            )


def summarize(quantity: Quantity) -> list[float]:
    """Of a sample that is not blank."""
    return [*quantity.ends(), quantity.peak, quantity.grain(), quantity.is_dark()]
