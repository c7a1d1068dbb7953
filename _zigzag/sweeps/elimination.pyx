"""Plan a Gaussian elimination for widest paths, with max as sum and min as product.

A vertex of low degree is eliminated, and its neighbours are joined by shortcuts. Graphs
that are nearly trees or nearly planar lose almost all their vertices this way, and it
is they that have the longest paths. What remains is called the core.
"""

from libcpp.vector cimport vector

from ..structures.graph cimport root_of
from ..structures.interrupt cimport poll_at

cdef enum:
    MOST_DEGREE = 5  # past it, the shortcuts cost about what they save
    FEW_VERTICES = 1000  # with fewer, paths are short, and that is so past the degree 3


# Edge e has the arcs 2 e and 2 e + 1, each in the list of one end.
cdef struct Arc:
    int head
    int next


# The graph that is left during the elimination.
cdef struct Remainder:
    vector[Arc] arcs
    vector[int] first_arc  # by vertex, or -1
    vector[int] is_gone
    vector[int] slot       # by vertex: where it may be in `around`
    vector[int] kept       # by edge: itself, or a parallel one that stands for it
    vector[Link] around    # the edges at the present vertex
    int n_given


cdef inline int add_edge(Remainder* graph, int tail, int head) except -1 nogil:
    cdef int edge = <int>graph.kept.size()
    graph.kept.push_back(edge)
    graph.arcs.push_back(Arc(head, graph.first_arc[tail]))
    graph.arcs.push_back(Arc(tail, graph.first_arc[head]))
    graph.first_arc[tail], graph.first_arc[head] = 2 * edge, 2 * edge + 1
    return edge


cdef int gather_neighbors(
    Remainder* graph, int vertex, Elimination* result
) except -1 nogil:
    """Fill `around` with one edge for each neighbour. Parallel edges are merged."""
    cdef int* arc = &graph.first_arc[vertex]
    cdef int head, edge, other
    cdef size_t slot
    graph.around.clear()
    while arc[0] >= 0:
        head, edge = graph.arcs[arc[0]].head, arc[0] // 2
        if graph.is_gone[head] or graph.kept[edge] != edge or head == vertex:
            arc[0] = graph.arcs[arc[0]].next
            continue
        arc, slot = &graph.arcs[arc[0]].next, graph.slot[head]
        if slot < graph.around.size() and graph.around[slot].head == head:
            other = graph.around[slot].edge  # later, as the lists run backwards
            graph.kept[other] = graph.around[slot].edge = edge
            if other < graph.n_given:
                result.shortcuts.push_back(Shortcut(other, other, edge))
        else:
            graph.slot[head] = <int>graph.around.size()
            graph.around.push_back(Link(vertex, head, edge))
    return 0


cdef int remove_vertex(
    Remainder* graph, int vertex, Elimination* result
) except -1 nogil:
    cdef Link* around = graph.around.data()
    cdef size_t i, j
    cdef int edge
    graph.is_gone[vertex] = True
    for i in range(graph.around.size()):
        result.steps.push_back(around[i])
        for j in range(i):
            edge = add_edge(graph, around[i].head, around[j].head)
            result.shortcuts.push_back(Shortcut(around[i].edge, around[j].edge, edge))
    return 0


cdef int list_core(
    Remainder* graph, const vector[int]& vertices, Elimination* result
) except -1 nogil:
    cdef size_t i
    cdef Link link
    result.core.clear()
    for i in range(vertices.size()):
        poll_at(i)
        gather_neighbors(graph, vertices[i], result)
        for link in graph.around:
            if link.tail < link.head:
                result.core.push_back(link)
    return 0


cdef int renumber_edges(Remainder* graph, Elimination* result) except -1 nogil:
    """Number the edges consecutively, without the added ones that were merged away."""
    cdef vector[int] renamed
    cdef Shortcut* shortcut
    cdef size_t i
    renamed.resize(graph.kept.size())
    result.n_edges = 0
    for i in range(graph.kept.size()):
        renamed[i] = result.n_edges
        result.n_edges += <int>i < graph.n_given or graph.kept[i] == <int>i
    for i in range(result.shortcuts.size()):
        shortcut = &result.shortcuts[i]
        shortcut.first = renamed[shortcut.first]
        shortcut.second = renamed[shortcut.second]
        shortcut.edge = renamed[root_of(graph.kept.data(), shortcut.edge)]
    for i in range(result.steps.size()):
        result.steps[i].edge = renamed[result.steps[i].edge]
    for i in range(result.core.size()):
        result.core[i].edge = renamed[result.core[i].edge]
    return 0


cdef int eliminate(
    int n_vertices, const vector[Link]& edges, Elimination* result
) except -1 nogil:
    """Make the plan. Edge i must be `edges[i]`, and added edges get later numbers."""
    cdef Remainder graph
    cdef vector[int] left
    cdef size_t i, n_before, n_left, n_ends, degree = 2, most_ends = 2 * edges.size()
    cdef size_t most_degree = 3 if n_vertices < FEW_VERTICES else MOST_DEGREE
    graph.n_given = <int>edges.size()
    graph.first_arc.resize(n_vertices, -1)
    graph.is_gone.resize(n_vertices)
    graph.slot.resize(n_vertices)
    graph.arcs.reserve(4 * edges.size())
    graph.kept.reserve(2 * edges.size())
    result.steps.reserve(2 * n_vertices)
    result.shortcuts.reserve(edges.size())
    for i in range(edges.size()):
        add_edge(&graph, edges[i].tail, edges[i].head)
    left.resize(n_vertices)
    for i in range(left.size()):
        left[i] = <int>i
    while True:
        n_before, n_left, n_ends = left.size(), 0, 0
        for i in range(n_before):
            poll_at(i)
            gather_neighbors(&graph, left[i], result)
            if graph.around.size() <= degree:
                remove_vertex(&graph, left[i], result)
            else:
                left[n_left] = left[i]
                n_left += 1
                n_ends += graph.around.size()
        left.resize(n_left)
        if 4 * n_left < 3 * n_before:  # this degree still eliminates many
            continue
        # Stop if the edges multiply, as in random graphs, which have few triangles.
        if left.empty() or degree == most_degree or n_ends > most_ends:
            break
        degree, most_ends = degree + 1, n_ends
    list_core(&graph, left, result)
    return renumber_edges(&graph, result)
