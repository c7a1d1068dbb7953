from libcpp.vector cimport vector

from ..structures.complex cimport Complex
from .module cimport Module


cdef class Reductions:
    cdef vector[int] dimensions
    cdef vector[Module] modules

    cdef int regrade(self, const Complex* K, int dimension, Module* out) except -1 nogil
