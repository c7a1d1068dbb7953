"""What images and series share: channels on a grid, and functions of a Gaussian."""

from __future__ import annotations

import math
import re
from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial, reduce
from itertools import combinations, pairwise, product
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._complex.cutout import Cutout
from .._complex.domains import Grid
from .._gril.pictures import three_sided
from .._utils import limits
from .._utils.batches import map_each, naming_sample
from .._utils.validation import (
    as_array,
    as_floats,
    check_choice,
    check_integer,
    check_real,
)
from .components import (
    MAX_CHANNELS,
    Projection,
    check_projection,
    learn_projection,
    name_components,
    project,
    subsample_rows,
)
from .form import Form, Record
from .gaussian import PLAIN, Region, without_rounding
from .kind import Kind, Measured, end_to_end
from .legend import Legend
from .pairs import Axis, Catalog, Named
from .scales import Summary, summarize_cubes

_Floats = NDArray[np.float64]
_Channel = int | str | None  # its number, the name of a contrast, or None for the mean
_Channels = dict[str, tuple[_Channel, bool]]  # by name; and whether it is a component
PixelAxis = str | int | Axis | Callable[[_Floats], ArrayLike]

_PLACES = "row", "column", "plane", "diagonal", "antidiagonal", "eccentricity", "time"
_WIDTHLESS = *_PLACES, "depth"
_NAME = re.compile(r"(?:(.+)\.)?([a-z_]+)(\d+(?:\.\d+)?)?", re.ASCII | re.DOTALL)
_ALL_PAIRED = 4  # more channels are paired only with their neighbours
# The weights of red, green and blue in the two opponent colours.
CONTRASTS = {"red_green": (1, -1, 0), "yellow_blue": (0.5, 0.5, -1)}


class Pixels(NamedTuple):
    """One image or series, read and checked."""

    data: _Floats  # as a user's function gets it
    channels: _Floats  # the same, with the channels on the first axis
    form: Form
    region: Region = PLAIN
    cutout: Cutout | None = None  # None if these are all the pixels, as they were given

    @property
    def shape(self) -> tuple[int, ...]:
        return self.channels.shape[1:]

    def mean(self, record: Record) -> _Floats:
        """The mean of the channels. If they cancel, its rounding noise is removed."""
        if len(self.channels) == 1:
            return self.channels[0]
        mean = self.channels.sum(axis=0) / len(self.channels)
        (values,) = self.form.quantities
        rounding = 1e-13 * max(map(abs, values.ends()))
        first, last = mean.item(0), mean.item(-1)
        is_flat = abs(first - last) <= rounding and np.ptp(mean) <= rounding
        if is_flat and "rounding" not in record["waived"]:
            mean[:] = first if abs(first) > rounding else 0
        return mean


class Function(NamedTuple):
    """A built-in function of the pixels. It is stored as a plain tuple."""

    name: str
    channel: _Channel = None
    is_component: bool = False  # whether that number is a principal component's
    width: float = 1.0  # of the Gaussian, as a multiple of sigma


