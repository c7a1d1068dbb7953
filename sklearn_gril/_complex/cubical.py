"""Cubical complexes with a vertex at each pixel.

The cubes come in blocks, one for each set of axes that they extend along. The
first block is the pixels, in C order.
"""

import math
from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils import limits
from .._utils.flat_arrays import starts_of
from .._utils.validation import as_floats
from .cells import Cells, check_finite
from .lower_star import cube_blocks, ends_along, on_cubes


def read_pixels(x: Any, y: Any) -> NDArray[np.float64]:
    """The (x, y) of each pixel, along one more axis."""
    for given in x, y:
        check_cube_count(getattr(given, "shape", ()))  # before it is copied
    xs, ys = as_floats("x", x), as_floats("y", y)
    if xs.shape != ys.shape or not 1 <= xs.ndim <= 3:
        raise ValueError(
            "x and y must be arrays of one shape, with 1 to 3 axes and a number for "
            f"each pixel; got the shapes {xs.shape} and {ys.shape}."
        )
    check_cube_count(xs.shape)
    pixels = np.stack([xs, ys], axis=-1)
    check_finite(
        pixels.reshape(-1, 2),
        lambda i: f"Pixel {tuple(map(int, np.unravel_index(i, xs.shape)))}",
    )
    return pixels


def joins_corners(connectivity: Any) -> bool:
    is_one = isinstance(connectivity, Integral) and connectivity == 1
    if isinstance(connectivity, str) and connectivity == "full":
        return True
    if isinstance(connectivity, bool) or not is_one:
        raise ValueError(
            "connectivity must be 1, which joins pixels that share a side, or 'full', "
            f"which joins those that share a corner too; got {connectivity!r}."
        )
    return False


def check_pixel_count(shape: tuple[int, ...]) -> None:
    if math.prod(shape) > limits.PIXELS:
        raise ValueError(
            f"An array of the shape {shape} has {math.prod(shape):,} pixels, and the "
            f"limit is {limits.PIXELS:,}. Crop it, or lower its resolution."
        )


def check_cube_count(shape: tuple[int, ...]) -> None:
    n_cubes = math.prod(max(2 * side - 1, 0) for side in shape)
    if n_cubes > limits.CUBES:
        raise ValueError(
            f"An array of the shape {tuple(shape)} makes {n_cubes:,} cubes, and the "
            f"limit is {limits.CUBES:,}. Crop it, or lower its resolution. The "
            "features of ImageGRIL with ell=1 need no cubes, and allow larger ones."
        )


def ungraded_cubes(shape: tuple[int, ...]) -> Cells:
    rows: dict[tuple[int, ...], NDArray[np.intc]] = {}
    faces, n_cubes = [], 0
    for axes in cube_blocks(len(shape)):
        own = [max(side - (axis in axes), 0) for axis, side in enumerate(shape)]
        first, n_cubes = n_cubes, n_cubes + math.prod(own)
        rows[axes] = np.arange(first, n_cubes, dtype=np.intc).reshape(own)
        sides = [
            side
            for axis in reversed(axes)  # which leaves each boundary sorted
            for side in ends_along(rows[tuple(a for a in axes if a != axis)], axis)
        ]
        if sides:
            faces.append(np.stack(sides, axis=-1).ravel())
    sizes = [block.size for block in rows.values()]
    dimensions = np.repeat(np.array([len(axes) for axes in rows], np.intc), sizes)
    start = starts_of(2 * dimensions)
    return Cells(dimensions, start, np.concatenate(faces), np.empty((0, 2)))


def find_pixels(
    cells: Cells, cubes_of: Callable[[tuple[int, ...]], Cells] = ungraded_cubes
) -> NDArray[np.float64] | None:
    """The (x, y) of each pixel, if these cells are the lower star of an image."""
    shape = _guess_shape(cells)
    if shape is None:
        return None
    cubes = cubes_of(shape)
    if not (
        np.array_equal(cells.dimensions, cubes.dimensions)
        and np.array_equal(cells.start, cubes.start)
        and np.array_equal(cells.faces, cubes.faces)
    ):
        return None
    pixels = cells.values[: math.prod(shape)].reshape(*shape, 2)
    return pixels if np.array_equal(on_cubes(pixels[None]), cells.values) else None


def _guess_shape(cells: Cells) -> tuple[int, ...] | None:
    """The first edge of each block of edges leads from pixel 0 along its axis."""
    n_pixels = edge = rest = int(cells.dimensions.searchsorted(np.intc(1)))
    shape: list[int] = []
    while rest > 1 and len(shape) < 3 and edge < len(cells.dimensions):
        stride = int(cells.faces[cells.start[edge] : cells.start[edge + 1]].sum())
        if not 0 < stride < rest or rest % stride:
            return None
        shape.append(rest // stride)
        edge, rest = edge + n_pixels - n_pixels // shape[-1], stride
    n_cubes = math.prod(2 * side - 1 for side in shape)
    return tuple(shape) if shape and n_cubes == len(cells.values) else None
