"""Smoothing and derivatives of values on a grid, as `scipy.ndimage` gives them."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from .._kernels import check_interrupt, correlate
from .._utils import limits
from .._utils.validation import check_choice, check_real

_Floats = NDArray[np.float64]

# A narrower Gaussian has too few samples for its derivatives to be of use.
_NARROWEST = 0.7
_DIFFERENCES = {1: np.array([-0.5, 0]), 2: np.array([1.0, -2])}  # up to the middle


def check_sigma(sigma: Any) -> float | str:
    if isinstance(sigma, str):
        return check_choice("sigma, if not a number,", sigma, ["auto"])
    return check_real("sigma", sigma, 0, limits.SIGMA)


def smooth(values: _Floats, sigma: float) -> _Floats:
    return _gaussian(values, sigma, [0] * values.ndim)


def derivatives(values: _Floats, sigma: float, order: int) -> Iterator[_Floats]:
    """Of the smoothed values, by the index along each axis in turn."""
    values = values - values.min()  # an offset would only add rounding errors
    smoothed = smooth(values, sigma) if sigma < _NARROWEST or order == 2 else values
    for axis in range(values.ndim):
        check_interrupt()
        if sigma < _NARROWEST:
            yield _filter(smoothed, _DIFFERENCES[order], axis, order)
            continue
        orders = [order * (i == axis) for i in range(values.ndim)]
        result = _gaussian(values, sigma, orders)
        if order == 2:
            result -= _leak(sigma) * smoothed
        yield result


def _gaussian(values: _Floats, sigma: float, orders: list[int]) -> _Floats:
    for axis, order in enumerate(orders):
        values = _filter(values, _weights(sigma, order), axis, order)
    return values


def _filter(values: _Floats, weights: _Floats, axis: int, order: int) -> _Floats:
    before = math.prod(values.shape[:axis])
    lines = np.ascontiguousarray(values).reshape(before, values.shape[axis], -1)
    return correlate(lines, weights, order % 2 == 1).reshape(values.shape)


@lru_cache(maxsize=256)
def _weights(sigma: float, order: int) -> _Floats:
    """SciPy's, from the farthest before a pixel to its own."""
    radius = int(4 * sigma + 0.5)
    if radius == 0:
        return np.ones(1)
    impulse = np.eye(1, radius + 1)[0]
    response = ndimage.gaussian_filter1d(impulse, sigma, order=order, mode="constant")
    return response[::-1].copy()


@lru_cache(maxsize=256)
def _leak(sigma: float) -> float:
    """The weights of a second derivative do not add up to 0, so the values leak in."""
    return ndimage.gaussian_filter1d([1.0], sigma, order=2).item()
