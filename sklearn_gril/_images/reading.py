"""Reading and checking images."""

from typing import Any

import numpy as np

from .._complex.cubical import check_cube_count, check_pixel_count
from .._input.layout import Layout
from .._input.schema import Form
from .._input.units import Quantity
from .._pixels.gaussian import Region
from .._pixels.reading import Reading
from .._utils.data_frames import is_frame
from .._utils.lookalikes import refuse_foreign
from .._utils.samples import as_samples
from .._utils.validation import as_floats, is_instance
from .libraries import is_library_image
from .raster import Raster
from .resampling import Spacing, fit_grid, is_same_grid, resample
from .scan import ArrayAxes, Scan, open_scan

_MOST_COLOURS = 4
_GREY = "For grey images, pass channel_axis=None."
_RESHAPE = "Give flattened images their shape, as by np.reshape(X, (-1, 28, 28))."


def as_images(X: Any, channel_axis: int | None) -> list[Any]:
    if is_library_image(X) or is_instance(X, "torchio.data.image", "Image"):
        raise TypeError("Expected a sequence of images. For one, wrap it in a list.")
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


def has_mask(sample: Any) -> bool:
    if isinstance(sample, Raster):
        return sample.mask is not None or has_mask(sample.values)
    return np.ma.isMaskedArray(sample)


def locate_scan(sample: Any, axes: ArrayAxes) -> Scan:
    stored, raster = open_scan(sample, axes)
    _check_shape(shape := tuple(stored.array.shape), axes)
    scan = Scan.of(stored, raster, axes)
    is_told = axes.spatial_dims or scan.spacing or raster.mask is not None
    return scan if is_told else scan._replace(doubt=_doubt(shape, axes.channel_axis))


def read_image(sample: Any, axes: ArrayAxes, lists_cubes: bool) -> Reading:
    """Of a sample that is no scan."""
    if hasattr(sample, "shape"):  # before it is copied
        refuse_foreign(sample)
        _check_size(_check_shape(tuple(sample.shape), axes), lists_cubes)
    image = as_floats("An image", sample)
    if not hasattr(sample, "shape"):
        _check_size(_check_shape(image.shape, axes), lists_cubes)
    if not np.isfinite(image).all():
        index = tuple(np.argwhere(~np.isfinite(image))[0].tolist())
        raise _not_finite(index, image[index])
    axis = axes.channel_axis
    channels = image[None] if axis is None else np.moveaxis(image, axis, 0)
    values = channels.reshape(len(channels), -1)
    form = Form(
        {"axes": channels.ndim - 1, "channels": len(channels)},
        [Quantity("pixels", values)],
        doubt="" if axes.spatial_dims else _doubt(image.shape, axis),
    )
    return Reading(image, channels, form)


def read_scan(scan: Scan, grid: Spacing | None, lists_cubes: bool) -> Reading:
    """Only the mask's box is read, and the mean inside replaces what is outside."""
    check_pixel_count(scan.sides)
    cutout, spacing, axis = scan.cutout(), scan.spacing, scan.channel_axis
    steps, sides = spacing, cutout.inside.shape
    if spacing and grid:
        steps, sides = fit_grid(sides, spacing, grid)
    _check_size(sides, lists_cubes)
    channels = as_floats("An image", scan.read())
    values = channels[:, cutout.inside]
    if not (is_finite := np.isfinite(values)).all():
        channel, pixel = np.argwhere(~is_finite)[0]
        position = cutout.positions[cutout.inside.ravel()][pixel]
        index = tuple(map(int, np.unravel_index(position, scan.shape)))
        raise _not_finite(index, values[channel, pixel])
    traits: dict[str, Any] = {"axes": len(sides), "channels": len(channels)}
    traits |= {"spacing": True} if spacing else {}
    form = Form(traits, [Quantity("pixels", values)], doubt=scan.doubt)

    if spacing and steps and not is_same_grid(steps, spacing):
        channels, cutout = resample(channels, cutout, spacing, steps, sides)
        values = channels[:, cutout.inside]
    elif scan.inside is None and scan.geometry.is_plain:
        return Reading(_as_given(channels, axis), channels, form, Region(None, steps))
    image: Any = _as_given(channels, axis)
    inside = None if scan.inside is None else cutout.inside
    if inside is not None:
        channels[:, ~inside] = (values / values.shape[1]).sum(axis=1, keepdims=True)
        hidden = ~inside if axis is None else np.expand_dims(~inside, axis)
        image = np.ma.array(image, mask=np.broadcast_to(hidden, image.shape))
    return Reading(image, channels, form, Region(inside, steps), cutout)


def _as_given(channels: Any, channel_axis: int | None) -> Any:
    if channel_axis is None:
        return channels[0]
    return np.moveaxis(channels, 0, channel_axis)


def _not_finite(index: tuple[int, ...], value: float) -> ValueError:
    return ValueError(
        f"The pixel {index} is {value}. Pixels must be finite, not NaN or inf; fill "
        "them in, as by np.nan_to_num, or leave them out of the mask of a Raster."
    )


def lay_out_image(sample: Any, axes: ArrayAxes) -> Layout:
    """An image as it is drawn. A masked one is cut to its box and a margin."""
    scan = locate_scan(sample, axes).widened(0.2)
    # Its ticks count as the user's indices do.
    scan = scan._replace(geometry=scan.geometry._replace(flipped=()))
    return Layout(
        "image",
        scan.shape,
        as_floats("An image", scan.read()),
        channel_axis=axes.channel_axis,
        cutout=scan.cutout(),
        spacing=scan.spacing,
    )


def _check_shape(shape: tuple[int, ...], axes: ArrayAxes) -> tuple[int, ...]:
    """Check a sample's shape, and return it without the axis of channels."""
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
    return tuple(sides)


def _check_size(sides: tuple[int, ...], lists_cubes: bool) -> None:
    check_pixel_count(sides)
    if lists_cubes:
        check_cube_count(sides)


def _doubt(shape: tuple[int, ...], channel_axis: int | None) -> str:
    """An error's text if the sample's colours seem to be on another axis, or ""."""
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
