"""The value of each function on the pixels of one sample."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._axes.axes import Axes
from .._axes.components import Projection, project
from .._utils import limits
from .._utils.batches import check_values_fit, naming_sample
from .._utils.validation import as_floats, check_result
from .functions import CONTRASTS, PLACES, Channel, Function
from .gaussian import Field, without_rounding
from .reading import PixelReader, Reading

_Floats = NDArray[np.float64]

_LARGEST_TABLE = 2**24  # past so many values, a column is computed when it is read
_SMALL_TABLE = 2**22  # up to so many, the functions share their filters


@dataclass
class Values:
    """A table with a row for each pixel inside the mask, and a column a function.

    It computes a column whenever that is read, so it stands for an array too large to
    hold.
    """

    reader: PixelReader
    reading: Reading
    axes: Axes
    projection: Projection
    flattens_mean: bool
    sample: int = 0  # its index, for errors
    _channels: dict[tuple[Channel, bool], Field] = field(default_factory=dict)

    def __len__(self) -> int:
        if cutout := self.reading.cutout:
            return int(np.count_nonzero(cutout.inside))
        return math.prod(self.reading.shape)

    def __getitem__(self, place: tuple[slice, int]) -> _Floats:
        rows, function = place
        with naming_sample(self.sample):
            return self._column(function)[rows]

    @property
    def T(self) -> Iterator[_Floats]:
        return (self[:, function] for function in range(len(self.axes.functions)))

    def __array__(self, *_: Any, **__: Any) -> _Floats:
        return np.column_stack(list(self.T))

    def table(self, may_wait: bool, places: dict[Any, _Floats]) -> Any:
        """An array of them all; or itself, if it may wait and they are very many.

        `places` keeps the columns that are the same for all samples on one grid.
        """
        n_functions, n_rows = len(self.axes.functions), len(self)
        if may_wait and n_functions * n_rows > _LARGEST_TABLE:
            check_values_fit(n_functions, self.reading.shape, 2)  # a byte a direction
            return self
        check_values_fit(n_functions, self.reading.shape)
        values = np.empty((n_functions, n_rows))
        for i, function in enumerate(self.axes.functions):
            is_place = not callable(function) and function.name in PLACES
            if not is_place or self.reading.cutout:
                values[i] = self._column(i)
                continue
            key = i, self.reading.shape, self.reading.region.spacing
            values[i] = places[key] if key in places else self._column(i)
            places[key] = values[i]
        return values.T

    def _column(self, i: int) -> _Floats:
        function, (data, _, _, region, cutout) = self.axes.functions[i], self.reading
        try:
            found = function(data.copy()) if callable(function) else self._of(function)
            if region.inside is not None:
                found = _blank_outside(found, region.inside)
            name = self.axes.name_in_errors(i)
            values = check_result(name, found, self.reading.shape, "position").ravel()
        except Exception as error:
            self.axes.name_pair_in(error, i)
            raise
        return values[cutout.inside.ravel()] if cutout else values

    def _of(self, function: Function) -> ArrayLike:
        name, channel, is_component, width = function
        sigma = width * self.reader.sigma_for(self.reading.shape)
        region = self.reading.region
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
        channels, known = self.reading.channels, dict[tuple[Channel, bool], _Floats]()
        if channel is None:
            known[None, False] = self._mean() if len(channels) > 1 else channels[0]
        elif isinstance(channel, str):
            terms = zip(CONTRASTS[channel], channels, strict=True)
            contrast = reduce(np.add, (weight * own for weight, own in terms))
            extent = max(channels.max(), -channels.min())
            known[channel, False] = without_rounding(contrast, extent)
        elif is_component:  # the others come at no extra cost
            found = project(self.projection, np.moveaxis(channels, 0, -1))
            known |= {(c, True): found[..., c] for c in range(found.shape[-1])}
        elif -len(channels) <= channel < len(channels):
            known[channel, False] = channels[channel]
        else:
            raise ValueError(
                f"An axis is the channel {channel}, but those of this "
                f"{self.reader.noun} are numbered from 0 to {len(channels) - 1}."
            )
        is_small = len(self.axes.functions) * channels[0].size <= _SMALL_TABLE
        for key, values in known.items():
            self._channels[key] = Field(values, self.reading.region, is_small)

    def _mean(self) -> _Floats:
        """The mean of the channels. If they cancel, its rounding noise is removed."""
        mean = self.reading.channels.sum(axis=0) / len(self.reading.channels)
        (values,) = self.reading.form.quantities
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
