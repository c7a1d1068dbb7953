"""Checking a mask and a spacing, and cutting the mask's bounding box from an image."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._complex.cutout import Cutout
from .._utils.validation import as_array, as_floats
from .libraries import Stored, check_aligned, is_library_image, unwrap
from .raster import Raster

_Box = tuple[slice, ...]


def is_scan(sample: Any) -> bool:
    return isinstance(sample, Raster | np.ma.MaskedArray) or is_library_image(sample)


def open_scan(sample: Any) -> tuple[Stored, Raster]:
    raster = sample if isinstance(sample, Raster) else Raster(sample)
    if isinstance(raster.values, Raster):
        raise TypeError("The values of a Raster are a Raster. Pass its values.")
    return unwrap(raster.values), raster


class Scan(NamedTuple):
    """An image with its mask located. All axes are in the order of the user's array."""

    stored: Stored
    channel_axis: int | None
    shape: tuple[int, ...]  # without the channels
    spacing: tuple[float, ...] | None
    box: _Box
    inside: NDArray[np.bool_] | None  # within the box

    @classmethod
    def of(cls, stored: Stored, raster: Raster, channel_axis: int | None) -> "Scan":
        """The array must have two or three axes, beside that of the channels."""
        shape, steps = tuple(stored.array.shape), stored.spacing
        is_masked = np.ma.isMaskedArray(stored.array)
        hidden: Any = np.ma.getmaskarray(stored.array) if is_masked else np.False_
        if channel_axis is not None:
            if steps and len(steps) == len(shape):
                steps = np.delete(steps, channel_axis)
            shape = tuple(np.delete(shape, channel_axis).tolist())
            hidden = hidden.any(channel_axis) if hidden.ndim else hidden
        box, inside = tuple(slice(0, side) for side in shape), None
        if raster.mask is not None:
            own = unwrap(raster.mask)
            mask = _read_mask(own, stored, shape)
            steps = own.spacing if steps is None else steps
            mask = mask * ~hidden if hidden.ndim else mask
            box = _bounding_box(mask, marks_inside=True)
            inside = _one_label(mask[box])
        elif hidden.ndim:
            box = _bounding_box(hidden, marks_inside=False)
            inside = ~hidden[box]
        steps = steps if raster.spacing is None else raster.spacing
        spacing = None if steps is None else _check_spacing(steps, len(shape))
        return cls(stored, channel_axis, shape, spacing, box, inside)

    @property
    def sides(self) -> tuple[int, ...]:
        return tuple(own.stop - own.start for own in self.box)

    def widened(self, share: float) -> "Scan":
        """With a margin around the mask, as far as the image goes."""
        if self.inside is None:
            return self
        box, margins = [], []
        for own, side, whole in zip(self.box, self.sides, self.shape, strict=True):
            margin = 1 + int(share * side)
            box.append(slice(max(own.start - margin, 0), min(own.stop + margin, whole)))
            margins.append((own.start - box[-1].start, box[-1].stop - own.stop))
        return self._replace(box=tuple(box), inside=np.pad(self.inside, margins))

    def read(self) -> NDArray[Any]:
        """The box, by (channel, plane, row, column), in the type that it has."""
        box, axis = list(self.box), self.channel_axis
        if axis is not None:
            box.insert(axis % (len(box) + 1), slice(None))
        array = np.asarray(np.ma.getdata(self.stored.array[tuple(box)]))
        array = array[None] if axis is None else np.moveaxis(array, axis, 0)
        return np.moveaxis(array.T, -1, 0) if self.stored.is_turned else array

    def in_our_order(self, by_axis: Any) -> Any:
        return by_axis[::-1] if by_axis and self.stored.is_turned else by_axis

    def cutout(self) -> Cutout:
        inside = np.ones(self.sides, bool) if self.inside is None else self.inside
        return Cutout(
            np.ascontiguousarray(inside.T if self.stored.is_turned else inside),
            self.in_our_order(tuple(own.start for own in self.box)),
            self.in_our_order(self.shape),
            self.stored.is_turned,
        )


def _check_spacing(given: Any, n_axes: int) -> tuple[float, ...]:
    spacing = as_floats("spacing", given)
    if spacing.shape != (n_axes,):
        raise ValueError(
            f"spacing must have a length for each of the image's {n_axes} axes; got "
            f"{spacing.tolist()}. If one of those holds channels, pass channel_axis."
        )
    if not ((spacing >= 1e-100) & (spacing <= 1e100)).all():
        raise ValueError(
            f"spacing must be positive and finite; got {spacing.tolist()}. Give each "
            "length without the sign of its direction."
        )
    # Some formats keep single precision, and a scan must not depend on its format.
    return tuple(float(f"{step:.6g}") for step in spacing.tolist())


def _read_mask(given: Stored, image: Stored, shape: tuple[int, ...]) -> NDArray[Any]:
    check_aligned(given, image)
    mask = as_array(given.array)
    if given.library and image.library and given.library != image.library:
        mask = mask.T
    if image.library == "nibabel" and set(mask.shape[len(shape) :]) == {1}:
        mask = mask.reshape(mask.shape[: len(shape)])  # drop NIfTI's filler axes
    if mask.shape != shape:
        advice = "Resample it to the image, and give it no axis of channels."
        if mask.shape[::-1] == shape:
            advice = "If its axes are in the opposite order, pass its transpose."
        raise ValueError(
            f"The mask has the shape {mask.shape}, but the image has {shape}. {advice}"
        )
    return mask if mask.dtype.kind in "biuf" else as_floats("The mask", mask)


def _bounding_box(flags: NDArray[Any], marks_inside: bool) -> _Box:
    """Only the first axis takes a pass over all pixels."""
    box = [slice(None)] * flags.ndim
    for axis in np.argsort(-np.abs(flags.strides)).tolist():
        rest = flags[tuple(box)]
        others = tuple(other for other in range(flags.ndim) if other != axis)
        found = np.flatnonzero(rest.any(others) if marks_inside else ~rest.all(others))
        if len(found) == 0:
            raise ValueError(
                "The mask is empty, so no pixel is inside. Drop this sample, or check "
                "the mask: a Raster's is true inside, and a masked array's outside."
            )
        box[axis] = slice(int(found[0]), int(found[-1]) + 1)
    return tuple(box)


def _one_label(mask: NDArray[Any]) -> NDArray[np.bool_]:
    inside = mask != 0
    if mask.dtype != bool and (labels := mask[inside]).min() != labels.max():
        found = np.unique(labels).tolist()
        raise ValueError(
            f"The mask must have one label beside 0, but has {found[:6]}"
            f"{' and more' * (len(found) > 6)}. Choose the inside, as by mask == 1 or "
            "mask > 0."
        )
    return inside
