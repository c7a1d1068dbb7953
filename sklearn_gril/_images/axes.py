"""The functions of an image that have names.

Each takes one channel, the Gaussian's width and the region.
"""

from collections.abc import Callable
from functools import partial, reduce

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import distance_transform_edt

from .._base.gaussian import Region, derivatives, smooth

_Floats = NDArray[np.float64]


def _gradient(image: _Floats, sigma: float, region: Region) -> _Floats:
    slopes = derivatives(image, sigma, 1, region)
    length = next(slopes)
    step = max(1, 2**22 * len(image) // image.size)  # Ctrl-C waits for hypot
    for slope in slopes:
        for i in range(0, len(image), step):
            np.hypot(length[i : i + step], slope[i : i + step], length[i : i + step])
    return length


def _laplacian(image: _Floats, sigma: float, region: Region) -> _Floats:
    return reduce(np.add, derivatives(image, sigma, 2, region))


def _depth(image: _Floats, sigma: float, region: Region) -> _Floats:
    """To the nearest pixel outside the mask; or else signed, in a binary image."""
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


def _place(axis: int, image: _Floats, *_: object) -> _Floats:
    """From 0 to 1 along an axis, which is counted from the last."""
    if -axis > image.ndim:
        raise ValueError(f"Only a volume has planes; got the shape {image.shape}.")
    steps = np.linspace(0, 1, image.shape[axis])
    return np.broadcast_to(steps.reshape(-1, *[1] * (-axis - 1)), image.shape)


def _diagonal(image: _Floats, *_: object) -> _Floats:
    return (_place(-2, image) + _place(-1, image)) / 2


AXES: dict[str, Callable[..., _Floats]] = {
    "intensity": lambda image, *_: image,
    "smoothed": smooth,
    "gradient": _gradient,
    "laplacian": _laplacian,
    "depth": _depth,
    "plane": partial(_place, -3),
    "row": partial(_place, -2),
    "column": partial(_place, -1),
    "diagonal": _diagonal,
    "antidiagonal": lambda image, *_: _diagonal(image)[..., ::-1],
}
