"""From lists of vertices to the incidences between simplices."""

from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..structures.columns cimport refill
from ..structures.interrupt cimport poll_at

import numpy as np


# An open-addressing hash set of simplices.
cdef struct Table:
    const int64_t* start
    const int64_t* vertices
    vector[int] slots  # a simplex or -1; a power of two of them


cdef inline uint64_t scramble(uint64_t vertex) noexcept nogil:
    vertex = (vertex + 1) * 0x9E3779B97F4A7C15ULL
    vertex = (vertex ^ vertex >> 32) * 0xD6E8FEB86659FD93ULL
    return vertex ^ vertex >> 32


cdef size_t find_slot(Table* table, int simplex, int64_t omitted) noexcept nogil:
    """The hash slot of `simplex`, without the vertex at `omitted` unless that is -1."""
    cdef int64_t first = table.start[simplex], last = table.start[simplex + 1]
    cdef int64_t size = last - first - (omitted >= 0)
    cdef int64_t i, j
    cdef size_t mask = table.slots.size() - 1
    cdef uint64_t slot = 0
    cdef int other
    for i in range(first, last):
        if i != omitted:
            slot += scramble(table.vertices[i])
    while True:
        slot &= mask
        other = table.slots[slot]
        if other < 0:
            return slot
        j = table.start[other]
        if table.start[other + 1] - j == size:
            for i in range(first, last):
                if i != omitted:
                    if table.vertices[i] != table.vertices[j]:
                        break
                    j += 1
            else:
                return slot
        slot += 1


def index_simplices(const int64_t[::1] start, int64_t[::1] vertices):
    """Sort each simplex in place. Return its first occurrence, and its boundary.

    The boundary is `(dimensions, start, faces)`, as in a `Complex`. A simplex's
    j-th face is the first that equals it without its j-th vertex, or -1.
    """
    cdef int n_simplices = <int>start.shape[0] - 1
    first_array = np.empty(n_simplices, dtype=np.intc)
    dimension_array = np.empty(n_simplices, dtype=np.intc)
    face_start_array = np.zeros(n_simplices + 1, dtype=np.int64)
    cdef int[::1] first = first_array, dimensions = dimension_array
    cdef int64_t[::1] face_start = face_start_array
    cdef int64_t* ids = &vertices[0] if n_simplices else NULL
    cdef Table table
    cdef size_t slot, n_slots = 2
    cdef int simplex
    cdef int64_t size, j
    with nogil:
        while n_slots < 2 * <size_t>n_simplices:
            n_slots *= 2
        table.start, table.vertices = &start[0], ids
        refill(&table.slots, n_slots, -1)
        for simplex in range(n_simplices):
            poll_at(simplex)
            sort(ids + start[simplex], ids + start[simplex + 1])
            slot = find_slot(&table, simplex, -1)
            if table.slots[slot] < 0:
                table.slots[slot] = simplex
            first[simplex] = table.slots[slot]
            size = start[simplex + 1] - start[simplex]
            dimensions[simplex] = <int>size - 1
            face_start[simplex + 1] = face_start[simplex] + (size if size > 1 else 0)

    face_array = np.empty(face_start[n_simplices], dtype=np.intc)
    cdef int[::1] faces = face_array
    with nogil:
        for simplex in range(n_simplices):
            poll_at(simplex)
            for j in range(face_start[simplex + 1] - face_start[simplex]):
                slot = find_slot(&table, simplex, start[simplex] + j)
                faces[face_start[simplex] + j] = table.slots[slot]
    return first_array, (dimension_array, face_start_array, face_array)


def on_simplices(
    const double[:] x, const int64_t[::1] start, const int64_t[::1] vertices
):
    """The greatest x on each simplex i, of `vertices[start[i]:start[i + 1]]`."""
    result = np.empty(start.shape[0] - 1)
    cdef double[::1] star = result
    cdef int64_t i, slot, last
    cdef double greatest
    with nogil:
        for i in range(star.shape[0]):
            greatest, last = x[vertices[start[i]]], start[i + 1] - 1
            # Three steps suit up to a tetrahedron, with no branch to mispredict.
            for slot in range(1, 4):
                greatest = max(greatest, x[vertices[min(start[i] + slot, last)]])
            for slot in range(start[i] + 4, last + 1):
                greatest = max(greatest, x[vertices[slot]])
            star[i] = greatest
    return result
