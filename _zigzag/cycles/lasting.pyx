"""The cycles at a centre that last over its worms, from the bars of the cone.

Any cycle of the cone whose youngest copy starts a bar has that bar's birth and death,
and such cycles are independent wherever they are alive.
"""

from libcpp.vector cimport vector

from ..structures.chains cimport Chains, Layer, size_of
from ..structures.columns cimport (
    Column,
    Matrix,
    Reduction,
    add_column,
    add_reduced,
    clear_matrix,
    drain,
    end_column,
    flip,
    make_room,
    pop_pivot,
    refill,
)
from ..structures.complex cimport Grade
from ..structures.interrupt cimport poll
from ..structures.sorting cimport Keyed, Sorter, sort_items
from ..sweeps.cone cimport (
    A,
    Cone,
    begin_cycles,
    copy_at,
    enter_early,
    enter_late,
    grade_of,
    kill_early,
    order_early_copies,
)
from ..sweeps.landscape cimport Landscape
from ..sweeps.worm cimport is_below, u_width


cdef struct Bars:
    Cone cone
    Sorter widest        # the rows that start a bar, by falling width
    Matrix additions     # by row: the rows whose boundaries reduced its own
    vector[int] source   # by column of `cone.cycles`: its row
    Matrix rims          # the cycles that `reduce_late` saves for bars that end
    vector[int] rim_of   # by row: the rim of its bar, or -1
    Column work


cdef inline int take_entered(Reduction* reduction) except -2 nogil:
    """Move the entries from `add_entry` to the working column, and pop its pivot."""
    cdef size_t i, first = reduction.reduced.start.back()
    for i in range(first, reduction.reduced.rows.size()):
        flip(&reduction.column, reduction.reduced.rows[i])
    reduction.reduced.rows.resize(first)
    return pop_pivot(&reduction.column)


cdef inline int keep_reduced(Reduction* reduction, int pivot) except -1 nogil:
    drain(&reduction.column, &reduction.reduced.rows)
    reduction.owner[pivot] = <int>reduction.reduced.start.size() - 1
    return end_column(&reduction.reduced)


cdef int find_births(Bars* bars) except -1 nogil:
    """As in general.pyx, but with a record of the additions."""
    cdef Cone* cone = &bars.cone
    cdef Reduction* cycles = &cone.cycles
    cdef int row, pivot
    begin_cycles(cone)
    refill(&cone.is_alive, cone.n_early + size_of(&cone.chains.cells), False)
    clear_matrix(&bars.additions)
    for row in range(cone.n_early):
        if copy_at(cone, row).key <= cone.landscape.to_beat:
            break
        if cone.boundaries.owner[row] < 0:
            enter_early(cone, row)
            pivot = take_entered(cycles)
            while pivot >= 0 and cycles.owner[pivot] >= 0:
                bars.additions.rows.push_back(bars.source[cycles.owner[pivot]])
                add_reduced(cycles, cycles.owner[pivot])
                pivot = pop_pivot(&cycles.column)
            cone.is_alive[row] = pivot < 0
            if pivot >= 0:
                keep_reduced(cycles, pivot)
                bars.source.push_back(row)
        end_column(&bars.additions)
    return 0


cdef int keep_rim(Bars* bars, int pivot) except -1 nogil:
    """Save a copy of the column that is being reduced, with its pivot, in `rims`."""
    cdef Column* column = &bars.cone.boundaries.column
    cdef size_t first = bars.rims.rows.size(), i
    drain(column, &bars.rims.rows)
    for i in range(first, bars.rims.rows.size()):
        flip(column, bars.rims.rows[i])
    bars.rims.rows.push_back(pivot)
    return end_column(&bars.rims)


