"""A chain complex over Z/2 with one grade for each cell.

The first cells, called rows, each have their grade in a row of `values`. Any later cell
links two copies of a multi-critical simplex, and takes its x from one row and its y
from another. A grade remembers these rows, its origins, for the gradient.
"""

from libc.stdint cimport int64_t


cdef struct Grade:
    double x
    double y
    int x_origin  # the row of `values` that x was taken from
    int y_origin


# A view of arrays that Python owns.
cdef struct Complex:
    int n_cells
    int n_rows             # the first cells, which have values of their own
    const int* dimensions
    const int64_t* start   # the boundary of cell i is faces[start[i]:start[i + 1]]
    const int* faces
    const double* values   # x and y of each row
    const int* joins       # for each later cell, the row of its x and that of its y


cdef inline bint is_same(Grade a, Grade b) noexcept nogil:
    return a.x == b.x and a.y == b.y


cdef inline bint is_at_most(Grade a, Grade b) noexcept nogil:
    return a.x <= b.x and a.y <= b.y


cdef inline Grade cell_grade(const Complex* K, int cell) noexcept nogil:
    cdef int x_row = cell, y_row = cell
    if cell >= K.n_rows:
        x_row = K.joins[2 * (cell - K.n_rows)]
        y_row = K.joins[2 * (cell - K.n_rows) + 1]
    return Grade(K.values[2 * x_row], K.values[2 * y_row + 1], x_row, y_row)
