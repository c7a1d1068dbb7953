from ..structures.graph cimport Graph
from .landscape cimport Landscape


cdef int sweep_components(Graph* graph, Landscape* landscape) except -1 nogil
