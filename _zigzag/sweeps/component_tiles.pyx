"""H0 of a graph on a grid, for any ell, a tile of centres at a time.

In the terms of tiles.pxd, an edge's time is its u, and a vertex's weight is its span.
That is the width of the widest worm in which paths along the lower staircase join the
vertex to both ends. Spans are found as widest paths too.

For ell >= 3 the lower staircase leaves the complex at the centre, and a path along it
counts only inside the worm. So paths use only the edges whose u is below a threshold,
the gate. That is exact for the worm as wide as the gate, and too strict for wider ones.
The gate therefore rises past each width found, until none is left above it.

Widths below the gate are not computed. So for any ell it starts just above the lower
bound that lone_vertices.pxd gives.
"""

from libcpp.vector cimport vector

from ..structures.complex cimport Grade
from ..structures.dispatch cimport vectorized
from ..structures.graph cimport GROUND, Edge, Graph
from .crests cimport Crest, share_capacities
from .elimination cimport Link, eliminate
from .frame cimport (
    Centers,
    Frame,
    Place,
    crest_of,
    end_widths,
    find_frame,
    gated_s_widths,
    greatest_s,
    least_u,
    meet,
    minus_u_widths,
    place,
    widths_fit,
)
from .hooks cimport PlacedGraph, find_first_edges, split_off_hooks
from .landscape cimport Landscape, is_pooled
from .lanes cimport (
    LANES,
    LARGEST,
    Lanes,
    Row,
    fill,
    largest,
    least,
    lower_to,
    reaches,
    relax,
)
from .lone_vertices cimport Vertex, merge_widths, rank_lone_widths
from .paths cimport (
    Capacities,
    Network,
    add_shortcuts,
    ascend,
    close_all,
    enqueue,
    forget_sources,
    spread_in_core,
)
from .tiles cimport Tile, begin_tile, choose_farthest, end_tile, prepare_tiles

# What the other sweeps spend on a vertex or an edge, in operations on lanes.
cdef double COST_OF_UNION_FIND = 1
cdef double COST_OF_GENERAL_SWEEP = 4

cdef int VERTICES_PER_RANK = 4  # with fewer, the lower bound is not worth its cost


cdef struct Components:
    Tile tile
    short widest           # a bound on every width in the tile
    bint is_large          # whether to use hooks and lone vertices
    vector[Vertex] hooks
    vector[Lanes] hooked   # the widths that the hooks give, by k
    vector[Vertex] vertices  # those that are not hooks
    vector[Crest] edges    # one for each distinct crest
    vector[int] carriers   # the vertices that some lower staircase may hold
    Capacities s           # by edge: its s, where its u is below the gate
    Lanes* a               # by vertex
    Lanes* b
    vector[Lanes] ends     # storage for a and b, if the gate can rise
    vector[Lanes] widths   # by k, from all gates so far


cdef int set_first_gate(Components* state) except -1 nogil:
    """Start from the widths of lone vertices and hooks, with the gate a step above."""
    cdef Tile* tile = &state.tile
    cdef Lanes last, own, hooked
    cdef size_t k, k_max = tile.landscape.k_max
    cdef int i
    state.widths.clear()
    state.hooked.clear()
    if not state.is_large:
        return 0
    state.widths.resize(k_max)
    state.hooked.resize(k_max)
    rank_lone_widths(state.vertices, &tile.centers, &state.widths)
    rank_lone_widths(state.hooks, &tile.centers, &state.hooked)
    # The k-th largest of two sorted lists together is the least of these maxima.
    fill(last.at, LARGEST)
    for k in range(k_max):
        own, hooked = state.widths[k], state.hooked[k_max - 1 - k]
        for i in range(LANES):
            last.at[i] = min(last.at[i], max(own.at[i], hooked.at[i]))
    for i in range(LANES):
        tile.gate.at[i] = last.at[i] - last.at[i] % tile.one_step + tile.one_step
    return 0


