"""Simplices collected without the GIL, in a number not known beforehand."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector


cdef struct SimplexList:
    vector[int] sizes
    vector[int] vertices  # end to end


cdef inline int append_simplex(
    SimplexList* simplices, const int* vertices, int size
) except -1 nogil:
    cdef int i
    simplices.sizes.push_back(size)
    for i in range(size):
        simplices.vertices.push_back(vertices[i])
    return 0


cdef inline object as_array(vector[int]* items):
    import numpy as np

    result = np.empty(items.size(), dtype=np.int64)
    cdef int64_t[::1] copied = result
    cdef size_t i
    for i in range(items.size()):
        copied[i] = items[0][i]
    return result


cdef inline tuple as_arrays(SimplexList* simplices):
    return as_array(&simplices.sizes), as_array(&simplices.vertices)
