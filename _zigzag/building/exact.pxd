from libcpp.vector cimport vector

# A number as an exact sum of doubles that do not overlap, the smallest first.
ctypedef vector[double] Expansion


# Kept between calls, so that they seldom allocate.
cdef struct Determinant:
    vector[Expansion] entries  # 4 by 4
    vector[Expansion] minors   # by the set of rows, as bits


cdef int exact_sign(
    Determinant* work, int d, const double** rows, const double* origin, bint lifted
) except -2 nogil
