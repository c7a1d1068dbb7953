from libcpp.vector cimport vector

from .columns cimport Matrix
from .complex cimport Complex, Grade


# A graded basis of one chain group, sorted by x and then y. So a cell never comes
# before one of lower grade.
cdef struct Layer:
    vector[Grade] grades
    Matrix boundary  # into the layer below


# The chain groups of dimensions q - 1, q and q + 1, which determine H_q. With no faces,
# this is a presentation: the cells are the generators, and the cofaces the relations.
cdef struct Chains:
    Layer faces
    Layer cells
    Layer cofaces


cdef inline int size_of(const Layer* layer) noexcept nogil:
    return <int>layer.grades.size()


cdef int clear_layer(Layer* layer) except -1 nogil
cdef int drop_columns(Layer* layer, const vector[int]& is_dropped) except -1 nogil
cdef int sort_grades(
    const vector[Grade]& grades, bint y_first, vector[int]* order
) except -1 nogil
cdef int extract_chains(const Complex* K, int dimension, Chains* chains) except -1 nogil
