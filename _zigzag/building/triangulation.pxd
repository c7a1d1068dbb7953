from libcpp.vector cimport vector

from .exact cimport Determinant

cdef enum:
    INFINITE = -1  # the vertex that joins each facet of the convex hull


# Positively oriented. Neighbour i is across the facet that lacks vertex i.
cdef struct Cell:
    int[4] vertices
    int[4] neighbors
    int met_by     # the last point that was tested against it
    bint is_gone   # since a point fell inside its sphere


cdef struct Triangulation:
    int dimension
    const double* points
    vector[Cell] cells
    vector[int] cell_at  # by vertex: a cell that has it
    vector[int] cavity   # the cells that the last point destroyed, still readable
    vector[int] created  # pairs: a cell that it made, and the one on whose facet
    vector[int] unused   # cells destroyed before that
    Determinant work


cdef int begin_triangulation(
    Triangulation* T, int dimension, const double* points, int n_points
) except -1 nogil
cdef int insert_point(Triangulation* T, int point, int near) except -1 nogil
