"""The size of a scan's voxels, and the way that its axes run in the body."""

from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from .._utils.validation import as_floats
from .libraries import Stored

_SHEAR = 0.01  # the cosine between two axes; files round to far less


class Geometry(NamedTuple):
    """Of the spatial axes of the user's array."""

    spacing: tuple[float, ...] | None
    order: tuple[int, ...]  # those that become the plane, the row and the column
    flipped: tuple[int, ...] = ()  # those that run backwards

    @classmethod
    def of(
        cls, stored: Stored, given: Any, channel_axis: int | None, n_axes: int
    ) -> "Geometry":
        """`given` is the user's spacing, which replaces that of the affine."""
        columns = _spatial_columns(stored, channel_axis)
        axes = stored.unit * stored.affine[:, columns]
        lengths = np.linalg.norm(axes, axis=0)
        spacing = check_spacing(lengths if given is None else given, n_axes)
        if given is not None and stored.library == "SimpleITK":
            _refuse_reversed(spacing, lengths)
        cosines = np.nan_to_num(axes / np.where(lengths > 0, lengths, 1))
        if np.abs(np.triu(cosines.T @ cosines, 1)).max() > _SHEAR:
            raise ValueError(
                "The affine is sheared, so the voxels are no boxes. Resample the scan "
                "and its mask first, as by nibabel.processing.resample_to_output."
            )
        if n_axes == 2:  # a plain picture from SimpleITK then stays as it is
            cosines[:2] *= -1
        world, order = linear_sum_assignment(np.abs(cosines), maximize=True)
        flipped = order[cosines[world, order] < 0]
        return cls(spacing, tuple(order[::-1].tolist()), tuple(flipped.tolist()))

    @classmethod
    def of_header(
        cls,
        stored: Stored,
        given: Any,
        channel_axis: int | None,
        n_axes: int,
        is_turned: bool,
    ) -> "Geometry":
        """With no affine: the declared spacing, and the axes perhaps reversed."""
        own = stored.declared
        if own and channel_axis is not None and len(own) == len(stored.array.shape):
            own = np.delete(own, channel_axis)
        given = own if given is None else given
        spacing = None if given is None else check_spacing(given, n_axes)
        return cls(spacing, tuple(range(n_axes))[:: -1 if is_turned else 1])

    @property
    def is_plain(self) -> bool:
        return not self.flipped and self.order == tuple(sorted(self.order))

    def in_our_order(self, by_axis: Any) -> Any:
        return by_axis and tuple(by_axis[axis] for axis in self.order)


def _spatial_columns(stored: Stored, channel_axis: int | None) -> list[Any]:
    columns = list(stored.columns)
    own = columns.index(None) if None in columns else None
    if own is not None and (channel_axis is None or channel_axis % len(columns) != own):
        raise ValueError(
            f"The array of this image has the shape {tuple(stored.array.shape)}, with "
            f"its channels on the axis {own}; pass channel_axis={own}."
        )
    if channel_axis is not None:
        del columns[channel_axis]
    if None in columns or max(columns) >= stored.affine.shape[-1] - 1:  # type: ignore[type-var]
        raise ValueError(
            f"The image has more axes than its affine and channel_axis account for, in "
            f"the shape {tuple(stored.array.shape)}. Pass its array in a Raster."
        )
    return columns


def _refuse_reversed(given: tuple[float, ...], own: Any) -> None:
    def is_multiple(steps: Any) -> bool:
        """But for the digits that one would type."""
        return np.allclose(np.divide(given, given[0]) * steps[0], steps, rtol=0.02)

    if is_multiple(own[::-1]) and not is_multiple(own):
        raise ValueError(
            f"spacing={given} is in the order of GetSpacing(), and the array's axes "
            "are in the reverse order. Leave it out, or pass spacing[::-1]."
        )


def check_spacing(given: Any, n_axes: int) -> tuple[float, ...]:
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
