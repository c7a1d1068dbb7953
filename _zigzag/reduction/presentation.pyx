"""A minimal presentation of the homology (Lesnick and Wright 2022).

It is computed once for a sample, and is then all that the sweeps have to read.
"""

from libcpp.vector cimport vector

from ..structures.chains cimport (
    Chains,
    Layer,
    clear_layer,
    drop_columns,
    size_of,
    sort_grades,
)
from ..structures.columns cimport (
    Column,
    Matrix,
    add_column,
    clear_matrix,
    drop_entries,
    end_column,
    flip,
    make_room,
    pop_pivot,
    refill,
)
from ..structures.interrupt cimport poll_at
from .cancel cimport cancel_equal_grades
from .null_space cimport Kernel, find_closing_edges, find_kernel


cdef int forget_forest(Chains* chains) except -1 nogil:
    """If the cells are edges, leave those that lead no cycle out of the boundaries.

    The others determine a cycle. Cancelling would write out long paths of the forest.
    """
    cdef Layer* edges = &chains.cells
    cdef vector[int] by_y, is_dependent, in_forest
    cdef size_t rank
    sort_grades(edges.grades, True, &by_y)
    is_dependent.resize(by_y.size())
    if not find_closing_edges(edges, size_of(&chains.faces), by_y, &is_dependent):
        return 0
    in_forest.resize(by_y.size())
    for rank in range(by_y.size()):
        in_forest[by_y[rank]] = not is_dependent[rank]
    return drop_entries(&chains.cofaces.boundary, in_forest)


cdef int replace_cells_by_cycles(Chains* chains) except -1 nogil:
    """Take a basis of the cycles as generators, and write the boundaries in it."""
    cdef Matrix* boundary = &chains.cofaces.boundary
    cdef int n_cells = size_of(&chains.cells), n_cofaces = size_of(&chains.cofaces)
    cdef Kernel kernel
    cdef Matrix* cycles = &kernel.cycles.boundary
    cdef Matrix relations
    cdef Column column
    cdef vector[int] order, generator_at  # by y_rank: the generator that a cell leads
    cdef int generator, j, rank, pivot
    cdef size_t i

    find_kernel(&chains.cells, size_of(&chains.faces), n_cofaces > 0, &kernel)
    sort_grades(kernel.cycles.grades, False, &order)
    clear_layer(&chains.faces)
    clear_layer(&chains.cells)
    for j in order:
        chains.cells.grades.push_back(kernel.cycles.grades[j])
        end_column(&chains.cells.boundary)
    if n_cofaces == 0:
        return 0

    refill(&generator_at, n_cells, -1)
    for generator in range(<int>order.size()):
        generator_at[cycles.rows[cycles.start[order[generator]]]] = generator
    make_room(&column, n_cells)
    clear_matrix(&relations)
    for j in range(n_cofaces):
        for i in range(boundary.start[j], boundary.start[j + 1]):
            rank = kernel.y_rank[boundary.rows[i]]
            if generator_at[rank] >= 0:
                flip(&column, rank)
        pivot = pop_pivot(&column)
        while pivot >= 0:
            poll_at(relations.rows.size())
            relations.rows.push_back(generator_at[pivot])
            flip(&column, pivot)
            add_column(&column, cycles, order[generator_at[pivot]])
            pivot = pop_pivot(&column)
        end_column(&relations)
    boundary.start.swap(relations.start)
    boundary.rows.swap(relations.rows)
    return 0


cdef int present_homology(Chains* chains) except -1 nogil:
    """Turn the chains into a presentation with no spare generator or relation."""
    cdef Kernel syzygies
    if size_of(&chains.faces) and size_of(&chains.cofaces):
        forget_forest(chains)
    cancel_equal_grades(&chains.cells, &chains.cofaces, NULL)
    if size_of(&chains.faces):
        cancel_equal_grades(&chains.faces, &chains.cells, &chains.cofaces)
        replace_cells_by_cycles(chains)
        cancel_equal_grades(&chains.cells, &chains.cofaces, NULL)
    if size_of(&chains.cofaces) == 0:
        return 0
    find_kernel(&chains.cofaces, size_of(&chains.cells), False, &syzygies)
    return drop_columns(&chains.cofaces, syzygies.redundant)
