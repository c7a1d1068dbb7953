"""Time series as a kind of data: their named axes, and the pairs of those."""

from itertools import combinations
from typing import Any, ClassVar

import numpy as np

from .._base.gaussian import derivatives, smooth
from .._base.pixel_kind import PixelCatalog, PixelKind, of_channel
from .reading import SeriesReader


class SeriesKind(SeriesReader, PixelKind):
    _named: ClassVar = {
        "value": lambda series, *_: series,
        "smoothed": smooth,
        "slope": lambda series, sigma, _: next(derivatives(series, sigma, 1)),
        "curvature": lambda series, sigma, _: next(derivatives(series, sigma, 2)),
        "time": lambda series, *_: np.linspace(0, 1, len(series)),
    }
    _recommended = (
        *combinations(["value", "slope", "curvature", "time"], 2),
        ("smoothed3", "time"),
        ("slope3", "time"),
        ("curvature3", "time"),
    )

    def _recommend(self, catalog: PixelCatalog, samples: list[Any]) -> list[Any]:
        if len(catalog.paired) == 1:
            return list(self._recommended)
        own = [of_channel(channel, self._recommended) for channel in catalog.paired]
        return [pair for pairs in own for pair in pairs] + catalog.across_channels()

    def _auto_sigma(self, shape: tuple[int, ...]) -> float:
        return min(max(0.7, shape[0] / 100), 100)
