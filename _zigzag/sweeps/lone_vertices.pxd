"""Lower bounds on the widths of H0, from vertices that are still isolated.

Until its first edge enters, a vertex is a component. So if k vertices stay isolated
over a worm, the rank over it is at least k. In a large graph this often gives the k-th
width exactly.
"""

from libcpp.vector cimport vector

from ..structures.interrupt cimport poll_at
from .crests cimport Crest
from .frame cimport Centers, Place, u_at
from .lanes cimport LANES, Lanes, Row, least


cdef struct Vertex:
    Place grade
    Crest alone_until  # at or below the crest of each of its edges


cdef inline short lone_width(Vertex v, short x, short y, short ell) noexcept nogil:
    cdef short ends = 2 * min(<short>(x - v.grade.x), <short>(y - v.grade.y))
    return min(ends, u_at(v.alone_until, x, y, ell))


cdef inline bint beats(Row out, Centers* centers, Vertex v, Row last) noexcept nogil:
    """Write the lone widths. Return whether any is above `last`."""
    cdef short is_above = 0
    cdef int i
    for i in range(LANES):
        out[i] = lone_width(v, centers.x.at[i], centers.y.at[i], centers.ell)
        is_above |= -<short>(out[i] > last[i])
    return is_above != 0


cdef inline void keep_wider(Row kept, Row offered) noexcept nogil:
    cdef short old
    cdef int i
    for i in range(LANES):
        old = kept[i]
        kept[i], offered[i] = max(old, offered[i]), min(old, offered[i])


cdef inline void merge_widths(vector[Lanes]* widths, Row offered) noexcept nogil:
    """Insert `offered` into the decreasing widths. It gets the one that drops out."""
    cdef size_t k
    for k in range(widths.size()):
        keep_wider(widths[0][k].at, offered)


cdef inline int rank_lone_widths(
    const vector[Vertex]& vertices, Centers* centers, vector[Lanes]* widths
) except -1 nogil:
    cdef short* last = widths.back().at
    cdef short ends, time, to_beat = least(last)
    cdef Lanes offered
    cdef size_t i
    cdef Vertex v
    for i in range(vertices.size()):
        poll_at(i)
        v = vertices[i]
        ends = 2 * min(centers.top.x - v.grade.x, centers.top.y - v.grade.y)
        time = u_at(v.alone_until, centers.bottom.x, centers.bottom.y, centers.ell)
        if min(ends, time) > to_beat and beats(offered.at, centers, v, last):
            merge_widths(widths, offered.at)
            to_beat = least(last)
    return 0
