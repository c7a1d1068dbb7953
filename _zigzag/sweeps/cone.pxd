"""The cone: a filtered complex whose persistence landscape at time 0 is GRIL.

At one centre, the limits over shrinking worms and then the colimits over growing ones
form a 1-parameter module. It is the homology of this complex, which is made of copies
of the given cells.

The early copies enter before time 0. A cell has one for each end of the worm, A and B,
and a copy L one dimension down that joins them. The late copies, U, enter after time 0,
and are those of the cells that are not below the centre.
"""

from libcpp.vector cimport vector

from ..structures.chains cimport Chains, Layer, size_of
from ..structures.columns cimport (
    Reduction,
    add_entry,
    begin_reduction,
    reduce_column,
    refill,
)
from ..structures.complex cimport Grade
from ..structures.sorting cimport Keyed, Sorter, sort_items
from .landscape cimport Landscape, from_center
from .worm cimport Width, Worm, a_width, b_width, is_below, narrower, s_width


# The copies in the wanted dimension are numbered 2 i + A and 2 i + B for cell i,
# and 2 n_cells + j for the L of coface j. Their rows run from oldest to youngest,
# and the U of cell i is row n_early + i.
cdef enum:
    A = 0
    B = 1


cdef struct Cone:
    Chains* chains
    const Worm* worm
    Landscape* landscape
    int n_early            # the number of copies before time 0
    Sorter early           # those copies, by width: the youngest first
    Sorter late            # the U of cofaces
    vector[int] row_of     # by copy; -1 if it does not exist
    vector[int] is_alive   # by row: whether it starts a class that is still there
    Reduction boundaries   # of the dimension above
    Reduction cycles       # of the wanted dimension


cdef inline Grade grade_of(Cone* state, Layer* layer, int i) noexcept nogil:
    return from_center(state.landscape, layer.grades[i])


cdef inline Keyed* copy_at(Cone* state, int row) noexcept nogil:
    return &state.early.items[state.n_early - 1 - row]


cdef inline Width birth_of(Cone* state, int copy) noexcept nogil:
    """The width of an early copy, which is minus the time at which it enters."""
    cdef int j = copy - 2 * size_of(&state.chains.cells)
    cdef Grade g
    if j >= 0:
        return s_width(state.worm, grade_of(state, &state.chains.cofaces, j))
    g = grade_of(state, &state.chains.cells, copy // 2)
    return narrower(a_width(g) if copy % 2 == A else b_width(g), s_width(state.worm, g))


cdef inline bint is_early(const Worm* worm, Grade g) noexcept nogil:
    # Up to ell = 2 the lower staircase lies below the centre.
    return is_below(g) if worm.ell <= 2 else s_width(worm, g).value >= 0


cdef inline void add_copy(Cone* state, int copy, double birth) noexcept nogil:
    state.early.items[state.n_early].key = birth
    state.early.items[state.n_early].item = copy
    state.n_early += 1


cdef inline int order_early_copies(Cone* state) except -1 nogil:
    cdef Layer* cells = &state.chains.cells
    cdef Layer* cofaces = &state.chains.cofaces
    cdef vector[Keyed]* early = &state.early.items
    cdef int i, n_cells = size_of(cells)
    cdef Grade g
    early.resize(2 * <size_t>n_cells + size_of(cofaces))
    state.n_early = 0
    # In a tie the later cell is the younger, which keeps the columns short.
    for i in range(size_of(cofaces) - 1, -1, -1):
        g = grade_of(state, cofaces, i)
        if is_early(state.worm, g):
            add_copy(state, 2 * n_cells + i, s_width(state.worm, g).value)
    for i in range(n_cells - 1, -1, -1):
        g = grade_of(state, cells, i)
        if is_early(state.worm, g):
            if g.x <= 0:
                add_copy(state, 2 * i + A, birth_of(state, 2 * i + A).value)
            if g.y <= 0:
                add_copy(state, 2 * i + B, birth_of(state, 2 * i + B).value)

    early.resize(state.n_early)
    sort_items(&state.early)
    refill(&state.row_of, 2 * n_cells + size_of(cofaces), -1)
    for i in range(state.n_early):
        state.row_of[copy_at(state, i).item] = i
    return 0


cdef inline int kill_early(Cone* state) except -1 nogil:
    """Reduce the A and B copies of the cofaces.

    The classes that they kill are dead by time 0, so their order does not matter.
    """
    cdef Layer* cofaces = &state.chains.cofaces
    cdef int n_cells = size_of(&state.chains.cells)
    cdef int j, end, link
    cdef size_t i
    cdef Grade g
    begin_reduction(&state.boundaries, state.n_early + n_cells)
    for j in range(size_of(cofaces)):
        link = state.row_of[2 * n_cells + j]
        if link < 0:
            continue
        g = grade_of(state, cofaces, j)
        for end in range(2):
            if (g.x if end == A else g.y) > 0:
                continue
            add_entry(&state.boundaries, link)
            for i in range(cofaces.boundary.start[j], cofaces.boundary.start[j + 1]):
                add_entry(
                    &state.boundaries,
                    state.row_of[2 * cofaces.boundary.rows[i] + end],
                )
            reduce_column(&state.boundaries)
    return 0


cdef inline int begin_cycles(Cone* state) except -1 nogil:
    """Start `cycles`. Its rows are the L of the cells, then the A and B of faces."""
    cdef Chains* chains = state.chains
    return begin_reduction(
        &state.cycles, size_of(&chains.cells) + 2 * size_of(&chains.faces)
    )


cdef inline int enter_early(Cone* state, int row) except -1 nogil:
    """Make the boundary of this row's copy the next column of `cycles`."""
    cdef Layer* cells = &state.chains.cells
    cdef Layer* cofaces = &state.chains.cofaces
    cdef int j, copy = copy_at(state, row).item, n_cells = size_of(cells)
    cdef size_t i
    if copy < 2 * n_cells:
        j = copy // 2
        add_entry(&state.cycles, j)
        for i in range(cells.boundary.start[j], cells.boundary.start[j + 1]):
            add_entry(&state.cycles, n_cells + 2 * cells.boundary.rows[i] + copy % 2)
    else:
        j = copy - 2 * n_cells
        for i in range(cofaces.boundary.start[j], cofaces.boundary.start[j + 1]):
            add_entry(&state.cycles, cofaces.boundary.rows[i])
    return 0


cdef inline int enter_late(Cone* state, int j) except -1 nogil:
    """Make the boundary of the U of coface j the next column of `boundaries`."""
    cdef Layer* cofaces = &state.chains.cofaces
    cdef size_t i
    cdef int cell
    for i in range(cofaces.boundary.start[j], cofaces.boundary.start[j + 1]):
        cell = cofaces.boundary.rows[i]
        if is_below(grade_of(state, &state.chains.cells, cell)):
            add_entry(&state.boundaries, state.row_of[2 * cell + A])
            add_entry(&state.boundaries, state.row_of[2 * cell + B])
        else:
            add_entry(&state.boundaries, state.n_early + cell)
    return 0
