"""The arrays inside the images of nibabel and SimpleITK, neither of which is required.

nibabel orders the axes as a file does, (i, j, k), and gives its spacing in that order.
SimpleITK gives its spacing in that order too, but its array as (k, j, i).
"""

import os
import sys
from typing import Any, NamedTuple

import numpy as np

from .._utils.validation import as_array, is_instance

# To millimetres, which SimpleITK makes of a NIfTI file's units.
_NIFTI_UNITS = {"meter": 1000.0, "micron": 0.001}


class Stored(NamedTuple):
    array: Any  # it has a shape, and is read when it is sliced
    library: str | None = None
    spacing: Any = None  # along the array's axes, but for a last one of components
    affine: Any = None  # from an index (i, j, k, 1) to a place, as nibabel has it

    @property
    def is_turned(self) -> bool:
        """Whether its planes are on its last axis."""
        return self.library == "nibabel"


def is_library_image(value: Any) -> bool:
    return is_instance(value, "nibabel.spatialimages", "SpatialImage") or is_instance(
        value, "SimpleITK", "Image"
    )


def unwrap(image: Any) -> Stored:
    if isinstance(image, str | os.PathLike):
        raise TypeError(
            f"Got the path {image!r}. Open the file first, as by nibabel.load or "
            "SimpleITK.ReadImage."
        )
    if is_instance(image, "SimpleITK", "Image"):
        return _of_simpleitk(image)
    if is_library_image(image):
        return _of_nibabel(image)
    # Arrays on disk, as from h5py and zarr, have chunks.
    is_sliced = isinstance(image, np.ndarray) or hasattr(image, "chunks")
    return Stored(image if is_sliced else as_array(image))


def _of_simpleitk(image: Any) -> Stored:
    array = sys.modules["SimpleITK"].GetArrayViewFromImage(image)
    spacing = image.GetSpacing()
    axes = np.reshape(image.GetDirection(), (len(spacing), -1)) * spacing
    affine = np.column_stack([axes[:, :3], image.GetOrigin()])[:3]
    affine[:2] *= -1  # its x and y point left and back, and nibabel's right and front
    return Stored(array, "SimpleITK", spacing[::-1], affine)


def _of_nibabel(image: Any) -> Stored:
    """NIfTI fills the axes before those of time and of components with the length 1."""
    n_spatial = 2 if image.shape[2:4] == (1, 1) and image.ndim == 5 else 3
    kept = [i for i, side in enumerate(image.shape) if i < n_spatial or side > 1]
    shape = tuple(image.shape[i] for i in kept)
    array = image.dataobj if shape == image.shape else image.dataobj.reshape(shape)
    is_nifti = hasattr(image.header, "get_xyzt_units")
    unit = _NIFTI_UNITS.get(image.header.get_xyzt_units()[0], 1) if is_nifti else 1
    spacing = [unit * float(image.header.get_zooms()[i]) for i in kept if i < 4]
    affine = None if image.affine is None else unit * image.affine[:3]
    return Stored(array, "nibabel", spacing, affine)


def check_aligned(mask: Stored, image: Stored) -> None:
    """Refuse a mask whose voxels are not at the same places as the image's."""
    if mask.affine is None or image.affine is None:
        return
    n_rows = min(len(mask.affine), len(image.affine))
    shared = np.s_[:n_rows, [*range(min(n_rows, len(mask.array.shape))), -1]]
    step = np.linalg.norm(image.affine[:, :-1], axis=0).min()
    gaps = np.abs(mask.affine[shared] - image.affine[shared]) / step
    if gaps[:, :-1].max() > 0.001 or gaps[:, -1].max() > 0.5:
        raise ValueError(
            "The mask has another origin, direction or spacing than the image. "
            "Resample it to the image; or, if its pixels do match, pass its array."
        )
