"""A stable sort by a real key, in about linear time."""

from libcpp.algorithm cimport stable_sort
from libcpp.vector cimport vector

from .interrupt cimport poll_at


cdef struct Keyed:
    double key
    int item


cdef struct Sorter:
    vector[Keyed] items
    vector[Keyed] spare


cdef enum:
    FEW = 24    # up to this many items are left to insertion sort
    DEPTH = 4   # levels of buckets; skewed keys then go to a comparison sort


cdef inline bint has_lower_key(const Keyed& a, const Keyed& b) noexcept nogil:
    return a.key < b.key


cdef inline bint are_whole(const Keyed* items, int n) noexcept nogil:
    """Whether all keys are integers, as on a grid. They must fit in an int."""
    cdef int i
    for i in range(n):
        if <int>items[i].key != items[i].key:
            return False
    return True


cdef inline int distribute(
    Keyed* items, Keyed* spare, int n, int depth
) except -1 nogil:
    """Sort into buckets of equal width, recursively, until each has few items."""
    cdef double low = items[0].key, high = low, scale
    cdef vector[int] bucket_end
    cdef int i, bucket, n_buckets = n, begin = 0
    cdef bint is_exact
    for i in range(n):
        low, high = min(low, items[i].key), max(high, items[i].key)
    if low == high:
        return 0
    if depth == 0 or not 1e-290 < high - low < 1e308:
        stable_sort(items, items + n, has_lower_key)
        return 0

    is_exact = high - low <= n and -1e9 < low and high < 1e9 and are_whole(items, n)
    if is_exact:  # a bucket for each key
        n_buckets = <int>(high - low)
    scale = n_buckets / (high - low)
    bucket_end.resize(<size_t>n_buckets + 2)
    for i in range(n):
        poll_at(i)
        spare[i] = items[i]
        bucket_end[<int>((items[i].key - low) * scale) + 1] += 1
    for bucket in range(n_buckets):
        bucket_end[bucket + 1] += bucket_end[bucket]
    for i in range(n):
        poll_at(i)
        bucket = <int>((spare[i].key - low) * scale)
        items[bucket_end[bucket]] = spare[i]
        bucket_end[bucket] += 1
    for bucket in range(0 if is_exact else n + 1):
        poll_at(bucket)
        if bucket_end[bucket] - begin > FEW:
            distribute(items + begin, spare, bucket_end[bucket] - begin, depth - 1)
        begin = bucket_end[bucket]
    return 0


cdef inline int sort_items(Sorter* sorter) except -1 nogil:
    cdef Keyed* items = sorter.items.data()
    cdef int i, slot, n = <int>sorter.items.size()
    cdef Keyed moved
    if n > FEW:
        sorter.spare.resize(n)
        distribute(items, sorter.spare.data(), n, DEPTH)
    for i in range(1, n):
        moved, slot = items[i], i
        while slot > 0 and moved.key < items[slot - 1].key:
            items[slot] = items[slot - 1]
            slot -= 1
        items[slot] = moved
    return 0
