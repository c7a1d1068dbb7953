from libcpp.vector cimport vector

from ..structures.complex cimport Grade
from .landscape cimport Landscape


cdef int read_betti_table(
    const vector[Grade]& generators, Landscape* landscape
) except -1 nogil
