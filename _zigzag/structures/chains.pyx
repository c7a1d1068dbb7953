"""Chain complexes of free 2-parameter modules."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from .columns cimport clear_matrix, end_column, refill
from .complex cimport Complex, Grade, cell_grade
from .interrupt cimport poll
from .sorting cimport Keyed, Sorter, sort_items


cdef int clear_layer(Layer* layer) except -1 nogil:
    layer.grades.clear()
    return clear_matrix(&layer.boundary)


cdef int drop_columns(Layer* layer, const vector[int]& is_dropped) except -1 nogil:
    cdef size_t i, begin = 0, end, n_entries = 0
    cdef int j, n_kept = 0
    for j in range(size_of(layer)):
        end = layer.boundary.start[j + 1]
        if not is_dropped[j]:
            for i in range(begin, end):
                layer.boundary.rows[n_entries] = layer.boundary.rows[i]
                n_entries += 1
            layer.grades[n_kept] = layer.grades[j]
            n_kept += 1
            layer.boundary.start[n_kept] = n_entries
        begin = end
    layer.grades.resize(n_kept)
    layer.boundary.start.resize(n_kept + 1)
    layer.boundary.rows.resize(n_entries)
    return 0


cdef int sort_grades(
    const vector[Grade]& grades, bint y_first, vector[int]* order
) except -1 nogil:
    """Set `order` to the indices of the grades, sorted lexicographically."""
    cdef Sorter sorter
    cdef int i, item, n = <int>grades.size()
    poll()
    sorter.items.resize(n)
    for i in range(n):
        sorter.items[i] = Keyed(grades[i].x if y_first else grades[i].y, i)
    sort_items(&sorter)
    for i in range(n):
        item = sorter.items[i].item
        sorter.items[i].key = grades[item].y if y_first else grades[item].x
    sort_items(&sorter)
    order.resize(n)
    for i in range(n):
        order[0][i] = sorter.items[i].item
    return 0


cdef int extract_layer(
    const Complex* K, int dimension, bint is_lowest, vector[int]* position, Layer* layer
) except -1 nogil:
    """Gather one dimension's cells, and note the `position` of each."""
    cdef vector[Grade] grades
    cdef vector[int] cells, order
    cdef int cell, i
    cdef int64_t slot
    grades.reserve(K.n_cells)
    cells.reserve(K.n_cells)
    for cell in range(K.n_cells):
        if K.dimensions[cell] == dimension:
            cells.push_back(cell)
            grades.push_back(cell_grade(K, cell))
    sort_grades(grades, False, &order)
    clear_layer(layer)
    for i in order:
        cell = cells[i]
        position[0][cell] = size_of(layer)
        layer.grades.push_back(grades[i])
        if not is_lowest:
            for slot in range(K.start[cell], K.start[cell + 1]):
                layer.boundary.rows.push_back(position[0][K.faces[slot]])
        end_column(&layer.boundary)
    return 0


cdef int extract_chains(
    const Complex* K, int dimension, Chains* chains
) except -1 nogil:
    cdef vector[int] position
    refill(&position, K.n_cells, -1)
    extract_layer(K, dimension - 1, True, &position, &chains.faces)
    extract_layer(K, dimension, False, &position, &chains.cells)
    extract_layer(K, dimension + 1, False, &position, &chains.cofaces)
    return 0
