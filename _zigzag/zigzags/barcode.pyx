"""Zigzag persistence as one ordinary reduction (Dey and Hou 2022).

Every insertion makes a new cell. The insertions go first, and the deletions
follow in reverse order, as cones. The cones have no apex, since an edge of a
general chain complex need not have two ends.
"""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..structures.columns cimport (
    Matrix,
    Reduction,
    add_entry,
    begin_reduction,
    clear_matrix,
    end_column,
    reduce_column,
    refill,
)
from ..structures.complex cimport Complex
from ..structures.views cimport view_complex

import numpy as np


# Row c is cell c, and the cones come after the cells.
cdef struct Cells:
    Matrix boundary
    vector[int] dimension
    vector[int] inserted  # the position, from 1, of the operation
    vector[int] deleted
    vector[int] cone      # the row of the cell's cone
    vector[int] base      # the cell under each cone, in the order of the rows


cdef int make_cells(
    const Complex* K, const vector[int]& operations, Cells* cells
) except -1 nogil:
    cdef vector[int] cell_of, deletions
    cdef int position, given, cell, n_cells, i
    cdef int64_t slot
    cdef int n_operations = <int>operations.size()
    refill(&cell_of, K.n_cells, -1)
    clear_matrix(&cells.boundary)
    for position in range(1, n_operations + 1):
        given = operations[position - 1]
        if given < 0:
            cells.deleted[cell_of[~given]] = position
            deletions.push_back(cell_of[~given])
            continue
        cell_of[given] = <int>cells.inserted.size()
        cells.inserted.push_back(position)
        cells.deleted.push_back(0)
        cells.dimension.push_back(K.dimensions[given])
        for slot in range(K.start[given], K.start[given + 1]):
            cells.boundary.rows.push_back(cell_of[K.faces[slot]])
        end_column(&cells.boundary)

    # What is left goes after the last operation, cofaces first.
    n_cells = <int>cells.inserted.size()
    for cell in range(n_cells - 1, -1, -1):
        if cells.deleted[cell] == 0:
            cells.deleted[cell] = n_cells + <int>deletions.size() + 1
            deletions.push_back(cell)

    refill(&cells.cone, n_cells, 0)
    for i in range(n_cells):
        cell = deletions[n_cells - 1 - i]
        cells.base.push_back(cell)
        cells.cone[cell] = n_cells + i
    return n_cells


cdef inline Bar bar_of_pair(Cells* cells, int sigma, int tau) noexcept nogil:
    """Map a creator's row and its destroyer's back to the zigzag."""
    cdef int n_cells = <int>cells.base.size()
    if tau < n_cells:
        return Bar(
            cells.dimension[sigma], cells.inserted[sigma], cells.inserted[tau] - 1
        )
    tau = cells.base[tau - n_cells]
    if sigma >= n_cells:
        sigma = cells.base[sigma - n_cells]
        return Bar(cells.dimension[sigma], cells.deleted[tau], cells.deleted[sigma] - 1)
    if cells.inserted[sigma] < cells.deleted[tau]:
        return Bar(
            cells.dimension[sigma], cells.inserted[sigma], cells.deleted[tau] - 1
        )
    return Bar(
        cells.dimension[sigma] - 1, cells.deleted[tau], cells.inserted[sigma] - 1
    )


cdef int barcode(
    const Complex* K, const vector[int]& operations, vector[Bar]* bars
) except -1 nogil:
    cdef Cells cells
    cdef Reduction reduction
    cdef vector[vector[int]] rows_by_dimension
    cdef int n_cells = make_cells(K, operations, &cells)
    cdef int dimension, row, cell, pivot, face
    cdef bint is_cone
    cdef size_t i
    cdef Bar bar

    for row in range(2 * n_cells):
        is_cone = row >= n_cells
        cell = cells.base[row - n_cells] if is_cone else row
        dimension = cells.dimension[cell] + is_cone
        if dimension >= <int>rows_by_dimension.size():
            rows_by_dimension.resize(dimension + 1)
        rows_by_dimension[dimension].push_back(row)

    bars.clear()
    begin_reduction(&reduction, 2 * n_cells)
    # Clearing: going down the dimensions, a pivot's own column must reduce to zero.
    for dimension in range(<int>rows_by_dimension.size() - 1, 0, -1):
        for row in rows_by_dimension[dimension]:
            if reduction.owner[row] >= 0:
                continue
            is_cone = row >= n_cells
            cell = cells.base[row - n_cells] if is_cone else row
            for i in range(cells.boundary.start[cell], cells.boundary.start[cell + 1]):
                face = cells.boundary.rows[i]
                add_entry(&reduction, cells.cone[face] if is_cone else face)
            if is_cone:
                add_entry(&reduction, cell)
            pivot = reduce_column(&reduction)
            bar = bar_of_pair(&cells, pivot, row)
            bar.death = min(bar.death, <int>operations.size())
            if bar.birth <= bar.death:
                bars.push_back(bar)
    return 0


def zigzag_barcode(cells, const int[::1] operations):
    """The rows (dimension, birth, death) of a zigzag that is known to be legal."""
    cdef Complex K
    cdef vector[int] copied
    cdef vector[Bar] bars
    cdef Py_ssize_t i
    view_complex(cells, &K)
    with nogil:
        for i in range(operations.shape[0]):
            copied.push_back(operations[i])
        barcode(&K, copied, &bars)
    result = np.empty((bars.size(), 3), dtype=np.int64)
    cdef int64_t[:, ::1] rows = result
    for i in range(rows.shape[0]):
        rows[i, 0] = bars[i].dimension
        rows[i, 1] = bars[i].birth
        rows[i, 2] = bars[i].death
    return result


def first_illegal_operation(cells, const int[::1] operations):
    """The first operation after which there is no complex, or -1. Faces may be -1."""
    cdef Complex K
    cdef vector[int] present, n_cofaces
    cdef Py_ssize_t position
    cdef int64_t slot
    cdef int cell, face
    cdef bint inserts
    view_complex(cells, &K)
    refill(&present, K.n_cells, False)
    refill(&n_cofaces, K.n_cells, 0)
    for position in range(operations.shape[0]):
        inserts = operations[position] >= 0
        cell = operations[position] if inserts else ~operations[position]
        if present[cell] == inserts or n_cofaces[cell]:
            return position
        present[cell] = inserts
        for slot in range(K.start[cell], K.start[cell + 1]):
            face = K.faces[slot]
            if face < 0 or not present[face]:
                return position
            n_cofaces[face] += 1 if inserts else -1
    return -1
