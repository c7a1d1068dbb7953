"""Sorting a sweep's events by width, in about linear time."""

from libcpp.algorithm cimport is_sorted, sort
from libcpp.vector cimport vector

from ..structures.columns cimport refill
from .worm cimport Width


cdef struct Event:
    Width width
    int cell


cdef struct Events:
    vector[Event] items
    vector[Event] spare
    vector[int] bucket_end


cdef inline bint is_narrower(const Event& a, const Event& b) noexcept nogil:
    return a.width.value < b.width.value


cdef inline int sort_events(Events* events) except -1 nogil:
    """Sort by increasing width: into even buckets, and then within each."""
    cdef int i, bucket, begin, end, n = <int>events.items.size()
    cdef Event* items = events.items.data()
    cdef double low, high, scale
    if n < 2:
        return 0
    low = high = items[0].width.value
    for i in range(n):
        low, high = min(low, items[i].width.value), max(high, items[i].width.value)
    if n <= 16 or high - low < 1e-290:
        sort(items, items + n, is_narrower)
        return 0

    scale = n / (high - low)
    refill(&events.bucket_end, n + 2, 0)
    for i in range(n):
        events.bucket_end[<int>((items[i].width.value - low) * scale) + 1] += 1
    for bucket in range(n):
        events.bucket_end[bucket + 1] += events.bucket_end[bucket]
    events.spare.resize(n)
    for i in range(n):
        bucket = <int>((items[i].width.value - low) * scale)
        events.spare[events.bucket_end[bucket]] = items[i]
        events.bucket_end[bucket] += 1
    events.items.swap(events.spare)

    items, begin = events.items.data(), 0
    for bucket in range(n + 1):
        end = events.bucket_end[bucket]
        if end - begin > 1 and not is_sorted(items + begin, items + end, is_narrower):
            sort(items + begin, items + end, is_narrower)
        begin = end
    return 0
