"""From a triangulation of copies of the points, to one of the torus.

A *site* is a point and a whole offset along each lattice vector, packed in one number
so that offsets subtract. A simplex is named by its sites, moved so that the first has
no offset. The copies are sorted, and moving keeps that order, so it has one name.
"""

from libc.math cimport fabs, floor, sqrt
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..structures.columns cimport refill
from ..structures.interrupt cimport poll_at
from .dictionary cimport is_inner
from .geometry cimport Vector, dot
from .spheres cimport find_center, find_planar_center
from .triangulation cimport Cell, Triangulation, vertices_from

# The point is in the low bits.
ctypedef int64_t Site
cdef enum:
    POINT = (1 << 24) - 1


cdef struct Copies:
    const Site* sites
    const int* offsets       # by (copy, axis)
    const double* fractions  # by (point, axis): where it is in the cell, from 0 to 1
    Vector[3] duals          # whose products with a vector are its fractions
    double[3] margins        # how far beyond the cell they go, in fractions


cdef inline int add_name(
    vector[Site]* names, const Site* sites, int size
) except -1 nogil:
    cdef int i
    for i in range(size):
        names.push_back(sites[i] - (sites[0] & ~<Site>POINT))
    return 0


cdef inline double keep_central(
    Triangulation* T, Copies* copies, vector[Site]* kept
) except -1 nogil:
    """Name the top simplices whose circumcentre is in the cell.

    Leave out those whose ball goes past the copies, as it may not be empty. Return how
    far beyond the cell any of the balls reaches.
    """
    cdef int index, i, d = T.dimension
    cdef int[4] own
    cdef Site[4] sites
    cdef const double* corners[4]
    cdef Cell* cell
    cdef Vector center
    cdef double[3] at
    cdef double density, beyond, farthest = 0
    cdef bint is_kept
    for index in range(<int>T.cells.size()):
        poll_at(index)
        cell = &T.cells[index]
        if cell.is_gone or not is_inner(cell, d + 1):
            continue
        for i in range(vertices_from(cell, d + 1, 0, own)):
            corners[i], sites[i] = T.points + d * <size_t>own[i], copies.sites[own[i]]
        if d == 3:
            find_center(&T.work, corners, &center)
        else:
            find_planar_center(&T.work, corners, &center)
        # The sum is rounded alike for all translates, so exactly one of them is kept.
        is_kept = True
        for i in range(d):
            at[i] = copies.fractions[d * (sites[0] & POINT) + i]
            at[i] += dot(center, copies.duals[i])
            is_kept &= floor(at[i]) == -copies.offsets[d * own[0] + i]
        for i in range(d if is_kept else 0):
            density = sqrt(dot(copies.duals[i], copies.duals[i]))
            beyond = fabs(at[i] - floor(at[i]) - 0.5) - 0.5
            beyond += 1.001 * sqrt(dot(center, center)) * density
            if beyond >= copies.margins[i]:
                is_kept, farthest = False, max(farthest, beyond / density)
        if is_kept:
            add_name(kept, sites, d + 1)
    return farthest


cdef inline int list_faces(
    vector[Site]* simplices, int size, vector[Site]* found, vector[int]* faces
) except -1 nogil:
    """Name each face once. `faces` gets the index of each simplex's j-th face."""
    cdef size_t slot, n_slots = 64, simplex, n_simplices = simplices.size() // size
    cdef int i, j, n_found = 0, width = size - 1
    cdef vector[int] slots
    cdef Site[3] sites
    cdef Site* name
    cdef uint64_t code
    while n_slots < n_simplices * size + 1:
        n_slots *= 2
    refill(&slots, n_slots, -1)
    found.reserve(n_simplices * size)
    faces.reserve(n_simplices * size)
    for simplex in range(n_simplices):
        poll_at(simplex)
        for j in range(size):
            for i in range(width):
                sites[i] = simplices[0][simplex * size + i + (i >= j)]
            add_name(found, sites, width)
            name, code = found.data() + <size_t>n_found * width, 0
            for i in range(width):
                code = (code + <uint64_t>name[i]) * 0x9E3779B97F4A7C15ULL
                code ^= code >> 32
            slot = code & (n_slots - 1)
            while slots[slot] >= 0 and not are_equal(
                found.data() + <size_t>slots[slot] * width, name, width
            ):
                slot = (slot + 1) & (n_slots - 1)
            if slots[slot] < 0:
                slots[slot] = n_found
                n_found += 1
            found.resize(<size_t>n_found * width)
            faces.push_back(slots[slot])
    return n_found


cdef inline bint are_equal(const Site* a, const Site* b, int size) noexcept nogil:
    return a[0] == b[0] and a[1] == b[1] and a[size - 1] == b[size - 1]
