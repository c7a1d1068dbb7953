from libcpp.vector cimport vector


cdef struct Link:
    int tail
    int head
    int edge


# A path of two edges, and the edge that is to be as wide.
cdef struct Shortcut:
    int first
    int second
    int edge


cdef struct Elimination:
    int n_edges                 # the given ones, and then those that shortcuts add
    vector[Shortcut] shortcuts  # each after those that widen its path
    vector[Link] steps          # from each vertex that went to its neighbours, in order
    vector[Link] core           # the edges that are left


cdef int eliminate(
    int n_vertices, const vector[Link]& edges, Elimination* result
) except -1 nogil
