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

from libcpp.vector cimport vector

from ..structures.chains cimport Chains, size_of
from ..structures.columns cimport Matrix
from ..structures.interrupt cimport poll
from .dispatch cimport vectorized
from .frame cimport (
    Centers,
    Frame,
    Place,
    end_widths,
    find_frame,
    gated_s_widths,
    greatest_s,
    least_u,
    minus_u_widths,
    place,
    widths_fit,
)
from .landscape cimport Landscape
from .lanes cimport LANES, LARGEST, Lanes, Row, fill, largest, relax
from .paths cimport Arc, Network, connect, enqueue, spread


# Gaps and u are negated, so that they too spread along widest paths.
cdef struct Tile:
    Landscape* landscape
    Frame frame
    Centers centers
    short one_step
    short widest             # a bound on every width in the tile
    Network network
    vector[Place] vertices
    vector[Place] edges
    vector[Place] kills      # the relations on one vertex
    vector[int] killed
    vector[int] candidates   # the vertices that are below some centre
    vector[int] carriers     # the vertices that some lower staircase may hold
    vector[Lanes] minus_u    # by edge
    vector[Lanes] s
    vector[Lanes] a          # by vertex
    vector[Lanes] b
    vector[Lanes] span
    vector[Lanes] minus_gap
    vector[Lanes] found      # by k, behind the current gate
    vector[Lanes] widths


cdef int load_graph(Tile* tile, Chains* graph) except -1 nogil:
    cdef Matrix* ends = &graph.cofaces.boundary
    cdef vector[Arc] links
    cdef int i, tail, head, n = size_of(&graph.cells)
    for i in range(n):
        tile.vertices.push_back(place(tile.frame, graph.cells.grades[i]))
    for i in range(size_of(&graph.cofaces)):
        tail, head = ends.rows[ends.start[i]], ends.rows[ends.start[i + 1] - 1]
        if tail == head:
            tile.kills.push_back(place(tile.frame, graph.cofaces.grades[i]))
            tile.killed.push_back(tail)
        else:
            tile.edges.push_back(place(tile.frame, graph.cofaces.grades[i]))
            links.push_back(Arc(tail, head, <int>links.size()))
    connect(&tile.network, n, links)
    tile.minus_u.resize(links.size())
    tile.s.resize(links.size())
    tile.a.resize(n)
    tile.b.resize(n)
    tile.span.resize(n)
    tile.minus_gap.resize(n)
    tile.found.resize(min(tile.landscape.k_max, n))
    tile.widths.resize(min(tile.landscape.k_max, n))
    return 0


cdef int begin_tile(Tile* tile) except -1 nogil:
    """Compute the widths of those vertices and edges that can matter here."""
    cdef Centers* centers = &tile.centers
    cdef Place grade, lowest = centers.top
    cdef size_t i
    tile.candidates.clear()
    tile.carriers.clear()
    for i in range(tile.vertices.size()):
        grade = tile.vertices[i]
        if greatest_s(centers, grade) < tile.one_step:
            continue
        tile.carriers.push_back(<int>i)
        end_widths(tile.a[i].at, centers.x.at, grade.x)
        end_widths(tile.b[i].at, centers.y.at, grade.y)
        if least_u(centers, grade) < 0:
            tile.candidates.push_back(<int>i)
            fill(tile.span[i].at, -1)
        lowest = Place(min(lowest.x, grade.x), min(lowest.y, grade.y))
    tile.widest = 2 * min(centers.top.x - lowest.x, centers.top.y - lowest.y)
    for i in range(tile.edges.size()):
        if least_u(centers, tile.edges[i]) <= tile.widest:
            minus_u_widths(tile.minus_u[i].at, centers, tile.edges[i])
    for i in range(tile.widths.size()):
        fill(tile.widths[i].at, 0)
    return 0


cdef int find_spans(Tile* tile, Row gate) except -1 nogil:
    """Widen the spans through the edges that the gate lets in. Did any rise?"""
    cdef Centers* centers = &tile.centers
    cdef Network* network = &tile.network
    cdef short widest_gate = largest(gate)
    cdef bint rose = False
    cdef int vertex
    cdef size_t i
    for i in range(tile.edges.size()):
        network.is_open[i] = (
            least_u(centers, tile.edges[i]) < widest_gate
            and greatest_s(centers, tile.edges[i]) >= tile.one_step
        )
        if network.is_open[i]:
            gated_s_widths(
                tile.s[i].at, centers, tile.edges[i], tile.minus_u[i].at, gate
            )
    # Vertices are sorted by x: a falls along them, and b tends to rise.
    for vertex in tile.carriers:
        enqueue(network, vertex)
    spread(network, tile.a.data(), tile.s.data())
    for i in range(tile.carriers.size()):
        enqueue(network, tile.carriers[tile.carriers.size() - 1 - i])
    spread(network, tile.b.data(), tile.s.data())
    for vertex in tile.candidates:
        rose |= relax(tile.span[vertex].at, tile.a[vertex].at, tile.b[vertex].at)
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


