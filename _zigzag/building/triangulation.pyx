"""A Delaunay triangulation that grows a point at a time, after Bowyer and Watson.

Each point has an infinitesimal weight, far lower than those of lower numbers (Devillers
and Teillaud 2011). So there is one result, in whatever order the points go in, and
however many of them share a sphere or a plane.
"""

from ..structures.columns cimport refill
from ..structures.interrupt cimport poll_at
from .geometry cimport in_sphere, orientation


cdef inline int position(const int* items, int size, int item) noexcept nogil:
    cdef int i
    for i in range(size):
        if items[i] == item:
            return i
    return -1


cdef inline const double* place(Triangulation* T, int point) noexcept nogil:
    return T.points + T.dimension * <size_t>point


cdef inline int side(Triangulation* T, Cell* cell, int i, int point) except -2 nogil:
    """The orientation of the cell with the point for its vertex i."""
    cdef const double* corners[4]
    cdef int j
    for j in range(T.dimension + 1):
        corners[j] = place(T, point if j == i else cell.vertices[j])
    return orientation(&T.work, T.dimension, corners)


cdef int begin_triangulation(
    Triangulation* T, int dimension, const double* points, int n_points, int* corners
) except -1 nogil:
    """Start from `dimension + 1` points, which must not be flat."""
    cdef Cell inner, outer
    cdef int i, j, size = dimension + 1
    T.dimension, T.points = dimension, points
    refill(&T.cell_at, n_points, 0)
    inner.met_by, inner.is_gone = -1, False
    for i in range(4):
        inner.vertices[i], inner.neighbors[i] = corners[min(i, dimension)], 1 + i
    if side(T, &inner, 0, corners[0]) < 0:
        inner.vertices[0], inner.vertices[1] = corners[1], corners[0]
    T.cells.push_back(inner)
    for i in range(size):
        outer, j = inner, (i + 1) % size
        outer.vertices[i], outer.vertices[j] = inner.vertices[j], INFINITE
        outer.neighbors[i], outer.neighbors[j] = inner.neighbors[j], 0
        T.cells.push_back(outer)
    return 0


cdef int locate(Triangulation* T, int point, int current) except -1 nogil:
    """Walk to a cell that holds the point, or to an outer one that faces it."""
    cdef int i, previous = -1, size = T.dimension + 1
    cdef Cell* cell = &T.cells[current]
    i = position(cell.vertices, size, INFINITE)
    if i >= 0:
        current = cell.neighbors[i]
    while True:
        cell = &T.cells[current]
        if position(cell.vertices, size, INFINITE) >= 0:
            return current
        for i in range(size):
            if cell.neighbors[i] != previous and side(T, cell, i, point) < 0:
                previous, current = current, cell.neighbors[i]
                break
        else:
            return current


cdef int wins_tie(Triangulation* T, Cell* cell, int point) except -1 nogil:
    """For a point on the cell's sphere, the highest number that matters decides."""
    cdef int i, sign, highest = point, verdict = -1
    for i in range(T.dimension + 1):
        if cell.vertices[i] > highest:
            sign = side(T, cell, i, point)
            if sign != 0:
                highest, verdict = cell.vertices[i], sign
    return verdict > 0


cdef int is_in_conflict(Triangulation* T, Cell* cell, int point) except -1 nogil:
    cdef const double* corners[4]
    cdef int sign, i = position(cell.vertices, T.dimension + 1, INFINITE)
    if i >= 0:
        sign = side(T, cell, i, point)
        if sign != 0:
            return sign > 0
        cell = &T.cells[cell.neighbors[i]]  # its sphere meets that plane alike
    for i in range(T.dimension + 1):
        corners[i] = place(T, cell.vertices[i])
    sign = in_sphere(&T.work, T.dimension, corners, place(T, point))
    return sign > 0 if sign != 0 else wins_tie(T, cell, point)


cdef int dig_cavity(Triangulation* T, int point, int first) except -1 nogil:
    cdef size_t k = 0
    cdef int i, other
    T.cavity.push_back(first)
    T.cells[first].met_by, T.cells[first].is_gone = point, True
    while k < T.cavity.size():
        poll_at(k)
        for i in range(T.dimension + 1):
            other = T.cells[T.cavity[k]].neighbors[i]
            if T.cells[other].met_by != point:
                T.cells[other].met_by = point
                if is_in_conflict(T, &T.cells[other], point):
                    T.cells[other].is_gone = True
                    T.cavity.push_back(other)
        k += 1
    return 0


cdef int cone_facet(Triangulation* T, int old, int i, int point) except -1 nogil:
    """Join the point to a facet of the cavity, and put that cell on both its sides."""
    cdef Cell cell = T.cells[old]
    cdef int j, index, size = T.dimension + 1
    cdef int* beyond
    cell.vertices[i], cell.is_gone = point, False
    if T.unused.empty():
        index = <int>T.cells.size()
        T.cells.push_back(cell)
    else:
        index = T.unused.back()
        T.unused.pop_back()
        T.cells[index] = cell
    beyond = T.cells[cell.neighbors[i]].neighbors
    beyond[position(beyond, size, old)] = index
    T.cells[old].neighbors[i] = index
    for j in range(size):
        if cell.vertices[j] != INFINITE:
            T.cell_at[cell.vertices[j]] = index
    T.created.push_back(index)
    T.created.push_back(old)
    return 0


cdef int turn_to_new_cell(Triangulation* T, int old, int i, int j) noexcept nogil:
    """Turn through the cavity around the ridge of `old` that lacks vertices i and j."""
    cdef int size = T.dimension + 1
    cdef int kept = T.cells[old].vertices[i]
    cdef int following = T.cells[old].neighbors[j]
    cdef Cell* cell
    while T.cells[following].is_gone:
        cell = &T.cells[following]
        j = position(cell.vertices, size, kept)
        kept = cell.vertices[position(cell.neighbors, size, old)]
        old, following = following, cell.neighbors[j]
    return following


cdef int insert_point(Triangulation* T, int point, int near) except -1 nogil:
    """The point must differ from every vertex. The search starts at vertex `near`."""
    cdef int i, j, old, size = T.dimension + 1
    cdef size_t k
    cdef Cell* cell
    for old in T.cavity:
        T.unused.push_back(old)
    T.cavity.clear()
    T.created.clear()
    dig_cavity(T, point, locate(T, point, T.cell_at[near]))
    for old in T.cavity:
        for i in range(size):
            if not T.cells[T.cells[old].neighbors[i]].is_gone:
                cone_facet(T, old, i, point)
    for k in range(0, T.created.size(), 2):
        cell = &T.cells[T.created[k]]
        i = position(cell.vertices, size, point)
        for j in range(size):
            if j != i:
                cell.neighbors[j] = turn_to_new_cell(T, T.created[k + 1], i, j)
    return 0
