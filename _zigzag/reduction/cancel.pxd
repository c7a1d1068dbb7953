from ..structures.chains cimport Layer


cdef int cancel_equal_grades(Layer* lower, Layer* upper, Layer* above) except -1 nogil
