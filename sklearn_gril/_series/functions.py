"""The named functions of one channel of a series, and a Gaussian's width."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from .._base.gaussian import derivative, smooth

FUNCTIONS: dict[str, Callable[[NDArray[np.float64], float], NDArray[np.float64]]] = {
    "value": lambda series, sigma: series,
    "smoothed": smooth,
    "slope": partial(derivative, axis=0, order=1),
    "curvature": partial(derivative, axis=0, order=2),
    "time": lambda series, sigma: np.linspace(0, 1, len(series)),
}


def auto_sigma(shape: tuple[int, ...]) -> float:
    return min(max(0.7, shape[0] / 100), 100)
