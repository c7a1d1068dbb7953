"""The components at a centre, and for ell <= 2 those of them that last.

The lower staircase of such a worm lies below its centre. So a lasting class is one
component there, and needs no matrix. sweeps/components.pyx says what a span is.
"""

from libcpp.vector cimport vector

from ..structures.chains cimport Chains, Layer, size_of
from ..structures.complex cimport Grade
from ..structures.graph cimport make_singletons, root_of
from ..structures.interrupt cimport poll_at
from ..structures.sorting cimport Keyed, Sorter, sort_items
from ..sweeps.landscape cimport Landscape, from_center
from ..sweeps.worm cimport a_width, b_width, is_below, s_width, u_width


cdef struct Component:
    double a  # the greatest among its vertices
    double b
    double span


cdef inline (int, int) roots_of(Layer* edges, int edge, int* parent) noexcept nogil:
    cdef int* ends = &edges.boundary.rows[edges.boundary.start[edge]]
    return root_of(parent, ends[0]), root_of(parent, ends[1])


cdef inline int label_components(
    Chains* chains, Landscape* landscape, int* by_row
) except -1 nogil:
    """Give each vertex at the centre a positive number, that of its component."""
    cdef Layer* edges = &chains.cofaces
    cdef vector[int] parent
    cdef int j, tail, head
    make_singletons(&parent, size_of(&chains.cells))
    for j in range(size_of(edges)):
        poll_at(j)
        if edges.boundary.start[j + 1] - edges.boundary.start[j] == 2:
            if is_below(from_center(landscape, edges.grades[j])):
                tail, head = roots_of(edges, j, parent.data())
                parent[max(tail, head)] = min(tail, head)
    for j in range(size_of(&chains.cells)):
        if is_below(from_center(landscape, chains.cells.grades[j])):
            by_row[chains.cells.grades[j].x_origin] = 1 + root_of(parent.data(), j)
    return 0


cdef inline int find_components(
    Chains* chains, Landscape* landscape, size_t n_wanted, vector[vector[int]]* cycles
) except -1 nogil:
    """For each rank, find a vertex of its component. Each edge must have two ends."""
    cdef Layer* edges = &chains.cofaces
    cdef vector[Component] own  # by root
    cdef vector[int] parent
    cdef Sorter merges, widest
    cdef int j, kept, ended
    cdef double a, b
    cdef Keyed step
    cdef Grade g
    make_singletons(&parent, size_of(&chains.cells))
    for g in chains.cells.grades:
        g = from_center(landscape, g)
        a, b = a_width(g).value, b_width(g).value
        own.push_back(Component(a, b, min(a, b)))
    for j in range(size_of(edges)):
        g = from_center(landscape, edges.grades[j])
        a = -s_width(&landscape.worm, g).value
        b = u_width(&landscape.worm, g).value
        merges.items.push_back(Keyed(a if is_below(g) else b, j))
    sort_items(&merges)
    for step in merges.items:
        poll_at(step.item)
        kept, ended = roots_of(edges, step.item, parent.data())
        if kept == ended:
            continue
        if own[kept].span < own[ended].span:
            kept, ended = ended, kept
        parent[ended] = kept
        if step.key < 0:  # along the lower staircase
            a, b = max(own[kept].a, own[ended].a), max(own[kept].b, own[ended].b)
            own[kept] = Component(a, b, max(own[kept].span, min(a, b, -step.key)))
        own[ended].span = min(own[ended].span, step.key)
    for j in range(size_of(&chains.cells)):
        if own[j].span > landscape.to_beat:
            widest.items.push_back(Keyed(-own[j].span, j))
    sort_items(&widest)
    cycles.clear()
    cycles.resize(min(n_wanted, widest.items.size()))
    for j in range(<int>cycles.size()):
        cycles[0][j].push_back(widest.items[j].item)
    return 0