cdef int reduce_late(Bars* bars, int j, double u) except -1 nogil:
    """Reduce the U of coface j, and note any bar that it ends.

    The column is copied as soon as it is a cycle as old as the bar's worm is wide. In
    the plane that is the rim of one component of the dual graph. Later additions would
    take in neighbouring holes; and as they are older bars, they change no span.
    """
    cdef Cone* cone = &bars.cone
    cdef Reduction* boundaries = &cone.boundaries
    cdef int pivot, rim = -1
    enter_late(cone, j)
    pivot = take_entered(boundaries)
    while pivot >= 0:
        if rim < 0 and pivot < cone.n_early and u > cone.landscape.to_beat:
            if cone.is_alive[pivot] or copy_at(cone, pivot).key >= u:
                rim = <int>bars.rims.start.size() - 1
                keep_rim(bars, pivot)
        if boundaries.owner[pivot] < 0:
            break
        add_reduced(boundaries, boundaries.owner[pivot])
        pivot = pop_pivot(&boundaries.column)
    if pivot < 0:
        return 0
    if cone.is_alive[pivot] and rim >= 0:
        bars.rim_of[pivot] = rim
        bars.widest.items.push_back(Keyed(-min(copy_at(cone, pivot).key, u), pivot))
    cone.is_alive[pivot] = False
    return keep_reduced(boundaries, pivot)


cdef int find_deaths(Bars* bars) except -1 nogil:
    cdef Cone* cone = &bars.cone
    cdef Layer* cofaces = &cone.chains.cofaces
    cdef int j, row, n_alive = 0
    cdef Keyed step
    cdef Grade g
    for row in range(cone.n_early):
        n_alive += cone.is_alive[row]
    if n_alive == 0:
        return 0
    for j in range(size_of(cofaces)):
        g = grade_of(cone, cofaces, j)
        if not is_below(g):
            cone.late.items.push_back(Keyed(u_width(cone.worm, g).value, j))
    sort_items(&cone.late)
    clear_matrix(&bars.rims)
    refill(&bars.rim_of, cone.n_early, -1)
    for step in cone.late.items:
        reduce_late(bars, step.item, step.key)
    for row in range(cone.n_early):
        if cone.is_alive[row]:
            bars.widest.items.push_back(Keyed(-copy_at(cone, row).key, row))
    return sort_items(&bars.widest)


cdef int trace(Bars* bars, int row, vector[int]* rows) except -1 nogil:
    """List the rows of the cycle that is born at `row`, by replaying the additions."""
    while row >= 0:
        rows.push_back(row)
        add_column(&bars.work, &bars.additions, row)
        row = pop_pivot(&bars.work)
    return 0


cdef int at_center(Bars* bars, vector[int]& rows, vector[int]* cycle) except -1 nogil:
    """Turn a cycle of the cone into a cycle of the complex at the centre.

    Its part at the end A is moved along the lower staircase as far as the centre's x.
    """
    cdef Cone* cone = &bars.cone
    cdef Layer* cofaces = &cone.chains.cofaces
    cdef int row, copy, j
    for row in rows:
        copy = copy_at(cone, row).item
        j = copy - 2 * size_of(&cone.chains.cells)
        if j < 0 and copy % 2 == A:
            flip(&bars.work, copy // 2)
        elif j >= 0 and grade_of(cone, cofaces, j).x <= 0:
            add_column(&bars.work, &cofaces.boundary, j)
    return drain(&bars.work, cycle)


cdef int find_lasting(
    Chains* chains,
    Landscape* landscape,
    size_t n_wanted,
    vector[vector[int]]* cycles,
    vector[double]* widths,
) except -1 nogil:
    """For each rank at the present centre, find the cells of a cycle, and its width."""
    cdef Bars bars
    cdef vector[int] rows
    cdef size_t k
    cdef int row
    bars.cone.chains, bars.cone.landscape = chains, landscape
    bars.cone.worm = &landscape.worm
    order_early_copies(&bars.cone)
    kill_early(&bars.cone)
    find_births(&bars)
    find_deaths(&bars)
    make_room(&bars.work, bars.cone.n_early + size_of(&chains.cells))
    cycles.clear()
    cycles.resize(min(n_wanted, bars.widest.items.size()))
    for k in range(cycles.size()):
        poll()
        row = bars.widest.items[k].item
        widths.push_back(-bars.widest.items[k].key)
        rows.clear()
        # In H0 a rim is two components, and the one that ends is wanted alone.
        if bars.rim_of[row] < 0 or chains.faces.grades.empty():
            trace(&bars, row, &rows)
        else:
            add_column(&bars.work, &bars.rims, bars.rim_of[row])
            drain(&bars.work, &rows)
        at_center(&bars, rows, &cycles[0][k])
    return 0
