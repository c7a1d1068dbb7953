"""A graph with a grade on each vertex and edge, and union-find."""

from libc.math cimport INFINITY
from libcpp.vector cimport vector

from .complex cimport Grade

cdef enum:
    # The ground is an extra vertex of infinite grade. An edge with fewer than two ends
    # is attached to it. In a presentation its component is the zero class, and in a
    # dual graph it is the outside.
    GROUND = 0


cdef struct Edge:
    int tail
    int head
    Grade grade


cdef struct Graph:
    vector[Grade] vertices
    vector[Edge] edges


cdef inline int clear_graph(Graph* graph) except -1 nogil:
    graph.edges.clear()
    graph.vertices.clear()
    graph.vertices.push_back(Grade(INFINITY, INFINITY, -1, -1))
    return 0


cdef inline int make_singletons(vector[int]* parent, size_t size) except -1 nogil:
    cdef int i
    parent.resize(size)
    for i in range(<int>size):
        parent[0][i] = i
    return 0


cdef inline int root_of(int* parent, int i) noexcept nogil:
    while parent[i] != i:
        parent[i] = parent[parent[i]]
        i = parent[i]
    return i
