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
from .._utils.flat_arrays import split, starts_of
from .._utils.validation import as_array, check_choice, check_integer, check_real
from .axis_scales import apply_both_ways
from .components import count_components, learn_projection, project, thin
from .form import Form
from .legend import Axis, negated_axis
from .pixel_builder import Pixels, check_finite_axis, label_function, learn_on_cubes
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
        """The pairs for samples with so many channels and axes."""

    def _form_of(self, sample: Any) -> Form:
        return self._read(sample).form

    def _choose(self, samples: list[Any]) -> list[Any]:
        def some_pixels(sample: Any) -> _Floats:
            channels = self._read(sample).channels
            return thin(channels.reshape(len(channels), -1).T, len(samples))

        self._learn_form(samples)
        traits, projection = self._form["traits"], None
        self.n_channels_, n_axes = traits["channels"], traits.get("axes", 1)
        if self.n_channels_ > MAX_CHANNELS:
            read = partial(Batch.map, function=some_pixels)
            projection = learn_projection(
                map_batches(read, samples, self), MAX_CHANNELS
            )
        n_used = count_components(projection, self.n_channels_)
        pairs = self._propose(n_used, n_axes)
        functions = list(dict.fromkeys(f for pair in pairs for f in pair))
        self._choices = {
            "projection": projection,
            "n_axes": n_axes,
            "functions": list(map(tuple, functions)),
            "pairs": [tuple(map(functions.index, pair)) for pair in pairs],
        }
        self.pairs_ = self._axis_names()
        return samples

    def _size_of(self, sample: Any) -> int:
        try:
            return math.prod(getattr(sample, "shape", None) or as_array(sample).shape)
        except (TypeError, ValueError, RuntimeError):  # `_read` knows what to say
            return 0

    def _auto_dimensions(self) -> tuple[int, ...]:
        return tuple(range(self._choices["n_axes"]))

    def _n_axes(self) -> int:
        """Each function, followed by its negative."""
        return 2 * len(self._choices["functions"])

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
                (2 * x + x_falls, 2 * y + y_falls),
                (x_falls, y_falls),
            )
            for (x, y), (x_falls, y_falls) in product(
                self._choices["pairs"], _DIRECTIONS
            )
        ]

    def _axis(self, index: int, falls: bool, name: str) -> Axis:
        return negated_axis(name, label_function(name), self._scales[index], falls)

    def _measure(self, batch: Batch) -> list[_Floats]:
        """The pixels, with the functions along one more axis."""
        return batch.map(self._evaluate)

    def _evaluate(self, sample: Any) -> _Floats:
        pixels = self._read(sample)
        self._check_form(pixels.form)
        channels = pixels.channels
        used = project(self._choices["projection"], np.moveaxis(channels, 0, -1))
        shape = channels.shape[1:]
        values, sigma = np.empty((*shape, self._n_axes() // 2)), self._auto_sigma(shape)
        with np.errstate(over="ignore", invalid="ignore"):
            mean = pixels.mean(self._form)
            for i, (name, channel, width) in enumerate(self._choices["functions"]):
                source = mean if channel is None else used[..., channel]
                values[..., i] = self._functions[name](source, width * sigma)
                check_finite_axis(name, values[..., i])
        return values

    def _learn(self, measured: list[_Floats]) -> None:
        self._scales = [
            learn_on_cubes("quantile", [values[..., i] for values in measured], sign)
            for i, sign in product(range(self._n_axes() // 2), (1, -1))
        ]

    def _grade(self, measured: Batch, plan: Plan) -> Iterator[Block]:
        cubes = cache(_cubes)  # samples of one shape share their cells
        complexes = [cubes(values.shape[:-1]) for values in measured]
        # A function is scaled when its first pair needs it, and dropped after its last.
        pairs = self._choices["pairs"]
        scaled: dict[int, list[_Floats]] = {}
        columns = [(int(x_falls), 2 + y_falls) for x_falls, y_falls in _DIRECTIONS]
        for i, (x, y) in enumerate(pairs):
            for function in {x, y} - scaled.keys():
                scaled[function] = self._scale_both_ways(function, measured)
            both = zip(scaled[x], scaled[y], strict=True)
            axes = [cube_values(np.concatenate(own, axis=-1)) for own in both]
            yield Block(slice(None), complexes, np.concatenate(axes), 4 * i, columns)
            for function in {x, y}.difference(*pairs[i + 1 :]):
                del scaled[function]

    def _scale_both_ways(self, function: int, measured: Batch) -> list[_Floats]:
        """Each sample's pixels, with the rising and falling levels on a last axis."""
        values = np.concatenate([own[..., function].ravel() for own in measured])
        start = starts_of(np.array([own[..., 0].size for own in measured]))
        levels = apply_both_ways(self._scales[2 * function :][:2], values, start)
        parts = zip(split(levels, start), measured, strict=True)
        return [part.reshape(*own.shape[:-1], 2) for part, own in parts]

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
