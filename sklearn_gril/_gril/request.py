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
    """The centres are in steps, if there is a grid.

    They go up a strip of ten columns and down the next, so that any run of them is
    compact. Diagonals are numbered in order of first use.
    """
    x, y = centers.T
    strip = np.unique(x, return_inverse=True)[1] // 10
    order = np.lexsort([np.where(strip % 2, -y, y), strip])
    x, y = x[order], y[order]
    offsets, first, diagonal = np.unique(x - y, return_index=True, return_inverse=True)
    barcode = diagonal
    if resolution is None and "count" in pooling:
        # Shared arithmetic could lose a width of one rounding error, which would count.
        barcode = np.arange(len(x))
    elif resolution is None:
        rounding = 4 * np.spacing(min(np.abs(x).max(), np.abs(y).max()))
        barcode = starts_of(np.diff(offsets) > rounding)[diagonal]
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
