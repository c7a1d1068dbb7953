"""The arrays inside the images of nibabel, SimpleITK, MONAI and TorchIO.

None of those is required. A file orders its axes as (i, j, k), and so do their arrays,
but for SimpleITK's, which has (k, j, i).
"""

import os
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured

from .._utils.validation import as_array, is_instance

# To millimetres, which SimpleITK makes of a NIfTI file's metres and microns.
_NIFTI_UNITS = {1: 1000.0, 3: 0.001}


class Stored(NamedTuple):
    array: Any  # it has a shape, and is read when it is sliced
    library: str | None = None
    # By axis of the array: which of i, j and k it is, or None for the channels.
    columns: tuple[int | None, ...] = ()
    affine: Any = None  # from (i, j, k, 1) to the right, the front and the top
    unit: float = 1  # of that, in millimetres
    declared: Any = None  # the spacing in the header, by axis of the array


def is_library_image(value: Any) -> bool:
    return is_instance(value, "nibabel.spatialimages", "SpatialImage") or is_instance(
        value, "SimpleITK", "Image"
    )


def is_tensor_image(value: Any) -> bool:
    return is_instance(value, "monai.data.meta_tensor", "MetaTensor") or is_instance(
        value, "torchio.data.image", "Image"
    )


def unwrap(image: Any, channel_axis: int | None, reads_affines: bool) -> Stored:
    if isinstance(image, str | os.PathLike):
        raise TypeError(
            f"Got the path {image!r}. Open the file first, as by nibabel.load or "
            "SimpleITK.ReadImage."
        )
    if is_instance(image, "SimpleITK", "Image"):
        return _of_simpleitk(image)
    if is_library_image(image):
        return _of_nibabel(image, channel_axis is not None and reads_affines)
    if is_tensor_image(image) and reads_affines:
        return _of_tensor(image, channel_axis)
    # Arrays on disk, as from h5py and zarr, have chunks.
    is_sliced = isinstance(image, np.ndarray) or hasattr(image, "chunks")
    return Stored(image if is_sliced else as_array(image))


def _of_simpleitk(image: Any) -> Stored:
    array = sys.modules["SimpleITK"].GetArrayViewFromImage(image)
    spacing = image.GetSpacing()
    axes = np.reshape(image.GetDirection(), (len(spacing), -1)) * spacing
    affine = np.column_stack([axes[:, :3], image.GetOrigin()])[:3]
    affine[:2] *= -1  # its x and y point left and back
    columns = [i if i < 3 else None for i in reversed(range(len(spacing)))]
    columns += [None] * (array.ndim - len(spacing))
    return Stored(array, "SimpleITK", tuple(columns), affine, 1, spacing[::-1])


class _SomeAxes(NamedTuple):
    """A file's array without some axes of the length 1, and with an axis for RGB."""

    proxy: Any
    kept: list[int]

    @property
    def shape(self) -> tuple[int, ...]:
        sides = [self.proxy.shape[i] for i in self.kept]
        colours = self.proxy.dtype.names
        return (*sides, len(colours)) if colours else tuple(sides)

    def __getitem__(self, box: Any) -> Any:
        own = dict(zip(self.kept, box, strict=False))
        array = self.proxy[tuple(own.get(i, 0) for i in range(self.proxy.ndim))]
        if array.dtype.names:
            return structured_to_unstructured(array)[..., box[-1]]
        return array


def _of_nibabel(image: Any, has_channels: bool) -> Stored:
    """NIfTI fills the axes before those of time and of components with the length 1."""
    n_spatial = 2 if image.shape[2:4] == (1, 1) and image.ndim == 5 else 3
    kept = [i for i, side in enumerate(image.shape) if i < n_spatial or side > 1]
    is_rgb = bool(image.dataobj.dtype.names)
    if has_channels and not is_rgb and max(kept) < 3 < image.ndim:
        kept.append(image.ndim - 1)  # the only channel
    is_whole = len(kept) == image.ndim and not is_rgb
    array = image.dataobj if is_whole else _SomeAxes(image.dataobj, kept)
    is_nifti = hasattr(image.header, "get_xyzt_units")
    unit = _NIFTI_UNITS.get(int(image.header["xyzt_units"]) % 8, 1) if is_nifti else 1
    zooms = [unit * float(image.header.get_zooms()[i]) for i in kept if i < 4]
    columns = [i if i < 3 else None for i in kept] + [None] * is_rgb
    affine = None if image.affine is None else image.affine[:3]
    return Stored(array, "nibabel", tuple(columns), affine, unit, zooms)


def _of_tensor(image: Any, channel_axis: int | None) -> Stored:
    """TorchIO's channels come first. MONAI's may be anywhere, or absent."""
    is_monai = hasattr(image, "as_tensor")
    array = as_array(image.as_tensor() if is_monai else image.data)
    if channel_axis is None and array.ndim > 2 and len(array) == 1:
        array = array[0]
    elif not is_monai:
        channel_axis = 0
    columns: list[int | None] = list(range(array.ndim - (channel_axis is not None)))
    if channel_axis is not None:
        columns.insert(channel_axis % array.ndim, None)
    affine = as_array(image.affine).astype(float)[..., :-1, :]
    if is_monai and image.meta.get("space") == "LPS":
        affine[:2] *= -1
    return Stored(array, "tensor", tuple(columns), affine)


def check_aligned(mask: Stored, image: Stored) -> None:
    """Refuse a mask whose voxels are not at the same places as the image's."""
    if mask.affine is None or image.affine is None:
        return
    n_rows = min(len(mask.affine), len(image.affine))
    shared = np.s_[:n_rows, [*range(min(n_rows, len(mask.array.shape))), -1]]
    step = np.linalg.norm(image.affine[:, :-1], axis=0).min()
    for factor in mask.unit / image.unit, 1:  # programs often drop a mask's unit
        gaps = np.abs(factor * mask.affine[shared] - image.affine[shared])
        if gaps[:, :-1].max() <= 0.001 * step and gaps[:, -1].max() <= 0.5 * step:
            return
    raise ValueError(
        "The mask has another origin, direction, spacing or unit than the image. "
        "Resample it to the image; or, if its pixels do match, pass its array."
    )
