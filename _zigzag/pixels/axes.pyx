"""Functions on pixels: their filters, their quantiles, and their steps on a scale."""

from libc.stdint cimport int64_t

from ..structures.dispatch cimport vectorized
from .filters cimport Filter, filter_lines
from .quantiles cimport Cubes, Sieve, count_cubes, sift_pixels
from .steps cimport Lookup, find_zones, read_steps

import numpy as np


def correlate(
    const double[:, :, ::1] values,
    const double[::1] weights,
    bint is_odd,
    bint is_mirrored,
):
    """Filter along the middle axis with an even or odd kernel.

    `weights` is the first half of the kernel, up to and including its middle.
    """
    result = np.empty((values.shape[0], values.shape[1], values.shape[2]))
    cdef double[:, :, ::1] out = result
    cdef Filter filter = Filter(
        &values[0, 0, 0],
        &out[0, 0, 0],
        values.shape[0],
        values.shape[1],
        values.shape[2],
        &weights[0],
        <int>weights.shape[0] - 1,
        -1 if is_odd else 1,
        is_mirrored,
    )
    with nogil:
        vectorized(filter_lines, &filter)
    return result


def count_cubes_by_pixel(const double[::1] values, const int[:, ::1] shapes):
    """Count the cubes that enter with each pixel, packed as in `Cubes.counts`.

    `values` has the pixels of all samples, concatenated, and each shape has three
    sides.
    """
    result = np.empty(values.shape[0], dtype=np.uint16)
    cdef unsigned short[::1] counts = result
    cdef Cubes cubes
    cdef Py_ssize_t i, first = 0
    with nogil:
        for i in range(shapes.shape[0]):
            cubes = Cubes(&values[first], &shapes[i, 0], &counts[first])
            vectorized(count_cubes, &cubes)
            first += shapes[i, 0] * shapes[i, 1] * shapes[i, 2]
    return result


def rank_cubes(
    const double[::1] values, const unsigned short[::1] counts, int64_t stride
):
    """Return `sorted(values of all cubes)[stride // 2::stride]`, without listing them.

    Row 0 is for the lower star of the values, and row 1 for that of their negatives. No
    pixel may be NaN.
    """
    cdef int64_t n_cubes = 0
    cdef Py_ssize_t i, n_pixels = values.shape[0]
    for i in range(n_pixels):
        n_cubes += counts[i] & 255
    cdef int64_t n_ranks = (n_cubes - stride // 2 + stride - 1) // stride
    cdef int64_t last_rank = stride // 2 + (n_ranks - 1) * stride
    result = np.empty((2, n_ranks + 2))  # with a spare place at each end
    cdef double[:, ::1] ranked = result
    cdef Sieve rising = Sieve(stride, stride // 2, &ranked[0, 1])
    cdef Sieve falling = Sieve(stride, n_cubes - 1 - last_rank, &ranked[1, n_ranks])
    with nogil:
        sift_pixels(&values[0], &counts[0], n_pixels, &rising, &falling)
    return result[:, 1 : n_ranks + 1]


def quantile_steps(
    const double[::1] values,
    bint negates,
    const double[::1] knots,
    const double[::1] levels,
    const double[::1] thresholds,
    const int[::1] codes,
    int n_grids,
    double relative,
    double absolute,
):
    """The step of each value on each grid, by (grid, value).

    Return None if rounding might change a step; see steps.pxd. No step may be 255.
    """
    result = np.empty((n_grids, values.shape[0]), dtype=np.uint8)
    cdef unsigned char[:, ::1] out = result
    cdef Lookup lookup
    cdef bint is_sure
    lookup.values, lookup.n_values = &values[0], values.shape[0]
    lookup.sign, lookup.n_grids, lookup.out = 1 - 2 * negates, n_grids, &out[0, 0]
    with nogil:
        is_sure = find_zones(
            &lookup.ruler,
            &knots[0],
            &levels[0],
            <int>knots.shape[0],
            &thresholds[0],
            &codes[0],
            <int>thresholds.shape[0],
            relative,
            absolute,
        )
        if is_sure:
            is_sure = vectorized(read_steps, &lookup)
    return result if is_sure else None
