"""Checking a mask, and cutting its bounding box from an image."""

import os
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._complex.cutout import Cutout
from .._kinds.stored import rule
from .._utils.validation import as_array, as_floats
from .geometry import Geometry
from .libraries import Stored, check_aligned, is_library_image, is_tensor_image, unwrap
from .raster import Raster

_Box = tuple[slice, ...]


@dataclass(frozen=True)
class ArrayAxes:
    """What the user has said about the axes of a sample."""

    channel_axis: int | None = None
    spatial_dims: int | None = None
    reads_affines: bool = rule("geometry")  # or else only a header's spacing


def is_scan(sample: Any, axes: ArrayAxes) -> bool:
    if type(sample) is np.ndarray:
        return False
    is_tensor = axes.reads_affines and is_tensor_image(sample)
    is_read = is_tensor or is_library_image(sample)
    is_path = isinstance(sample, str | os.PathLike)  # which `unwrap` refuses by name
    return is_read or is_path or isinstance(sample, Raster | np.ma.MaskedArray)


def open_scan(sample: Any, axes: ArrayAxes) -> tuple[Stored, Raster]:
    raster = sample if isinstance(sample, Raster) else Raster(sample)
    if isinstance(raster.values, Raster):
        raise TypeError("The values of a Raster are a Raster. Pass its values.")
    return unwrap(raster.values, axes.channel_axis, axes.reads_affines), raster


class Scan(NamedTuple):
    """An image with its mask located. All axes are in the order of the user's array."""

    stored: Stored
    channel_axis: int | None
    shape: tuple[int, ...]  # without the channels
    geometry: Geometry
    box: _Box
    inside: NDArray[np.bool_] | None  # within the box
    doubt: str = ""  # as in `Form`

    @classmethod
    def of(cls, stored: Stored, raster: Raster, axes: ArrayAxes) -> "Scan":
        """The array must have two or three axes, beside that of the channels."""
        shape, channel_axis = tuple(stored.array.shape), axes.channel_axis
        is_masked = np.ma.isMaskedArray(stored.array)
        hidden: Any = np.ma.getmaskarray(stored.array) if is_masked else np.False_
        if channel_axis is not None:
            shape = tuple(np.delete(shape, channel_axis).tolist())
            hidden = hidden.any(channel_axis) if hidden.ndim else hidden
        own = Stored(None)
        if raster.mask is not None:
            own = unwrap(raster.mask, None, axes.reads_affines)
        # A plain array lies where its mask does.
        source, axis = (stored, channel_axis) if stored.library else (own, None)
        box, inside = tuple(slice(0, side) for side in shape), None
        if raster.mask is not None:
            mask = _read_mask(own, stored, shape)
            mask = mask * ~hidden if hidden.ndim else mask
            box = _bounding_box(mask, marks_inside=True)
            inside = _one_label(mask[box])
        elif hidden.ndim:
            box = _bounding_box(hidden, marks_inside=False)
            inside = ~hidden[box]
        arguments = source, raster.spacing, axis, len(shape)
        if not axes.reads_affines or source.affine is None:
            geometry = Geometry.of_header(*arguments, stored.library == "nibabel")
        else:
            geometry = Geometry.of(*arguments)
        return cls(stored, channel_axis, shape, geometry, box, inside)

    @property
    def spacing(self) -> tuple[float, ...] | None:
        """By plane, row and column."""
        return self.geometry.in_our_order(self.geometry.spacing)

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
        _, order, flipped = self.geometry
        array = np.flip(array, tuple(1 + axis for axis in flipped))
        return array.transpose(0, *(1 + axis for axis in order))

    def cutout(self) -> Cutout:
        _, order, flipped = self.geometry
        inside = np.ones(self.sides, bool) if self.inside is None else self.inside
        return Cutout(
            np.ascontiguousarray(np.flip(inside, flipped).transpose(order)),
            self.geometry.in_our_order([own.start for own in self.box]),
            self.shape,
            order,
            flipped,
        )


def _read_mask(given: Stored, image: Stored, shape: tuple[int, ...]) -> NDArray[Any]:
    check_aligned(given, image)
    mask = as_array(given.array[(slice(None),) * len(given.array.shape)])
    if given.library and image.library:
        are_reversed = [own.library == "SimpleITK" for own in (given, image)]
        mask = mask.T if sum(are_reversed) == 1 else mask
    if [n for n in mask.shape if n != 1] == [n for n in shape if n != 1]:
        mask = mask.reshape(shape)  # as of one slice, or with NIfTI's filler axes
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
