"""GRIL of a free module, such as the homology of the top dimension.

Its rank over a worm is the Betti number at the single point p - (ell d, ell d),
which slides down the diagonal through p. So the table holds, for each diagonal
that has a centre, the k generators that it meets first.
"""

from libc.math cimport INFINITY
from libcpp.vector cimport vector

from ..structures.complex cimport Grade
from ..structures.graph cimport GROUND, Graph
from ..structures.interrupt cimport poll
from .landscape cimport Landscape, is_pooled, pool_width, put_origins
from .worm cimport a_width, b_width, narrower, relative


cdef inline double entry(Grade grade, double offset) noexcept nogil:
    """The y from which the diagonal x - y = offset is at or above the grade."""
    return max(grade.x - offset, grade.y)


cdef int add_diagonal(
    vector[Grade]* table, Graph* graph, double offset, size_t depth
) except -1 nogil:
    """Append the first `depth` generators that the diagonal meets, in that order."""
    cdef Grade* generators = graph.vertices.data()
    cdef size_t i, slot, first = table.size()
    cdef double y, last = INFINITY
    if graph.vertices.size() > 1000:
        poll()
    for i in range(GROUND + 1, graph.vertices.size()):
        y = entry(generators[i], offset)
        if table.size() < first + depth:
            table.push_back(generators[i])
        elif generators[i].x - offset >= last:
            break  # the generators are sorted by x
        elif y >= last:
            continue
        slot = table.size() - 1
        while slot > first and entry(table[0][slot - 1], offset) > y:
            table[0][slot] = table[0][slot - 1]
            slot -= 1
        table[0][slot] = generators[i]
        last = entry(table.back(), offset)
    return 0


cdef int pool_generators(Graph* graph, Landscape* landscape) except -1 nogil:
    cdef size_t center, i
    cdef Grade g
    for center in range(landscape.n_centers):
        if graph.vertices.size() > 1000:
            poll()
        for i in range(GROUND + 1, graph.vertices.size()):
            g = relative(graph.vertices[i], landscape.x[center], landscape.y[center])
            if g.x >= 0:
                break  # the generators are sorted by x
            if g.y < 0:
                pool_width(landscape, center, narrower(a_width(g), b_width(g)))
    return 0


cdef int read_betti_table(Graph* graph, Landscape* landscape) except -1 nogil:
    """Fill an empty landscape, from a graph with no edges."""
    cdef size_t depth = min(<size_t>landscape.k_max, graph.vertices.size() - 1)
    cdef size_t center, first, k, n_centers = landscape.n_centers
    cdef bint with_origins = not landscape.origins.empty()
    cdef double* widths = landscape.widths.data()
    cdef vector[Grade] table
    cdef double x, y, width
    cdef Grade g
    if is_pooled(landscape):
        pool_generators(graph, landscape)
    for center in range(n_centers):
        x, y = landscape.x[center], landscape.y[center]
        first = landscape.diagonal_of[center] * depth
        if first == table.size():
            add_diagonal(&table, graph, x - y, depth)
        width = INFINITY
        for k in range(depth):
            g = relative(table[first + k], x, y)
            # Rounding must not let a width pass the one before it.
            width = min(a_width(g).value, b_width(g).value, width)
            if width <= 0:
                break
            widths[k * n_centers + center] = width
            if with_origins:
                put_origins(
                    landscape, k * n_centers + center, narrower(a_width(g), b_width(g))
                )
    return 0
