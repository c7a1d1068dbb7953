"""What the builders of images and of series share: two functions on a grid."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping
from functools import cache
from numbers import Integral
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._complex.access import assemble
from .._complex.bifiltration import Bifiltration
from .._complex.cells import Cells
from .._complex.cubical import cube_values, ungraded_cubes
from .._complex.simplicial import recognize_simplices
from .._utils.batches import Batch
from .._utils.validation import as_floats, check_flag, check_pair
from .axis_scales import Scale, apply_scales, check_scales, learn_scale
from .builder import Builder
from .form import Form, Record
from .gaussian import check_sigma
from .legend import Axis, name_function, negated_axis

_Floats = NDArray[np.float64]
PixelAxis = str | int | Callable[[_Floats], ArrayLike]

_PLACES = "row", "column", "plane", "diagonal", "antidiagonal", "time"


class Pixels(NamedTuple):
    sample: _Floats  # as a user's function gets it
    channels: _Floats  # the same, with the channels on the first axis
    form: Form

    def mean(self, record: Record) -> _Floats:
        """Of the channels. If they cancel, the rounding must not pass for a pattern."""
        if len(self.channels) == 1:
            return self.channels[0]
        mean = self.channels.sum(axis=0) / len(self.channels)
        (values,) = self.form.quantities
        rounding = 1e-13 * max(max(-low, high) for low, high in values.ranges)
        first, last = mean.item(0), mean.item(-1)
        is_flat = abs(first - last) <= rounding and np.ptp(mean) <= rounding
        if is_flat and "rounding" not in record["waived"]:
            mean[:] = first if abs(first) > rounding else 0
        return mean


class _Built(NamedTuple):
    cells: Cells  # with no values yet
    vertices: NDArray[np.int64] | None
    pixels: _Floats  # with x and y along one more axis


class PixelBuilder(Builder):
    """Filters the cubical complex on a sample's pixels, or steps."""

    # By name: a function of the mean of the channels, and of sigma.
    _functions: ClassVar[Mapping[str, Callable[[_Floats, float], _Floats]]]
    # The Gaussian's width for one channel of a shape.
    _auto_sigma: Callable[[tuple[int, ...]], float]

    x: PixelAxis
    y: PixelAxis
    sigma: float | str
    scale: str | tuple[str | None, str | None] | None
    reverse: tuple[bool, bool]

    @abstractmethod
    def _read(self, sample: Any) -> Pixels:
        """Finite values, and at least one."""

    def _form_of(self, sample: Any) -> Form:
        form = self._read(sample).form
        axes = self._settings["x"], self._settings["y"]
        is_scaled = any(
            self._learns_scale(i) and not (isinstance(axis, str) and axis in _PLACES)
            for i, axis in enumerate(axes)
        )
        return form if is_scaled else form._replace(quantities=())

    def _configure(self) -> dict[str, Any]:
        return {
            "x": self._check_axis("x", self.x),
            "y": self._check_axis("y", self.y),
            "sigma": check_sigma(self.sigma),
            "reverse": check_pair("reverse", self.reverse, check_flag),
            "scales": check_scales(self.scale),
        }

    def _check_axis(self, name: str, axis: Any) -> Any:
        is_channel = isinstance(axis, Integral) and not isinstance(axis, bool)
        is_named = isinstance(axis, str) and axis in self._functions
        if not (is_channel or is_named or callable(axis)):
            raise ValueError(
                f"{name} must be one of {', '.join(map(repr, self._functions))}, a "
                f"channel's number or a function; got {axis!r}."
            )
        return axis

    def _axes(self, scales: list[Scale]) -> list[Axis]:
        names = [_name(self._settings[axis]) for axis in "xy"]
        labels = map(label_function, names)
        return list(map(negated_axis, names, labels, scales, self._settings["reverse"]))

    def _build(self, batch: Batch) -> list[_Built]:
        @cache  # samples of one shape share their cells
        def cubes(shape: tuple[int, ...]) -> tuple[Cells, NDArray[np.int64] | None]:
            return recognize_simplices(ungraded_cubes(shape))

        def build(sample: Any) -> _Built:
            pixels = self._read(sample)
            self._check_form(pixels.form)
            values = np.empty((*pixels.channels.shape[1:], 2))
            for i, falls in enumerate(self._settings["reverse"]):
                own = self._evaluate("xy"[i], pixels)
                values[..., i] = -own if falls else own
            return _Built(*cubes(values.shape[:-1]), values)

        return batch.map(build)

    def _learn(self, built: list[_Built]) -> None:
        self._scales = [
            learn_on_cubes(name, [b.pixels[..., axis] for b in built])
            for axis, name in enumerate(self._settings["scales"])
        ]

    def _scale(self, built: list[_Built]) -> list[Bifiltration]:
        """A scale is monotone, so it may come before the maximum over each cube."""
        scaled = apply_scales(self._scales, [b.pixels.reshape(-1, 2) for b in built])
        return [
            assemble(cells.with_values(cube_values(new.reshape(old.shape))), vertices)
            for (cells, vertices, old), new in zip(built, scaled, strict=True)
        ]

    def _evaluate(self, name: str, pixels: Pixels) -> _Floats:
        axis, sigma = self._settings[name], self._settings["sigma"]
        n_channels, shape = len(pixels.channels), pixels.channels.shape[1:]
        if callable(axis):
            values = as_floats(f"The result of {name}", axis(pixels.sample.copy()))
        elif isinstance(axis, str):
            sigma = self._auto_sigma(shape) if sigma == "auto" else sigma
            with np.errstate(over="ignore", invalid="ignore"):
                values = self._functions[axis](pixels.mean(self._form), sigma)
        elif -n_channels <= axis < n_channels:
            values = pixels.channels[axis]
        else:
            raise ValueError(
                f"{name} is the channel {axis}, but those of this {self._sample_noun} "
                f"are numbered from 0 to {n_channels - 1}."
            )
        if values.shape != shape:
            raise ValueError(
                f"{name} must give an array of the shape {shape}; got {values.shape}."
            )
        check_finite_axis(name, values)
        return values


def learn_on_cubes(name: str | None, samples: list[_Floats], sign: int = 1) -> Scale:
    """The scale of one axis, from its grades on all the cubes, as for any complex."""
    n_cubes = sum(math.prod(2 * side - 1 for side in own.shape) for own in samples)
    grades = (cube_values(sign * own[..., None])[:, 0] for own in samples)
    return learn_scale(name, grades, n_cubes)


def _name(axis: PixelAxis) -> str:
    if callable(axis):
        return name_function(axis)
    return axis if isinstance(axis, str) else f"channel{axis}"


def label_function(name: str) -> str:
    return f"{name}, from 0 to 1" if name in _PLACES else name


def check_finite_axis(name: str, values: _Floats) -> None:
    if not np.isfinite(values).all():
        index = tuple(np.argwhere(~np.isfinite(values))[0].tolist())
        raise ValueError(f"{name} is {values[index]} at {index}; it must be finite.")
