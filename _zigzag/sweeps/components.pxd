from ..structures.chains cimport Chains
from .landscape cimport Landscape


cdef bint is_graph(Chains* chains) noexcept nogil
cdef int sweep_components(Chains* graph, Landscape* landscape) except -1 nogil
