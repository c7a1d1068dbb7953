"""Points in the order of the leaves of a k-d tree, each box of which is halved."""

from libc.math cimport INFINITY
from libcpp.algorithm cimport nth_element
from libcpp.pair cimport pair

from ..structures.interrupt cimport poll

ctypedef pair[double, int] Leaf  # a coordinate to sort by, and a point


cdef inline int sort_by_boxes(
    const double* points, int d, Leaf* box, size_t size, size_t smallest
) except -1 nogil:
    """Boxes of up to `smallest` points are left in any order."""
    cdef double low, high, value, widest = 0
    cdef size_t i, half = size // 2
    cdef int j, axis = 0
    if size <= smallest:
        return 0
    if size > 256:
        poll()
    for j in range(d):
        low, high = INFINITY, -INFINITY
        for i in range(size):
            value = points[d * <size_t>box[i].second + j]
            low, high = min(low, value), max(high, value)
        if high - low > widest:
            axis, widest = j, high - low
    for i in range(size):
        box[i].first = points[d * <size_t>box[i].second + axis]
    nth_element(box, box + half, box + size)
    sort_by_boxes(points, d, box, half, smallest)
    return sort_by_boxes(points, d, box + half, size - half, smallest)
