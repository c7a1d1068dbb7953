"""The value of each function on the pixels of one sample, or of a few small ones."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._axes.axes import Axes
from .._axes.components import Projection, project
from .._utils import limits
from .._utils.batches import add_context, check_values_fit, naming_sample
from .._utils.validation import as_floats, check_result
from .functions import CONTRASTS, PLACES, Channel, Function
from .gaussian import Field, without_rounding
from .reading import PixelReader, Reading

_Floats = NDArray[np.float64]
_Key = tuple[Channel, bool]  # and whether that is a principal component

_LARGEST_TABLE = 2**24  # past so many values, a column is computed when it is read
_SMALL_TABLE = 2**22  # up to so many, the functions share their filters
_STACKED = 2**19  # samples go together up to so many values, which stay in the cache


def stacks(readings: Iterable[Reading], axes: Axes) -> Iterator[list[Reading]]:
    """Group consecutive samples on one grid, so that each NumPy call serves many.

    A sample with a cutout stays alone, and so do all if a function is the user's own.
    """
    stack: list[Reading] = []
    has_own = any(map(callable, axes.functions))
    try:
        for reading in readings:
            if stack and not _are_alike(stack[0], reading):
                yield stack
                stack = []
            stack.append(reading)
            n_arrays = len(reading.channels) + len(axes.functions)
            is_full = (len(stack) + 1) * n_arrays * math.prod(reading.shape) > _STACKED
            if is_full or has_own or reading.cutout:
                yield stack
                stack = []
            del reading  # or a large sample would stay while the next is read
    except Exception:
        if stack:  # an error of an earlier sample comes first
            yield stack
        raise
    if stack:
        yield stack


def _are_alike(first: Reading, later: Reading) -> bool:
    is_same_size = first.shape == later.shape and not later.cutout
    return is_same_size and first.region.spacing == later.region.spacing


@dataclass
class Values:
    """The functions of the samples in one of the `stacks`.

    Of a single sample, it is also a table with a row for each pixel inside the mask,
    and a column a function. It computes a column whenever that is read, so it stands
    for an array too large to hold.
    """

    reader: PixelReader
    readings: list[Reading]
    axes: Axes
    projection: Projection
    flattens_mean: bool
    first: int = 0  # the index of the first sample, for errors
    _channels: dict[_Key, Field] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        if cutout := self.readings[0].cutout:
            return int(np.count_nonzero(cutout.inside))
        return math.prod(self.readings[0].shape)

    def __getitem__(self, place: tuple[slice, int]) -> _Floats:
        rows, function = place
        with naming_sample(self.first):
            return self._column(function)[rows]

    @property
    def T(self) -> Iterator[_Floats]:
        return (self[:, function] for function in range(len(self.axes.functions)))

    def __array__(self, *_: Any, **__: Any) -> _Floats:
        return np.column_stack(list(self.T))

    def tables(self, may_wait: bool, places: dict[Any, _Floats]) -> list[Any]:
        """An array for each sample; or itself, if it may wait and is very large.

        `places` keeps the columns that are the same for all samples on one grid.
        """
        try:
            return self._tables(may_wait, places)
        except Exception as error:
            if len(self.readings) == 1:
                add_context(error, f"Sample {self.first}")
                raise
        # Alone, the first sample that is refused gives its own error.
        each = enumerate(self.readings, self.first)
        singles = (replace(self, readings=[own], first=i) for i, own in each)
        return [single.tables(may_wait, places)[0] for single in singles]

    def _tables(self, may_wait: bool, places: dict[Any, _Floats]) -> list[Any]:
        n_functions, n_rows = len(self.axes.functions), len(self)
        reading, n_samples = self.readings[0], len(self.readings)
        if may_wait and n_functions * n_rows > _LARGEST_TABLE and n_samples == 1:
            check_values_fit(n_functions, reading.shape, 2)  # a byte a direction
            return [self]
        check_values_fit(n_functions, reading.shape)
        values = np.empty((n_functions, n_samples, n_rows))
        for i, function in enumerate(self.axes.functions):
            is_place = not callable(function) and function.name in PLACES
            if not is_place or reading.cutout:
                values[i] = self._column(i).reshape(-1, n_rows)
                continue
            key = i, reading.shape, reading.region.spacing
            values[i] = places[key] if key in places else self._column(i)
            places[key] = values[i, 0]
        return list(values.transpose(1, 2, 0))

    def _column(self, i: int) -> _Floats:
        """With the samples end to end. A place has the rows of only one."""
        function, reading = self.axes.functions[i], self.readings[0]
        data, _, _, region, cutout = reading
        try:
            found = function(data.copy()) if callable(function) else self._of(function)
            if region.inside is not None:
                found = _blank_outside(found, region.inside)
            shape = reading.shape if callable(function) else np.shape(found)
            name = self.axes.name_in_errors(i)
            values = check_result(name, found, shape, "position").ravel()
        except Exception as error:
            self.axes.name_pair_in(error, i)
            raise
        return values[cutout.inside.ravel()] if cutout else values

    def _of(self, function: Function) -> ArrayLike:
        name, channel, is_component, width = function
        sigma = width * self.reader.sigma_for(self.readings[0].shape)
        region = self.readings[0].region
        if (widest := sigma / min(region.spacing or [1])) > limits.SIGMA:
            raise ValueError(
                f"The Gaussian would be {widest:g} wide, and the limit is "
                f"{limits.SIGMA:,}. Lower the number at the end of the name"
                + (", or check the spacing." if region.spacing else ".")
            )
        with np.errstate(over="ignore", invalid="ignore"):
            if (channel, is_component) not in self._channels:
                self._add_channel(channel, is_component)
            values = self._channels[channel, is_component]
            return self.reader.functions[name](values, sigma)

    def _add_channel(self, channel: Channel, is_component: bool) -> None:
        # One at a time, since NumPy's order of adding depends on the layout.
        found = [self._channel_of(own, channel, is_component) for own in self.readings]
        shape, region = self.readings[0].shape, self.readings[0].region
        is_small = len(self.axes.functions) * math.prod(shape) <= _SMALL_TABLE
        for key, first in found[0].items():
            values = np.array([own[key] for own in found]) if found[1:] else first
            self._channels[key] = Field(values, region, is_small, len(shape))

    def _channel_of(
        self, reading: Reading, channel: Channel, is_component: bool
    ) -> dict[_Key, _Floats]:
        channels, key = reading.channels, (channel, is_component)
        if channel is None:
            return {key: self._mean(reading) if len(channels) > 1 else channels[0]}
        if isinstance(channel, str):
            terms = zip(CONTRASTS[channel], channels, strict=True)
            contrast = reduce(np.add, (weight * own for weight, own in terms))
            extent = max(channels.max(), -channels.min())
            return {key: without_rounding(contrast, extent)}
        if is_component:  # the others come at no extra cost
            found = project(self.projection, np.moveaxis(channels, 0, -1))
            return {(c, True): found[..., c] for c in range(found.shape[-1])}
        if -len(channels) <= channel < len(channels):
            return {key: channels[channel]}
        raise ValueError(
            f"An axis is the channel {channel}, but those of this "
            f"{self.reader.noun} are numbered from 0 to {len(channels) - 1}."
        )

    def _mean(self, reading: Reading) -> _Floats:
        """The mean of the channels. If they cancel, its rounding noise is removed."""
        channels = reading.channels
        # `sum` is slow along a short last axis. It adds fewer than 8 terms in turn too.
        is_few = len(channels) < 8
        total: Any = sum(channels) if is_few else channels.sum(axis=0)
        mean = total / len(channels)
        (values,) = reading.form.quantities
        rounding = 1e-13 * max(map(abs, values.ends()))
        first, last = mean.item(0), mean.item(-1)
        is_flat = abs(first - last) <= rounding and np.ptp(mean) <= rounding
        if is_flat and self.flattens_mean:
            mean[:] = first if abs(first) > rounding else 0
        return mean


def _blank_outside(result: Any, inside: Any) -> Any:
    """Set a function's result to 0 outside the mask, where it need not be finite.

    A result of the wrong shape is passed on, and refused later.
    """
    if np.ma.isMaskedArray(result):
        if result.shape == inside.shape and (result.mask & inside).any():
            raise ValueError(
                "It gave masked values inside the mask. It gets a masked array, so use "
                "the functions of numpy.ma; or take its .data, which has the mean of "
                "the inside in place of the values outside."
            )
        result = result.data
    values = as_floats("An axis", result)
    return np.where(inside, values, 0) if values.shape == inside.shape else values
