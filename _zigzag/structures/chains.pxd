from libcpp.vector cimport vector

from .columns cimport Matrix
from .complex cimport Complex, Grade


# A graded basis of one chain group. Sorted by x, then y, so faces never follow cofaces.
cdef struct Layer:
    vector[Grade] grades
    Matrix boundary  # into the layer below


# All that the homology in one dimension depends on. With no faces, this is a
# presentation: the cells generate the homology, and the cofaces are its relations.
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
