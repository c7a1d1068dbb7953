from libcpp.vector cimport vector

from ..structures.complex cimport Complex, Grade
from ..structures.graph cimport Graph


cdef int extract_graph(const Complex* K, Graph* graph) except -1 nogil
cdef int contract_equal_grades(Graph* graph) except -1 nogil
cdef int split_off_cycles(Graph* graph, vector[Grade]* cycles) except -1 nogil
