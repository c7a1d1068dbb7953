from libcpp.vector cimport vector

from ..structures.complex cimport Complex


cdef struct Point:
    double x
    double y


# Both staircases run from upper left to lower right, and have no spare corner.
cdef struct Interval:
    vector[Point] minimal
    vector[Point] maximal


# Sets ranks[q] to the generalized rank of H_q, for q = 0 to `max_dimension`.
cdef int generalized_ranks(
    const Complex* K, Interval* interval, int max_dimension, vector[int]* ranks
) except -1 nogil
