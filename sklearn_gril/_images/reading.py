"""Reading and checking images."""

from typing import Any, NamedTuple

import numpy as np

from .._base.form import Form
from .._base.pixel_kind import Pixels
from .._base.units import Quantity
from .._complex.cubical import check_cube_count, check_pixel_count
from .._utils.data_frames import is_frame
from .._utils.lookalikes import refuse_foreign
from .._utils.samples import as_samples
from .._utils.validation import as_floats, check_integer

_MOST_COLOURS = 4
_GREY = "For grey images, pass channel_axis=None."
_RESHAPE = "Give flattened images their shape, as by np.reshape(X, (-1, 28, 28))."


class Axes(NamedTuple):
    """What the user has said about the axes of a sample."""

    channel_axis: int | None
    spatial_dims: int | None


def check_axes(channel_axis: Any, spatial_dims: Any) -> Axes:
    if channel_axis is not None:
        channel_axis = check_integer("channel_axis", channel_axis, -4)
    if spatial_dims is not None:
        spatial_dims = check_integer("spatial_dims", spatial_dims, 2, 3)
    return Axes(channel_axis, spatial_dims)


def as_images(X: Any, channel_axis: int | None) -> list[Any]:
    refuse_foreign(X)
    try:
        return as_samples(X, "image", 2 if channel_axis is None else 3)
    except (TypeError, ValueError) as error:
        if is_frame(X) or getattr(X, "ndim", None) == 2:
            raise type(error)(f"{error} {_RESHAPE}") from None
        if getattr(X, "ndim", None) == 3:
            raise type(error)(f"{error} {_GREY}") from None
        raise


def refuse_one_in_colour(shape: tuple[int, ...]) -> None:
    if len(shape) == 3 and shape[2] in (1, 3, 4) and min(shape[:2]) >= 8:
        raise ValueError(
            f"An array of the shape {shape} may be one image in colour, or {shape[0]} "
            "narrow ones. Wrap the one in a list and pass channel_axis=-1; for the "
            "narrow ones, pass spatial_dims=2."
        )


def read_image(sample: Any, axes: Axes, lists_cubes: bool) -> Pixels:
    if hasattr(sample, "shape"):
        refuse_foreign(sample)
        _check_shape(tuple(sample.shape), axes, lists_cubes)  # before it is copied
    image = as_floats("An image", sample)
    if not hasattr(sample, "shape"):
        _check_shape(image.shape, axes, lists_cubes)
    if not np.isfinite(image).all():
        index = tuple(np.argwhere(~np.isfinite(image))[0].tolist())
        raise ValueError(
            f"The pixel {index} is {image[index]}. Pixels must be finite, not NaN or "
            "inf; fill them in, as by np.nan_to_num."
        )
    axis = axes.channel_axis
    channels = image[None] if axis is None else np.moveaxis(image, axis, 0)
    values = channels.reshape(len(channels), -1)
    form = Form(
        {"axes": channels.ndim - 1, "channels": len(channels)},
        [Quantity("pixels", values, are_counts=_are_counts(sample))],
        doubt="" if axes.spatial_dims else _doubt(image.shape, axis),
    )
    return Pixels(image, channels, form)


def _are_counts(sample: Any) -> bool:
    """Whether it came as whole numbers, in an array or in a picture from PIL."""
    if hasattr(sample, "getpalette"):
        return sample.mode not in ("1", "F")
    return getattr(getattr(sample, "dtype", None), "kind", "") in ("i", "u")


def _check_shape(shape: tuple[int, ...], axes: Axes, lists_cubes: bool) -> None:
    sides, channel_axis = list(shape), axes.channel_axis
    if channel_axis is not None:
        if not -len(shape) <= channel_axis < len(shape):
            raise ValueError(
                f"channel_axis={channel_axis} is no axis of the shape {shape}. It "
                "counts the axes of one image, and -1 is the last."
            )
        del sides[channel_axis]
    allowed = (2, 3) if axes.spatial_dims is None else (axes.spatial_dims,)
    if len(sides) not in allowed or 0 in shape:
        advice = "For channels, pass channel_axis."
        if len(sides) < 2:
            advice = f"Wrap a single image in a list: [X]. {_RESHAPE}"
        if channel_axis is not None:
            advice = _GREY
        if len(sides) in (2, 3) and 0 not in shape:
            advice = "Check spatial_dims and channel_axis."
        raise ValueError(
            f"An image must have pixels along {' or '.join(map(str, allowed))} axes, "
            f"beside any channel_axis; got the shape {shape}. {advice}"
        )
    check_pixel_count(tuple(sides))
    if lists_cubes:
        check_cube_count(tuple(sides))


def _doubt(shape: tuple[int, ...], channel_axis: int | None) -> str:
    """Of a valid sample whose colours seem to lie on another axis."""
    likely = _likely_channel_axis(shape)
    if likely is None:
        return ""
    if channel_axis is None:
        reading, spatial_dims = "a thin volume", 3
    elif shape[channel_axis] > _MOST_COLOURS:
        reading, spatial_dims = f"a narrow image with {shape[channel_axis]} channels", 2
    else:
        return ""
    return (
        f"The shape {shape} may be an image in colour, or {reading}. Pass "
        f"channel_axis={likely} for the first, or spatial_dims={spatial_dims} for the "
        "second."
    )


def _likely_channel_axis(shape: tuple[int, ...]) -> int | None:
    if len(shape) != 3:
        return None
    first, _, last = shape
    if last == 3 != first or last <= _MOST_COLOURS < min(shape[:2]):
        return -1
    is_short = first <= min(_MOST_COLOURS, min(shape[1:]) / 2)
    return 0 if is_short or (first == 3 and min(shape[1:]) > _MOST_COLOURS) else None
