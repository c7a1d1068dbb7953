"""Function-Delaunay complexes, of points inserted in their given order.

The points must be distinct, in 1 to 3 dimensions, and as `exact` needs them.
"""

from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort, unique
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..structures.columns cimport refill
from ..structures.interrupt cimport poll, poll_at
from .geometry cimport inner_squared_radius
from .kd_order cimport Leaf, sort_by_boxes
from .simplex_list cimport SimplexList, append_simplex, as_arrays
from .triangulation cimport (
    Triangulation,
    begin_triangulation,
    insert_point,
    vertices_from,
)

import numpy as np

# Up to four vertices, each plus 1, in 32 bits; so faces sort before their cofaces.
ctypedef pair[uint64_t, uint64_t] Packed


cdef int link_near(Leaf* box, size_t size, int* near) noexcept nogil:
    """Set `near` to an earlier point from the smallest k-d box that has one.

    Return the box's earliest point, which gets none. Walks that start from `near` are
    short on average, in any order of points.
    """
    if size == 1:
        return box[0].second
    cdef int left = link_near(box, size // 2, near)
    cdef int right = link_near(box + size // 2, size - size // 2, near)
    near[max(left, right)] = min(left, right)
    return min(left, right)


cdef int prepare(
    Triangulation* T, const double[:, ::1] points, vector[int]* near
) except -1 nogil:
    """Start the triangulation, and choose where the walk to each point will begin."""
    cdef int point, n_points = <int>points.shape[0], d = <int>points.shape[1]
    cdef int[4] corners = [0, 1, 2, 3]
    cdef vector[Leaf] box
    begin_triangulation(T, d, &points[0, 0], n_points, corners)
    refill(near, n_points, 0)
    for point in range(d + 1, n_points):
        box.push_back(Leaf(0, point))
    sort_by_boxes(T.points, d, box.data(), box.size(), 2)
    return link_near(box.data(), box.size(), near.data())


cdef int list_faces(Triangulation* T, vector[Packed]* faces) except -1 nogil:
    """List the faces of the destroyed cells that avoid the enclosing simplex.

    The empty face is included, since its cone is the new vertex.
    """
    cdef int old, i, chosen, size, n_enclosing = T.dimension + 1
    cdef int[4] own
    cdef uint64_t high, low
    faces.clear()
    for old in T.cavity:
        size = vertices_from(&T.cells[old], n_enclosing, n_enclosing, own)
        for chosen in range(1 << size):
            high = low = 0
            for i in range(size):
                if chosen >> i & 1:
                    high, low = high << 32 | low >> 32, low << 32 | <uint64_t>own[i] + 1
            faces.push_back(Packed(high, low))
    sort(faces.begin(), faces.end())
    faces.erase(unique(faces.begin(), faces.end()), faces.end())
    return 0


cdef int append_cone(SimplexList* found, Packed face, int apex) except -1 nogil:
    cdef int[5] vertices
    cdef int first = 4
    vertices[first] = apex
    while face.second:
        first -= 1
        vertices[first] = <int>(face.second & 0xFFFFFFFFULL) - 1
        face = Packed(face.first >> 32, face.first << 32 | face.second >> 32)
    return append_simplex(found, &vertices[first], 5 - first)


def function_delaunay(const double[:, ::1] points, size_t most):
    """Each point, joined to all faces of the cells that it destroys.

    The first d + 1 points must enclose the others, and take no part: vertex 0 is the
    one after them. Return the sizes and the vertices, with faces before their
    cofaces; or None for more than `most` simplices.
    """
    cdef Triangulation T
    cdef SimplexList found
    cdef vector[int] near
    cdef vector[Packed] faces
    cdef Packed face
    cdef int point, n_enclosing = <int>points.shape[1] + 1
    with nogil:
        prepare(&T, points, &near)
        for point in range(n_enclosing, <int>points.shape[0]):
            poll()
            insert_point(&T, point, near[point])
            list_faces(&T, &faces)
            for face in faces:
                append_cone(&found, face, point - n_enclosing)
            if found.sizes.size() > most:
                break
    return None if found.sizes.size() > most else as_arrays(&found)


def enclosing_radii(
    const double[:, ::1] points,
    const int64_t[::1] vertices,
    const int[::1] dimensions,
    const int[::1] faces,
):
    """The radius of each simplex's smallest enclosing ball. Faces must come first."""
    result = np.zeros(dimensions.shape[0])
    cdef double[::1] radii = result
    cdef const double* corners[4]
    cdef int i, k, d = <int>points.shape[1]
    cdef Py_ssize_t simplex, first_vertex = 0, first_face = 0
    with nogil:
        for simplex in range(dimensions.shape[0]):
            poll_at(simplex)
            k = dimensions[simplex]
            if 0 < k <= d:
                for i in range(k + 1):
                    corners[i] = &points[vertices[first_vertex + i], 0]
                radii[simplex] = sqrt(max(inner_squared_radius(d, corners, k), 0))
            first_vertex += k + 1
            if k > 0:
                for i in range(k + 1):
                    radii[simplex] = max(radii[simplex], radii[faces[first_face + i]])
                first_face += k + 1
    return result
