from libcpp.vector cimport vector

from .exact cimport Determinant

cdef enum:
    INFINITE = -1  # the vertex that joins each facet of the convex hull


# Positively oriented. Neighbour i is across the facet that lacks vertex i.
cdef struct Cell:
    int[4] vertices
    int[4] neighbors
    int met_by     # the last point that was tested against it
    bint is_gone   # whether a point inside its circumsphere has destroyed it


# A facet of a destroyed cell, with one that stays on its other side.
cdef struct Wall:
    int cell
    int apex  # the position of the vertex that it lacks


cdef struct Triangulation:
    int dimension
    const double* points
    vector[Cell] cells
    vector[int] cell_at  # by vertex: a cell that has it
    vector[int] cavity   # the cells that the last point destroyed, still readable
    vector[Wall] walls   # around those
    vector[int] unused   # cells destroyed before that
    # In the plane: by 1 + a vertex, the last wall that began there.
    vector[Wall] wall_from
    Determinant work


cdef int begin_triangulation(
    Triangulation* T, int dimension, const double* points, int n_points, int* corners
) except -1 nogil
cdef int insert_point(Triangulation* T, int point, int near) except -1 nogil


cdef inline int vertices_from(Cell* cell, int size, int first, int* own) noexcept nogil:
    """Write the cell's vertices from `first` on to `own`, sorted and minus `first`.

    Return how many there are.
    """
    cdef int i, j, n_own = 0
    for i in range(size):
        if cell.vertices[i] >= first:
            j = n_own
            while j > 0 and own[j - 1] > cell.vertices[i] - first:
                own[j] = own[j - 1]
                j -= 1
            own[j] = cell.vertices[i] - first
            n_own += 1
    return n_own
