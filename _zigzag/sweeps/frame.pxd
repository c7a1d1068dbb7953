"""Grades and widths in 16 bits. The widths are those of worm.pxd, on a grid."""

from ..structures.complex cimport Grade
from .crests cimport Crest
from .landscape cimport Landscape
from .lanes cimport LANES, LARGEST, Lanes, Row


# A square that holds all centres, and all grades that can matter.
cdef struct Frame:
    double x
    double y
    double side


# A grade, in grid steps from the corner of the frame.
cdef struct Place:
    short x
    short y


# The centres of one tile, each in its own lane.
cdef struct Centers:
    Lanes x
    Lanes y
    Place top  # their join: no lane has a smaller u or a larger s, a or b
    Place bottom  # their meet
    short ell


cdef inline Grade meet(Grade a, Grade b) noexcept nogil:
    return Grade(min(a.x, b.x), min(a.y, b.y), -1, -1)


cdef inline Frame find_frame(Grade lowest, Landscape* landscape) noexcept nogil:
    cdef double x = min(landscape.x_min, lowest.x), y = min(landscape.y_min, lowest.y)
    # A worm reaches no farther above its centre than below.
    return Frame(x, y, 2 * max(landscape.x_max - x, landscape.y_max - y) + 2)


cdef inline bint widths_fit(Frame frame, int ell) noexcept nogil:
    return ell * (2 * frame.side + 2) < LARGEST


cdef inline Place place(Frame frame, Grade grade) noexcept nogil:
    return Place(
        <short>min(grade.x - frame.x, frame.side),
        <short>min(grade.y - frame.y, frame.side),
    )


cdef inline Crest crest_of(Place grade) noexcept nogil:
    return Crest(grade.x, grade.y, grade.x + grade.y, False)


cdef inline short u_at(Crest crest, short x, short y, short ell) noexcept nogil:
    cdef short ends = 2 * max(<short>(crest.x - x), <short>(crest.y - y))
    return max(ends, <short>(ell * (crest.sum - x - y))) - 1


cdef inline short s_at(Crest crest, short x, short y, short ell) noexcept nogil:
    return ell * (1 - crest.sum + x + y)


cdef inline short least_u(Centers* centers, Crest crest) noexcept nogil:
    return u_at(crest, centers.top.x, centers.top.y, centers.ell)


cdef inline short greatest_s(Centers* centers, Crest crest) noexcept nogil:
    return s_at(crest, centers.top.x, centers.top.y, centers.ell)


cdef inline void minus_u_widths(Row out, Centers* centers, Crest crest) noexcept nogil:
    cdef int i
    for i in range(LANES):
        out[i] = -u_at(crest, centers.x.at[i], centers.y.at[i], centers.ell)


cdef inline void gated_s_widths(
    Row out, Centers* centers, Crest crest, Row gate
) noexcept nogil:
    """s where u is below the gate, and 0 elsewhere."""
    cdef short s, u
    cdef int i
    for i in range(LANES):
        s = s_at(crest, centers.x.at[i], centers.y.at[i], centers.ell)
        u = u_at(crest, centers.x.at[i], centers.y.at[i], centers.ell)
        out[i] = s if u < gate[i] else 0


cdef inline void end_widths(
    Row out, Row centers, short grade, Row gate
) noexcept nogil:
    """The width a or b, from one coordinate, raised to at least the gate less 1."""
    cdef int i
    for i in range(LANES):
        out[i] = max(<short>(2 * (centers[i] - grade)), <short>(gate[i] - 1))
