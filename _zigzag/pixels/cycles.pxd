"""For a bar of a hole or a tunnel, the cycle that it is born with.

That lies in the complex from the birth on, and bounds at the death. So it serves every
centre of the diagonal, and the cycles of the bars that are alive are independent.
A cycle is a list of cells, each as its corners: two for an edge, four for a square.
"""

from libcpp.vector cimport vector

from ..structures.columns cimport Column, flip, make_room, pop_pivot, refill
from ..structures.interrupt cimport poll_at
from .grid cimport Bar, Barcode, Saddle, border_level, kind_of, level, pixel_of, size_of
from .stars cimport MIDDLE, Stars, all_stars, way_along
from .tunnels cimport axis_of


cdef struct Tracer:
    vector[int] corners   # of the last cycle
    vector[int] visit     # by top cell: the number of the last search that met it
    int n_searches
    vector[int] queue
    vector[char] tree     # by voxel: six bits, set for its edges in the tree
    vector[int] depth     # by voxel: its place in `order`
    vector[int] order     # from the root outwards
    vector[int] parent    # by place
    Column ends           # by place: the boundary of the edges traced so far


cdef inline int corners_on(int side) noexcept nogil:
    """The corners on one side of a cell, as a bit mask.

    A side is numbered twice its axis, plus 1 for the far side.
    """
    cdef int far = 0xAA if side < 2 else 0xCC if side < 4 else 0xF0
    return far if side & 1 else far ^ 0xFF


cdef inline int trace_rim(
    Tracer* tracer, Barcode* barcode, const level* g, Bar bar, int n_axes
) except -1 nogil:
    """Flood the hole from its highest pixel, and list the boundary of what is flooded.

    A top cell is identified by its first corner.
    """
    cdef int* stride = &barcode.grid.stride[3 - n_axes]
    cdef int i, cell, corner, axis, side, absent, other, is_new, n_cells = 1
    cdef int search = tracer.n_searches + 1
    cdef size_t n = 0
    cdef level birth = g[bar.birth]
    cdef int offsets[8]
    cdef int moves[6]
    offsets[0] = 0
    for axis in range(n_axes):
        moves[2 * axis], moves[2 * axis + 1] = -stride[axis], stride[axis]
        for corner in range(1 << axis):
            offsets[(1 << axis) + corner] = offsets[corner] + stride[axis]
    tracer.visit.resize(size_of(&barcode.grid))
    tracer.queue.resize(size_of(&barcode.grid))
    cdef int* visit = tracer.visit.data()
    cdef int* queue = tracer.queue.data()
    tracer.n_searches = visit[bar.death] = search
    queue[0], i = bar.death, 0
    while i < n_cells:
        poll_at(i)
        cell, absent, i = queue[i], 0, i + 1
        for corner in range(1 << n_axes):
            absent |= (g[cell + offsets[corner]] > birth) << corner
        for side in range(2 * n_axes):
            queue[n_cells] = other = cell + moves[side]
            is_new = (absent & corners_on(side) != 0) & (visit[other] != search)
            visit[other] = max(visit[other], search & -is_new)
            n_cells += is_new
    for i in range(n_cells):
        if tracer.corners.size() < n + 32:
            tracer.corners.resize(2 * n + 64)
        for side in range(2 * n_axes):
            other = 0
            for corner in range(1 << n_axes):
                if corners_on(side) >> corner & 1:
                    tracer.corners[n + other] = queue[i] + offsets[corner]
                    other += 1
            n += other & -(visit[queue[i] + moves[side]] != search)
    tracer.corners.resize(n)
    return 0


cdef inline void flip_branch(
    Tracer* tracer, Barcode* barcode, int voxel, int way
) noexcept nogil:
    cdef int other = voxel + barcode.lower_sides[way].first
    tracer.tree[min(voxel, other)] ^= 2 << 2 * axis_of(way)
    tracer.tree[max(voxel, other)] ^= 1 << 2 * axis_of(way)


