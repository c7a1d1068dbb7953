"""How many cubes of a series, an image or a volume enter in each bin of a pair."""

from libc.stdint cimport int64_t

from ..structures.interrupt cimport poll_at

import numpy as np

cdef enum:
    STRETCH = 4096  # pixels of a row at a time, so that the buffers have a fixed size


cdef struct Stretch:
    # The bins of the cubes that extend from a row to the next row, plane, or both.
    unsigned char x[STRETCH + 1]
    unsigned char y[STRETCH + 1]


cdef inline void take_latest(
    unsigned char* latest,
    const unsigned char* bins,
    Py_ssize_t down,
    Py_ssize_t back,
    int n,
) noexcept nogil:
    cdef int i
    for i in range(n):
        latest[i] = max(bins[i], bins[i + down], bins[i + back], bins[i + down + back])


cdef int count_picture(
    const unsigned char* x,
    const unsigned char* y,
    const int* shape,
    int side,
    int64_t* counts,
) except -1 nogil:
    """`counts` is by (dimension, bin of x, bin of y)."""
    cdef Stretch latest
    cdef Py_ssize_t width = shape[2], row, part, first, down, back
    cdef int way, i, n
    cdef int64_t* across
    cdef int64_t* along
    for row in range(shape[0] * shape[1]):
        for way in range(4):
            if way & 1 and row % shape[1] == shape[1] - 1:
                continue
            if way & 2 and row // shape[1] == shape[0] - 1:
                continue
            down, back = (way & 1) * width, (way >> 1) * width * shape[1]
            across = counts + ((way & 1) + (way >> 1)) * side * side
            along = across + side * side
            for part in range((width + STRETCH - 1) // STRETCH):
                poll_at(row + part)
                first = part * STRETCH
                n = <int>min(width - first, STRETCH + 1)
                take_latest(latest.x, x + row * width + first, down, back, n)
                take_latest(latest.y, y + row * width + first, down, back, n)
                for i in range(n - 1):
                    across[latest.x[i] * side + latest.y[i]] += 1
                    along[
                        max(latest.x[i], latest.x[i + 1]) * side
                        + max(latest.y[i], latest.y[i + 1])
                    ] += 1
                if n <= STRETCH:  # or the next stretch begins with it
                    across[latest.x[n - 1] * side + latest.y[n - 1]] += 1
    return 0


def count_cubes_by_bin(
    const unsigned char[:, ::1] bins,
    const int[:, ::1] shapes,
    const int[:, ::1] pairs,
    int n_bins,
):
    """Count the cubes by (sample, pair, dimension up to 3, bin of x, bin of y).

    The arguments are as for `sweep_pixels`. An absent pixel has the bin `n_bins`.
    """
    cdef int side = n_bins + 1
    result = np.zeros((shapes.shape[0], pairs.shape[0], 4, side, side), dtype=np.int64)
    cdef int64_t[:, :, :, :, ::1] counts = result
    cdef Py_ssize_t i, j, first = 0
    with nogil:
        for i in range(shapes.shape[0]):
            for j in range(pairs.shape[0]):
                count_picture(
                    &bins[pairs[j, 0], first],
                    &bins[pairs[j, 1], first],
                    &shapes[i, 0],
                    side,
                    &counts[i, j, 0, 0, 0],
                )
            first += shapes[i, 0] * shapes[i, 1] * shapes[i, 2]
    return result[:, :, :, :n_bins, :n_bins]
