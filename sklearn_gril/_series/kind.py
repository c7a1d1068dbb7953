"""Time series as a kind of data: their named axes, and the pairs of those."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .._base.gaussian import derivatives, detail, smooth
from .._base.pixel_kind import PixelCatalog, PixelKind
from .reading import SeriesReader

_Floats = NDArray[np.float64]

# doc/accuracy.md says how the pairs were chosen.
_OF_CHANNEL = (
    ("value", "slope"),
    ("value", "time"),
    ("slope", "time"),
    ("slope3", "time"),
    ("curvature3", "time"),
    ("value", "lagged9"),
    ("detail", "curvature3"),
    ("roughness", "slope3"),
)
_OF_SERIES = (
    *_OF_CHANNEL,
    # When things happen.
    ("curvature", "time"),
    ("jerk", "time"),
    ("jerk3", "time"),
    ("jerk9", "time"),
    ("roughness3", "time"),
    # What happens together, whenever it does.
    ("value", "lagged3"),
    ("detail", "slope3"),
    ("detail3", "slope"),
    ("smoothed3", "curvature3"),
    ("slope", "curvature9"),
    ("curvature3", "slope9"),
    ("curvature3", "curvature9"),
)
_ACROSS_CHANNELS = "value", "slope", "slope3", "curvature3"


def _slope(series: _Floats, sigma: float, *_: object) -> _Floats:
    return next(derivatives(series, sigma, 1))


def _curvature(series: _Floats, sigma: float, *_: object) -> _Floats:
    return next(derivatives(series, sigma, 2))


def _lagged(series: _Floats, lag: float, *_: object) -> _Floats:
    """Before its start, a series has its first value."""
    return series.take(np.arange(len(series)) - max(round(lag), 1), mode="clip")


class SeriesKind(SeriesReader, PixelKind):
    _named: ClassVar = {
        "value": lambda series, *_: series,
        "smoothed": smooth,
        "slope": _slope,
        "curvature": _curvature,
        "jerk": lambda series, sigma, _: _slope(_curvature(series, sigma), 0),
        "detail": detail,
        "roughness": lambda series, sigma, _: smooth(abs(detail(series, sigma)), sigma),
        "lagged": _lagged,
        "time": lambda series, *_: np.linspace(0, 1, len(series)),
    }

    def _recommend(self, catalog: PixelCatalog, samples: list[Any]) -> list[Any]:
        if len(catalog.paired) == 1:
            return list(_OF_SERIES)
        across = catalog.across_channels(*_ACROSS_CHANNELS)
        return catalog.of_each_channel(_OF_CHANNEL) + across

    def _auto_dimensions(self) -> tuple[int, ...]:
        return (0,)

    def _auto_sigma(self, shape: tuple[int, ...]) -> float:
        return min(max(0.7, shape[0] / 100), 100)
