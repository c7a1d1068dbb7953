"""GRIL of a free module, such as the homology of the top dimension.

Its rank over a worm is the Betti number at the single point p - (ell d, ell d),
which slides down the diagonal through p. So the table holds, for each diagonal
that has a centre, the k generators that it meets first.
"""

from libcpp.vector cimport vector

from .chains cimport Grade
from .landscape cimport Landscape, offer
from .worm cimport a_width, b_width, narrower, relative


cdef inline double entry(Grade grade, double offset) noexcept nogil:
    """The y from which the diagonal x - y = offset is at or above the grade."""
    return max(grade.x - offset, grade.y)


cdef int read_betti_table(
    const vector[Grade]& generators, Landscape* landscape
) except -1 nogil:
    cdef int depth = min(landscape.k_max, <int>generators.size())
    cdef vector[Grade] table
    cdef size_t center, first, slot, i
    cdef double x, y
    cdef Grade g
    for center in range(landscape.n_centers):
        x, y = landscape.x[center], landscape.y[center]
        first = <size_t>landscape.diagonal_of[center] * depth
        if first == table.size():
            for i in range(generators.size()):
                g = generators[i]
                if table.size() < first + depth:
                    table.push_back(g)
                elif entry(g, x - y) >= entry(table.back(), x - y):
                    continue
                slot = table.size() - 1
                while slot > first and entry(table[slot - 1], x - y) > entry(g, x - y):
                    table[slot] = table[slot - 1]
                    slot -= 1
                table[slot] = g
        for slot in range(first, first + depth):
            g = relative(table[slot], x, y)
            if g.x >= 0 or g.y >= 0:
                break
            offer(landscape, center, narrower(a_width(g), b_width(g)))
    return 0
