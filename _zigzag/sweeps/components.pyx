"""The sweep by union-find, for H0 of a graph and ell <= 2.

A component's span is the width of the widest worm whose lower staircase it follows from
end to end. The rank over a worm is the number of components along its upper boundary
that contain a span at least that wide.
"""

from libc.math cimport INFINITY
from libcpp.vector cimport vector

from ..structures.complex cimport Grade
from ..structures.graph cimport GROUND, Edge, Graph, make_singletons, root_of
from ..structures.interrupt cimport poll
from ..structures.sorting cimport Keyed, Sorter, sort_items
from .elders cimport Elders, end_all, merge
from .landscape cimport Landscape, from_center, move_to
from .worm cimport Width, a_width, b_width, is_below, narrower, s_width, u_width, wider


cdef struct Sweep:
    Graph* graph
    Landscape* landscape
    Elders spans
    vector[Width] a  # by root: the largest among its vertices
    vector[Width] b
    Sorter early     # the edges below the centre, by falling s
    Sorter late      # the others, by u


cdef double place_vertices(Sweep* state) except -1 nogil:
    """Return a bound on every width at this centre."""
    cdef double a_max = 0, b_max = 0
    cdef size_t i
    cdef Grade g
    make_singletons(&state.spans.parent, state.a.size())
    for i in range(GROUND + 1, state.a.size()):
        g = from_center(state.landscape, state.graph.vertices[i])
        state.a[i], state.b[i] = a_width(g), b_width(g)
        state.spans.width[i] = narrower(state.a[i], state.b[i])
        if is_below(g):
            a_max, b_max = max(a_max, state.a[i].value), max(b_max, state.b[i].value)
    return min(a_max, b_max)


cdef int order_edges(Sweep* state, double widest) except -1 nogil:
    cdef Landscape* landscape = state.landscape
    cdef Edge* edge
    cdef double u
    cdef Grade g
    cdef int i
    state.early.items.clear()
    state.late.items.clear()
    for i in range(<int>state.graph.edges.size()):
        edge = &state.graph.edges[i]
        g = from_center(landscape, edge.grade)
        if is_below(g) and edge.tail != GROUND and edge.head != GROUND:
            state.early.items.push_back(Keyed(-s_width(&landscape.worm, g).value, i))
        else:
            u = u_width(&landscape.worm, g).value
            if u < widest:
                state.late.items.push_back(Keyed(u, i))
    sort_items(&state.early)
    return sort_items(&state.late)


cdef void find_spans(Sweep* state) noexcept nogil:
    cdef Width* span = state.spans.width.data()
    cdef int* parent = state.spans.parent.data()
    cdef int kept, merged
    cdef Keyed step
    cdef Edge* edge
    cdef Width s
    for step in state.early.items:
        edge = &state.graph.edges[step.item]
        kept, merged = root_of(parent, edge.tail), root_of(parent, edge.head)
        if kept != merged:
            kept, merged = min(kept, merged), max(kept, merged)
            parent[merged] = kept
            state.a[kept] = wider(state.a[kept], state.a[merged])
            state.b[kept] = wider(state.b[kept], state.b[merged])
            s = s_width(&state.landscape.worm, from_center(state.landscape, edge.grade))
            span[kept] = wider(
                wider(span[kept], span[merged]),
                narrower(narrower(state.a[kept], state.b[kept]), s),
            )


cdef int sweep_components(Graph* graph, Landscape* landscape) except -1 nogil:
    cdef Sweep state
    cdef double widest
    cdef size_t center
    cdef Keyed step
    cdef Edge* edge
    cdef Width u
    state.graph, state.landscape = graph, landscape
    state.a.resize(graph.vertices.size())
    state.b.resize(graph.vertices.size())
    state.spans.width.resize(graph.vertices.size(), Width(INFINITY, -1, -1))
    for center in range(landscape.n_tiled, landscape.n_centers):
        if graph.edges.size() > 1000 or center % 64 == 0:
            poll()
        move_to(landscape, center)
        widest = place_vertices(&state)
        if widest <= landscape.to_beat:
            continue
        order_edges(&state, widest)
        find_spans(&state)
        for step in state.late.items:
            edge = &graph.edges[step.item]
            u = u_width(&landscape.worm, from_center(landscape, edge.grade))
            merge(&state.spans, edge.tail, edge.head, u, landscape)
        end_all(&state.spans, landscape)
    return 0
