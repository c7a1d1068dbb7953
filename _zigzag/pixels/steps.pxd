"""The grid step that a quantile scale gives each value, with no sort.

A scale treats values that differ only by rounding as equal, and finding them takes a
sort. But that can change a step only for a value within rounding of a threshold between
steps. So each threshold gets a narrow zone around it. If any value is in a zone, the
call fails and the caller must sort.

One search serves up to four grids. It gives a *code*, with a byte for each one's step.
"""

from libc.math cimport fabs, isfinite
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy
from libcpp.algorithm cimport fill, upper_bound
from libcpp.vector cimport vector

from ..structures.dispatch cimport Flags, Indices
from ..structures.interrupt cimport poll_at

cdef enum:
    BUCKETS = 8192
    ZERO = BUCKETS  # the value 0 has its own bucket, since a background is often there
    UNSURE = -1     # the code of a bucket that overlaps a zone
    STRETCH = 1024  # values that stay in the cache through all passes


# A look-up table from equal buckets of values to codes.
cdef struct Ruler:
    vector[double] lows   # the ends of each zone, from low to high
    vector[double] highs
    const int* codes      # by the number of zones below a value
    double low            # where the buckets start
    double density        # buckets per unit of value
    int buckets[BUCKETS + 1]


cdef struct Lookup:
    Ruler ruler
    const double* values
    Py_ssize_t n_values
    double sign    # by which the values are multiplied
    int n_grids
    uint8_t* out   # by (grid, value)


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
    const int* codes,
    int n_thresholds,
    double relative,
    double absolute,
) except -1 nogil:
    """Find the zone around each threshold. Return False if that cannot be done safely.

    A level above i thresholds has `codes[i]`. Values count as equal within `absolute`,
    plus `relative` times their size.
    """
    cdef double margin = 1e-13  # far above the rounding of a level
    cdef double threshold, low, high
    ruler.codes = codes
    for threshold in thresholds[:n_thresholds]:
        if threshold + margin < levels[0]:
            ruler.codes += 1
        elif threshold - margin <= levels[n - 1]:
            if min(threshold - levels[0], levels[n - 1] - threshold) <= 2 * margin:
                return False
            low = value_at(knots, levels, n, threshold - margin)
            high = value_at(knots, levels, n, threshold + margin)
            low -= 1e-15 * fabs(low)
            high += 1.01 * (relative * fabs(high) + absolute)
            ruler.lows.push_back(low)
            ruler.highs.push_back(high)
            if not isfinite(4 * (low + high)):
                return False
    return True


cdef inline int bucket_of(double value, double low, double density) noexcept nogil:
    """It clamps the bits of the place, since a comparison of reals would branch."""
    cdef double place = (value - low) * density + 1, last = BUCKETS - 1
    cdef int64_t bits, last_bits
    memcpy(&bits, &place, 8)
    memcpy(&last_bits, &last, 8)
    bits = max(min(bits, last_bits), <int64_t>0)
    memcpy(&place, &bits, 8)
    return <int>place


cdef inline int search_zones(const Ruler* ruler, double value) noexcept nogil:
    """Find the value's code by binary search. Return `UNSURE` if it is in a zone."""
    cdef const double* lows = ruler.lows.const_data()
    cdef size_t half, first = 0, n = ruler.lows.size()
    if n == 0:
        return ruler.codes[0]
    while n > 1:
        half = n // 2
        first = first + half if lows[first + half] <= value else first
        n -= half
    if (lows[first] <= value) & (value <= ruler.highs[first]):
        return UNSURE
    return ruler.codes[first + (value > lows[first])]


cdef inline void fill_buckets(Ruler* ruler) noexcept nogil:
    cdef int i, first, stop = 0, n = <int>ruler.lows.size()
    cdef int* buckets = ruler.buckets
    ruler.low, ruler.density = 0, 1
    if n:
        ruler.low = ruler.lows[0]
        ruler.density = min((BUCKETS - 3) / (ruler.highs[n - 1] - ruler.low), 1e300)
    for i in range(n):
        first = max(bucket_of(ruler.lows[i], ruler.low, ruler.density), stop)
        fill(buckets + stop, buckets + first, ruler.codes[i])
        stop = max(bucket_of(ruler.highs[i], ruler.low, ruler.density) + 1, first)
        fill(buckets + first, buckets + stop, <int>UNSURE)
    fill(buckets + stop, buckets + BUCKETS, ruler.codes[n])
    buckets[ZERO] = search_zones(ruler, 0)


cdef inline bint find_codes(
    const Ruler* ruler, const double* values, int n, double sign, Indices codes
) noexcept nogil:
    """The values in unsure buckets are listed first, which saves a branch for each."""
    cdef double low = ruler.low, density = ruler.density
    cdef int[STRETCH] unsure
    cdef Py_ssize_t i, n_unsure = 0
    cdef int bucket
    for i in range(n):
        bucket = bucket_of(sign * values[i], low, density)
        codes[i] = max(bucket, ZERO * (values[i] == 0))
    for i in range(n):
        codes[i], unsure[n_unsure] = ruler.buckets[codes[i]], <int>i
        n_unsure += codes[i] == UNSURE
    for i in unsure[:n_unsure]:
        codes[i] = search_zones(ruler, sign * values[i])
        if codes[i] == UNSURE:
            return False
    return True


cdef inline void take_byte(const int* codes, int n, int byte, Flags out) noexcept nogil:
    cdef int i
    for i in range(n):
        out[i] = <uint8_t>(codes[i] >> 8 * byte)


cdef inline int read_steps(void* state) except -1 nogil:
    """Write the steps of each value. Return False if one is in a zone."""
    cdef Lookup* lookup = <Lookup*>state
    cdef Py_ssize_t part, first, n_values = lookup.n_values
    cdef int[STRETCH] codes
    cdef int n, grid
    fill_buckets(&lookup.ruler)
    for part in range((n_values + STRETCH - 1) // STRETCH):
        poll_at(part)
        first = part * STRETCH
        n = <int>min(n_values - first, <Py_ssize_t>STRETCH)
        if not find_codes(&lookup.ruler, lookup.values + first, n, lookup.sign, codes):
            return False
        for grid in range(lookup.n_grids):
            take_byte(codes, n, grid, lookup.out + grid * n_values + first)
    return True
