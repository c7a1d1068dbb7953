"""Alpha complexes, with the simplices that gudhi gives, and in its order.

The points must be distinct and sorted, fewer than 2**21, and in 1 to 3 dimensions.
Their coordinates must be multiples of 2**-160, and their distances below 4.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ..structures.interrupt cimport poll_at
from .dictionary cimport Dictionary, as_arrays, list_simplices
from .exact cimport Determinant
from .geometry cimport Vector, difference, dot, is_obtuse, orientation
from .kd_order cimport Leaf, sort_by_boxes
from .spheres cimport find_center, find_normal, triangle_squared_radius
from .torus cimport POINT, Copies, Site, keep_central, list_faces
from .triangulation cimport Triangulation, begin_triangulation, insert_point

import numpy as np


def spanning_points(const double[:, ::1] points):
    """The indices of as many affinely independent points as there are, up to d + 1."""
    cdef int point, d = <int>points.shape[1]
    cdef const double* corners[4]
    cdef Determinant work
    cdef vector[int] found
    cdef Vector normal
    with nogil:
        for point in range(<int>points.shape[0]):
            poll_at(point)
            corners[found.size()] = &points[point, 0]
            if found.size() == 2:
                find_normal(&work, d, corners, &normal)
                if dot(normal, normal) == 0:
                    continue
            elif found.size() == 3 and orientation(&work, 3, corners) == 0:
                continue
            found.push_back(point)
            if <int>found.size() > d:
                break
    return found


cdef int triangulate(
    Triangulation* T, const double[:, ::1] points, vector[int]& corners, size_t most
) except -1 nogil:
    """Insert the points in rounds, each eight times as dense as the last.

    Return False if that makes more than `most` cells.
    """
    cdef int point, previous = corners[0], n_points = <int>points.shape[0]
    cdef size_t i, n_corners = 0, stride = 1
    cdef vector[Leaf] order
    begin_triangulation(T, <int>points.shape[1], &points[0, 0], n_points, &corners[0])
    # About the number of cells for uniform points. The vector grows if need be.
    T.cells.reserve((7 if T.dimension == 3 else 2) * <size_t>n_points + 64)
    order.reserve(n_points)
    for point in range(n_points):
        if n_corners < corners.size() and point == corners[n_corners]:
            n_corners += 1
        else:
            order.push_back(Leaf(0, point))
    sort_by_boxes(T.points, T.dimension, order.data(), order.size(), 4)
    while 8 * stride <= order.size():
        stride *= 8
    while stride:
        for i in range(1, order.size() // stride + 1):
            poll_at(i)
            if i % 8:
                point = order[i * stride - 1].second
                insert_point(T, point, previous)
                previous = point
            if T.cells.size() > most:
                return False
        stride //= 8
    return True


def delaunay_simplices(const double[:, ::1] points, vector[int] corners, size_t most):
    """The vertices and the boundary, or None for more than `most` cells.

    `corners` are the d + 1 `spanning_points`. The boundary is as `index_simplices`
    gives it.
    """
    cdef Triangulation T
    cdef Dictionary simplices
    with nogil:
        if triangulate(&T, points, corners, most):
            list_simplices(&T, &simplices)
    return None if simplices.tails.empty() else as_arrays(&simplices)


def torus_simplices(
    const double[:, ::1] points,
    vector[int] corners,
    size_t most,
    const Site[::1] sites,
    const int[:, ::1] offsets,
    const double[:, ::1] fractions,
    const double[:, ::1] duals,
    const double[::1] margins,
):
    """Triangulate the torus, from copies of its points, which are as in `Copies`.

    Return None for more than `most` cells. If the margins are too small, return a
    length that the copies may need to reach beyond the cell. Otherwise return the sites
    that have an offset, and for each dimension from 1 up, its simplices' corners and
    faces. A corner is a point, or counts on from the points among those sites.
    """
    cdef int k, d = <int>points.shape[1], n_faces = 0
    cdef Triangulation T
    cdef Copies copies
    cdef vector[vector[Site]] names = vector[vector[Site]](d + 1)
    cdef vector[vector[int]] faces = vector[vector[int]](d + 1)
    cdef double reach = -1
    copies.sites, copies.offsets = &sites[0], &offsets[0, 0]
    copies.fractions = &fractions[0, 0]
    for k in range(d):
        copies.margins[k] = margins[k]
        copies.duals[k] = Vector(duals[k, 0], duals[k, 1], duals[k, d - 1] * (d - 2))
    with nogil:
        if triangulate(&T, points, corners, most):
            reach = keep_central(&T, &copies, &names[d])
            n_faces = list_faces(&names[d], d + 1, &names[d - 1], &faces[d])
    if reach < 0:
        return None
    # All are simplices of the torus, so they fill it if each face has two sides.
    if n_faces == 0 or 2 * <size_t>n_faces != faces[d].size():
        return reach
    if d == 3:
        with nogil:
            list_faces(&names[2], 3, &names[1], &faces[2])

    cdef unordered_map[Site, int64_t] numbers
    cdef vector[Site] moved
    cdef size_t i
    cdef Site site
    cdef int64_t[::1] own
    cdef int[::1] own_faces
    tables = []
    for k in range(1, d + 1):
        tables.append(
            (np.empty(names[k].size(), np.int64), np.empty(names[k].size(), np.intc))
        )
        own, own_faces = tables[k - 1]
        with nogil:
            for i in range(names[k].size()):
                poll_at(i)
                site = own[i] = names[k][i]
                own_faces[i] = faces[k][i] if k > 1 else names[1][i ^ 1] & POINT
                if site != site & POINT:
                    if numbers.count(site) == 0:
                        numbers[site] = fractions.shape[0] + moved.size()
                        moved.push_back(site)
                    own[i] = numbers[site]
    return np.array(moved, dtype=np.int64), tables


cdef double measure_triangle(
    Determinant* work, int d, const double** corners, char* is_attached
) except -1 nogil:
    """Return the squared radius, and flag each face whose own sphere is not empty."""
    cdef int j
    for j in range(3):
        is_attached[j] = is_obtuse(
            work, d, corners[(j + 1) % 3], corners[j], corners[(j + 2) % 3]
        )
    return triangle_squared_radius(work, d, corners)


cdef double measure_tetrahedron(
    Determinant* work, const double** corners, char* is_attached
) except -1 nogil:
    """Return the squared radius, and flag each face that the centre lies beyond."""
    cdef Vector center, normal
    cdef const double* face[3]
    cdef int i, j, sign = find_center(work, corners, &center)
    cdef double height
    for j in range(4):
        for i in range(3):
            face[i] = corners[i + (i >= j)]
        find_normal(work, 3, face, &normal)
        height = dot(normal, center) - dot(normal, difference(3, face[0], corners[0]))
        is_attached[j] = sign * height > 0
        sign = -sign
    return dot(center, center)


def squared_alpha_radii(
    const double[:, ::1] points,
    const int64_t[::1] vertices,
    const int[::1] dimensions,
    const int64_t[::1] start,
    const int[::1] faces,
):
    """The squared radius of each simplex's smallest empty circumsphere.

    Cofaces must all precede their faces, or all follow them.
    """
    result = np.full(dimensions.shape[0], INFINITY)
    cdef double[::1] radii = result
    cdef int j, k, face, d = <int>points.shape[1]
    cdef bint is_rising = dimensions[0] == 0
    cdef Py_ssize_t i, simplex, first_vertex, n_read = 0
    cdef const double* corners[4]
    cdef vector[char] is_attached
    cdef char[4] attaches
    cdef Determinant work
    cdef double own
    cdef Vector side
    with nogil:
        is_attached.resize(dimensions.shape[0])
        for i in range(dimensions.shape[0]):
            poll_at(i)
            simplex = dimensions.shape[0] - 1 - i if is_rising else i
            k = dimensions[simplex]
            first_vertex = vertices.shape[0] - n_read - k - 1 if is_rising else n_read
            n_read += k + 1
            for j in range(k + 1):
                corners[j] = &points[vertices[first_vertex + j], 0]
            if k == 3:
                own = measure_tetrahedron(&work, corners, attaches)
            elif k == 2:
                own = measure_triangle(&work, d, corners, attaches)
            else:
                side = difference(d, corners[0], corners[k])
                own = dot(side, side) / 4
            if not is_attached[simplex]:
                radii[simplex] = min(radii[simplex], own)
            for j in range(k + 1 if k > 1 else 0):
                face = faces[start[simplex] + j]
                radii[face] = min(radii[face], radii[simplex])
                is_attached[face] |= attaches[j]
    return result
