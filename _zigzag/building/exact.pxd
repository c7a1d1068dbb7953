from libcpp.vector cimport vector

# A number as an exact sum of doubles that do not overlap, the smallest first.
ctypedef vector[double] Expansion


# Work space that is reused between calls, so that they seldom allocate.
cdef struct Determinant:
    vector[Expansion] entries  # 4 by 4, and a spare one
    vector[Expansion] minors   # by the set of rows, as bits


# The columns of a determinant, as bits. Each row is a point minus the origin, and
# `LIFT` is its squared length.
cdef enum Column:
    LIFT = 1
    X = 2
    Y = 4
    Z = 8


cdef double exact_minor(
    Determinant* work, int d, const double** rows, const double* origin, int columns
) except? -1 nogil
cdef double exact_dot(
    Determinant* work, int d, const double* a, const double* b, const double* origin
) except? -1 nogil
