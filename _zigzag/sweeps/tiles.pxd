from ..structures.chains cimport Chains
from .landscape cimport Landscape


cdef int sweep_tiles(Chains* graph, Landscape* landscape) except -1 nogil
