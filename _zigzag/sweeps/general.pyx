"""The general sweep: one reduction of the cone at a centre gives GRIL for every k."""

from ..reduction.null_space cimport Kernel, find_kernel
from ..structures.chains cimport Chains, Layer, size_of
from ..structures.columns cimport reduce_column, refill
from ..structures.complex cimport Grade
from ..structures.interrupt cimport poll
from ..structures.sorting cimport Keyed, sort_items
from .cone cimport (
    Cone,
    begin_cycles,
    birth_of,
    copy_at,
    enter_early,
    enter_late,
    grade_of,
    kill_early,
    order_early_copies,
)
from .landscape cimport Landscape, commit, move_to, offer
from .worm cimport Width, is_below, narrower, u_width


cdef int find_births(Cone* state) except -1 nogil:
    """Mark the classes alive at time 0 that are old enough to matter; count them."""
    cdef int row, n_alive = 0
    begin_cycles(state)
    refill(&state.is_alive, state.n_early + size_of(&state.chains.cells), False)
    for row in range(state.n_early):
        if copy_at(state, row).key <= state.landscape.to_beat:
            break
        if state.boundaries.owner[row] >= 0:
            continue
        enter_early(state, row)
        if reduce_column(&state.cycles) < 0:
            state.is_alive[row] = True
            n_alive += 1
    return n_alive


cdef int find_deaths(Cone* state) except -1 nogil:
    """Reduce the U of cofaces, and offer min(-birth, death) for each class."""
    cdef Layer* cofaces = &state.chains.cofaces
    cdef int j, row, oldest = 0
    cdef size_t step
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
        enter_late(state, j)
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


cdef int count_below(Cone* state, Layer* layer) noexcept nogil:
    """Count the grades at or below the centre. They must be sorted by x."""
    cdef int i, count = 0
    for i in range(size_of(layer)):
        if layer.grades[i].x > state.landscape.center_x:
            break
        count += layer.grades[i].y <= state.landscape.center_y
    return count


cdef int sweep(Chains* chains, Landscape* landscape) except -1 nogil:
    cdef Cone state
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
