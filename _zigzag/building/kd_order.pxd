"""Points in the order of the leaves of a k-d tree, each box of which is halved."""

from libc.math cimport INFINITY
from libcpp.algorithm cimport nth_element
from libcpp.pair cimport pair

from ..structures.interrupt cimport poll

ctypedef pair[double, int] Leaf  # a coordinate to sort by, and a point


cdef inline size_t put_first(Leaf* items, size_t size, double bound) noexcept nogil:
    """Move the items below the bound to the front, and return how many there are.

    There is no branch, since the comparisons could not be predicted.
    """
    cdef size_t i, n_below = 0
    cdef Leaf item
    for i in range(size):
        item = items[i]
        items[i] = items[n_below]
        items[n_below] = item
        n_below += item.first < bound
    return n_below


cdef inline void select(Leaf* items, size_t size, size_t rank) noexcept nogil:
    """Move the `rank` least items to the front, by quickselect.

    After ties or bad pivots, `nth_element` finishes the job.
    """
    cdef double a, b, c
    cdef size_t n_below
    cdef int _
    for _ in range(12):
        if rank == 0 or size <= 3:
            break
        a, b, c = items[0].first, items[size // 2].first, items[size - 1].first
        n_below = put_first(items, size, max(min(a, b), min(max(a, b), c)))
        if n_below == 0:
            break
        if n_below > rank:
            size = n_below
        else:
            items, size, rank = items + n_below, size - n_below, rank - n_below
    if rank:
        nth_element(items, items + rank, items + size)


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
    select(box, size, half)
    sort_by_boxes(points, d, box, half, smallest)
    return sort_by_boxes(points, d, box + half, size - half, smallest)
