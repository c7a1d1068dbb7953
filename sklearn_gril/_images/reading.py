"""Reading and checking images."""

import warnings
from typing import Any

import numpy as np

from .._base.legend import Layout
from .._base.pixel_builder import Pixels
from .._complex.cubical import check_cube_count
from .._utils.data_frames import is_frame
from .._utils.samples import as_samples
from .._utils.validation import as_floats, check_integer

_MOST_COLOURS = 4
_GREY = "For grey images, pass channel_axis=None."
_RESHAPE = "Give flattened images their shape, as by np.reshape(X, (-1, 28, 28))."


def check_channel_axis(axis: Any) -> int | None:
    return None if axis is None else check_integer("channel_axis", axis, -4)


def as_images(X: Any, channel_axis: int | None) -> list[Any]:
    try:
        images = as_samples(X, "image", 2 if channel_axis is None else 3)
    except (TypeError, ValueError) as error:
        if is_frame(X) or getattr(X, "ndim", None) == 2:
            raise type(error)(f"{error} {_RESHAPE}") from None
        if getattr(X, "ndim", None) == 3:
            raise type(error)(f"{error} {_GREY}") from None
        raise
    shape: tuple[int, ...] = tuple(getattr(X, "shape", ()))
    if (
        len(shape) == 3
        and shape[2] in (1, 3, 4)
        and min(shape[:2]) >= 2 * _MOST_COLOURS
    ):
        warnings.warn(
            f"An array of the shape {shape} is read as {shape[0]} narrow images. "
            "If it is one in colour, wrap it in a list and pass channel_axis=-1.",
            UserWarning,
            stacklevel=5,
        )
    return images


def read_image(sample: Any, channel_axis: int | None) -> Pixels:
    if getattr(sample, "palette", None) is not None:
        raise ValueError(
            "This image holds the numbers of colours in a palette. Pass its "
            "convert('L'), or its convert('RGB') with channel_axis=-1."
        )
    if hasattr(sample, "shape"):
        _check_shape(tuple(sample.shape), channel_axis)  # before it is copied
    image = as_floats("An image", sample)
    _check_shape(image.shape, channel_axis)
    if not np.isfinite(image).all():
        index = tuple(np.argwhere(~np.isfinite(image))[0].tolist())
        raise ValueError(
            f"The pixel {index} is {image[index]}. Pixels must be finite, not NaN or "
            "inf; fill them in, as by np.nan_to_num."
        )
    if channel_axis is None:
        return Pixels(image, image[None])
    return Pixels(image, np.moveaxis(image, channel_axis, 0))


def lay_out_image(pixels: Pixels) -> Layout:
    return Layout("image", pixels.channels.shape[1:], pixels.channels)


def _check_shape(shape: tuple[int, ...], channel_axis: int | None) -> None:
    sides = list(shape)
    if channel_axis is not None:
        if not -len(shape) <= channel_axis < len(shape):
            raise ValueError(
                f"channel_axis={channel_axis} is no axis of the shape {shape}. It "
                "counts the axes of one image, and -1 is the last."
            )
        del sides[channel_axis]
    if len(sides) not in (2, 3) or 0 in shape:
        advice = "For channels, pass channel_axis."
        if len(sides) < 2:
            advice = f"Wrap a single image in a list: [X]. {_RESHAPE}"
        if channel_axis is not None:
            advice = _GREY
        raise ValueError(
            f"An image must have pixels along 2 or 3 axes, beside any channel_axis; "
            f"got the shape {shape}. {advice}"
        )
    check_cube_count(tuple(sides))


def warn_of_channels(samples: list[Any], channel_axis: int | None) -> None:
    """Of valid samples whose colours seem to lie on another axis."""
    for index, shape in enumerate(map(np.shape, samples)):
        likely = _likely_channel_axis(shape)
        if likely is None:
            continue
        if channel_axis is None:
            reading = "a volume"
        elif shape[channel_axis] > _MOST_COLOURS:
            reading = f"{shape[channel_axis]} channels"
        else:
            continue
        warnings.warn(
            f"Sample {index}, of the shape {shape}, is read as {reading}. If its short "
            f"axis holds the channels, pass channel_axis={likely}.",
            UserWarning,
            stacklevel=5,
        )
        return


def _likely_channel_axis(shape: tuple[int, ...]) -> int | None:
    if len(shape) != 3:
        return None
    first, _, last = shape
    if last == 3 != first or last <= _MOST_COLOURS < min(shape[:2]):
        return -1
    return 0 if first <= min(_MOST_COLOURS, min(shape[1:]) / 2) else None
