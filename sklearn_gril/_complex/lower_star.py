"""The lower star of values on vertices: a cell enters with the last of its own."""

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]


def on_edges(values: _Floats, edges: _Ids) -> _Floats:
    return np.maximum(values[edges[:, 0]], values[edges[:, 1]])


def on_cubes(images: _Floats) -> _Floats:
    """From (image, *pixel, column) to a row for each cube of each image.

    The cubes come in the order of `cube_blocks`.
    """
    n_images, *shape, n_columns = images.shape
    blocks: dict[tuple[int, ...], _Floats] = {(): images}
    for axes in cube_blocks(len(shape))[1:]:
        blocks[axes] = np.maximum(*ends_along(blocks[axes[1:]], 1 + axes[0]))
    flat = [block.reshape(n_images, -1, n_columns) for block in blocks.values()]
    return np.concatenate(flat, axis=1).reshape(-1, n_columns)


def cube_blocks(n_axes: int) -> list[tuple[int, ...]]:
    """Each set of axes along which a cube can extend. The pixels are first."""
    return [a for d in range(n_axes + 1) for a in combinations(range(n_axes), d)]


def ends_along(block: NDArray[Any], axis: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The block without its last layer along the axis, and without its first."""
    before = (slice(None),) * axis
    return block[(*before, slice(None, -1))], block[(*before, slice(1, None))]
