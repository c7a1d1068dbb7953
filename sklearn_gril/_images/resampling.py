"""One grid for all scans, so that a model cannot tell the scanners by their voxels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.ndimage import distance_transform_edt

from .._complex.cutout import Cutout

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]
Spacing = tuple[float, ...]

_SAME = 1e-3  # spacings that differ by this share are one
_ALIKE = 1.1  # slices whose thickness differs by this factor lose the same detail


def pitch_of(spacing: Sequence[float]) -> float:
    """The side of a cube as large as a voxel."""
    return math.prod(sorted(spacing)) ** (1 / len(spacing))


def is_same_grid(steps: Spacing | _Floats, spacing: Spacing) -> bool:
    return np.allclose(steps, spacing, rtol=_SAME, atol=0)


def learn_grid(spacings: Sequence[Spacing], sides: Sequence[Sequence[int]]) -> Spacing:
    """The median grid if all slices are alike, or else an even one as coarse as they.

    No interpolation recovers what a thick slice has lost, so a finer grid would still
    show the scanner. But the detail within very thick slices is not all given up.
    """
    thickness = np.array(spacings)[:, np.argmax(spacings[0])]
    if thickness.max() <= _ALIKE * thickness.min():
        return tuple(np.quantile(spacings, 0.5, axis=0, method="lower").tolist())
    steps = [
        [step for step, side in zip(*own, strict=True) if side > 1] or own[0]
        for own in zip(spacings, sides, strict=True)
    ]
    step = min(
        np.mean(list(map(max, steps))), 2 * np.median(list(map(pitch_of, steps)))
    )
    return (float(f"{step:.3g}"),) * len(spacings[0])


def fit_grid(
    sides: Sequence[int], spacing: Spacing, grid: Spacing
) -> tuple[Spacing, tuple[int, ...]]:
    """The spacing and the sides of a box on that grid. A single slice stays one."""
    steps = np.where(np.equal(sides, 1), spacing, grid)
    if not is_same_grid(steps, spacing):
        sides = [
            max(round(n), 1) for n in (np.multiply(sides, spacing) / steps).tolist()
        ]
    return tuple(steps.tolist()), tuple(sides)


@dataclass(frozen=True, eq=False)
class Resampled(Cutout):
    """Its position for a voxel is that of the user's nearest voxel inside the mask."""

    source: Cutout
    spacing: Spacing  # of that
    nearest: tuple[_Ids, ...]  # by axis, the nearest layer of that
    tents: tuple[sparse.csr_array, ...]  # by axis, the weights of its layers in ours

    def _nearest_among(self, is_chosen: NDArray[np.bool_]) -> _Ids:
        """By voxel of the source, the flat index of the nearest chosen one."""
        found = distance_transform_edt(~is_chosen, self.spacing, False, True)
        return np.ravel_multi_index(found, is_chosen.shape)

    @cached_property
    def _origins(self) -> _Ids:
        return self._nearest_among(self.source.inside)[np.ix_(*self.nearest)]

    @cached_property
    def positions(self) -> _Ids:
        return self.source.positions[self._origins.ravel()]

    def stand_ins(self) -> tuple[_Ids, _Ids]:
        inside, positions = self.source.inside, self.source.positions
        is_used = np.zeros(inside.shape, bool)
        is_used.flat[self._origins[self.inside]] = True
        return positions[inside.ravel()], positions[
            self._nearest_among(is_used)[inside]
        ]

    def spread(self, shares: _Floats) -> None:
        """By the weights of the interpolation. The nearest would get stripes."""
        inside, positions = self.source.inside, self.positions[self.inside.ravel()]
        back = [own.T for own in self.tents]
        # Where the grids beat, some voxels are read more than others.
        read = _along_axes(back, self.inside[None])
        room = inside / np.where(read > 0, read, np.inf)
        ours = np.zeros((len(shares), *self.inside.shape))
        ours[:, self.inside] = shares[:, positions] / np.bincount(positions)[positions]
        ours[:, self.inside] /= _along_axes(self.tents, room)[:, self.inside]
        given = room * _along_axes(back, ours)
        shares[:, self.source.positions[inside.ravel()]] = given[:, inside]


def resample(
    channels: _Floats,
    cutout: Cutout,
    spacing: Spacing,
    steps: Spacing,
    sides: Sequence[int],
) -> tuple[_Floats, Cutout]:
    """Interpolate linearly, from the voxels inside the mask alone."""
    inside = cutout.inside
    values, along = channels[:, inside], (slice(None), *[None] * inside.ndim)
    low, extent = values.min(axis=1)[along], np.ptp(values, axis=1)[along]
    shares = np.where(inside, (channels - low) / np.where(extent > 0, extent, 1), 0)
    is_binary = np.array([not (own % 1).any() for own in shares])

    nearest, tents, ratios = [], [], np.divide(steps, spacing)
    for side, given, ratio in zip(sides, inside.shape, ratios, strict=True):
        places = (np.arange(side) - (side - 1) / 2) * ratio + (given - 1) / 2
        nearest.append(np.rint(places).clip(0, given - 1).astype(np.int64))
        tents.append(_tent(places, given, max(ratio, 1)))
    terms = _along_axes(tents, np.concatenate([shares, inside[None]]))
    weight = terms[-1]
    # Rounded, so that a plateau stays one.
    shares = (terms[:-1] / np.where(weight > 0, weight, 1)).round(12)
    shares[is_binary] = shares[is_binary] >= 0.5
    inside = weight.round(12) >= min(0.5, weight.max().round(12))
    frame = cutout.corner, cutout.given_shape, cutout.order, cutout.flipped
    return low + extent * shares, Resampled(
        inside, *frame, cutout, spacing, (*nearest,), (*tents,)
    )


def _tent(places: _Floats, side: int, width: float) -> sparse.csr_array:
    """It is as wide as the coarser grid's step, so that no voxel is skipped."""
    near = np.ceil(places - width)[:, None] + np.arange(2 * width + 1)
    weights = (1 - np.abs(near - places[:, None]) / width).clip(0)
    weights *= (near >= 0) & (near < side)
    weights /= weights.sum(axis=1, keepdims=True)
    rows, slots = weights.nonzero()
    entries = weights[rows, slots], (rows, near[rows, slots].astype(np.intp))
    return sparse.csr_array(entries, shape=(len(places), side))


def _along_axes(matrices: Sequence[Any], values: NDArray[Any]) -> _Floats:
    """Apply one to each axis after the first."""
    for axis, matrix in enumerate(matrices, 1):
        lines = np.moveaxis(values, axis, 0)
        found = (matrix @ lines.reshape(len(lines), -1)).reshape(-1, *lines.shape[1:])
        values = np.ascontiguousarray(np.moveaxis(found, 0, axis))
    return values