cdef int load_tile(Components* state) except -1 nogil:
    """Compute a and b for each vertex whose s can reach the gate in this tile."""
    cdef Tile* tile = &state.tile
    cdef Centers* centers = &tile.centers
    cdef Place grade, lowest = centers.top
    cdef short least_gate = least(tile.gate.at)
    cdef size_t i
    state.carriers.clear()
    for i in range(GROUND + 1, state.vertices.size()):
        grade = state.vertices[i].grade
        if greatest_s(centers, crest_of(grade)) < least_gate:
            continue
        state.carriers.push_back(<int>i)
        end_widths(state.a[i].at, centers.x.at, grade.x, tile.gate.at)
        end_widths(state.b[i].at, centers.y.at, grade.y, tile.gate.at)
        if centers.ell > 2:
            fill(tile.weight[i].at, -1)
        lowest = Place(min(lowest.x, grade.x), min(lowest.y, grade.y))
    state.widest = 2 * min(centers.top.x - lowest.x, centers.top.y - lowest.y)
    return 0


cdef int time_edges(Components* state) except -1 nogil:
    cdef Tile* tile = &state.tile
    cdef size_t i
    close_all(&tile.network, &tile.minus_time)
    for i in range(state.edges.size()):
        if least_u(&tile.centers, state.edges[i]) < state.widest:
            tile.minus_time.is_open[i] = True
            minus_u_widths(tile.minus_time.lanes[i].at, &tile.centers, state.edges[i])
    add_shortcuts(&tile.network, &tile.minus_time)
    return 0


cdef int find_spans(Components* state) except -1 nogil:
    """Widen the spans through the edges below the gate. Return whether any rose."""
    cdef Tile* tile = &state.tile
    cdef Centers* centers = &tile.centers
    cdef Network* network = &tile.network
    cdef short* gate = tile.gate.at
    cdef short least_gate = least(gate), widest_gate = largest(gate)
    cdef short* weight
    cdef bint rose = False
    cdef int vertex
    cdef size_t i
    close_all(network, &state.s)
    for i in range(state.edges.size()):
        state.s.is_open[i] = (
            least_u(centers, state.edges[i]) < widest_gate
            and greatest_s(centers, state.edges[i]) >= least_gate
            and not state.edges[i].is_grounded
        )
        if state.s.is_open[i]:
            gated_s_widths(state.s.lanes[i].at, centers, state.edges[i], gate)
    add_shortcuts(network, &state.s)
    network.work_left -= state.edges.size() + state.carriers.size()
    # a and b need to meet at only one vertex of a path, since all of it is connected
    # below the gate. So there is no need to `descend`.
    for vertex in state.carriers:
        enqueue(network, vertex)
    ascend(network, state.b, &state.s)
    ascend(network, state.a, &state.s)
    spread_in_core(network, state.a, &state.s)
    forget_sources(network)
    tile.candidates.clear()
    for vertex in state.carriers:
        weight = tile.weight[vertex].at
        if centers.ell <= 2:
            rose = True
            lower_to(weight, state.b[vertex].at)
        else:
            rose |= relax(weight, state.a[vertex].at, state.b[vertex].at)
        if reaches(weight, gate):
            tile.candidates.push_back(vertex)
    return rose


cdef inline void keep_past_gate(
    Row widths, Row raised, Row found, Row gate
) noexcept nogil:
    cdef short is_past
    cdef int i
    for i in range(LANES):
        is_past = -<short>(found[i] >= gate[i])
        widths[i] = found[i] & is_past | widths[i] & ~is_past
        raised[i] = (found[i] + 1) & is_past | raised[i] & ~is_past


