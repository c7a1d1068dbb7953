"""The general sweep: one reduction at a centre gives GRIL for every k.

Limits over shrinking worms, then colimits over growing ones, form a 1-parameter
module, and GRIL is its landscape at time 0. A filtered complex realises it. Before
time 0 an element has a copy for each end of the worm, A and B, joined by a copy L
one dimension down. After time 0 the elements not below the centre enter, as U.
"""

from libcpp.vector cimport vector

from ..reduction.null_space cimport Kernel, find_kernel
from ..structures.chains cimport Chains, Layer, size_of
from ..structures.columns cimport (
    Reduction,
    add_entry,
    begin_reduction,
    reduce_column,
    refill,
)
from ..structures.complex cimport Grade
from ..structures.interrupt cimport poll
from ..structures.sorting cimport Keyed, Sorter, sort_items
from .landscape cimport Landscape, commit, move_to, offer, seen
from .worm cimport (
    Width,
    Worm,
    a_width,
    b_width,
    is_below,
    narrower,
    s_width,
    u_width,
)


# The copies in the wanted dimension are numbered 2 i + A and 2 i + B for cell i,
# and 2 n_cells + j for the L of coface j. Their rows run from oldest to youngest,
# and the U of cell i is row n_early + i.
cdef enum:
    A = 0
    B = 1


cdef struct Sweep:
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


cdef inline Grade grade_of(Sweep* state, Layer* layer, int i) noexcept nogil:
    return seen(state.landscape, layer.grades[i])


cdef inline Keyed* copy_at(Sweep* state, int row) noexcept nogil:
    return &state.early.items[state.n_early - 1 - row]


