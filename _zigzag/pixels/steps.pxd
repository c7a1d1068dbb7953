"""The grid step that a quantile scale gives each value, with no sort.

A scale gives values that differ only by rounding one level, which takes a sort to find.
But that can change a step only where a value lies within rounding of the next step's
threshold. So each threshold gets a zone of doubt, and one value in it fails the call.
"""

from libc.math cimport fabs, isfinite
from libc.stdint cimport uint8_t
from libc.string cimport memset
from libcpp.algorithm cimport upper_bound

from ..structures.interrupt cimport poll

cdef enum:
    BUCKETS = 8192
    UNSURE = 255  # a bucket that meets a zone


cdef struct Ruler:
    int first_step     # below the first zone
    int n_ends
    double ends[512]   # of the zones, from low to high, and then infinite
    double low         # of the buckets
    double density
    uint8_t steps[BUCKETS]


cdef inline double value_at(
    const double* knots, const double* levels, int n, double level
) noexcept nogil:
    """The level must lie strictly within those of the knots."""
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
    """A level above thresholds[s] is past the step s. Return False if in doubt.

    Values count as equal within `absolute`, plus `relative` times their size.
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


cdef inline int look_closely(const Ruler* ruler, double value) noexcept nogil:
    """The step, or `UNSURE` in a zone."""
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
    """Of the values times the sign. Return False if one is in a zone."""
    cdef Py_ssize_t i
    cdef int step
    for i in range(n):
        step = ruler.steps[bucket_of(ruler, sign * values[i])]
        if step == UNSURE:
            step = look_closely(ruler, sign * values[i])
            if step == UNSURE:
                return False
        out[i] = <uint8_t>step
        if i & 0xFFFFF == 0xFFFFF:
            poll()
    return True
