"""The way back to the data: what an axis means, and where a sample's positions are."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .axis_scales import Scale, invert_scale

_Floats = NDArray[np.float64]


class Axis(NamedTuple):
    name: str
    label: str  # for a picture
    unscale: Callable[[_Floats], _Floats] = np.asarray  # to the data's own units
    falls: bool = False  # whether the highest values enter first
    categories: Sequence[Any] = ()  # those for which 0, 1, ... stand
    is_share: bool = False  # of each sample's own range, so that it has no units


def negated_axis(name: str, label: str, scale: Scale, falls: bool) -> Axis:
    """If it falls, the values were negated before they were scaled."""
    if scale["name"] == "sample":
        label = f"{label} (share of range)"
        return Axis(name, label, lambda v: 1 - v if falls else v, falls, is_share=True)
    sign = -1 if falls else 1
    return Axis(name, label, lambda v: sign * invert_scale(scale, v) + 0.0, falls)


def mirrored_axis(name: str, label: str, scale: Scale, falls: bool) -> Axis:
    """If it falls, a scaled value v became 1 - v."""
    return Axis(
        name, label, lambda v: invert_scale(scale, 1 - v if falls else v), falls
    )


def name_function(function: Any) -> str:
    return str(getattr(function, "__name__", type(function).__name__)).strip("<>")


class Layout(NamedTuple):
    """A sample as it is drawn."""

    kind: Literal["cloud", "distances", "graph", "image", "series"]
    shape: tuple[int, ...]  # of an array with a number for each position
    values: _Floats | None  # the points, the distances or the channels, if known
    edges: NDArray[np.int64] | None = None
    names: Sequence[Any] = ()  # of a cloud's coordinates
