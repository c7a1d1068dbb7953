"""The features of a batch of series, images or volumes, with their pieces."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from torch import Tensor

from .._complex.access import vertices_of
from .._complex.bifiltration import Bifiltration
from .._complex.cubical import check_cube_count, check_pixel_count
from .._complex.lower_star import on_cubes
from .._gril.pictures import Pictures, three_sided
from .._gril.pieces import Linearized
from .._gril.plan import Plan
from .._gril.reach import FAR, check_scaled
from .._utils.batches import Batch, Jobs, check_output_size, map_batches
from .._utils.flat_arrays import starts_of
from .values import check_floating, read_finite

_Floats = NDArray[np.float64]


def read_images(plan: Plan, values: Tensor) -> _Floats:
    check_floating("values", values)
    shape = tuple(values.shape)
    if not 3 <= len(shape) <= 5 or shape[1] != 2 or 0 in shape[2:]:
        raise ValueError(
            "values must have the shape (batch, 2, *shape), where the channel axis "
            f"holds x and y, and shape has 1 to 3 sides; got {shape}. From x and y of "
            "the shape (batch, *shape), torch.stack([x, y], dim=1) makes that."
        )
    (check_pixel_count if plan.suits_pixels else check_cube_count)(shape[2:])
    images = read_finite("values", values)
    for index, image in enumerate(images):
        check_scaled(f"Sample {index}", image.reshape(2, -1).T, plan.centers, FAR, 1)
    return images


def linearize_images(
    plan: Plan, images: _Floats, joins_corners: bool, jobs: Jobs, with_pieces: bool
) -> Linearized:
    """The features and their gradient, of images of the shape (n, 2, *pixels).

    The pieces' origins number the pixels of all images.
    """
    check_output_size(len(images), plan.n_features, float)
    if len(images) == 0:
        return Linearized(np.empty((0, plan.n_features)))
    of_batch = _by_diagonals if plan.suits_pixels else _by_cubes
    return Linearized.join(
        map_batches(
            partial(of_batch, plan, joins_corners, with_pieces), list(images), jobs
        )
    )


def _by_diagonals(
    plan: Plan, joins_corners: bool, with_pieces: bool, batch: Batch
) -> list[Linearized]:
    shape = batch[0].shape[1:]
    lines = np.ascontiguousarray(plan.in_steps(np.stack(batch, axis=1).reshape(2, -1)))
    pictures = Pictures(lines, three_sided([shape] * len(batch)), joins_corners)
    if with_pieces:
        first_pixel = batch.first * math.prod(shape)
        return [pictures.differentiate(plan.request, plan.n_features, first_pixel)]
    rows = np.empty((len(batch), plan.n_features))
    pictures.fill(plan.request, [(0, 1)], rows[:, None])
    return [Linearized(rows)]


def _by_cubes(
    plan: Plan, joins_corners: bool, with_pieces: bool, batch: Batch
) -> list[Linearized]:
    """A worm that is longer than it is wide needs the whole complex."""
    parts = []
    for index, image in enumerate(batch, batch.first):
        built = Bifiltration.cubical(
            *image, connectivity="full" if joins_corners else 1
        )
        parts.append(plan.differentiate([built]))
        for axis, values in enumerate(image if with_pieces else []):
            order = values.argsort(axis=None)
            ranks = order.argsort().reshape(values.shape)
            last_pixels = order[_on_cells(built, ranks)]
            parts[-1].move_origins(axis, index * values.size + last_pixels)
    return parts if with_pieces else [Linearized(part.rows) for part in parts]


def _on_cells(built: Bifiltration, values: NDArray[Any]) -> NDArray[Any]:
    """The highest value of each cell's pixels."""
    if (vertices := vertices_of(built)) is None:
        return on_cubes(values[None, ..., None]).ravel()
    start = starts_of(built.dimensions + 1)[:-1]
    return np.maximum.reduceat(values.ravel()[vertices], start)
