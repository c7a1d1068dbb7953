"""Order statistics of the lower star on all cubes, from one sort of the pixels.

A cube has the value of its highest pixel. So each pixel is counted once for each cube
in which it is the highest or, for the negated values, the lowest. A pixel that is NaN
is absent, and so are its cubes.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..structures.interrupt cimport poll, poll_at
from ..structures.sorting cimport Keyed, Sorter, sort_items
from .stars cimport MIDDLE, star_among

cdef enum:
    PARTS = 256  # `MANY` pixels or more are split by value, and sorted part by part
    MANY = 1 << 17
    SLOT_BITS = 14


cdef struct Cubes:
    const double* values
    const int* shape
    # By pixel: in how many cubes it is the highest (low byte) and lowest (high byte).
    unsigned short* counts


cdef struct Tally:
    double value
    int64_t n_rising
    int64_t n_falling


# Outputs the value of every `stride`-th cube, as the pixels pass by in sorted order.
cdef struct Sieve:
    int64_t stride
    int64_t to_skip
    double* out


cdef inline int count_bits(uint32_t bits) noexcept nogil:
    bits -= bits >> 1 & 0x55555555U
    bits = (bits & 0x33333333U) + (bits >> 2 & 0x33333333U)
    return (bits + (bits >> 4) & 0x0F0F0F0FU) * 0x01010101U >> 24


cdef inline int count_cubes(void* state) except -1 nogil:
    cdef const double* values = (<Cubes*>state).values
    cdef const int* shape = (<Cubes*>state).shape
    cdef unsigned short* counts = (<Cubes*>state).counts
    cdef Py_ssize_t width = shape[2], i, first, stop, offset
    cdef int row, way, plane_move, row_move, move
    cdef vector[uint32_t] masks
    cdef uint32_t* lower
    cdef uint32_t* near
    cdef uint32_t bit
    cdef const double* own
    masks.resize(2 * width)
    lower, near = masks.data(), masks.data() + width
    for row in range(shape[0] * shape[1]):
        poll_at(row if width < 4096 else 255)
        own = values + row * width
        for i in range(width):
            lower[i], near[i] = 0, 0
        for way in range(27):
            plane_move, row_move, move = way // 9 - 1, way // 3 % 3 - 1, way % 3 - 1
            if not (
                0 <= row // shape[1] + plane_move < shape[0]
                and 0 <= row % shape[1] + row_move < shape[1]
            ) or way == MIDDLE:
                continue
            offset = (plane_move * shape[1] + row_move) * width + move
            first, stop, bit = move < 0, width - (move > 0), 1 << way
            if way < MIDDLE:
                for i in range(first, stop):
                    near[i] |= bit & -<uint32_t>(own[i + offset] == own[i + offset])
                    lower[i] |= bit & -<uint32_t>(own[i + offset] <= own[i])
            else:
                for i in range(first, stop):
                    near[i] |= bit & -<uint32_t>(own[i + offset] == own[i + offset])
                    lower[i] |= bit & -<uint32_t>(own[i + offset] < own[i])
        for i in range(width):
            counts[row * width + i] = <unsigned short>(
                count_bits(star_among(lower[i]))
                | count_bits(star_among(near[i] ^ lower[i])) << 8
            )
    return 0


cdef inline void sift(
    Sieve* sieve, double value, int64_t n_cubes, int step
) noexcept nogil:
    """Pass `n_cubes` cubes of one value through the sieve.

    The first two turns have no branch, and so may write one place past the end.
    """
    cdef int64_t is_due
    sieve.to_skip -= n_cubes
    for _ in range(2):
        sieve.out[0], is_due = value, sieve.to_skip >> 63
        sieve.out += step & is_due
        sieve.to_skip += sieve.stride & is_due
    while sieve.to_skip < 0:
        sieve.out[0] = value
        sieve.out += step
        sieve.to_skip += sieve.stride


cdef inline int sift_sorted(
    Sorter* sorter, Sieve* rising, Sieve* falling
) except -1 nogil:
    cdef Keyed pixel
    sort_items(sorter)
    for pixel in sorter.items:
        sift(rising, pixel.key, pixel.item & 255, 1)
        sift(falling, -pixel.key, pixel.item >> 8, -1)
    return 0


cdef inline bint has_lower_value(const Tally& a, const Tally& b) noexcept nogil:
    return a.value < b.value


cdef inline int sift_tallied(
    const double* values,
    const unsigned short* counts,
    Py_ssize_t n,
    Sieve* rising,
    Sieve* falling,
) except -1 nogil:
    """Count each distinct value, as suits a mask or an 8-bit image, and sift those.

    Return False if there are too many distinct values.
    """
    cdef vector[Tally] tallies
    cdef vector[int] slots
    cdef uint64_t slot
    cdef Py_ssize_t i
    cdef Tally tally
    slots.resize(1 << SLOT_BITS, -1)
    for i in range(n):
        poll_at(i >> 8 if i & 255 == 0 else 0)
        memcpy(&slot, &values[i], 8)
        slot = (slot ^ slot >> 32) * <uint64_t>0x9E3779B97F4A7C15ULL >> 64 - SLOT_BITS
        while slots[slot] >= 0 and tallies[slots[slot]].value != values[i]:
            slot = (slot + 1) % slots.size()
        if slots[slot] < 0:
            if tallies.size() >= min(slots.size() // 2, <size_t>n // 8):
                return False
            slots[slot] = <int>tallies.size()
            tallies.push_back(Tally(values[i], 0, 0))
        tallies[slots[slot]].n_rising += counts[i] & 255
        tallies[slots[slot]].n_falling += counts[i] >> 8
    sort(tallies.begin(), tallies.end(), has_lower_value)
    for tally in tallies:
        sift(rising, tally.value, tally.n_rising, 1)
        sift(falling, -tally.value, tally.n_falling, -1)
    return True


cdef inline int sift_pixels(
    const double* values,
    const unsigned short* counts,
    Py_ssize_t n,
    Sieve* rising,
    Sieve* falling,
) except -1 nogil:
    """Pass the pixels through both sieves in sorted order. `falling` fills backwards.
    """
    cdef vector[vector[int]] parts
    cdef vector[double] pivots
    cdef Sorter sorter
    cdef Py_ssize_t i, first, length
    cdef int part, half, pixel
    cdef int part_of[256]
    if sift_tallied(values, counts, n, rising, falling):
        return 0
    if n < MANY:
        sorter.items.resize(n)
        for i in range(n):
            sorter.items[i] = Keyed(values[i], counts[i])
        return sift_sorted(&sorter, rising, falling)
    for i in range(16 * PARTS):
        pivots.push_back(values[<int64_t>i * 2654435761U % n])
    sort(pivots.begin(), pivots.end())
    for part in range(PARTS):
        pivots[part] = pivots[16 * part]
    parts.resize(PARTS)
    for first in range(0, n, 256):
        poll_at(first >> 8)
        length = min(n - first, 256)
        memset(part_of, 0, sizeof(part_of))
        for half in range(7, -1, -1):  # interleaved binary searches hide the latency
            for i in range(length):
                part = part_of[i] + (1 << half)
                part_of[i] += (pivots[part] <= values[first + i]) << half
        for i in range(length):
            parts[part_of[i]].push_back(<int>(first + i))
    for part in range(PARTS):
        poll()
        sorter.items.clear()
        for pixel in parts[part]:
            sorter.items.push_back(Keyed(values[pixel], counts[pixel]))
        sift_sorted(&sorter, rising, falling)
    return 0
