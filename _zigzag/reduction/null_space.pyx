"""The kernel of a map between free 2-parameter modules (Lesnick and Wright 2022).

Columns are taken by increasing x, and a column is only ever added to one that is later
in y. So at any moment the columns up to any y are a reduced matrix for that grade.
"""

from libcpp.vector cimport vector

from ..structures.chains cimport Layer, clear_layer, size_of, sort_grades
from ..structures.columns cimport (
    Column,
    Reduction,
    add_column,
    add_entry,
    begin_reduction,
    drain,
    end_column,
    flip,
    make_room,
    pop_pivot,
    reduce_column,
    refill,
)
from ..structures.complex cimport Grade
from ..structures.graph cimport make_singletons, root_of
from ..structures.interrupt cimport poll_at


# A reduced column, stored at the index of its pivot.
cdef struct Owner:
    vector[int] rows   # the other entries
    vector[int] chain  # the tracked columns in its sum, by their ranks in y


cdef inline void add_rows(Column* column, const vector[int]& rows) noexcept nogil:
    cdef size_t i
    for i in range(rows.size()):
        flip(column, rows[i])


cdef inline int exchange(
    Column* column, vector[int]* kept, vector[int]* spare
) except -1 nogil:
    """Store the column in `kept`, and replace it by its sum with the old `kept`."""
    spare.clear()
    drain(column, spare)
    add_rows(column, spare[0])
    add_rows(column, kept[0])
    kept.swap(spare[0])
    return 0


cdef int find_closing_edges(
    Layer* layer, int n_rows, const vector[int]& by_y, vector[int]* is_dependent
) except -1 nogil:
    """`find_dependent` in a graph. Return False if a column has more than two ends."""
    cdef vector[int] parent
    cdef int ends[2]
    cdef size_t rank, i, first, n_ends
    make_singletons(&parent, n_rows + 1)
    for rank in range(by_y.size()):
        poll_at(rank)
        first = layer.boundary.start[by_y[rank]]
        n_ends = layer.boundary.start[by_y[rank] + 1] - first
        if n_ends > 2:
            return False
        for i in range(2):
            ends[i] = layer.boundary.rows[first + i] if i < n_ends else n_rows
            ends[i] = root_of(parent.data(), ends[i])
        parent[max(ends[0], ends[1])] = min(ends[0], ends[1])
        is_dependent[0][rank] = ends[0] == ends[1]
    return True


cdef int find_dependent(
    Layer* layer, int n_rows, const vector[int]& by_y, vector[int]* is_dependent
) except -1 nogil:
    """Mark, by rank in y, each column that is a sum of lower ones: it leads a cycle."""
    cdef Reduction reduction
    cdef size_t rank, i
    cdef int j
    if find_closing_edges(layer, n_rows, by_y, is_dependent):
        return 0
    begin_reduction(&reduction, n_rows)
    for rank in range(by_y.size()):
        j = by_y[rank]
        for i in range(layer.boundary.start[j], layer.boundary.start[j + 1]):
            add_entry(&reduction, layer.boundary.rows[i])
        is_dependent[0][rank] = reduce_column(&reduction) < 0
    return 0


cdef int find_kernel(
    Layer* layer, int n_rows, bint track, Kernel* kernel
) except -1 nogil:
    cdef int n_columns = size_of(layer)
    cdef vector[int] by_y, owner_rank, spare, is_tracked
    cdef vector[Owner] owners
    cdef Column column, chain
    cdef Grade grade
    cdef int j, rank, pivot
    cdef size_t n_additions = 0

    sort_grades(layer.grades, True, &by_y)
    refill(&kernel.y_rank, n_columns, 0)
    for rank in range(n_columns):
        kernel.y_rank[by_y[rank]] = rank
    refill(&owner_rank, n_rows, -1)
    refill(&kernel.redundant, n_columns, False)
    owners.resize(n_rows)
    make_room(&column, n_rows)
    make_room(&chain, n_columns)
    clear_layer(&kernel.cycles)
    refill(&is_tracked, n_columns, False)
    if track:
        find_dependent(layer, n_rows, by_y, &is_tracked)

    for j in range(n_columns):
        rank = kernel.y_rank[j]
        add_column(&column, &layer.boundary, j)
        if is_tracked[rank]:
            flip(&chain, rank)
        pivot = pop_pivot(&column)
        while pivot >= 0 and owner_rank[pivot] >= 0:
            n_additions += 1
            poll_at(n_additions)
            if owner_rank[pivot] < rank:
                add_rows(&column, owners[pivot].rows)
                add_rows(&chain, owners[pivot].chain)
            else:
                exchange(&column, &owners[pivot].rows, &spare)
                exchange(&chain, &owners[pivot].chain, &spare)
                rank, owner_rank[pivot] = owner_rank[pivot], rank
            pivot = pop_pivot(&column)

        if pivot >= 0:
            owner_rank[pivot] = rank
            drain(&column, &owners[pivot].rows)
            drain(&chain, &owners[pivot].chain)
            continue
        kernel.redundant[j] = rank == kernel.y_rank[j]
        grade = layer.grades[by_y[rank]]
        grade.x, grade.x_origin = layer.grades[j].x, layer.grades[j].x_origin
        kernel.cycles.grades.push_back(grade)
        drain(&chain, &kernel.cycles.boundary.rows)
        end_column(&kernel.cycles.boundary)
    return 0
