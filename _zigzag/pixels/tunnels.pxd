"""H1 of a volume, from a matrix of only the saddles that H0 and H2 leave unpaired.

Its rows are the unpaired edges, called loops, and its columns the unpaired squares,
called caps. An edge that is paired with a square can be replaced by that square's other
three edges. Repeating this leads to a set of loops, the edge's flow. A cap's column is
the sum of the flows of its four edges.
"""

from libcpp.vector cimport vector

from ..structures.columns cimport (
    Matrix,
    add_entry,
    begin_reduction,
    clear_matrix,
    end_column,
    reduce_column,
    refill,
)
from ..structures.interrupt cimport poll_at
from .grid cimport (
    Bar,
    Barcode,
    Bars,
    Saddle,
    can_matter,
    kind_of,
    level,
    pixel_of,
    room_for_bars,
    size_of,
)
from .stars cimport MIDDLE, Stars, all_stars, move_along, way_along

cdef enum:
    UNKNOWN = -1
    EMPTY = 0  # the empty flow; flow 1 + i is loop i alone


cdef inline int axis_of(int way) noexcept nogil:
    """The axis along which the edge with this way runs."""
    cdef int distance = max(way - MIDDLE, MIDDLE - way)
    return (distance < 9) + (distance < 3)


cdef inline int edge_at(Barcode* barcode, int voxel, int way) noexcept nogil:
    """An edge is numbered by its first voxel and its axis."""
    return 3 * (voxel + min(barcode.lower_sides[way].first, 0)) + axis_of(way)


cdef inline int add_flows(Matrix* flows, int first, int second) except -1 nogil:
    """Return the number of the sum of two flows, which is stored if necessary."""
    cdef size_t i, j, i_stop, j_stop
    cdef int a, b
    if first == second or first == EMPTY or second == EMPTY:
        return first ^ second
    i, i_stop = flows.start[first], flows.start[first + 1]
    j, j_stop = flows.start[second], flows.start[second + 1]
    while i < i_stop or j < j_stop:
        a = flows.rows[i] if i < i_stop else 0x7FFFFFFF
        b = flows.rows[j] if j < j_stop else 0x7FFFFFFF
        if a != b:
            flows.rows.push_back(min(a, b))
        i, j = i + (a <= b), j + (b <= a)
    if flows.rows.size() == flows.start.back():
        return EMPTY
    end_column(flows)
    return <int>flows.start.size() - 2


cdef inline int find_flow(Barcode* barcode, const level* g, int goal) except -1 nogil:
    """Depth first. Each edge's flow is found once."""
    cdef Stars* stars = all_stars()
    cdef int* flow_of = barcode.flow_of.data()
    cdef vector[int]* stack = &barcode.stack
    cdef int edge, axis, owner, other, way, sideways, i
    cdef int sides[3]
    if flow_of[goal] != UNKNOWN:
        return flow_of[goal]
    stack.push_back(goal)
    while not stack.empty():
        edge = stack.back()
        other, axis = edge // 3, edge % 3
        owner, way = other + barcode.grid.stride[axis], MIDDLE - way_along(axis)
        if g[owner] < g[other]:
            owner, other, way = other, owner, 2 * MIDDLE - way
        sideways = stars.items[barcode.stars[owner]].sideways[way]
        if sideways == MIDDLE:  # the edge is in the spanning tree
            flow_of[edge] = EMPTY
            stack.pop_back()
            continue
        sides[0] = edge_at(barcode, owner, sideways)
        sides[1] = edge_at(barcode, other, sideways)
        sides[2] = edge + 3 * barcode.lower_sides[sideways].first
        for i in range(3):
            if flow_of[sides[i]] == UNKNOWN:
                stack.push_back(sides[i])
                break
        else:
            i = add_flows(&barcode.flows, flow_of[sides[0]], flow_of[sides[1]])
            flow_of[edge] = add_flows(&barcode.flows, i, flow_of[sides[2]])
            stack.pop_back()
    return flow_of[goal]


cdef inline int flow_around(
    Barcode* barcode, const level* g, Saddle square
) except -1 nogil:
    cdef int own = kind_of(square) >> 10, axis, way, across, flow = EMPTY
    for axis in range(3):
        way = MIDDLE + move_along(own, axis) * way_along(axis)
        if way != MIDDLE:
            across = pixel_of(square) + barcode.lower_sides[own - way + MIDDLE].first
            flow = add_flows(
                &barcode.flows,
                flow,
                add_flows(
                    &barcode.flows,
                    find_flow(barcode, g, edge_at(barcode, pixel_of(square), way)),
                    find_flow(barcode, g, edge_at(barcode, across, way)),
                ),
            )
    return flow


cdef inline int find_tunnels(Barcode* barcode, const level* g) except -1 nogil:
    cdef int row, j, edge, flow, birth, n_loops = <int>barcode.loops.size
    cdef Matrix* flows = &barcode.flows
    cdef Bars* bars = &barcode.bars[1]
    cdef Saddle saddle
    cdef size_t i
    barcode.pivots.clear()
    if n_loops == 0:
        return 0
    refill(&barcode.flow_of, 3 * <size_t>size_of(&barcode.grid), UNKNOWN)
    clear_matrix(flows)
    end_column(flows)
    for row in range(n_loops):
        saddle = barcode.loops.items[row]
        edge = edge_at(barcode, pixel_of(saddle), kind_of(saddle) >> 10)
        barcode.flow_of[edge] = 1 + row
        flows.rows.push_back(row)
        end_column(flows)
    begin_reduction(&barcode.reduction, n_loops)
    room_for_bars(bars, n_loops)
    for j in range(n_loops - 1, -1, -1):  # a box is contractible: each loop has its cap
        poll_at(j)
        saddle = barcode.caps.items[j]
        flow = flow_around(barcode, g, saddle)
        for i in range(flows.start[flow], flows.start[flow + 1]):
            add_entry(&barcode.reduction, flows.rows[i])
        row = reduce_column(&barcode.reduction)
        birth = pixel_of(barcode.loops.items[row])
        if can_matter(g[birth], g[pixel_of(saddle)]):
            bars.items[bars.size] = Bar(birth, pixel_of(saddle))
            bars.size += 1
            barcode.pivots.push_back(row)
    return 0
