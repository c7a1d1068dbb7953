from ..structures.chains cimport Chains


cdef int present_homology(Chains* chains) except -1 nogil
