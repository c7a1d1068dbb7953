"""The way back to the data: what an axis means, and where a sample's positions are."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._complex.cutout import Cutout
from .scales import Scale, invert_scale

_Floats = NDArray[np.float64]


class Legend(NamedTuple):
    """What one axis of a bifiltration means."""

    name: str
    label: str  # for a picture
    unscale: Callable[[_Floats], _Floats] = np.asarray  # to the data's own units
    falls: bool = False  # whether the highest values enter first
    categories: Sequence[Any] = ()  # those for which 0, 1, ... stand
    is_share: bool = False  # of each sample's own range, so that it has no units
    # By channel, how much the axis draws on it. None is all of them alike.
    channels: dict[int, float] | None = None
    # For the distance to some types of point: their column, and those types.
    measured_to: tuple[Any, Sequence[Any]] | None = None

    def scaled(self, scale: Scale) -> "Legend":
        """The legend of this axis after it is negated, if it falls, and then scaled."""
        if scale["name"] == "sample":
            return self._replace(
                label=f"{self.label} (share of range)",
                unscale=lambda v: 1 - v if self.falls else v,
                categories=(),
                is_share=True,
            )
        sign = -1 if self.falls else 1
        return self._replace(
            unscale=lambda v: self.unscale(sign * invert_scale(scale, v) + 0.0)
        )


class Layout(NamedTuple):
    """A sample as it is drawn."""

    kind: Literal["cloud", "distances", "graph", "image", "series"]
    shape: tuple[int, ...]  # of an array with a number for each position
    values: _Floats | None  # the points, the distances or the channels, if known
    edges: NDArray[np.int64] | None = None
    names: Sequence[Any] = ()  # of a cloud's coordinates
    channel_axis: int | None = None  # of the sample as it was given, if it has one
    channel_order: Sequence[int] = ()  # where each channel is on that axis
    cutout: Cutout | None = None  # the part of an image that `values` holds
    spacing: Sequence[float] | None = None  # along the axes of that part
    # Of a cloud: the column's name, each row's type or None, and the types to stress.
    types: tuple[Any, NDArray[np.object_], list[Any]] | None = None
    window: NDArray[np.int64] | None = None  # the rows of a cloud that count