class PixelCatalog(Catalog):
    """Names such as "channel2.gradient3". The first function is the plain value."""

    def __init__(self, names: Iterable[str], form: Form) -> None:
        super().__init__(names)
        n_channels, self.n_axes = form.traits["channels"], form.traits.get("axes", 1)
        self.channels: _Channels = {
            f"channel{c}": (c, False) for c in range(n_channels)
        }
        components = {name: (c, True) for c, name in name_components(n_channels)}
        # Those that have pairs of their own.
        self.paired = list(components if n_channels > MAX_CHANNELS else self.channels)
        self.n_channels, self.channels = n_channels, self.channels | components
        self.has_colour = n_channels == 3 and self.n_axes > 1
        if self.has_colour:
            self.channels |= {name: (name, False) for name in CONTRASTS}
        self.columns: _Channels = {
            name: (c, False)
            for c, name in enumerate(form.names)
            if isinstance(name, str)
        }

    def find(self, name: str) -> Named | None:
        return self._parse(name, self.channels)

    def find_column(self, name: str) -> Named | None:
        is_one = name in self.columns or "." in name
        return self._parse(name, self.columns) if is_one else None

    def is_column_too(self, name: str) -> bool:
        is_the_value = self.n_channels == 1 and name == self.names[0]
        return not is_the_value and super().is_column_too(name)

    def _parse(self, name: str, channels: _Channels) -> Named | None:
        if name in channels:
            return Named((self.names[0], *channels[name], 1.0), name)
        if not (parts := _NAME.fullmatch(name)):
            return None
        channel, own, number = parts.groups()
        is_misplaced = (own in _PLACES and channel) or (own in _WIDTHLESS and number)
        if own not in self.names or is_misplaced or (own == self.names[0] and number):
            return None
        if channel is not None and channel not in channels:
            return None
        width = float(number or 1)
        name = name[: parts.end(2)] if width == 1 else name
        return Named(
            (own, *(channels[channel] if channel else (None, False)), width), name
        )

    def adopt(self, given: Any) -> Named | None:
        if isinstance(given, Integral) and not isinstance(given, bool):
            c = int(given) + self.n_channels * (-self.n_channels <= int(given) < 0)
            return Named((self.names[0], c, False, 1.0), f"channel{c}")
        return super().adopt(given)

    def list_axes(self) -> str:
        columns = f", or a column of {list(self.columns)[:50]}" * bool(self.columns)
        names = [*self.names, *(CONTRASTS if self.has_colour else ())]
        return (
            f"{', '.join(map(repr, names))}; one of those of a channel, such as "
            f"'channel{self.n_channels - 1}.{self.names[1]}', or with a wider "
            f"Gaussian, such as '{self.names[1]}3'; a channel's number{columns}; or a "
            "function"
        )

    def across_channels(self, *names: str) -> list[tuple[str, str]]:
        """Each of these functions of one channel, against the same of another."""
        is_few = len(self.paired) <= _ALL_PAIRED
        couples = combinations(self.paired, 2) if is_few else pairwise(self.paired)
        return [(f"{a}.{name}", f"{b}.{name}") for a, b in couples for name in names]

    def of_each_channel(self, pairs: Sequence[tuple[str, str]]) -> list[Any]:
        return [
            tuple(name if name in _WIDTHLESS else f"{channel}.{name}" for name in pair)
            for channel, pair in product(self.paired, pairs)
        ]


def in_all_directions(pairs: Collection[Any]) -> list[tuple[str, str]]:
    signs = list(product(("", "-"), repeat=2))
    return [(a + x, b + y) for (x, y), (a, b) in product(pairs, signs)]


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


