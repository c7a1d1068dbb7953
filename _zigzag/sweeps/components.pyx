"""The sweep by union-find, for H0 of a graph and ell <= 2.

A component's `span` is the widest worm whose lower staircase it follows from end
to end. GRIL counts the components above the worm that hold such a span.
"""

from libc.math cimport INFINITY
from libcpp.vector cimport vector

from ..structures.chains cimport Chains, size_of
from ..structures.columns cimport Matrix
from ..structures.complex cimport Grade
from ..structures.interrupt cimport poll
from .events cimport Event, Events, sort_events
from .landscape cimport Landscape, offer, width_to_beat
from .worm cimport (
    Width,
    a_width,
    b_width,
    is_below,
    narrower,
    relative,
    s_width,
    u_width,
    wider,
)


cdef struct Component:
    int parent
    Width a  # the largest among its vertices
    Width b
    Width span


cdef bint is_graph(Chains* chains) noexcept nogil:
    """Whether this is a presentation with one or two generators in each relation.

    A relation on one generator is an edge to the ground, an extra vertex whose
    component is the zero class.
    """
    cdef Matrix* edges = &chains.cofaces.boundary
    cdef int j
    for j in range(size_of(&chains.cofaces)):
        if not 1 <= edges.start[j + 1] - edges.start[j] <= 2:
            return False
    return size_of(&chains.faces) == 0


cdef inline Component* root_of(vector[Component]& forest, int i) noexcept nogil:
    while forest[i].parent != i:
        forest[i].parent = forest[forest[i].parent].parent
        i = forest[i].parent
    return &forest[i]


cdef int sweep_components(Chains* graph, Landscape* landscape) except -1 nogil:
    cdef Matrix* edges = &graph.cofaces.boundary
    cdef int ground = size_of(&graph.cells), n_edges = size_of(&graph.cofaces)
    cdef vector[Component] forest
    cdef vector[int] tail, head
    cdef Events early, late
    cdef Component* kept
    cdef Component* merged
    cdef Event event
    cdef Grade g
    cdef Width a, b, u
    cdef double widest, a_max, b_max
    cdef size_t center
    cdef int i

    for i in range(n_edges):
        tail.push_back(edges.rows[edges.start[i]])
        head.push_back(edges.rows[edges.start[i + 1] - 1])
        if head[i] == tail[i]:
            head[i] = ground
    forest.resize(ground + 1)

    for center in range(landscape.n_centers):
        if n_edges > 1000 or center % 64 == 0:
            poll()
        a_max = b_max = 0
        for i in range(ground):
            g = relative(
                graph.cells.grades[i], landscape.x[center], landscape.y[center]
            )
            a, b = a_width(g), b_width(g)
            forest[i] = Component(i, a, b, narrower(a, b))
            if is_below(g):
                a_max, b_max = max(a_max, a.value), max(b_max, b.value)
        widest = min(a_max, b_max)
        if widest <= width_to_beat(landscape, center):
            continue
        forest[ground].parent, forest[ground].span.value = ground, INFINITY

        early.items.clear()
        late.items.clear()
        for i in range(n_edges):
            g = relative(
                graph.cofaces.grades[i], landscape.x[center], landscape.y[center]
            )
            if is_below(g) and head[i] != ground:
                early.items.push_back(Event(s_width(&landscape.worm, g), i))
            else:
                u = u_width(&landscape.worm, g)
                if u.value < widest:
                    late.items.push_back(Event(u, i))

        sort_events(&early)
        for i in range(<int>early.items.size() - 1, -1, -1):
            event = early.items[i]
            kept = root_of(forest, tail[event.cell])
            merged = root_of(forest, head[event.cell])
            if kept != merged:
                merged.parent = kept.parent
                kept.a, kept.b = wider(kept.a, merged.a), wider(kept.b, merged.b)
                kept.span = wider(
                    wider(kept.span, merged.span),
                    narrower(narrower(kept.a, kept.b), event.width),
                )

        sort_events(&late)
        for event in late.items:
            kept = root_of(forest, tail[event.cell])
            merged = root_of(forest, head[event.cell])
            if kept != merged:
                if kept.span.value < merged.span.value:
                    kept, merged = merged, kept
                merged.parent = kept.parent
                offer(landscape, center, narrower(merged.span, event.width))
        for i in range(ground):
            if forest[i].parent == i:
                offer(landscape, center, forest[i].span)
    return 0
