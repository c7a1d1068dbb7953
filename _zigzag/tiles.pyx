"""H0 of a graph on a grid, for any ell, a tile of centres at a time.

Union-find branches differently at each centre, so both of its passes become
bottleneck paths, found by relaxing edges:

- A vertex's span is the widest worm at whose two ends it arrives along the lower
  staircase.
- The widths come farthest first. The next is the largest min(span, gap) of a
  vertex, where the gap is the bottleneck in u to the ground or an earlier choice.

For ell >= 3 the lower staircase leaves K(p), and a path along it counts only
inside the worm. So only edges with u below a `gate` carry spans. That is exact for
the worm as wide as the gate and too strict for wider ones; the gate therefore rises
past each width found, until none is left above it.
"""

from libc.math cimport INFINITY
from libcpp.vector cimport vector

from .chains cimport Chains, Grade, size_of
from .columns cimport Matrix, refill
from .landscape cimport Landscape
from .lanes cimport LANES, LARGEST, Lanes, Row, fill, largest, relax


cdef struct Element:
    short x  # in steps from the corner of the frame
    short y
    int tail
    int head


cdef struct Arc:
    int head
    int edge


# A box that holds all centres, and all grades that can matter.
cdef struct Frame:
    double x
    double y
    double side


cdef struct Tile:
    short ell
    Lanes x                  # of the centres
    Lanes y
    vector[Element] vertices
    vector[Element] edges
    vector[Element] kills    # relations on one vertex
    vector[int] first_arc    # by vertex
    vector[Arc] arcs
    vector[int] queue        # a ring of the vertices that rose since they last spread
    vector[int] is_queued
    int n_queued
    vector[Lanes] minus_u    # by edge; negated so that one relaxation serves all
    vector[Lanes] s          # by edge; 0 behind the gate
    vector[int] carries_gap  # by edge: whether it can matter in any lane
    vector[int] carries_span
    vector[Lanes] a          # by vertex
    vector[Lanes] b
    vector[Lanes] span
    vector[Lanes] minus_gap
    vector[Lanes] found      # by k, behind the current gate
    vector[Lanes] widths


cdef Frame find_frame(Chains* graph, Landscape* landscape) noexcept nogil:
    cdef Frame frame = Frame(INFINITY, INFINITY, 0)
    cdef size_t i
    for i in range(graph.cells.grades.size()):
        frame.x = min(frame.x, graph.cells.grades[i].x)
        frame.y = min(frame.y, graph.cells.grades[i].y)
    for i in range(landscape.n_centers):
        frame.x, frame.y = min(frame.x, landscape.x[i]), min(frame.y, landscape.y[i])
    for i in range(landscape.n_centers):
        frame.side = max(frame.side, landscape.x[i] - frame.x, landscape.y[i] - frame.y)
    # A worm reaches no farther above its centre than below.
    frame.side = 2 * frame.side + 2
    return frame


cdef inline Element place(Frame frame, Grade grade, int tail, int head) noexcept nogil:
    return Element(
        <short>min(grade.x - frame.x, frame.side),
        <short>min(grade.y - frame.y, frame.side),
        tail,
        head,
    )


cdef int load_graph(Chains* graph, Frame frame, int k_max, Tile* tile) except -1 nogil:
    cdef Matrix* ends = &graph.cofaces.boundary
    cdef int i, tail, head, n_edges, n = size_of(&graph.cells)
    cdef Element edge
    for i in range(n):
        tile.vertices.push_back(place(frame, graph.cells.grades[i], i, i))
    refill(&tile.first_arc, n + 1, 0)
    for i in range(size_of(&graph.cofaces)):
        tail, head = ends.rows[ends.start[i]], ends.rows[ends.start[i + 1] - 1]
        edge = place(frame, graph.cofaces.grades[i], tail, head)
        if tail == head:
            tile.kills.push_back(edge)
        else:
            tile.edges.push_back(edge)
            tile.first_arc[tail] += 1
            tile.first_arc[head] += 1
    for i in range(n):
        tile.first_arc[i + 1] += tile.first_arc[i]
    n_edges = <int>tile.edges.size()
    tile.arcs.resize(2 * n_edges)
    for i in range(n_edges):
        tail, head = tile.edges[i].tail, tile.edges[i].head
        tile.first_arc[tail] -= 1
        tile.arcs[tile.first_arc[tail]] = Arc(head, i)
        tile.first_arc[head] -= 1
        tile.arcs[tile.first_arc[head]] = Arc(tail, i)

    tile.n_queued = 0
    refill(&tile.queue, n, 0)
    refill(&tile.is_queued, n, False)
    refill(&tile.carries_gap, n_edges, False)
    refill(&tile.carries_span, n_edges, False)
    tile.minus_u.resize(n_edges)
    tile.s.resize(n_edges)
    tile.a.resize(n)
    tile.b.resize(n)
    tile.span.resize(n)
    tile.minus_gap.resize(n)
    tile.found.resize(min(k_max, n))
    tile.widths.resize(min(k_max, n))
    return 0


