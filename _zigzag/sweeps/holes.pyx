"""The sweep by union-find on a ladder (see reduction/duality.pxd), for any ell.

A link in x's tree merges its ends at the width a, one in y's at b, and a rung at the
largest of a, b and s. A node's weight is the greatest u of the rungs that count for it.
A rung counts for its end in y's tree if its y is above the centre's, and otherwise for
its end in x's tree.
"""

from libc.math cimport INFINITY

from ..reduction.duality cimport Ladder
from ..structures.complex cimport Grade
from ..structures.graph cimport GROUND, Edge, make_singletons
from ..structures.interrupt cimport poll
from ..structures.sorting cimport Keyed, Sorter, sort_items
from .elders cimport Elders, end_all, merge
from .landscape cimport Landscape, from_center, move_to
from .worm cimport Width, a_width, b_width, s_width, u_width, wider


cdef double weigh_nodes(
    Ladder* ladder, Landscape* landscape, Elders* nodes
) except -1 nogil:
    """Return a bound on every width at this centre."""
    cdef Width* weight = nodes.width.data()
    cdef double widest = 0
    cdef Edge* rung
    cdef Grade g
    cdef int i, node
    make_singletons(&nodes.parent, ladder.n_nodes)
    for node in range(GROUND + 1, ladder.n_nodes):
        weight[node] = Width(0, -1, -1)
    for i in range(ladder.first_rung, <int>ladder.edges.size()):
        rung = &ladder.edges[i]
        g = from_center(landscape, rung.grade)
        node = rung.head if g.y > 0 else rung.tail
        weight[node] = wider(weight[node], u_width(&landscape.worm, g))
    for node in range(GROUND + 1, ladder.n_nodes):
        widest = max(widest, weight[node].value)
    return widest


cdef inline Width time_of(Ladder* ladder, Landscape* landscape, int i) noexcept nogil:
    cdef Grade g = from_center(landscape, ladder.edges[i].grade)
    if i < ladder.first_y_link:
        return a_width(g)
    if i < ladder.first_rung:
        return b_width(g)
    return wider(wider(a_width(g), b_width(g)), s_width(&landscape.worm, g))


cdef int sweep_holes(Ladder* ladder, Landscape* landscape) except -1 nogil:
    cdef Elders nodes
    cdef Sorter later
    cdef double widest
    cdef size_t center
    cdef Keyed step
    cdef Edge* edge
    cdef Width time
    cdef int i
    nodes.width.resize(ladder.n_nodes, Width(INFINITY, -1, -1))
    for center in range(landscape.n_tiled, landscape.n_centers):
        if ladder.n_nodes > 1000 or center % 64 == 0:
            poll()
        move_to(landscape, center)
        widest = weigh_nodes(ladder, landscape, &nodes)
        if widest <= landscape.to_beat:
            continue
        later.items.clear()
        for i in range(<int>ladder.edges.size()):
            edge, time = &ladder.edges[i], time_of(ladder, landscape, i)
            if time.value <= landscape.to_beat:  # these give nothing, in any order
                merge(&nodes, edge.tail, edge.head, time, landscape)
            elif time.value < widest:
                later.items.push_back(Keyed(time.value, i))
        sort_items(&later)
        for step in later.items:
            edge, time = &ladder.edges[step.item], time_of(ladder, landscape, step.item)
            merge(&nodes, edge.tail, edge.head, time, landscape)
        end_all(&nodes, landscape)
    return 0
