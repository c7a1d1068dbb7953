from libcpp.vector cimport vector

from ..structures.chains cimport Layer


cdef struct Kernel:
    vector[int] y_rank     # of each column, in the order by y and then x
    vector[int] redundant  # whether a column is a sum of earlier ones at its own grade
    # A basis of the kernel, sorted by x alone. With `track`, a cycle's `boundary` lists
    # the `y_rank` of each column that it sums. The highest comes first and is said to
    # lead the cycle; no column leads two. Most columns lead none, and these are left
    # out of the lists, since the others determine them.
    Layer cycles


cdef int find_kernel(
    Layer* layer, int n_rows, bint track, Kernel* kernel
) except -1 nogil
cdef int find_closing_edges(
    Layer* layer, int n_rows, const vector[int]& by_y, vector[int]* is_dependent
) except -1 nogil
