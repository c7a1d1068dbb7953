from ..structures.graph cimport Graph
from .landscape cimport Landscape


cdef int read_betti_table(Graph* graph, Landscape* landscape) except -1 nogil
