"""The grid step that a quantile scale gives each value, with no sort.

A scale treats values that differ only by rounding as equal, and finding them takes a
sort. But that can change a step only for a value within rounding of a threshold between
steps. So each threshold gets a narrow zone around it. If any value is in a zone, the
call fails and the caller must sort.
"""

from libc.math cimport fabs, isfinite
from libc.stdint cimport uint8_t
from libc.string cimport memset
from libcpp.algorithm cimport upper_bound

from ..structures.interrupt cimport poll

cdef enum:
    BUCKETS = 8192
    UNSURE = 255  # marks a bucket that overlaps a zone


# A look-up table from equal buckets of values to grid steps.
cdef struct Ruler:
    int first_step     # the step of values below the first zone
    int n_ends
    double ends[512]   # the two ends of each zone, from low to high
    double low         # where the buckets start
    double density     # buckets per unit of value
    uint8_t steps[BUCKETS]


cdef inline double value_at(
    const double* knots, const double* levels, int n, double level
) noexcept nogil:
    """Invert the scale. The level must be strictly within the range of `levels`."""
    cdef Py_ssize_t j = upper_bound(levels, levels + n, level) - levels
    cdef double share = (level - levels[j - 1]) / (levels[j] - levels[j - 1])
    return knots[j - 1] + share * (knots[j] - knots[j - 1])


cdef inline bint find_zones(
    Ruler* ruler,
    const double* knots,
    const double* levels,
    int n,
    const double* thresholds,
    int n_steps,
    double relative,
    double absolute,
) noexcept nogil:
    """Find the zone around each threshold. Return False if that cannot be done safely.

    A level above thresholds[s] is past the step s. Values count as equal within
    `absolute`, plus `relative` times their size.
    """
    cdef double margin = 1e-13  # far above the rounding of a level
    cdef double threshold, low, high
    cdef int step
    ruler.first_step = ruler.n_ends = 0
    for step in range(n_steps):
        threshold = thresholds[step]
        if threshold + margin < levels[0]:
            ruler.first_step += 1
        elif threshold - margin <= levels[n - 1]:
            if min(threshold - levels[0], levels[n - 1] - threshold) <= 2 * margin:
                return False
            low = value_at(knots, levels, n, threshold - margin)
            high = value_at(knots, levels, n, threshold + margin)
            low -= 1e-15 * fabs(low)
            high += 1.01 * (relative * fabs(high) + absolute)
            ruler.ends[ruler.n_ends], ruler.ends[ruler.n_ends + 1] = low, high
            ruler.n_ends += 2
            if not isfinite(4 * (low + high)):
                return False
    return True


cdef inline int bucket_of(const Ruler* ruler, double value) noexcept nogil:
    return <int>max(min((value - ruler.low) * ruler.density + 1, BUCKETS - 1.0), 0.0)


cdef inline void fill_buckets(Ruler* ruler) noexcept nogil:
    cdef int i, first, stop
    ruler.low, ruler.density = 0, 1
    if ruler.n_ends:
        ruler.low = ruler.ends[0]
        ruler.density = (BUCKETS - 3) / (ruler.ends[ruler.n_ends - 1] - ruler.low)
        ruler.density = min(ruler.density, 1e300)
    stop = 0
    for i in range(0, ruler.n_ends, 2):
        first = max(bucket_of(ruler, ruler.ends[i]), stop)
        memset(&ruler.steps[0] + stop, ruler.first_step + i // 2, first - stop)
        stop = max(bucket_of(ruler, ruler.ends[i + 1]) + 1, first)
        memset(&ruler.steps[0] + first, UNSURE, stop - first)
    memset(&ruler.steps[0] + stop, ruler.first_step + ruler.n_ends // 2, BUCKETS - stop)


cdef inline int search_zones(const Ruler* ruler, double value) noexcept nogil:
    """Find the value's step by binary search. Return `UNSURE` if it is in a zone."""
    cdef int half, first = 0, n = ruler.n_ends // 2
    while n > 1:
        half = n // 2
        first += half & -(ruler.ends[2 * (first + half)] <= value)
        n -= half
    if ruler.ends[2 * first] <= value <= ruler.ends[2 * first + 1]:
        return UNSURE
    return ruler.first_step + first + (value > ruler.ends[2 * first])


cdef inline int read_steps(
    Ruler* ruler, const double* values, Py_ssize_t n, double sign, uint8_t* out
) except -1 nogil:
    """Write the step of each value times `sign`. Return False if one is in a zone."""
    cdef Py_ssize_t i
    cdef int step
    for i in range(n):
        step = ruler.steps[bucket_of(ruler, sign * values[i])]
        if step == UNSURE:
            step = search_zones(ruler, sign * values[i])
            if step == UNSURE:
                return False
        out[i] = <uint8_t>step
        if i & 0xFFFFF == 0xFFFFF:
            poll()
    return True