cdef inline Width birth_of(Sweep* state, int copy) noexcept nogil:
    cdef int j = copy - 2 * size_of(&state.chains.cells)
    cdef Grade g
    if j >= 0:
        return s_width(state.worm, grade_of(state, &state.chains.cofaces, j))
    g = grade_of(state, &state.chains.cells, copy // 2)
    return narrower(a_width(g) if copy % 2 == A else b_width(g), s_width(state.worm, g))


cdef inline bint is_early(const Worm* worm, Grade g) noexcept nogil:
    # Up to ell = 2 the lower staircase lies below the centre.
    return is_below(g) if worm.ell <= 2 else s_width(worm, g).value >= 0


cdef int order_early_copies(Sweep* state) except -1 nogil:
    cdef Layer* cells = &state.chains.cells
    cdef Layer* cofaces = &state.chains.cofaces
    cdef vector[Keyed]* early = &state.early.items
    cdef int i, n_cells = size_of(cells)
    cdef Grade g
    early.clear()
    for i in range(n_cells):
        g = grade_of(state, cells, i)
        if is_early(state.worm, g):
            if g.x <= 0:
                early.push_back(Keyed(birth_of(state, 2 * i + A).value, 2 * i + A))
            if g.y <= 0:
                early.push_back(Keyed(birth_of(state, 2 * i + B).value, 2 * i + B))
    for i in range(size_of(cofaces)):
        g = grade_of(state, cofaces, i)
        if is_early(state.worm, g):
            early.push_back(Keyed(s_width(state.worm, g).value, 2 * n_cells + i))

    sort_items(&state.early)
    state.n_early = <int>early.size()
    refill(&state.row_of, 2 * n_cells + size_of(cofaces), -1)
    for i in range(state.n_early):
        state.row_of[copy_at(state, i).item] = i
    return 0


cdef int kill_early(Sweep* state) except -1 nogil:
    """Reduce the A and B of cofaces. What they kill is dead by time 0, in any order."""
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


cdef int find_births(Sweep* state) except -1 nogil:
    """Mark the classes alive at time 0 that are old enough to matter; count them."""
    cdef Layer* cells = &state.chains.cells
    cdef Layer* cofaces = &state.chains.cofaces
    cdef int n_cells = size_of(cells)
    cdef int row, copy, j, n_alive = 0
    cdef size_t i
    # One dimension down, the L of cells come first, then the A and B of faces.
    begin_reduction(&state.cycles, n_cells + 2 * size_of(&state.chains.faces))
    refill(&state.is_alive, state.n_early + n_cells, False)
    for row in range(state.n_early):
        if copy_at(state, row).key <= state.landscape.to_beat:
            break
        if state.boundaries.owner[row] >= 0:
            continue
        copy = copy_at(state, row).item
        if copy < 2 * n_cells:
            j = copy // 2
            add_entry(&state.cycles, j)
            for i in range(cells.boundary.start[j], cells.boundary.start[j + 1]):
                add_entry(
                    &state.cycles,
                    n_cells + 2 * cells.boundary.rows[i] + copy % 2,
                )
        else:
            j = copy - 2 * n_cells
            for i in range(cofaces.boundary.start[j], cofaces.boundary.start[j + 1]):
                add_entry(&state.cycles, cofaces.boundary.rows[i])
        if reduce_column(&state.cycles) < 0:
            state.is_alive[row] = True
            n_alive += 1
    return n_alive


cdef int find_deaths(Sweep* state) except -1 nogil:
    """Reduce the U of cofaces, and offer min(-birth, death) for each class."""
    cdef Layer* cofaces = &state.chains.cofaces
    cdef int j, cell, row, oldest = 0
    cdef size_t i, step
    cdef Grade g
    cdef Width birth, u
    while not state.is_alive[oldest]:
        oldest += 1
    state.late.items.clear()
    for j in range(size_of(cofaces)):
        g = grade_of(state, cofaces, j)
        if 2 * g.x - 1 > copy_at(state, oldest).key:
            break  # layers are sorted by x
        u = u_width(state.worm, g)
        if u.value < copy_at(state, oldest).key and not is_below(g):
            state.late.items.push_back(Keyed(u.value, j))
    sort_items(&state.late)

    for step in range(state.late.items.size()):
        j = state.late.items[step].item
        if state.late.items[step].key >= copy_at(state, oldest).key:
            break
        for i in range(cofaces.boundary.start[j], cofaces.boundary.start[j + 1]):
            cell = cofaces.boundary.rows[i]
            if is_below(grade_of(state, &state.chains.cells, cell)):
                add_entry(&state.boundaries, state.row_of[2 * cell + A])
                add_entry(&state.boundaries, state.row_of[2 * cell + B])
            else:
                add_entry(&state.boundaries, state.n_early + cell)
        row = reduce_column(&state.boundaries)
        if row >= 0 and state.is_alive[row]:
            u = u_width(state.worm, grade_of(state, cofaces, j))
            birth = birth_of(state, copy_at(state, row).item)
            offer(state.landscape, narrower(birth, u))
            state.is_alive[row] = False
            while not state.is_alive[oldest]:
                oldest += 1
                if oldest == state.n_early:
                    return 0

    for row in range(oldest, state.n_early):
        if state.is_alive[row]:
            offer(state.landscape, birth_of(state, copy_at(state, row).item))
    return 0


cdef int count_below(Sweep* state, Layer* layer) noexcept nogil:
    """The grades must increase in x."""
    cdef int i, count = 0
    for i in range(size_of(layer)):
        if layer.grades[i].x > state.landscape.center_x:
            break
        count += layer.grades[i].y <= state.landscape.center_y
    return count


cdef int sweep(Chains* chains, Landscape* landscape) except -1 nogil:
    cdef Sweep state
    cdef Kernel syzygies
    cdef size_t center
    cdef int n_boundaries
    state.chains, state.landscape, state.worm = chains, landscape, &landscape.worm
    find_kernel(&chains.cofaces, size_of(&chains.cells), False, &syzygies)
    for center in range(landscape.n_tiled, landscape.n_centers):
        poll()
        move_to(landscape, center)
        n_boundaries = count_below(&state, &chains.cofaces)
        n_boundaries -= count_below(&state, &syzygies.cycles)
        if count_below(&state, &chains.cells) == n_boundaries:
            continue  # there is no homology at the centre itself
        order_early_copies(&state)
        kill_early(&state)
        if find_births(&state):
            find_deaths(&state)
            commit(landscape)
    return 0
