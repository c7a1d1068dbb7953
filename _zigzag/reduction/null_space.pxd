from libcpp.vector cimport vector

from ..structures.chains cimport Layer


cdef struct Kernel:
    vector[int] y_rank     # of each column, in the order by y and then x
    vector[int] redundant  # whether a column is a sum of earlier ones at its own grade
    # A basis, sorted by x alone. If tracked, a cycle's boundary lists the ranks
    # of the columns that it sums, the highest first; no two cycles share that one.
    # Columns that lead no cycle are left out: they are most, and follow from the rest.
    Layer cycles


cdef int find_kernel(
    Layer* layer, int n_rows, bint track, Kernel* kernel
) except -1 nogil
