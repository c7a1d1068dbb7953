from libcpp.vector cimport vector

from ..structures.chains cimport Chains


cdef int split_summands(Chains* module, vector[Chains]* parts) except -1 nogil
