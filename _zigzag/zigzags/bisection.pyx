"""The paper's algorithm: bisect on the worm's width, with a zigzag for each probe."""

from libc.math cimport INFINITY
from libcpp.map cimport map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..structures.complex cimport Complex
from ..structures.views cimport view_complex
from .rank cimport Interval, Point, generalized_ranks

import numpy as np

ctypedef pair[int, vector[int]] Probe


cdef int make_worm(
    Point center, int width, int ell, bint squares, Interval* worm
) except -1 nogil:
    """The union of squares whose centres run along the antidiagonal."""
    cdef int shift = -(ell - 1) * width
    worm.minimal.clear()
    worm.maximal.clear()
    while shift <= (ell - 1) * width:
        worm.minimal.push_back(
            Point(center.x + shift - width, center.y - shift - width)
        )
        worm.maximal.push_back(
            Point(center.x + shift + width, center.y - shift + width)
        )
        shift += width if squares else 1
    return 0


def bisect_widths(
    cells,
    const double[:, ::1] centers,
    const int[::1] dimensions,
    int ell,
    int k_max,
    bint is_pooled,
    bint squares,
):
    """GRIL in grid steps, by (dimension, k, centre). Grades are in steps too.

    If pooled, the ranks are followed by the sums of all widths to the powers 0 to 2.
    """
    result = np.zeros((dimensions.shape[0], k_max + 3 * is_pooled, centers.shape[0]))
    cdef double[:, :, ::1] widths = result
    cdef Complex K
    cdef Point center, lowest = Point(INFINITY, INFINITY)
    cdef Interval worm
    cdef map[int, vector[int]] ranks  # by width; one probe serves every k and dimension
    cdef vector[int] unknown
    cdef int max_dimension = np.max(dimensions)
    cdef int widest, low, high, middle, k
    cdef Py_ssize_t c, q, i
    view_complex(cells, &K)
    with nogil:
        for i in range(K.n_rows):
            lowest.x = min(lowest.x, K.values[2 * i])
            lowest.y = min(lowest.y, K.values[2 * i + 1])
        for c in range(centers.shape[0]):
            center = Point(centers[c, 0], centers[c, 1])
            # A wider worm has an end where the complex is empty.
            widest = <int>max(0.0, min(center.x - lowest.x, center.y - lowest.y) / ell)
            ranks.clear()
            for q in range(dimensions.shape[0]):
                high, k = widest, 0
                while high > 0 and (k < k_max or is_pooled):
                    low = 0
                    while low < high:
                        middle = (low + high + 1) // 2
                        if not ranks.count(middle):
                            # Unlike indexing, `insert` can raise MemoryError.
                            ranks.insert(Probe(middle, unknown))
                            make_worm(center, middle, ell, squares, &worm)
                            generalized_ranks(&K, &worm, max_dimension, &ranks[middle])
                        if ranks[middle][dimensions[q]] > k:
                            low = middle
                        else:
                            high = middle - 1
                    if k < k_max:
                        widths[q, k, c] = low
                    if is_pooled:
                        widths[q, k_max, c] += low > 0
                        widths[q, k_max + 1, c] += low
                        widths[q, k_max + 2, c] += <double>low * low
                    k += 1
    return result
