from libcpp.vector cimport vector


# An edge with its two ends. `edge` is the index of its capacity.
cdef struct Link:
    int tail
    int head
    int edge


# The capacity of `edge` must be raised to that of the path `first`, `second`.
cdef struct Shortcut:
    int first
    int second
    int edge


# The plan that paths.pxd follows. It depends on the graph, but not on the capacities.
cdef struct Elimination:
    int n_edges                 # the given ones, and then those that shortcuts add
    vector[Shortcut] shortcuts  # each after those that widen its path
    vector[Link] steps          # from each eliminated vertex to its neighbours, in turn
    vector[Link] core           # the edges that are left


cdef int eliminate(
    int n_vertices, const vector[Link]& edges, Elimination* result
) except -1 nogil
