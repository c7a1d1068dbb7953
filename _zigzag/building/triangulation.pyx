"""A Delaunay triangulation that grows a point at a time, after Bowyer and Watson.

Each point has an infinitesimal weight, far lower than those of lower numbers (Devillers
and Teillaud 2011). So there is one result, in whatever order the points go in, and
however many of them share a sphere or a plane.
"""

from ..structures.columns cimport refill
from ..structures.interrupt cimport poll_at
from .geometry cimport in_sphere, orientation


# A function is compiled once for each of these, so that its loops are unrolled.
cdef struct Line:
    double[1] at


cdef struct Plane:
    double[2] at


cdef struct Space:
    double[3] at


ctypedef fused Point:
    Line
    Plane
    Space


cdef inline int dimension_of(Point* points) noexcept nogil:
    return sizeof(Point) // sizeof(double)


cdef inline int position(const int* items, int size, int item) noexcept nogil:
    """The index of `item` among distinct items, or -1, with no branch to mispredict."""
    cdef int i, found = -1
    for i in range(size):
        found += (i + 1) * (items[i] == item)
    return found


cdef inline int side(
    Triangulation* T, Point* points, Cell* cell, int i, int point
) except -2 nogil:
    """The orientation of the cell with the point for its vertex i."""
    cdef const double* corners[4]
    cdef int j, d = dimension_of(points)
    for j in range(d + 1):
        corners[j] = points[point if j == i else cell.vertices[j]].at
    return orientation(&T.work, d, corners)


cdef int begin_triangulation(
    Triangulation* T, int dimension, const double* points, int n_points, int* corners
) except -1 nogil:
    """Start from `dimension + 1` points, which must not be flat."""
    cdef const double* places[4]
    cdef Cell inner, outer
    cdef int i, j, size = dimension + 1
    T.dimension, T.points = dimension, points
    refill(&T.cell_at, n_points, 0)
    inner.met_by, inner.is_gone = -1, False
    for i in range(4):
        inner.vertices[i], inner.neighbors[i] = corners[min(i, dimension)], 1 + i
        places[i] = points + dimension * <size_t>inner.vertices[i]
    if orientation(&T.work, dimension, places) < 0:
        inner.vertices[0], inner.vertices[1] = corners[1], corners[0]
    T.cells.push_back(inner)
    for i in range(size):
        outer, j = inner, (i + 1) % size
        outer.vertices[i], outer.vertices[j] = inner.vertices[j], INFINITE
        outer.neighbors[i], outer.neighbors[j] = inner.neighbors[j], 0
        T.cells.push_back(outer)
    return 0


cdef int locate(
    Triangulation* T, Point* points, int point, int current
) except -1 nogil:
    """Walk to a cell that holds the point, or to an outer one that faces it."""
    cdef int i, previous = -1, size = dimension_of(points) + 1
    cdef Cell* cell = &T.cells[current]
    i = position(cell.vertices, size, INFINITE)
    if i >= 0:
        current = cell.neighbors[i]
    while True:
        cell = &T.cells[current]
        if position(cell.vertices, size, INFINITE) >= 0:
            return current
        for i in range(size):
            if cell.neighbors[i] != previous and side(T, points, cell, i, point) < 0:
                previous, current = current, cell.neighbors[i]
                break
        else:
            return current


cdef int wins_tie(
    Triangulation* T, Point* points, Cell* cell, int point
) except -1 nogil:
    """Whether a point exactly on the cell's sphere destroys it.

    The weights decide: of the points whose weight has any effect, the one with the
    highest number.
    """
    cdef int i, sign, highest = point, verdict = -1
    for i in range(dimension_of(points) + 1):
        if cell.vertices[i] > highest:
            sign = side(T, points, cell, i, point)
            if sign != 0:
                highest, verdict = cell.vertices[i], sign
    return verdict > 0


cdef inline int is_in_conflict(
    Triangulation* T, Point* points, Cell* cell, int point
) except -1 nogil:
    cdef const double* corners[4]
    cdef int sign, d = dimension_of(points)
    cdef int i = position(cell.vertices, d + 1, INFINITE)
    if i >= 0:
        sign = side(T, points, cell, i, point)
        if sign != 0:
            return sign > 0
        cell = &T.cells[cell.neighbors[i]]  # on the hull's plane, ask the inner cell
    for i in range(d + 1):
        corners[i] = points[cell.vertices[i]].at
    sign = in_sphere(&T.work, d, corners, points[point].at)
    return sign > 0 if sign != 0 else wins_tie(T, points, cell, point)