class PixelKind(Kind):
    """Each of `_named` takes one channel, the Gaussian's width and the `Region`."""

    _projection: Projection | None

    @abstractmethod
    def _auto_sigma(self, shape: tuple[int, ...]) -> float:
        """The default width of the Gaussian, from the shape of one channel."""

    @abstractmethod
    def _recommend(self, catalog: PixelCatalog, samples: list[Any]) -> list[Any]:
        """Pairs of names, each of which is taken in all four directions."""

    def _catalog(self, samples: list[Any]) -> Catalog:
        with naming_sample(0):
            catalog = PixelCatalog(self._named, self._form_of(samples[0]))
        catalog.recommended = in_all_directions(self._recommend(catalog, samples))
        return catalog

    def _learn_form(self, samples: list[Any]) -> None:
        super()._learn_form(samples)
        self.n_channels_ = self._form["traits"]["channels"]
        self._projection = self.components_ = None
        if any(function.is_component for function in self._named_functions()):
            tables = map_each(partial(self._some_pixels, len(samples)), samples, self)
            self._projection, self.components_ = learn_projection(tables)

    def _some_pixels(self, n_samples: int, sample: Any) -> _Floats:
        (pixels,) = self._read(sample).form.quantities
        return subsample_rows(pixels.values.T, n_samples)

    def _complex(self, reading: Pixels) -> Grid:
        return Grid(reading.shape, reading.cutout)

    def _n_vertices(self, reading: Pixels) -> int:
        if reading.cutout:
            return int(np.count_nonzero(reading.cutout.inside))
        return super()._n_vertices(reading)

    def _column(
        self, evaluate: Callable[[Any], ArrayLike], reading: Pixels, function: int
    ) -> _Floats:
        values = super()._column(evaluate, reading, function)
        return values[reading.cutout.inside.ravel()] if reading.cutout else values

    def _evaluator(self, reading: Pixels) -> Callable[[Any], ArrayLike]:
        sigma = self._settings.get("sigma", "auto")
        sigma = self._auto_sigma(reading.shape) if sigma == "auto" else sigma
        known: dict[tuple[_Channel, bool], _Floats] = {}
        region = reading.region

        def evaluate(function: Any) -> ArrayLike:
            if callable(function):
                return function(reading.data.copy())
            name, channel, is_component, width = function
            widest = width * sigma / min(region.spacing or [1])
            if widest > limits.SIGMA:
                raise ValueError(
                    f"The Gaussian would be {widest:g} wide, and the limit is "
                    f"{limits.SIGMA:,}. Lower the number at the end of the name"
                    + (", or check the spacing." if region.spacing else ".")
                )
            with np.errstate(over="ignore", invalid="ignore"):
                if (channel, is_component) not in known:
                    known.update(self._channels(reading, channel, is_component))
                values = known[channel, is_component]
                return self._named[name](values, width * sigma, region)

        if region.inside is None:
            return evaluate
        return lambda function: _blank_outside(evaluate(function), region.inside)

    def _channels(
        self, pixels: Pixels, channel: _Channel, is_component: bool
    ) -> dict[tuple[_Channel, bool], _Floats]:
        """The values of this channel, and of any others that come at no extra cost."""
        if channel is None:
            return {(None, False): pixels.mean(self._form)}
        if isinstance(channel, str):
            terms = zip(CONTRASTS[channel], pixels.channels, strict=True)
            contrast = reduce(np.add, (weight * own for weight, own in terms))
            extent = max(pixels.channels.max(), -pixels.channels.min())
            return {(channel, False): without_rounding(contrast, extent)}
        if is_component:
            assert self._projection is not None
            found = project(self._projection, np.moveaxis(pixels.channels, 0, -1))
            return {(c, True): found[..., c] for c in range(found.shape[-1])}
        n_channels = len(pixels.channels)
        if not -n_channels <= channel < n_channels:
            raise ValueError(
                f"An axis is the channel {channel}, but those of this "
                f"{self._sample_noun} are numbered from 0 to {n_channels - 1}."
            )
        return {(channel, False): pixels.channels[channel]}

    def _describe(self, function: Any, name: str) -> Legend:
        if callable(function):
            return Legend(name, name)
        own, channel, is_component, _ = function
        if own in _PLACES:
            return Legend(name, f"{name}, from 0 to 1", channels={})
        if own == "depth" and channel is None:
            return Legend(name, name, channels={})
        if channel in CONTRASTS:
            squares = np.square(CONTRASTS[channel])
            return Legend(name, name, channels=dict(enumerate(squares / squares.sum())))
        if is_component:
            assert self.components_ is not None
            shares = dict(enumerate(self.components_[channel] ** 2))
            return Legend(name, name, channels=shares)
        return Legend(name, name, channels=None if channel is None else {channel: 1})

    def _curves(self, sample: Any, pair: int) -> list[tuple[str, _Floats]]:
        """The label and values of a pair's functions, except places like time."""
        values, found = self._measure_one(sample).values, {}
        for axis in self._pairs[pair]:
            function, i = self._function_of(axis), self._axes[axis]["function"]
            if callable(function) or function[0] not in _PLACES:
                found[self._legend(axis, {"name": None}).label] = values[:, i]
        return list(found.items())

    def _stand_ins(self, sample: Any) -> Any:
        """As `Cutout.stand_ins`, of a valid sample."""

    def _has_units(self, function: Any) -> bool:
        return callable(function) or function[0] not in _WIDTHLESS

    def _summarize(self, measured: list[Measured], n_cells: int) -> list[Summary]:
        grids = [sample.domain for sample in measured]
        shapes = three_sided(grid.shape for grid in grids)

        def summarize(values: _Floats) -> Sequence[Summary]:
            values = np.ascontiguousarray(values)
            if any(grid.cutout for grid in grids):
                values = Grid.spread(grids, values, np.nan)
            return summarize_cubes(values, shapes, n_cells)

        # A loop would hold each column while the next is computed.
        by_function = list(map(summarize, end_to_end(measured).T))
        return [by_function[column][negates] for column, negates in self._columns()]

    def _lists_cubes(self) -> bool:
        """Whether the cubical complex is built, which lowers the limit on the size."""
        return True

    def _size_of(self, sample: Any) -> int:
        if type(sample) is Measured:
            return len(sample.values)
        try:
            shape = getattr(sample, "shape", None) or as_array(sample).shape
            return math.prod(shape) // self._form["traits"].get("channels", 1)
        except (TypeError, ValueError, RuntimeError):  # `_read` reports it
            return 0

    def _named_functions(self) -> list[Function]:
        return [Function(*f) for f in self._functions if not callable(f)]

    def _check_fit(self) -> None:
        for count in "axes", "channels":
            check_integer(count, self._form["traits"].get(count, 1), 1)
        for name, channel, is_component, width in self._named_functions():
            check_choice("A function", name, self._named)
            if isinstance(channel, str) and self.n_channels_ == 3:
                check_choice("A contrast", channel, CONTRASTS)
            else:
                check_integer("A channel", channel or 0, -(2**31))
            check_real("A width", width, 0)
            if is_component:
                check_projection(self._projection, self.n_channels_, channel)  # type: ignore[arg-type]
        super()._check_fit()