cdef void measure_gaps_to_ground(Tile* tile) noexcept nogil:
    """Open the edges for gaps, and queue the vertices next to the ground."""
    cdef Lanes minus_u, unbounded
    cdef size_t i
    for i in range(tile.edges.size()):
        tile.network.is_open[i] = least_u(&tile.centers, tile.edges[i]) < tile.widest
    for i in range(tile.vertices.size()):
        fill(tile.minus_gap[i].at, -LARGEST)
    fill(unbounded.at, LARGEST)
    for i in range(tile.kills.size()):
        if least_u(&tile.centers, tile.kills[i]) < tile.widest:
            minus_u_widths(minus_u.at, &tile.centers, tile.kills[i])
            relax(tile.minus_gap[tile.killed[i]].at, minus_u.at, unbounded.at)
            enqueue(&tile.network, tile.killed[i])


cdef int choose_farthest(Tile* tile) except -1 nogil:
    cdef Lanes wanted
    cdef Row found
    cdef size_t k
    cdef int i, vertex
    measure_gaps_to_ground(tile)
    for k in range(tile.found.size()):
        fill(tile.found[k].at, 0)
    for k in range(tile.found.size()):
        found = tile.found[k].at
        spread(&tile.network, tile.minus_gap.data(), tile.minus_u.data())
        for vertex in tile.candidates:
            raise_to_score(found, tile.span[vertex].at, tile.minus_gap[vertex].at)
        if k + 1 == tile.found.size() or largest(found) < tile.one_step:
            break
        for i in range(LANES):
            wanted.at[i] = found[i] if found[i] >= tile.one_step else LARGEST
        for vertex in tile.candidates:
            if claim(wanted.at, tile.span[vertex].at, tile.minus_gap[vertex].at):
                enqueue(&tile.network, vertex)
    return 0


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


cdef int sweep_tile(Tile* tile) except -1 nogil:
    cdef Lanes gate
    begin_tile(tile)
    if tile.candidates.empty() or tile.widest < tile.one_step:
        return 0
    fill(gate.at, tile.one_step)
    while True:
        if find_spans(tile, gate.at):
            choose_farthest(tile)
        if not raise_gate(tile, gate.at) or tile.centers.ell <= 2:
            return 0


cdef int sweep_each_tile(void* state) except -1 nogil:
    cdef Tile* tile = <Tile*>state
    cdef Landscape* landscape = tile.landscape
    cdef Centers* centers = &tile.centers
    cdef size_t first = 0, n_lanes, k, i
    cdef double* widths
    while first < landscape.n_centers:
        poll()
        n_lanes = min(<size_t>LANES, landscape.n_centers - first)
        fill(centers.x.at, 0)
        fill(centers.y.at, 0)
        for i in range(n_lanes):
            centers.x.at[i] = <short>(landscape.x[first + i] - tile.frame.x)
            centers.y.at[i] = <short>(landscape.y[first + i] - tile.frame.y)
        centers.top = Place(largest(centers.x.at), largest(centers.y.at))
        sweep_tile(tile)
        for k in range(tile.widths.size()):
            widths = &landscape.widths[k * landscape.n_centers + first]
            for i in range(n_lanes):
                widths[i] = tile.widths[k].at[i]
        first += LANES
    return 0


cdef int sweep_tiles(Chains* graph, Landscape* landscape) except -1 nogil:
    """Fill an empty landscape, if the widths fit in 16 bits. Return whether they do."""
    cdef Tile tile
    tile.landscape, tile.frame = landscape, find_frame(&graph.cells, landscape)
    if not widths_fit(tile.frame, landscape.worm.ell):
        return False
    tile.centers.ell, tile.one_step = landscape.worm.ell, 2 * landscape.worm.ell
    load_graph(&tile, graph)
    vectorized(sweep_each_tile, &tile)
    return True
