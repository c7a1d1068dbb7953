"""The functions of a series that have names, and the pairs that "auto" stands for."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._pixels.gaussian import Field

_Floats = NDArray[np.float64]

# doc/accuracy.md says how the pairs were chosen.
OF_CHANNEL = (
    ("value", "slope"),
    ("value", "time"),
    ("slope", "time"),
    ("slope3", "time"),
    ("curvature3", "time"),
    ("value", "lagged9"),
    ("detail", "curvature3"),
    ("roughness", "slope3"),
)
OF_SERIES = (
    *OF_CHANNEL,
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
ACROSS_CHANNELS = "value", "slope", "slope3", "curvature3"


def _slope(series: Field, sigma: float) -> _Floats:
    return next(series.derivatives(sigma, 1))


def _curvature(series: Field, sigma: float) -> _Floats:
    return next(series.derivatives(sigma, 2))


def _jerk(series: Field, sigma: float) -> _Floats:
    return _slope(series.holding(_curvature(series, sigma)), 0)


def _roughness(series: Field, sigma: float) -> _Floats:
    return series.holding(abs(series.detail(sigma))).smooth(sigma)


def _lagged(series: Field, lag: float) -> _Floats:
    """Before its start, a series has its first value."""
    steps = np.arange(*series.shape) - max(round(lag), 1)
    return series.values.take(steps, axis=-1, mode="clip")


AXES: dict[str, Callable[..., _Floats]] = {
    "value": lambda series, _: series.values,
    "smoothed": Field.smooth,
    "slope": _slope,
    "curvature": _curvature,
    "jerk": _jerk,
    "detail": Field.detail,
    "roughness": _roughness,
    "lagged": _lagged,
    "time": lambda series, _: np.linspace(0, 1, *series.shape),
}