cdef inline int grow_tree(Tracer* tracer, Barcode* barcode) except -1 nogil:
    """Build the spanning tree of the edges that join components.

    The ends of any other edge are connected in this tree before that edge enters.
    """
    cdef Stars* stars = all_stars()
    cdef int voxel, way, side, other, size = size_of(&barcode.grid)
    cdef Saddle saddle
    cdef size_t i
    tracer.tree.clear()
    tracer.tree.resize(size)
    for voxel in range(barcode.grid.first, barcode.grid.stop):
        way = stars.items[barcode.stars[voxel]].descent
        if way != MIDDLE:
            flip_branch(tracer, barcode, voxel, way)
    for i in range(barcode.edges.size + barcode.loops.size):  # loops are flipped back
        if i < barcode.edges.size:
            saddle = barcode.edges.items[i]
        else:
            saddle = barcode.loops.items[i - barcode.edges.size]
        flip_branch(tracer, barcode, pixel_of(saddle), kind_of(saddle) >> 10)
    refill(&tracer.depth, size, -1)
    refill(&tracer.order, 1, barcode.grid.first)
    refill(&tracer.parent, 1, 0)
    tracer.depth[barcode.grid.first] = i = 0
    while i < tracer.order.size():
        poll_at(i)
        voxel = tracer.order[i]
        for side in range(6):
            other = voxel + (2 * (side & 1) - 1) * barcode.grid.stride[side >> 1]
            if tracer.tree[voxel] >> side & 1 and tracer.depth[other] < 0:
                tracer.depth[other] = <int>tracer.order.size()
                tracer.order.push_back(other)
                tracer.parent.push_back(<int>i)
        i += 1
    return make_room(&tracer.ends, tracer.order.size())


cdef inline int add_loop(Tracer* tracer, Barcode* barcode, int row) except -1 nogil:
    cdef Saddle loop = barcode.loops.items[row]
    cdef int voxel = pixel_of(loop)
    cdef int other = voxel + barcode.lower_sides[kind_of(loop) >> 10].first
    tracer.corners.push_back(voxel)
    tracer.corners.push_back(other)
    flip(&tracer.ends, tracer.depth[voxel])
    flip(&tracer.ends, tracer.depth[other])
    return 0


cdef inline int trace_tunnel(Tracer* tracer, Barcode* barcode, int bar) except -1 nogil:
    """List the edges in the bar's reduced column, and close them up through the tree.
    """
    cdef int place, column = barcode.reduction.owner[barcode.pivots[bar]]
    cdef size_t i
    add_loop(tracer, barcode, barcode.pivots[bar])
    for i in range(
        barcode.reduction.reduced.start[column],
        barcode.reduction.reduced.start[column + 1],
    ):
        add_loop(tracer, barcode, barcode.reduction.reduced.rows[i])
    place = pop_pivot(&tracer.ends)
    while place >= 0:
        tracer.corners.push_back(tracer.order[place])
        tracer.corners.push_back(tracer.order[tracer.parent[place]])
        flip(&tracer.ends, tracer.parent[place])
        place = pop_pivot(&tracer.ends)
    return 0


cdef inline int trace_cycle(
    Tracer* tracer, Barcode* barcode, const level* g, int dimension, int bar
) except -1 nogil:
    """Fill `corners`. For a new barcode, `order` must have been cleared."""
    tracer.corners.clear()
    if dimension == 0:
        tracer.corners.push_back(barcode.bars[0].items[bar].birth)
    elif barcode.grid.n_axes == 2:
        trace_rim(tracer, barcode, g, barcode.bars[1].items[bar], 2)
    elif dimension == 2:
        trace_rim(tracer, barcode, g, barcode.bars[2].items[bar], 3)
    else:
        if tracer.order.empty():
            grow_tree(tracer, barcode)
        trace_tunnel(tracer, barcode, bar)
    return 0
