"""The axes of images and series by their names."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import combinations, pairwise, product
from numbers import Integral
from typing import Any

from .._axes.components import MAX_CHANNELS, name_components
from .._axes.pairs import Catalog, Named
from .._input.schema import Form
from .functions import CONTRASTS, PLACES, WIDTHLESS, Channel, Function

_Channels = dict[str, tuple[Channel, bool]]  # by name; and whether it is a component

_NAME = re.compile(r"(?:(.+)\.)?([a-z_]+)(\d+(?:\.\d+)?)?", re.ASCII | re.DOTALL)
_ALL_PAIRED = 4  # more channels are paired only with their neighbours


class PixelCatalog(Catalog):
    """Names such as "channel2.gradient3". The first function is the plain value."""

    def __init__(self, names: Iterable[str], form: Form) -> None:
        self.names = list(names)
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
            return Named(Function(self.names[0], *channels[name]), name)
        if not (parts := _NAME.fullmatch(name)):
            return None
        channel, own, number = parts.groups()
        is_misplaced = (own in PLACES and channel) or (own in WIDTHLESS and number)
        if own not in self.names or is_misplaced or (own == self.names[0] and number):
            return None
        if channel is not None and channel not in channels:
            return None
        width = float(number or 1)
        name = name[: parts.end(2)] if width == 1 else name
        source = channels[channel] if channel else (None, False)
        return Named(Function(own, *source, width), name)

    def adopt(self, given: Any) -> Named | None:
        if isinstance(given, Integral) and not isinstance(given, bool):
            c = int(given) + self.n_channels * (-self.n_channels <= int(given) < 0)
            return Named(Function(self.names[0], c), f"channel{c}")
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
            tuple(name if name in WIDTHLESS else f"{channel}.{name}" for name in pair)
            for channel, pair in product(self.paired, pairs)
        ]


def in_all_directions(pairs: Collection[Any]) -> list[tuple[str, str]]:
    signs = list(product(("", "-"), repeat=2))
    return [(a + x, b + y) for (x, y), (a, b) in product(pairs, signs)]
