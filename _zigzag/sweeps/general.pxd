from ..structures.chains cimport Chains
from .landscape cimport Landscape


cdef int sweep(Chains* chains, Landscape* landscape) except -1 nogil