cdef inline void enqueue(Tile* tile, int vertex) noexcept nogil:
    """Only between two calls of `spread`, when the ring starts at 0."""
    if not tile.is_queued[vertex]:
        tile.is_queued[vertex] = True
        tile.queue[tile.n_queued] = vertex
        tile.n_queued += 1


cdef void spread(
    Tile* tile, Lanes* values, Lanes* capacities, const int* carries
) noexcept nogil:
    """Carry the queued vertices' values along the widest paths."""
    cdef int n = <int>tile.queue.size(), n_queued = tile.n_queued
    cdef int front = 0, back = n_queued % n, tail, i
    cdef Arc arc
    while n_queued:
        tail = tile.queue[front]
        front = front + 1 if front + 1 < n else 0
        tile.is_queued[tail] = False
        n_queued -= 1
        for i in range(tile.first_arc[tail], tile.first_arc[tail + 1]):
            arc = tile.arcs[i]
            if (
                carries[arc.edge]
                and relax(values[arc.head].at, values[tail].at, capacities[arc.edge].at)
                and not tile.is_queued[arc.head]
            ):
                tile.is_queued[arc.head] = True
                tile.queue[back] = arc.head
                back = back + 1 if back + 1 < n else 0
                n_queued += 1
    tile.n_queued = 0


cdef inline void minus_u_width(Row out, Tile* tile, Element grade) noexcept nogil:
    cdef short x, y, ell = tile.ell
    cdef int i
    for i in range(LANES):
        x, y = grade.x - tile.x.at[i], grade.y - tile.y.at[i]
        out[i] = 1 - max(<short>(2 * max(x, y)), <short>(ell * (x + y)))


cdef inline void gated_s_width(
    Row out, Tile* tile, Element grade, Row minus_u, Row gate
) noexcept nogil:
    cdef short s, ell = tile.ell
    cdef int i
    for i in range(LANES):
        s = ell * (1 - grade.x - grade.y + tile.x.at[i] + tile.y.at[i])
        out[i] = s if <short>-minus_u[i] < gate[i] else 0


cdef inline void end_width(Row out, Row centers, short grade) noexcept nogil:
    cdef int i
    for i in range(LANES):
        out[i] = max(<short>(2 * (centers[i] - grade)), <short>0)


cdef bint find_spans(Tile* tile, Row gate) noexcept nogil:
    """Widen the spans through the edges that the gate lets in. Did any rise?"""
    cdef bint rose = False
    cdef int end
    cdef size_t i
    for i in range(tile.edges.size()):
        gated_s_width(tile.s[i].at, tile, tile.edges[i], tile.minus_u[i].at, gate)
        tile.carries_span[i] = largest(tile.s[i].at) > 0
    for end in range(2):
        for i in range(tile.edges.size()):
            if tile.carries_span[i]:
                enqueue(tile, tile.edges[i].tail)
                enqueue(tile, tile.edges[i].head)
        spread(
            tile,
            tile.b.data() if end else tile.a.data(),
            tile.s.data(),
            tile.carries_span.data(),
        )
    for i in range(tile.vertices.size()):
        rose |= relax(tile.span[i].at, tile.a[i].at, tile.b[i].at)
    return rose


cdef inline void raise_to_score(Row best, Row span, Row minus_gap) noexcept nogil:
    cdef int i
    for i in range(LANES):
        best[i] = max(best[i], min(span[i], <short>-minus_gap[i]))


cdef inline bint claim(Row wanted, Row span, Row minus_gap) noexcept nogil:
    """Choose this vertex in the lanes where it scores what is still wanted."""
    cdef short is_chosen, any_chosen = 0
    cdef int i
    for i in range(LANES):
        is_chosen = -<short>(min(span[i], <short>-minus_gap[i]) == wanted[i])
        minus_gap[i] &= ~is_chosen
        wanted[i] |= is_chosen & LARGEST
        any_chosen |= is_chosen
    return any_chosen != 0


