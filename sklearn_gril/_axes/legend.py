"""The way back to the data: what an axis means, in its own units."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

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
        if "is_dropped" in scale:
            return Legend(self.name, f"{self.label} (scaled)", channels=self.channels)
        sign = -1 if self.falls else 1
        return self._replace(
            unscale=lambda v: self.unscale(sign * invert_scale(scale, v) + 0.0)
        )
