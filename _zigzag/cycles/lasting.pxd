from libcpp.vector cimport vector

from ..structures.chains cimport Chains
from ..sweeps.landscape cimport Landscape


cdef int find_lasting(
    Chains* chains,
    Landscape* landscape,
    size_t n_wanted,
    vector[vector[int]]* cycles,
    vector[double]* widths,
) except -1 nogil
