"""Cancel pairs of a face and a coface of equal grade (Fugacci and Kerber 2019).

Such a pair is a summand with no homology at any grade.
"""

from libcpp.vector cimport vector

from ..structures.chains cimport Layer, drop_columns, size_of
from ..structures.columns cimport (
    Matrix,
    Reduction,
    add_column,
    add_reduced,
    begin_reduction,
    clear_matrix,
    drain,
    drop_entries,
    end_column,
    flip,
    pop_pivot,
    refill,
)
from ..structures.complex cimport is_same
from ..structures.interrupt cimport poll_at


cdef inline void halve_path(Reduction* reduction, int j) noexcept nogil:
    """A column with one entry below its pivot is a pointer, as in union-find."""
    cdef size_t* start = reduction.reduced.start.data()
    cdef int* rows = reduction.reduced.rows.data()
    cdef int parent
    if start[j + 1] - start[j] == 1:
        parent = reduction.owner[rows[start[j]]]
        if parent >= 0 and start[parent + 1] - start[parent] == 1:
            rows[start[j]] = rows[start[parent]]


cdef int pair_locally(
    Layer* lower, Layer* upper, Reduction* reduction, vector[int]* is_paired
) except -1 nogil:
    """Reduce each column for as long as its pivot has the same grade as the column.

    Layers are sorted, so the entries of a column's own grade are its last ones.
    """
    cdef int j, pivot
    begin_reduction(reduction, size_of(lower))
    reduction.reduced.start.reserve(upper.boundary.start.size())
    reduction.reduced.rows.reserve(upper.boundary.rows.size())
    refill(is_paired, size_of(upper), False)
    for j in range(size_of(upper)):
        add_column(&reduction.column, &upper.boundary, j)
        pivot = pop_pivot(&reduction.column)
        while pivot >= 0:
            if not is_same(lower.grades[pivot], upper.grades[j]):
                flip(&reduction.column, pivot)
                break
            if reduction.owner[pivot] < 0:
                reduction.owner[pivot], is_paired[0][j] = j, True
                break
            halve_path(reduction, reduction.owner[pivot])
            add_reduced(reduction, reduction.owner[pivot])
            pivot = pop_pivot(&reduction.column)
        drain(&reduction.column, &reduction.reduced.rows)
        end_column(&reduction.reduced)
    return 0


cdef int append_image(
    Reduction* reduction, int j, Matrix* images, Matrix* out
) except -1 nogil:
    """Append reduced column j to `out`, with each row replaced by its image."""
    cdef size_t i
    poll_at(j)
    for i in range(reduction.reduced.start[j], reduction.reduced.start[j + 1]):
        add_column(&reduction.column, images, reduction.reduced.rows[i])
    drain(&reduction.column, &out.rows)
    return end_column(out)


cdef int drop_rows(Matrix* matrix, const vector[int]& is_dropped) except -1 nogil:
    cdef vector[int] new_row
    cdef size_t i
    cdef int n_rows = 0
    for i in range(is_dropped.size()):
        new_row.push_back(n_rows)
        n_rows += not is_dropped[i]
    drop_entries(matrix, is_dropped)
    for i in range(matrix.rows.size()):
        matrix.rows[i] = new_row[matrix.rows[i]]
    return 0


cdef int cancel_equal_grades(Layer* lower, Layer* upper, Layer* above) except -1 nogil:
    """Remove the pairs from `lower` and `upper`, and update the boundaries.

    `above` is the layer whose boundary lies in `upper`, or NULL.
    """
    cdef Reduction reduction
    cdef Matrix images  # of each row, in terms of the rows that stay
    cdef vector[int] row_is_paired, column_is_paired
    cdef int row, j, n_rows = 0, n_columns = 0
    if size_of(upper) == 0:
        return 0
    pair_locally(lower, upper, &reduction, &column_is_paired)

    clear_matrix(&images)
    images.start.reserve(size_of(lower) + 1)
    images.rows.reserve(size_of(lower))
    refill(&row_is_paired, size_of(lower), False)
    for row in range(size_of(lower)):
        row_is_paired[row] = reduction.owner[row] >= 0
        if row_is_paired[row]:
            append_image(&reduction, reduction.owner[row], &images, &images)
        else:
            images.rows.push_back(n_rows)
            end_column(&images)
            n_rows += 1
    drop_columns(lower, row_is_paired)

    clear_matrix(&upper.boundary)
    for j in range(size_of(upper)):
        if not column_is_paired[j]:
            append_image(&reduction, j, &images, &upper.boundary)
            upper.grades[n_columns] = upper.grades[j]
            n_columns += 1
    upper.grades.resize(n_columns)
    if above:
        drop_rows(&above.boundary, column_is_paired)
    return 0
