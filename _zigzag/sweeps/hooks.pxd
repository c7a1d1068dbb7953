"""Split off the summands of H0 that have a single generator and a single relation.

Suppose that one edge of a vertex enters no later than its others, and leads to an older
vertex. The sum of the two vertices then generates a summand, called a hook, and the
other edges can move to the older vertex. Most points of a cloud are removed this way
(Alonso and Kerber 2023).
"""

from libcpp.vector cimport vector

from ..structures.graph cimport GROUND, make_singletons
from ..structures.interrupt cimport poll
from .crests cimport Crest, met
from .elimination cimport Link
from .frame cimport Place
from .lone_vertices cimport Vertex


# A graph whose grades are in the 16-bit coordinates of frame.pxd.
cdef struct PlacedGraph:
    vector[Vertex] vertices
    vector[Link] edges
    vector[Crest] crests  # by the number of an edge


cdef inline void find_first_edges(PlacedGraph* graph) noexcept nogil:
    """Set each vertex's `alone_until`. That of the ground stays beyond all grades."""
    cdef Vertex* vertices = graph.vertices.data()
    cdef Crest crest, never = vertices[GROUND].alone_until
    cdef Link link
    cdef size_t i
    for i in range(graph.vertices.size()):
        vertices[i].alone_until = never
    for link in graph.edges:
        crest = graph.crests[link.edge]
        vertices[link.tail].alone_until = met(vertices[link.tail].alone_until, crest)
        vertices[link.head].alone_until = met(vertices[link.head].alone_until, crest)
    vertices[GROUND].alone_until = never


cdef inline bint is_hook(
    Vertex* vertices, int vertex, int other, Crest edge
) noexcept nogil:
    cdef Place own = vertices[vertex].grade, older = vertices[other].grade
    cdef Crest first = vertices[vertex].alone_until
    return (
        (edge.x == first.x)
        & (edge.y == first.y)
        & ((older.x <= own.x) & (older.y <= own.y) | (other == GROUND))
    )


cdef inline int peel(PlacedGraph* graph, vector[Vertex]* hooks) except -1 nogil:
    """Split off one round of hooks, with no branch that depends on the data.

    An edge that moves to a vertex is no earlier than that vertex's first edge, so
    `alone_until` stays valid during the round. A hook leads to a lower index, so there
    is no cycle of them.
    """
    cdef Vertex* vertices = graph.vertices.data()
    cdef vector[int] parent, renamed
    cdef int vertex, tail, head, leads, is_root, n_left = 0
    cdef size_t n_kept = 0, n_hooks = hooks.size()
    cdef Link link
    poll()
    make_singletons(&parent, graph.vertices.size())
    for link in graph.edges:
        tail, head = max(link.tail, link.head), min(link.tail, link.head)
        leads = is_hook(vertices, tail, head, graph.crests[link.edge])
        parent[tail] = min(parent[tail], tail + leads * (head - tail))

    renamed.resize(parent.size())
    hooks.resize(n_hooks + parent.size())
    for vertex in range(<int>parent.size()):
        is_root, renamed[vertex] = parent[vertex] == vertex, n_left
        renamed[vertex] = renamed[parent[vertex]]
        hooks[0][n_hooks] = vertices[n_left] = vertices[vertex]
        n_left += is_root
        n_hooks += 1 - is_root
    graph.vertices.resize(n_left)
    hooks.resize(n_hooks)
    for link in graph.edges:
        tail, head = renamed[link.tail], renamed[link.head]
        graph.edges[n_kept] = Link(tail, head, link.edge)
        n_kept += tail != head
    graph.edges.resize(n_kept)
    find_first_edges(graph)
    return 0


cdef inline int split_off_hooks(
    PlacedGraph* graph, vector[Vertex]* hooks
) except -1 nogil:
    """Repeat `peel` until a round removes less than a sixteenth of the vertices.

    The first does not count: in a tie it may only move a hub to a lower index.
    """
    cdef size_t n_before
    peel(graph, hooks)
    while True:
        n_before = graph.vertices.size()
        peel(graph, hooks)
        if 16 * graph.vertices.size() > 15 * n_before:
            return 0