cdef int dig_cavity(
    Triangulation* T, Point* points, int point, int first
) except -1 nogil:
    """Destroy the cells in conflict with the point, and list the walls around them."""
    cdef size_t k = 0
    cdef int i, old, index
    cdef Cell* other
    T.cavity.push_back(first)
    T.cells[first].met_by, T.cells[first].is_gone = point, True
    while k < T.cavity.size():
        poll_at(k)
        old = T.cavity[k]
        for i in range(dimension_of(points) + 1):
            index = T.cells[old].neighbors[i]
            other = &T.cells[index]
            if other.met_by != point:
                other.met_by = point
                if is_in_conflict(T, points, other, point):
                    other.is_gone = True
                    T.cavity.push_back(index)
                    continue
            if not other.is_gone:
                T.walls.push_back(Wall(old, i))
        k += 1
    return 0


cdef inline int cone_wall(
    Triangulation* T, int size, Wall wall, int point
) except -1 nogil:
    """Make the cell that joins the point to a wall.

    The cells on both sides of the wall, the destroyed one too, get it as their
    neighbour.
    """
    cdef int j, index
    cdef int* beyond
    cdef Cell* cell
    if T.unused.empty():
        index = <int>T.cells.size()
        T.cells.push_back(T.cells[wall.cell])
    else:
        index = T.unused.back()
        T.unused.pop_back()
    cell = &T.cells[index]
    cell[0] = T.cells[wall.cell]
    cell.vertices[wall.apex], cell.is_gone = point, False
    beyond = T.cells[cell.neighbors[wall.apex]].neighbors
    beyond[position(beyond, size, wall.cell)] = index
    T.cells[wall.cell].neighbors[wall.apex] = index
    for j in range(size):
        if cell.vertices[j] != INFINITE:
            T.cell_at[cell.vertices[j]] = index
    return 0


cdef inline void join_at_ridge(Cell* cells, int size, Wall wall, int j) noexcept nogil:
    """Make neighbours of the two new cells at the wall's ridge that lacks vertex j.

    The other one is found by turning through the cavity around that ridge.
    """
    cdef int old = wall.cell, created = cells[old].neighbors[wall.apex]
    cdef int kept = cells[old].vertices[wall.apex], i = wall.apex
    cdef int following = cells[old].neighbors[j], own = j
    cdef Cell* cell
    while cells[following].is_gone:
        cell = &cells[following]
        i = position(cell.neighbors, size, old)
        j, kept = position(cell.vertices, size, kept), cell.vertices[i]
        old, following = following, cell.neighbors[j]
    cells[created].neighbors[own], cells[following].neighbors[i] = following, created


cdef inline bint ridge_rises(Cell* cell, int apex, int i) noexcept nogil:
    """Whether a wall runs along one of its edges towards the higher vertex.

    The edge lacks the vertices apex and apex ^ i. Its other wall runs the opposite way,
    so exactly one of the two handles it. Since ^ permutes four corners evenly, every
    wall of a positive cell has the order 1, 2, 3.
    """
    return cell.vertices[apex ^ (i % 3 + 1)] < cell.vertices[apex ^ ((i + 1) % 3 + 1)]


cdef inline int join_ring(Triangulation* T) except -1 nogil:
    """Link the new cells in the plane, where each wall begins as another ends."""
    cdef Cell* cells = T.cells.data()
    cdef Wall wall, following
    cdef int created, other
    T.wall_from.resize(T.cell_at.size() + 1)
    for wall in T.walls:
        T.wall_from[1 + cells[wall.cell].vertices[(wall.apex + 1) % 3]] = wall
    for wall in T.walls:
        following = T.wall_from[1 + cells[wall.cell].vertices[(wall.apex + 2) % 3]]
        created = cells[wall.cell].neighbors[wall.apex]
        other = cells[following.cell].neighbors[following.apex]
        cells[created].neighbors[(wall.apex + 1) % 3] = other
        cells[other].neighbors[(following.apex + 2) % 3] = created
    return 0


cdef int insert(
    Triangulation* T, Point* points, int point, int near
) except -1 nogil:
    cdef int i, old, size = dimension_of(points) + 1
    cdef Wall wall
    for old in T.cavity:
        T.unused.push_back(old)
    T.cavity.clear()
    T.walls.clear()
    dig_cavity(T, points, point, locate(T, points, point, T.cell_at[near]))
    for wall in T.walls:
        cone_wall(T, size, wall, point)
    if size == 3:
        return join_ring(T)
    for wall in T.walls:
        for i in range(1, size):
            if size == 2 or ridge_rises(&T.cells[wall.cell], wall.apex, i):
                join_at_ridge(T.cells.data(), size, wall, wall.apex ^ i)
    return 0


cdef int insert_point(Triangulation* T, int point, int near) except -1 nogil:
    """The point must differ from every vertex. The search starts at vertex `near`."""
    if T.dimension == 1:
        return insert(T, <Line*>T.points, point, near)
    if T.dimension == 2:
        return insert(T, <Plane*>T.points, point, near)
    return insert(T, <Space*>T.points, point, near)
