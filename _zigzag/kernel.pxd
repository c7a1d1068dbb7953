from libcpp.vector cimport vector

from .chains cimport Layer


cdef int find_kernel(
    Layer* layer, int n_rows, vector[int]* redundant, Layer* cycles
) except -1 nogil
