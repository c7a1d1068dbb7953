"""Smoothing and derivatives of values on a grid, by `scipy.ndimage`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from .._kernels import check_interrupt
from .._utils import limits
from .._utils.validation import check_choice, check_real

_Floats = NDArray[np.float64]

# A narrower Gaussian has too few samples for its derivatives to be of use.
_NARROWEST = 0.7
_DIFFERENCES = {1: [-0.5, 0, 0.5], 2: [1, -2, 1]}


def check_sigma(sigma: Any) -> float | str:
    if isinstance(sigma, str):
        return check_choice("sigma, if not a number,", sigma, ["auto"])
    return check_real("sigma", sigma, 0, limits.SIGMA)


def smooth(values: _Floats, sigma: float) -> _Floats:
    return ndimage.gaussian_filter(values, sigma)


def derivative(values: _Floats, sigma: float, axis: int, order: int) -> _Floats:
    """Of the smoothed values, by the index along an axis."""
    check_interrupt()
    values = values - values.min()  # an offset would only add rounding errors
    if sigma < _NARROWEST:
        return ndimage.correlate1d(smooth(values, sigma), _DIFFERENCES[order], axis)
    orders = [order * (i == axis) for i in range(values.ndim)]
    result = ndimage.gaussian_filter(values, sigma, orders)
    if order == 2:  # SciPy's weights do not add up to 0, so the values would leak in
        leak = ndimage.gaussian_filter1d([1.0], sigma, order=2)
        result -= leak * smooth(values, sigma)
    return result
