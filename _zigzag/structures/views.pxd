"""Kept apart because every module that sees a memoryview compiles its support code."""

from libc.stdint cimport int64_t

from .complex cimport Complex


cdef inline Complex view_complex(
    const int64_t[::1] start, const int[::1] facets, const double[:, ::1] grades
) noexcept nogil:
    cdef Complex K
    K.n_simplices = <int>start.shape[0] - 1
    K.start = &start[0]
    K.facets = &facets[0] if facets.shape[0] else NULL
    K.grades = &grades[0, 0] if grades.shape[0] else NULL
    return K
