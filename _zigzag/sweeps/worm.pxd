"""The widths at which a worm's boundary passes a grade.

There are four: a for the worm's left end, b for its bottom end, s for its lower
staircase and u for its upper boundary. doc/algorithm.md has a table of them. Their
argument `g` is the grade minus the centre.

Every width is multiplied by 2 ell, which makes it a whole number on a grid. There s and
u carry an offset such that one floor at the very end gives the discrete worm's value.
Exact values are the same code with no offset and no floor.
"""

from ..structures.complex cimport Grade


cdef struct Worm:
    int ell
    bint squares    # the union of three squares, in place of the staircase for ell = 2
    double on_grid  # 1 or 0


# A width is linear in at most two coordinates; their origins give its gradient.
cdef struct Width:
    double value
    int x_origin  # a row of values, or -1
    int y_origin


cdef inline Width narrower(Width a, Width b) noexcept nogil:
    return b if b.value < a.value else a


cdef inline Width wider(Width a, Width b) noexcept nogil:
    return b if b.value > a.value else a


cdef inline double whole_steps(double width, int ell) noexcept nogil:
    """Undo the factor 2 ell, and round down."""
    # Adding 1.5 * 2**52 rounds to a whole number and, unlike floor, vectorizes.
    cdef double rounder = 6755399441055744.0
    return ((width - (ell - 0.5)) * (0.5 / ell) + rounder) - rounder


cdef inline Grade relative(Grade grade, double x, double y) noexcept nogil:
    return Grade(grade.x - x, grade.y - y, grade.x_origin, grade.y_origin)


cdef inline bint is_below(Grade g) noexcept nogil:
    """Whether the grade is at or below the centre."""
    return (g.x <= 0) & (g.y <= 0)


cdef inline Width a_width(Grade g) noexcept nogil:
    """The last width at which the worm's left end is right of the grade."""
    return Width(-2 * g.x, g.x_origin, -1)


cdef inline Width b_width(Grade g) noexcept nogil:
    """The last width at which the worm's bottom end is above the grade."""
    return Width(-2 * g.y, -1, g.y_origin)


cdef inline Width s_width(const Worm* worm, Grade g) noexcept nogil:
    """The last width at which the lower staircase is above the grade."""
    if worm.squares:
        return Width(-4 * min(g.x, g.y), -1, -1)
    return Width(worm.ell * (worm.on_grid - g.x - g.y), g.x_origin, g.y_origin)


cdef inline Width u_width(const Worm* worm, Grade g) noexcept nogil:
    """The last width at which no point of the worm is at or above the grade."""
    cdef Width u = wider(Width(2 * g.x, g.x_origin, -1), Width(2 * g.y, -1, g.y_origin))
    if not worm.squares:
        u = wider(u, Width(worm.ell * (g.x + g.y), g.x_origin, g.y_origin))
    elif g.x > 0 and g.y > 0:
        u.value *= 2
    u.value -= worm.on_grid
    return u
