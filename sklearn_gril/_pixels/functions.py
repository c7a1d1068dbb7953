"""What an axis of an image or a series can be."""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._axes.components import Projection, check_projection
from .._axes.legend import Legend
from .._axes.pairs import Axis
from .._utils.validation import check_choice, check_integer, check_real

PixelAxis = str | int | Axis | Callable[[NDArray[np.float64]], ArrayLike]
Channel = int | str | None  # its number, the name of a contrast, or None for the mean

PLACES = "row", "column", "plane", "diagonal", "antidiagonal", "eccentricity", "time"
WIDTHLESS = *PLACES, "depth"
# The weights of red, green and blue in the two opponent colours.
CONTRASTS = {"red_green": (1, -1, 0), "yellow_blue": (0.5, 0.5, -1)}


class Function(NamedTuple):
    """A built-in function of the pixels. A user's own is any callable."""

    name: str
    channel: Any = None  # a `Channel`
    is_component: bool = False  # whether that number is a principal component's
    width: float = 1.0  # of the Gaussian, as a multiple of sigma

    def checked(
        self, names: Collection[str], n_channels: int, projection: Projection
    ) -> "Function":
        """Of one from a pickle, which may be damaged."""
        check_choice("A function", self.name, names)
        if isinstance(self.channel, str) and n_channels == 3:
            check_choice("A contrast", self.channel, CONTRASTS)
        else:
            check_integer("A channel", self.channel or 0, -(2**31))
        check_real("A width", self.width, 0)
        if self.is_component:
            check_projection(projection, n_channels, self.channel)
        return self


def describe(components: Any, function: Any, name: str) -> Legend:
    if callable(function):
        return Legend(name, name)
    own, channel, is_component, _ = function
    if own in PLACES:
        return Legend(name, f"{name}, from 0 to 1", channels={})
    if own == "depth" and channel is None:
        return Legend(name, name, channels={})
    if channel in CONTRASTS:
        squares = np.square(CONTRASTS[channel])
        return Legend(name, name, channels=dict(enumerate(squares / squares.sum())))
    if is_component:
        return Legend(name, name, channels=dict(enumerate(components[channel] ** 2)))
    return Legend(name, name, channels=None if channel is None else {channel: 1})
