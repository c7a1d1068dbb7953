"""Exact predicates and enclosing balls, in 1 to 3 dimensions.

A predicate is evaluated in floating point, and again exactly only if the result is
within its rounding error of 0.
"""

from libc.math cimport fabs

from .exact cimport LIFT, X, Determinant, exact_dot, exact_minor


cdef struct Vector:
    double x, y, z  # those beyond the dimension are 0


cdef inline Vector difference(int d, const double* a, const double* b) noexcept nogil:
    return Vector(a[0] - b[0], a[1] - b[1] if d > 1 else 0, a[2] - b[2] if d > 2 else 0)


cdef inline double dot(Vector a, Vector b) noexcept nogil:
    return a.x * b.x + a.y * b.y + a.z * b.z


cdef inline double taxicab(Vector a) noexcept nogil:
    return fabs(a.x) + fabs(a.y) + fabs(a.z)


cdef inline double determinant(int d, Vector* a, Vector* b, Vector* c) noexcept nogil:
    """The determinant of the first d vectors. The others are not read."""
    if d == 1:
        return a.x
    if d == 2:
        return a.x * b.y - a.y * b.x
    return (
        a.z * (b.x * c.y - b.y * c.x)
        - b.z * (a.x * c.y - a.y * c.x)
        + c.z * (a.x * b.y - a.y * b.x)
    )


cdef inline bint is_certain(double value, double bound) noexcept nogil:
    # `bound` is at least the sum of the terms' sizes; each is rounded under 20 times.
    return fabs(value) > 1e-14 * bound


cdef inline int sign_of(double value) noexcept nogil:
    return (value > 0) - (value < 0)


cdef inline int coordinates(int d) noexcept nogil:
    return (X << d) - X


cdef inline int is_obtuse(
    Determinant* work, int d, const double* a, const double* apex, const double* b
) except -1 nogil:
    """Whether the angle at the apex is at least a right angle.

    The apex is then in the closed ball that has the diameter ab.
    """
    cdef Vector u = difference(d, a, apex), v = difference(d, b, apex)
    if is_certain(dot(u, v), taxicab(u) * taxicab(v)):
        return dot(u, v) < 0
    return exact_dot(work, d, a, b, apex) <= 0


cdef inline int orientation(
    Determinant* work, int d, const double** corners
) except -2 nogil:
    """The sign of the volume of a simplex."""
    cdef Vector[3] sides
    cdef double volume, bound = 1
    cdef int i
    for i in range(d):
        sides[i] = difference(d, corners[i + 1], corners[0])
        bound *= taxicab(sides[i])
    volume = determinant(d, &sides[0], &sides[1], &sides[2])
    if not is_certain(volume, bound):
        volume = exact_minor(work, d, corners + 1, corners[0], coordinates(d))
    return sign_of(volume)


cdef inline int in_sphere(
    Determinant* work, int d, const double** corners, const double* point
) except -2 nogil:
    """1 inside the sphere through a positive simplex, 0 on it, and -1 outside."""
    cdef Vector[4] v
    cdef double depth, product = 1, total = 0
    cdef int i
    for i in range(d + 1):
        v[i] = difference(d, corners[i], point)
        product *= taxicab(v[i])
        total += taxicab(v[i])
    depth = dot(v[0], v[0]) * determinant(d, &v[1], &v[2], &v[3])
    depth -= dot(v[1], v[1]) * determinant(d, &v[0], &v[2], &v[3])
    if d > 1:
        depth += dot(v[2], v[2]) * determinant(d, &v[0], &v[1], &v[3])
    if d > 2:
        depth -= dot(v[3], v[3]) * determinant(d, &v[0], &v[1], &v[2])
    if not is_certain(depth, product * total):
        depth = exact_minor(work, d, corners, point, LIFT | coordinates(d))
    return sign_of(depth)


cdef inline double inner_squared_radius(
    int d, const double** corners, int k
) noexcept nogil:
    """A k-simplex's squared circumradius if it contains its circumcentre, or else 0.

    It is taken as the corners' variance under the centre's barycentric weights. No
    weights give more than the smallest enclosing ball, so a sliver, whose weights
    are mostly rounding error, does no harm.
    """
    cdef Vector[3] sides
    cdef Vector[3] gram
    cdef Vector halves, column
    cdef Vector center = Vector(0, 0, 0)
    cdef double weight, volume, total = 0, moment = 0
    cdef int i
    for i in range(3):
        sides[i] = difference(d, corners[i + 1 if i < k else 0], corners[0])
    for i in range(3):
        gram[i] = Vector(
            dot(sides[i], sides[0]), dot(sides[i], sides[1]), dot(sides[i], sides[2])
        )
    halves = Vector(gram[0].x / 2, gram[1].y / 2, gram[2].z / 2)
    volume = determinant(k, &gram[0], &gram[1], &gram[2])
    if volume <= 0:
        return 0
    for i in range(k):  # Cramer's rule
        column, gram[i] = gram[i], halves
        weight = determinant(k, &gram[0], &gram[1], &gram[2]) / volume
        gram[i] = column
        total += weight
        if weight < 0 or total > 1:
            return 0
        moment += weight * dot(sides[i], sides[i])
        center.x += weight * sides[i].x
        center.y += weight * sides[i].y
        center.z += weight * sides[i].z
    return moment - dot(center, center)
