"""Arithmetic on a tile of centres at once, in loops that compilers vectorize.

Sixteen-bit minima and maxima are in the baseline of both x86-64 and ARM.
"""

cdef extern from *:
    """
    #ifdef __cpp_aligned_new
    struct alignas(64) Lanes { short at[128]; };
    #else
    struct Lanes { short at[128]; };
    #endif
    #ifdef __GNUC__
    #define prefetch_line(address) __builtin_prefetch(address)
    #else
    #define prefetch_line(address) ((void)0)
    #endif
    """
    void prefetch_line(const short* address) noexcept nogil

    # One number for each centre of a tile, aligned to cache lines where possible.
    struct Lanes:
        short at[128]

    # The compiler may assume that the arguments of one call do not overlap.
    ctypedef short* Row "short* __restrict"

cdef enum:
    LANES = 128
    LARGEST = 32767


cdef inline void prefetch(Lanes* lanes) noexcept nogil:
    cdef int i
    for i in range(0, LANES, 32):
        prefetch_line(&lanes.at[i])


cdef inline void fill(Row out, short value) noexcept nogil:
    cdef int i
    for i in range(LANES):
        out[i] = value


cdef inline short largest(Row values) noexcept nogil:
    cdef short result = -LARGEST
    cdef int i
    for i in range(LANES):
        result = max(result, values[i])
    return result


cdef inline short least(Row values) noexcept nogil:
    cdef short result = LARGEST
    cdef int i
    for i in range(LANES):
        result = min(result, values[i])
    return result


cdef inline void take_least(Row out, Row first, Row second) noexcept nogil:
    cdef int i
    for i in range(LANES):
        out[i] = min(first[i], second[i])


cdef inline void lower_to(Row values, Row bounds) noexcept nogil:
    cdef int i
    for i in range(LANES):
        values[i] = min(values[i], bounds[i])


cdef inline bint reaches(Row values, Row bounds) noexcept nogil:
    """Whether the value is at least the bound in any lane."""
    cdef short is_reached = 0
    cdef int i
    for i in range(LANES):
        is_reached |= -<short>(values[i] >= bounds[i])
    return is_reached != 0


cdef inline bint relax(Row target, Row source, Row capacity) noexcept nogil:
    """Raise `target` to min(source, capacity). Return whether any lane rose."""
    cdef short raised, changed = 0
    cdef int i
    for i in range(LANES):
        raised = max(target[i], min(source[i], capacity[i]))
        changed |= raised ^ target[i]
        target[i] = raised
    return changed != 0
