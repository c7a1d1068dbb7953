"""How many cubes of a series, an image or a volume enter in each bin of a pair."""

from cython cimport floating
from libc.stdint cimport int64_t, uint8_t, uint16_t
from libcpp.algorithm cimport fill
from libcpp.vector cimport vector

from ..structures.dispatch cimport Flags, vectorized
from ..structures.interrupt cimport poll_at

import numpy as np

cdef enum:
    STRETCH = 4096  # pixels at a time, so that the buffers have a fixed size
    LANES = 4       # tallies for each bin, so that no addition waits for the last


cdef struct Tally:
    const uint8_t* x
    const uint8_t* y
    const int* shape
    int n_bins
    int top
    int64_t* counts  # by (dimension, bin of x, bin of y, lane), with a bin for absence


cdef inline void take_latest(
    const uint8_t* steps,
    Py_ssize_t down,
    Py_ssize_t back,
    int n,
    uint8_t absent,
    Flags bins,
) noexcept nogil:
    """The bins of the cubes that extend from a pixel to the next row, plane, or both.
    """
    cdef uint8_t step
    cdef int i
    for i in range(n):
        step = max(steps[i], steps[i + down], steps[i + back], steps[i + down + back])
        bins[i] = min(<uint8_t>(max(step, <uint8_t>1) - 1), absent)


cdef inline void add_up(const uint16_t* places, int n, int64_t* counts) noexcept nogil:
    cdef Py_ssize_t i, lane, whole = n // LANES
    for i in range(whole):
        for lane in range(LANES):
            counts[<size_t>places[LANES * i + lane] * LANES + lane] += 1
    for i in range(LANES * whole, n):
        counts[<size_t>places[i] * LANES] += 1


cdef inline int count_plane(Tally* tally, Py_ssize_t plane, int way) except -1 nogil:
    """The cubes that extend down if `way & 1`, and back if `way & 2`.

    The plane is read as one long row. Each pixel starts such a cube, and one more that
    extends to the next pixel too.
    """
    cdef uint8_t[STRETCH + 1] x, y
    cdef uint16_t[STRETCH] places
    cdef Py_ssize_t width = tally.shape[2], area = width * tally.shape[1]
    cdef Py_ssize_t down = (way & 1) * width, back = (way >> 1) * area
    cdef Py_ssize_t part, first, start, end
    cdef uint16_t side = tally.n_bins + 1
    cdef int size = side * side * LANES
    cdef int i, n, n_read, dimension = (way & 1) + (way >> 1)
    cdef int64_t* across = tally.counts + min(dimension, tally.top) * size
    cdef int64_t* along = across + (dimension < tally.top) * size
    for part in range((area - down + STRETCH - 1) // STRETCH):
        poll_at(plane + part)
        first = part * STRETCH
        n_read = <int>min(area - down - first, STRETCH + 1)
        n, start = min(n_read, <int>STRETCH), plane * area + first
        take_latest(tally.x + start, down, back, n_read, side - 1, x)
        take_latest(tally.y + start, down, back, n_read, side - 1, y)
        for i in range(n):
            places[i] = x[i] * side + y[i]
        add_up(places, n, across)
        for i in range(n_read - 1):
            places[i] = max(x[i], x[i + 1]) * side + max(y[i], y[i + 1])
        end = width - 1 - first % width
        while end < n:  # the last pixel of a row has no next one, so count it as absent
            places[end], end = side - 1, end + width
        add_up(places, n, along)
    return 0


cdef int count_picture(void* state) except -1 nogil:
    cdef Tally* tally = <Tally*>state
    cdef int way, plane
    for way in range(4):
        for plane in range(tally.shape[0] - (way >> 1)):
            count_plane(tally, plane, way)
    return 0


def count_cubes_by_bin(
    const uint8_t[:, ::1] steps,
    const int[:, ::1] shapes,
    const int[:, ::1] pairs,
    int n_bins,
    int top,
):
    """Count the cubes by (sample, pair, dimension, bin of x, bin of y).

    The arguments are as for `sweep_pixels`. The steps 0 and 1 are the first bin, and a
    pixel past the last is absent. Cubes above the dimension `top` count as of that.
    """
    result = np.empty((len(shapes), len(pairs), top + 1, n_bins, n_bins), np.int64)
    cdef int64_t[:, :, :, :, ::1] out = result
    cdef vector[int64_t] counts
    cdef Py_ssize_t i, j, q, x, y, first = 0, side = n_bins + 1
    cdef const int64_t* own
    cdef Tally tally
    counts.resize((top + 1) * side * side * LANES)
    tally.n_bins, tally.top, tally.counts = n_bins, top, counts.data()
    with nogil:
        for i in range(shapes.shape[0]):
            for j in range(pairs.shape[0]):
                tally.x, tally.shape = &steps[pairs[j, 0], first], &shapes[i, 0]
                tally.y = &steps[pairs[j, 1], first]
                fill(counts.begin(), counts.end(), 0)
                vectorized(count_picture, &tally)
                for q in range(top + 1):
                    for x in range(n_bins):
                        for y in range(n_bins):
                            own = &counts[((q * side + x) * side + y) * LANES]
                            out[i, j, q, x, y] = own[0] + own[1] + own[2] + own[3]
            first += shapes[i, 0] * shapes[i, 1] * shapes[i, 2]
    return result


def write_counts(const int64_t[:, :, :, :, :] counts, floating[:, :, :, :, :, :] out):
    """Copy each table of bins to `out[i, j, q, 0]`, and its running sums beside it."""
    cdef Py_ssize_t i, j, q, x, y, n_bins = counts.shape[3]
    cdef vector[int64_t] below
    cdef int64_t in_row
    with nogil:
        for i in range(counts.shape[0]):
            for j in range(counts.shape[1]):
                for q in range(counts.shape[2]):
                    below.assign(n_bins, 0)
                    for x in range(n_bins):
                        in_row = 0
                        for y in range(n_bins):
                            in_row += counts[i, j, q, x, y]
                            below[y] += in_row
                            out[i, j, q, 0, x, y] = counts[i, j, q, x, y]
                            out[i, j, q, 1, x, y] = below[y]
