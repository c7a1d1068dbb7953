"""The named functions of a grey image, or volume, and a Gaussian's width."""

from collections.abc import Callable
from functools import partial, reduce

import numpy as np
from numpy.typing import NDArray

from .._base.gaussian import derivative, smooth

_Floats = NDArray[np.float64]


def _gradient(image: _Floats, sigma: float) -> _Floats:
    return reduce(np.hypot, (derivative(image, sigma, i, 1) for i in range(image.ndim)))


def _laplacian(image: _Floats, sigma: float) -> _Floats:
    return reduce(np.add, (derivative(image, sigma, i, 2) for i in range(image.ndim)))


def _place(axis: int, image: _Floats, sigma: float) -> _Floats:
    """From 0 to 1 along an axis, which is counted from the last."""
    if -axis > image.ndim:
        raise ValueError(f"Only a volume has planes; got the shape {image.shape}.")
    steps = np.linspace(0, 1, image.shape[axis])
    return np.broadcast_to(steps.reshape(-1, *[1] * (-axis - 1)), image.shape)


def _diagonal(image: _Floats, sigma: float) -> _Floats:
    return (_place(-2, image, sigma) + _place(-1, image, sigma)) / 2


def _antidiagonal(image: _Floats, sigma: float) -> _Floats:
    return _diagonal(image, sigma)[..., ::-1]


def auto_sigma(shape: tuple[int, ...]) -> float:
    return min(max(1, max(shape) / 64), 100)


FUNCTIONS: dict[str, Callable[[_Floats, float], _Floats]] = {
    "intensity": lambda image, sigma: image,
    "smoothed": smooth,
    "gradient": _gradient,
    "laplacian": _laplacian,
    "plane": partial(_place, -3),
    "row": partial(_place, -2),
    "column": partial(_place, -1),
    "diagonal": _diagonal,
    "antidiagonal": _antidiagonal,
}
