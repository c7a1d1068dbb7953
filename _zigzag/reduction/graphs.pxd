from libcpp.vector cimport vector

from ..structures.complex cimport Complex, Grade
from ..structures.graph cimport Graph


cdef int extract_graph(const Complex* K, Graph* graph) except -1 nogil
cdef int contract_equal_grades(Graph* graph) except -1 nogil
cdef int split_off_cycles(Graph* graph, vector[Grade]* cycles) except -1 nogil


cdef inline size_t count_cells(const Complex* K, int dimension) noexcept nogil:
    cdef int cell, count = 0
    for cell in range(K.n_cells):
        count += K.dimensions[cell] == dimension
    return count
