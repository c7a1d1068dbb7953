"""A plan's centres and ranks as the kernels take them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._utils.flat_arrays import starts_of

_Floats = NDArray[np.float64]
_Indices = NDArray[np.intc]

POOLINGS = ("count", "sum", "norm")  # the kernels number them in this order


class Request(NamedTuple):
    """`_zigzag/sweeps/request.pxd` describes the fields."""

    centers: _Floats  # a line of x and one of y
    diagonal_of: _Indices
    position: _Indices
    by_barcode: _Indices
    barcode_start: _Indices
    dimensions: _Indices
    k_max: int
    poolings: _Indices
    resolution: float


def make_request(
    centers: _Floats,
    resolution: float | None,
    dimensions: tuple[int, ...],
    k_max: int,
    pooling: tuple[str, ...],
) -> Request:
    """Arrange the centres for the kernels. They are in steps, if there is a grid.

    They are ordered up a strip of ten columns and down the next, so that consecutive
    centres lie close together. Diagonals are numbered in order of first use.
    """
    x, y = centers.T
    strip = np.unique(x, return_inverse=True)[1] // 10
    order = np.lexsort([np.where(strip % 2, -y, y), strip])
    x, y = x[order], y[order]
    _, first, diagonal = np.unique(x - y, return_index=True, return_inverse=True)
    barcode = diagonal
    if resolution is None and "count" in pooling:
        # Shared arithmetic could lose a width of one rounding error, which would count.
        barcode = np.arange(len(x))
    elif resolution is None:
        barcode = _number_real_diagonals(np.array([x, y]))
    return Request(
        np.array([x, y]),
        np.argsort(np.argsort(first)).astype(np.intc)[diagonal],
        np.argsort(order).astype(np.intc),
        np.argsort(barcode, kind="stable").astype(np.intc),
        starts_of(np.bincount(barcode)).astype(np.intc),
        np.array(dimensions, dtype=np.intc),
        k_max,
        np.array([POOLINGS.index(name) for name in pooling], dtype=np.intc),
        resolution or 0.0,
    )


def _number_real_diagonals(centers: _Floats) -> NDArray[np.int64]:
    """Number the diagonals of centres that are on no grid.

    Centres share a number if they are on one diagonal up to rounding, and are of about
    the same magnitude. Levels along a diagonal are measured from one of its centres, so
    a far one would cost the others digits.
    """
    sizes = np.maximum(np.abs(centers), np.finfo(float).tiny)
    bands = (np.frexp(sizes)[1] + 6) // 8  # one of them is from 1 / 128 to 2
    order = np.lexsort([centers[0] - centers[1], *bands])
    (x_moves, y_moves), sizes = np.diff(centers[:, order]), sizes[:, order]
    rounding = 4 * np.spacing(np.maximum(sizes[:, 1:], sizes[:, :-1]).min(axis=0))
    is_new = np.diff(bands[:, order]).any(axis=0) | (abs(x_moves - y_moves) > rounding)
    return starts_of(is_new)[np.argsort(order)]
