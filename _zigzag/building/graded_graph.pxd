"""A graph with a grade on each edge, in which an edge is quickly found by its ends."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libcpp.algorithm cimport lower_bound
from libcpp.vector cimport vector

from ..structures.columns cimport refill


cdef struct Point:
    double x, y


# A node that is joined to all of a clique, and the grade of the two together.
cdef struct Apex:
    int node
    Point grade


cdef struct GradedGraph:
    size_t n_nodes
    vector[int] slots      # by pair of nodes, if the graph is dense
    vector[size_t] start   # node u has the slots from start[u] to start[u + 1]
    vector[int] neighbors  # by slot, increasing for each node
    vector[Point] grades   # by slot; an extra last one, for no edge, is infinite


cdef inline Point join(Point a, Point b) noexcept nogil:
    return Point(max(a.x, b.x), max(a.y, b.y))


cdef inline bint is_no_later(Point a, Point b) noexcept nogil:
    return (a.x <= b.x) & (a.y <= b.y)


cdef inline Point* grade_of(GradedGraph* graph, int u, int v) noexcept nogil:
    if not graph.slots.empty():
        return &graph.grades[graph.slots[u * graph.n_nodes + v]]
    cdef int* first = graph.neighbors.data()
    cdef int* last = first + graph.start[u + 1]
    cdef int* found = lower_bound(first + graph.start[u], last, v)
    if found == last or found[0] != v:
        return &graph.grades[graph.neighbors.size()]
    return &graph.grades[found - first]


cdef inline int load_graph(
    GradedGraph* graph,
    size_t n_nodes,
    const int64_t[:, ::1] edges,
    const double[:, ::1] grades,
) except -1 nogil:
    """The edges (u, v), u < v, must be sorted, and their grades finite."""
    cdef size_t u, slot, n_edges = edges.shape[0]
    cdef Py_ssize_t e
    cdef int end
    graph.n_nodes = n_nodes
    if n_nodes * n_nodes <= 64 * n_edges:
        refill(&graph.slots, n_nodes * n_nodes, <int>(2 * n_edges))
    graph.neighbors.resize(2 * n_edges)
    graph.grades.resize(2 * n_edges + 1, Point(INFINITY, INFINITY))
    graph.start.resize(n_nodes + 1)
    for e in range(edges.shape[0]):
        graph.start[edges[e, 0]] += 1
        graph.start[edges[e, 1]] += 1
    for u in range(n_nodes):
        graph.start[u + 1] += graph.start[u]
    for e in range(edges.shape[0] - 1, -1, -1):
        for end in range(2):
            u = edges[e, end]
            graph.start[u] -= 1
            slot = graph.start[u]
            graph.neighbors[slot] = <int>edges[e, 1 - end]
            graph.grades[slot] = Point(grades[e, 0], grades[e, 1])
            if not graph.slots.empty():
                graph.slots[u * n_nodes + edges[e, 1 - end]] = <int>slot
    return 0


cdef inline int find_apexes(
    GradedGraph* graph, int u, int v, vector[Apex]* apexes
) except -1 nogil:
    """List the common neighbours of u and v, by increasing node."""
    cdef Point own = grade_of(graph, u, v)[0]
    cdef size_t slot, n_found = 0
    cdef Apex* apex
    if graph.start[u + 1] - graph.start[u] > graph.start[v + 1] - graph.start[v]:
        u, v = v, u
    apexes.resize(graph.start[u + 1] - graph.start[u])
    for slot in range(graph.start[u], graph.start[u + 1]):
        apex = &apexes[0][n_found]
        apex.node = graph.neighbors[slot]
        apex.grade = join(
            join(own, graph.grades[slot]), grade_of(graph, v, apex.node)[0]
        )
        n_found += apex.grade.y < INFINITY
    apexes.resize(n_found)
    return 0