cdef void choose_farthest(Tile* tile) noexcept nogil:
    cdef short one_step = 2 * tile.ell, widest = 0
    cdef Lanes wanted, unbounded
    cdef size_t i, k, n = tile.vertices.size()
    cdef int lane
    fill(unbounded.at, LARGEST)
    for k in range(tile.found.size()):
        fill(tile.found[k].at, 0)
    for i in range(n):
        fill(tile.minus_gap[i].at, -LARGEST)
        widest = max(widest, largest(tile.span[i].at))
    if widest < one_step:
        return
    for i in range(tile.edges.size()):
        tile.carries_gap[i] = -largest(tile.minus_u[i].at) < widest
    for i in range(tile.kills.size()):
        minus_u_width(wanted.at, tile, tile.kills[i])
        relax(tile.minus_gap[tile.kills[i].tail].at, wanted.at, unbounded.at)
        enqueue(tile, tile.kills[i].tail)

    for k in range(tile.found.size()):
        spread(tile, tile.minus_gap.data(), tile.minus_u.data(), tile.carries_gap.data())
        for i in range(n):
            raise_to_score(tile.found[k].at, tile.span[i].at, tile.minus_gap[i].at)
        if k + 1 == tile.found.size() or largest(tile.found[k].at) < one_step:
            return
        wanted = tile.found[k]
        for lane in range(LANES):
            wanted.at[lane] = wanted.at[lane] if wanted.at[lane] >= one_step else LARGEST
        for i in range(n):
            if claim(wanted.at, tile.span[i].at, tile.minus_gap[i].at):
                enqueue(tile, <int>i)


cdef bint raise_gate(Tile* tile, Row gate) noexcept nogil:
    """Keep the widths that reach the gate, and move it past the least of them."""
    cdef Lanes raised
    cdef Row found
    cdef Row widths
    cdef size_t k
    cdef int i
    fill(raised.at, 0)
    for k in range(tile.found.size()):
        found, widths = tile.found[k].at, tile.widths[k].at
        for i in range(LANES):
            widths[i] = found[i] if found[i] >= gate[i] else widths[i]
            raised.at[i] = found[i] + 1 if found[i] >= gate[i] else raised.at[i]
    for i in range(LANES):
        gate[i] = max(gate[i], raised.at[i])
    return largest(raised.at) > 0


cdef void sweep_tile(Tile* tile) noexcept nogil:
    cdef Lanes gate
    cdef size_t i
    for i in range(tile.vertices.size()):
        end_width(tile.a[i].at, tile.x.at, tile.vertices[i].x)
        end_width(tile.b[i].at, tile.y.at, tile.vertices[i].y)
        fill(tile.span[i].at, -1)
    for i in range(tile.edges.size()):
        minus_u_width(tile.minus_u[i].at, tile, tile.edges[i])
    for i in range(tile.widths.size()):
        fill(tile.widths[i].at, 0)
    fill(gate.at, 2 * tile.ell)
    while True:
        if find_spans(tile, gate.at):
            choose_farthest(tile)
        if not raise_gate(tile, gate.at) or tile.ell <= 2:
            return


cdef int sweep_tiles(Chains* graph, Landscape* landscape) except -1 nogil:
    """Fill an empty landscape, if the widths fit in 16 bits. Return whether they do."""
    cdef Frame frame = find_frame(graph, landscape)
    cdef Tile tile
    cdef size_t first = 0, n_lanes, k, i
    cdef const int* centers
    cdef double* widths
    if landscape.worm.ell * (2 * frame.side + 2) >= LARGEST:
        return False
    tile.ell = <short>landscape.worm.ell
    load_graph(graph, frame, landscape.k_max, &tile)
    while first < landscape.n_centers:
        centers = landscape.tile_order + first
        n_lanes = min(<size_t>LANES, landscape.n_centers - first)
        fill(tile.x.at, 0)
        fill(tile.y.at, 0)
        for i in range(n_lanes):
            tile.x.at[i] = <short>(landscape.x[centers[i]] - frame.x)
            tile.y.at[i] = <short>(landscape.y[centers[i]] - frame.y)
        sweep_tile(&tile)
        for k in range(tile.widths.size()):
            widths = &landscape.widths[k * landscape.n_centers]
            for i in range(n_lanes):
                widths[centers[i]] = tile.widths[k].at[i]
        first += LANES
    return True
