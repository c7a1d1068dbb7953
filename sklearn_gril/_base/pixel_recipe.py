"""What the recipes of images and of series share: many functions on a grid."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from itertools import product
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._complex.access import assemble
from .._complex.bifiltration import Bifiltration
from .._complex.cubical import cube_values, ungraded_cubes
from .._gril.plan import Plan
from .._utils.batches import Batch, map_batches
from .._utils.validation import check_choice, check_integer, check_real
from .axis_scales import apply_scales, learn_scales
from .components import count_components, learn_projection, project, thin
from .legend import Axis, mirrored_axis
from .pixel_builder import Pixels, check_finite_axis, label_function
from .recipe import Block, Pair, Recipe

_Floats = NDArray[np.float64]

MAX_CHANNELS = 4
_DIRECTIONS = list(product((False, True), repeat=2))


class Function(NamedTuple):
    """One axis of a recipe."""

    name: str  # among its builder's
    channel: int | None = None  # or their mean
    width: float = 1  # of the Gaussian, in the builder's automatic widths


class PixelRecipe(Recipe):
    """Filters the cubical complex by pairs of functions, in all four directions."""

    _functions: ClassVar[Mapping[str, Callable[[_Floats, float], _Floats]]]
    _auto_sigma: Callable[[tuple[int, ...]], float]

    _choices: dict[str, Any]

    @abstractmethod
    def _read(self, sample: Any) -> Pixels:
        """Finite values, and at least one."""

    @abstractmethod
    def _propose(self, n_channels: int, n_axes: int) -> list[tuple[Function, Function]]:
        """The pairs for samples with so many channels, and at least so many axes."""

    def _choose(self, samples: list[Any]) -> list[Any]:
        def survey(sample: Any) -> tuple[int, int, _Floats | None]:
            channels = self._read(sample).channels
            table = channels.reshape(len(channels), -1).T
            rows = thin(table, len(samples)) if len(channels) > MAX_CHANNELS else None
            return len(channels), channels.ndim - 1, rows

        surveys = map_batches(partial(Batch.map, function=survey), samples, self)
        counts, n_axes, tables = zip(*surveys, strict=True)
        self.n_channels_ = counts[0]
        Batch(counts, slice(0, None)).map(self._check_channels)
        projection = None
        if self.n_channels_ > MAX_CHANNELS:
            projection = learn_projection(tables, MAX_CHANNELS)
        n_used = count_components(projection, self.n_channels_)
        pairs = self._propose(n_used, min(n_axes))
        functions = list(dict.fromkeys(f for pair in pairs for f in pair))
        self._choices = {
            "projection": projection,
            "n_axes": max(n_axes),
            "functions": list(map(tuple, functions)),
            "pairs": [tuple(map(functions.index, pair)) for pair in pairs],
        }
        self.pairs_ = self._axis_names()
        return samples

    def _check_channels(self, n_channels: int) -> None:
        if n_channels != self.n_channels_:
            raise ValueError(
                f"The {self._sample_noun} has {n_channels} channels, but the first "
                f"training sample has {self.n_channels_}. All must have the same ones."
            )

    def _size_of(self, sample: Any) -> int:
        try:
            return math.prod(np.shape(sample))
        except (TypeError, ValueError, RuntimeError):  # `_read` knows what to say
            return 0

    def _auto_dimensions(self) -> tuple[int, ...]:
        return tuple(range(self._choices["n_axes"]))

    def _n_axes(self) -> int:
        return len(self._choices["functions"])

    def _name(self, function: Function) -> str:
        source = "channel" if self._choices["projection"] is None else "component"
        prefix = "" if function.channel is None else f"{source}{function.channel}."
        return prefix + function.name + f"{function.width:g}" * (function.width != 1)

    def _pairs(self) -> list[Pair]:
        names = [self._name(Function(*f)) for f in self._choices["functions"]]
        ways = "up", "down"
        return [
            Pair(
                f"{names[x]}_{ways[x_falls]}_{names[y]}_{ways[y_falls]}",
                (names[x], names[y]),
                (x, y),
                (x_falls, y_falls),
            )
            for (x, y), (x_falls, y_falls) in product(
                self._choices["pairs"], _DIRECTIONS
            )
        ]

    def _axis(self, index: int, falls: bool, name: str) -> Axis:
        return mirrored_axis(name, label_function(name), self._scales[index], falls)

    def _measure(self, batch: Batch) -> list[_Floats]:
        """The pixels, with the functions along one more axis."""
        return batch.map(self._evaluate)

    def _evaluate(self, sample: Any) -> _Floats:
        channels = self._read(sample).channels
        self._check_channels(len(channels))
        used = project(self._choices["projection"], np.moveaxis(channels, 0, -1))
        shape = channels.shape[1:]
        values, sigma = np.empty((*shape, self._n_axes())), self._auto_sigma(shape)
        with np.errstate(over="ignore", invalid="ignore"):
            mean = channels.mean(axis=0)
            for i, (name, channel, width) in enumerate(self._choices["functions"]):
                source = mean if channel is None else used[..., channel]
                values[..., i] = self._functions[name](source, width * sigma)
                check_finite_axis(name, values[..., i])
        return values

    def _tables(self, measured: list[_Floats]) -> list[_Floats]:
        return [values.reshape(-1, self._n_axes()) for values in measured]

    def _learn(self, measured: list[_Floats]) -> None:
        names = ["quantile"] * self._n_axes()
        self._scales = learn_scales(names, self._tables(measured))

    def _grade(self, measured: Batch, plan: Plan) -> Iterator[Block]:
        cubes = cache(_cubes)  # samples of one shape share their cells
        complexes = [cubes(values.shape[:-1]) for values in measured]
        tables = apply_scales(self._scales, self._tables(measured))
        scaled = [t.reshape(v.shape) for t, v in zip(tables, measured, strict=True)]
        columns = [(2 * x_falls, 2 * y_falls + 1) for x_falls, y_falls in _DIRECTIONS]
        for i, pair in enumerate(self._choices["pairs"]):
            rising = (values.take(pair, axis=-1) for values in scaled)
            axes = [cube_values(np.concatenate([v, 1 - v], axis=-1)) for v in rising]
            yield Block(slice(None), complexes, np.concatenate(axes), 4 * i, columns)

    def _restore_fit(self) -> None:
        super()._restore_fit()
        if hasattr(self, "_plan_state"):
            n_used = count_components(self._choices["projection"], self.n_channels_)
            for name, channel, width in self._choices["functions"]:
                check_choice("A function", name, self._functions)
                check_integer("A channel", channel or 0, 0, n_used - 1)
                check_real("A width", width, 0, 10)


def _cubes(shape: tuple[int, ...]) -> Bifiltration:
    cells = ungraded_cubes(shape)
    return assemble(cells.with_values(np.zeros((len(cells.dimensions), 2))), None)
