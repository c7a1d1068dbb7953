from libcpp.vector cimport vector

from ..structures.complex cimport Complex


cdef struct Bar:
    int dimension
    int birth  # the first complex that has the class; complex t follows t operations
    int death  # the last one


# An operation is a cell's index to insert it, and ~index to delete it.
cdef int barcode(
    const Complex* K, const vector[int]& operations, vector[Bar]* bars
) except -1 nogil
