"""The functions of an image that have names.

Each takes one channel, of one image or of several, and the Gaussian's width. A place is
the same in all of them, and is given once.
"""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import distance_transform_edt

from .._pixels.gaussian import Field, without_rounding

_Floats = NDArray[np.float64]


def _gradient(image: Field, sigma: float) -> _Floats:
    slopes = image.derivatives(sigma, 1)
    length = next(slopes)
    step = max(1, 2**22 * len(length) // length.size)  # Ctrl-C waits for hypot
    for slope in slopes:
        for i in range(0, len(length), step):
            np.hypot(length[i : i + step], slope[i : i + step], length[i : i + step])
    return length


def _laplacian(image: Field, sigma: float) -> _Floats:
    return reduce(np.add, image.derivatives(sigma, 2))


def _unit(image: Field, order: int) -> Any:
    """About the largest that a derivative can be."""
    extent = image.extent + (image.extent == 0)
    return extent / min(image.region.spacing or [1]) ** order


def _anisotropy(image: Field, sigma: float) -> _Floats:
    """The size of the Hessian less its mean eigenvalue: 0 on a ball, high on a tube."""
    unit = _unit(image, 2)  # in which the squares cannot overflow
    squares, trace = np.zeros((2, *image.values.shape))
    for i, slope in enumerate(image.derivatives(sigma, 1)):
        for j, entry in enumerate(image.holding(slope / unit).derivatives(0, 1)):
            squares += entry * entry
            if i == j:
                trace += entry
    excess = squares - trace * trace / len(image.shape)
    excess[excess <= 1e-14 * squares] = 0
    return unit * without_rounding(np.sqrt(excess), 1)


def _derivative(order: int, axis: int, image: Field, sigma: float) -> _Floats:
    (found,) = image.derivatives(sigma, order, [_index_of(axis, image)])
    return without_rounding(found, _unit(image, order))


def _diagonal_slope(sign: int, image: Field, sigma: float) -> _Floats:
    down, right = image.derivatives(sigma, 1, range(len(image.shape))[-2:])
    return without_rounding((down + sign * right) / 2**0.5, _unit(image, 1))


def _depth(channel: Field, sigma: float) -> _Floats:
    """The distance to the outside of the mask, or to the edge of a binary shape."""
    image, region = channel.values, channel.region
    if image.shape != channel.shape:
        return np.array([_depth(channel.holding(own), sigma) for own in image])
    distances = partial(distance_transform_edt, sampling=region.spacing)
    if region.inside is not None:
        # A region that is drawn on one slice says nothing about the slices beside it.
        is_slice = image.ndim == 3 and image.shape.count(1) == 1
        margins = [int(side > 1 or not is_slice) for side in image.shape]
        box = tuple(slice(1, -1) if own else slice(None) for own in margins)
        return distances(np.pad(region.inside, np.c_[margins, margins]))[box]
    is_high, is_low = image == image.max(), image == image.min()
    if not (is_high | is_low).all():
        raise ValueError(
            "The axis 'depth' needs a mask or a binary image, but this one has no mask "
            "and more than two values. Pass Raster(image, mask=...)."
        )
    if is_low.all():
        return np.zeros(image.shape)
    return distances(is_high) - distances(is_low)


def _index_of(axis: int, image: Field) -> int:
    """Of an axis that is counted from the last."""
    if -axis > len(image.shape):
        raise ValueError(f"Only a volume has planes; got the shape {image.shape}.")
    return len(image.shape) + axis


def _place(axis: int, image: Field, *_: object) -> _Floats:
    """From 0 to 1 along an axis."""
    steps = np.linspace(0, 1, image.shape[_index_of(axis, image)])
    return np.broadcast_to(steps.reshape(-1, *[1] * (-axis - 1)), image.shape)


def _diagonal(image: Field, *_: object) -> _Floats:
    return (_place(-2, image) + _place(-1, image)) / 2


def _eccentricity(image: Field, sigma: float) -> _Floats:
    """The distance from the middle, from 0 there to 1 in the corners."""
    spacing = image.region.spacing
    steps = np.divide(spacing or 1, max(spacing or [1]))
    offsets = [
        (np.arange(side) - (side - 1) / 2) * step
        for side, step in np.broadcast(image.shape, steps)
    ]
    squares = reduce(np.add.outer, map(np.square, offsets))
    return np.sqrt(squares / (squares.max() or 1))


AXES: dict[str, Callable[..., _Floats]] = {
    "intensity": lambda image, *_: image.values,
    "smoothed": Field.smooth,
    "gradient": _gradient,
    "laplacian": _laplacian,
    "detail": Field.detail,
    "anisotropy": _anisotropy,
    "plane_slope": partial(_derivative, 1, -3),
    "row_slope": partial(_derivative, 1, -2),
    "column_slope": partial(_derivative, 1, -1),
    "diagonal_slope": partial(_diagonal_slope, 1),
    "antidiagonal_slope": partial(_diagonal_slope, -1),
    "plane_curvature": partial(_derivative, 2, -3),
    "row_curvature": partial(_derivative, 2, -2),
    "column_curvature": partial(_derivative, 2, -1),
    "depth": _depth,
    "eccentricity": _eccentricity,
    "plane": partial(_place, -3),
    "row": partial(_place, -2),
    "column": partial(_place, -1),
    "diagonal": _diagonal,
    "antidiagonal": lambda image, *_: _diagonal(image)[..., ::-1],
}
