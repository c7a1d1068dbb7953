"""Circumspheres, to about twelve digits however thin the simplex is."""

from .exact cimport LIFT, X, Y, Z, Determinant, exact_minor
from .geometry cimport Vector, difference, dot


cdef inline Vector cross(Vector a, Vector b) noexcept nogil:
    return Vector(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)


cdef inline bint is_accurate(double squared, double squared_bound) noexcept nogil:
    """Whether cancellation took at most four digits."""
    return squared > 1e-8 * squared_bound


cdef inline int find_normal(
    Determinant* work, int d, const double** corners, Vector* normal
) except -1 nogil:
    """Find a triangle's normal, of length twice its area. It is 0 only if that is."""
    cdef Vector a = difference(d, corners[1], corners[0])
    cdef Vector b = difference(d, corners[2], corners[0])
    normal[0] = cross(a, b)
    if not is_accurate(dot(normal[0], normal[0]), dot(a, a) * dot(b, b)):
        normal.z = exact_minor(work, d, corners + 1, corners[0], X | Y)
        if d == 3:
            normal.y = -exact_minor(work, d, corners + 1, corners[0], X | Z)
            normal.x = exact_minor(work, d, corners + 1, corners[0], Y | Z)
    return 0


cdef inline double triangle_squared_radius(
    Determinant* work, int d, const double** corners
) except -1 nogil:
    cdef double product = 1
    cdef Vector side, normal
    cdef int i
    for i in range(3):
        side = difference(d, corners[i], corners[(i + 1) % 3])
        product *= dot(side, side)
    find_normal(work, d, corners, &normal)
    return product / (4 * dot(normal, normal))


cdef inline int find_center(
    Determinant* work, const double** corners, Vector* center
) except -2 nogil:
    """Find a tetrahedron's circumcentre, relative to its first corner.

    Return the tetrahedron's orientation.
    """
    cdef Vector a = difference(3, corners[1], corners[0])
    cdef Vector b = difference(3, corners[2], corners[0])
    cdef Vector c = difference(3, corners[3], corners[0])
    cdef Vector bc = cross(b, c), ca = cross(c, a), ab = cross(a, b)
    cdef Vector lifts = Vector(dot(a, a), dot(b, b), dot(c, c))
    cdef double volume = dot(a, bc)
    if is_accurate(volume * volume, lifts.x * lifts.y * lifts.z):
        center.x = dot(lifts, Vector(bc.x, ca.x, ab.x))
        center.y = dot(lifts, Vector(bc.y, ca.y, ab.y))
        center.z = dot(lifts, Vector(bc.z, ca.z, ab.z))
    else:
        volume = exact_minor(work, 3, corners + 1, corners[0], X | Y | Z)
        center.x = exact_minor(work, 3, corners + 1, corners[0], LIFT | Y | Z)
        center.y = -exact_minor(work, 3, corners + 1, corners[0], LIFT | X | Z)
        center.z = exact_minor(work, 3, corners + 1, corners[0], LIFT | X | Y)
    center[0] = Vector(
        center.x / (2 * volume), center.y / (2 * volume), center.z / (2 * volume)
    )
    return 1 if volume > 0 else -1


cdef inline int find_planar_center(
    Determinant* work, const double** corners, Vector* center
) except -1 nogil:
    """Find a triangle's circumcentre in the plane, relative to its first corner."""
    cdef Vector a = difference(2, corners[1], corners[0])
    cdef Vector b = difference(2, corners[2], corners[0])
    cdef Vector normal
    find_normal(work, 2, corners, &normal)
    center.x = (dot(a, a) * b.y - dot(b, b) * a.y) / (2 * normal.z)
    center.y = (dot(b, b) * a.x - dot(a, a) * b.x) / (2 * normal.z)
    center.z = 0
    return 0