cdef int raise_gate(Components* state, Row gate) except -1 nogil:
    """Record the widths that reach the gate, and move it past the least of them.

    Return whether there were any.
    """
    cdef Lanes raised
    cdef size_t k
    cdef int i
    fill(raised.at, 0)
    state.widths.resize(max(state.widths.size(), state.tile.found.size()), raised)
    for k in range(state.tile.found.size()):
        keep_past_gate(state.widths[k].at, raised.at, state.tile.found[k].at, gate)
    for i in range(LANES):
        gate[i] = max(gate[i], raised.at[i])
    return largest(raised.at) > 0


cdef int sweep_tile(Components* state) except -1 nogil:
    """Return False if the budget runs out."""
    cdef Tile* tile = &state.tile
    set_first_gate(state)
    load_tile(state)
    if state.widest < least(tile.gate.at):
        return True
    time_edges(state)
    while tile.network.work_left >= 0:
        if find_spans(state):
            choose_farthest(tile)
        if not raise_gate(state, tile.gate.at) or tile.centers.ell <= 2:
            break
    return tile.network.work_left >= 0


cdef int sweep_each_tile(void* components) except -1 nogil:
    cdef Components* state = <Components*>components
    cdef size_t k
    while begin_tile(&state.tile) and sweep_tile(state):
        for k in range(state.hooked.size()):
            merge_widths(&state.widths, state.hooked[k].at)
        end_tile(&state.tile, state.widths)
    return 0


cdef int plan_paths(Components* state, Graph* graph) except -1 nogil:
    cdef Frame frame = state.tile.frame
    cdef Crest crest, never = crest_of(place(frame, graph.vertices[GROUND]))
    cdef PlacedGraph placed
    cdef Grade grade
    cdef Edge edge
    cdef Link link
    placed.vertices.reserve(graph.vertices.size())
    placed.edges.reserve(graph.edges.size())
    placed.crests.reserve(graph.edges.size())
    for grade in graph.vertices:
        placed.vertices.push_back(Vertex(place(frame, grade), never))
    for edge in graph.edges:
        placed.edges.push_back(Link(edge.tail, edge.head, <int>placed.crests.size()))
        placed.crests.push_back(crest_of(place(frame, edge.grade)))
    if state.is_large:
        find_first_edges(&placed)
        split_off_hooks(&placed, &state.hooks)

    state.vertices.swap(placed.vertices)
    state.edges.reserve(placed.edges.size())
    for link in placed.edges:
        crest = placed.crests[link.edge]
        crest.is_grounded = min(link.tail, link.head) == GROUND
        state.edges.push_back(crest)
    eliminate(<int>state.vertices.size(), placed.edges, &state.tile.network.plan)
    return share_capacities(&state.tile.network.plan, &state.edges)


cdef int tile_components(Graph* graph, Landscape* landscape) except -1 nogil:
    """Fill the first centres of an empty landscape, and count them in `n_tiled`."""
    cdef int n_vertices = <int>graph.vertices.size()
    cdef double cost = COST_OF_UNION_FIND
    cdef Grade grade, lowest = graph.vertices[GROUND]
    cdef Components state
    for grade in graph.vertices:
        lowest = meet(lowest, grade)
    state.tile.landscape = landscape
    state.tile.frame = find_frame(lowest, landscape)
    if not widths_fit(state.tile.frame, landscape.worm.ell):
        return 0
    if landscape.worm.ell > 2:
        cost = COST_OF_GENERAL_SWEEP
    state.is_large = (
        n_vertices >= VERTICES_PER_RANK * landscape.k_max and not is_pooled(landscape)
    )
    plan_paths(&state, graph)
    n_vertices = <int>state.vertices.size()
    prepare_tiles(
        &state.tile, n_vertices, graph.vertices.size() + graph.edges.size(), cost
    )
    if landscape.worm.ell <= 2:  # one pass is enough, so a and b can borrow storage
        state.a, state.b = state.tile.weight.data(), state.tile.minus_gap.data()
    else:
        state.ends.resize(2 * <size_t>n_vertices)
        state.a, state.b = &state.ends[0], &state.ends[n_vertices]
    return vectorized(sweep_each_tile, &state)
