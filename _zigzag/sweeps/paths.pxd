"""Widest paths in a graph whose edges have a capacity in each lane.

A path is as wide as its least capacity. Each vertex has a value, which spreads to its
neighbours but is capped by the capacities on the way. Values first follow the order of
elimination (`ascend`), then cross the core from a queue, and then follow that order
backwards (`descend`).
"""

from libcpp.vector cimport vector

from ..structures.columns cimport highest_bit, refill
from ..structures.interrupt cimport poll_at
from .elimination cimport Elimination, Link, Shortcut
from .lanes cimport Lanes, prefetch, relax, take_least


cdef enum:
    AHEAD = 8  # how many links ahead to prefetch


cdef struct Arc:
    int head
    int edge


cdef struct Network:
    Elimination plan
    vector[int] first_arc   # by vertex
    vector[Arc] arcs        # each edge of the core in both directions, sorted by tail
    vector[int] queue       # a ring of the vertices that rose since they last spread
    vector[int] is_queued   # always true outside the core, which keeps those out
    vector[int] has_risen   # in this spread
    int n_queued
    double work_left        # the remaining budget, in operations on lanes


cdef struct Capacities:
    vector[Lanes] lanes  # by edge
    vector[int] is_open  # whether it can matter in any lane; if not, it is skipped


cdef inline int connect(Network* network, int n_vertices) except -1 nogil:
    """Build the adjacency lists of the core. The network must have its plan."""
    cdef Link link
    cdef int vertex
    refill(&network.first_arc, n_vertices + 1, 0)
    refill(&network.is_queued, n_vertices, True)
    refill(&network.has_risen, n_vertices, False)
    for link in network.plan.core:
        network.first_arc[link.tail] += 1
        network.first_arc[link.head] += 1
        network.is_queued[link.tail] = network.is_queued[link.head] = False
    for vertex in range(n_vertices):
        network.first_arc[vertex + 1] += network.first_arc[vertex]
    network.arcs.resize(2 * network.plan.core.size())
    for link in network.plan.core:
        network.first_arc[link.tail] -= 1
        network.first_arc[link.head] -= 1
        network.arcs[network.first_arc[link.tail]] = Arc(link.head, link.edge)
        network.arcs[network.first_arc[link.head]] = Arc(link.tail, link.edge)
    # A power of two, with a slot to spare.
    refill(&network.queue, <size_t>2 << highest_bit(n_vertices | 1), 0)
    network.n_queued = 0
    return 0


cdef inline int close_all(Network* network, Capacities* edges) except -1 nogil:
    edges.lanes.resize(network.plan.n_edges)
    return refill(&edges.is_open, network.plan.n_edges, False)


cdef inline int add_shortcuts(Network* network, Capacities* edges) except -1 nogil:
    """Compute the capacities of the shortcuts from those of the given edges."""
    cdef Lanes* lanes = edges.lanes.data()
    cdef size_t n_done = 0
    cdef Shortcut cut
    for cut in network.plan.shortcuts:
        if not (edges.is_open[cut.first] and edges.is_open[cut.second]):
            continue
        n_done += 1
        poll_at(n_done)
        if edges.is_open[cut.edge]:
            relax(lanes[cut.edge].at, lanes[cut.first].at, lanes[cut.second].at)
        else:
            take_least(lanes[cut.edge].at, lanes[cut.first].at, lanes[cut.second].at)
            edges.is_open[cut.edge] = True
    network.work_left -= n_done
    return 0


cdef inline void enqueue(Network* network, int vertex) noexcept nogil:
    """Make this a source of the next `spread`."""
    network.has_risen[vertex] = True
    if not network.is_queued[vertex]:
        network.is_queued[vertex] = True
        network.queue[network.n_queued] = vertex
        network.n_queued += 1


cdef inline void fetch(Link link, Lanes* values, Lanes* capacities) noexcept nogil:
    prefetch(&values[link.tail])
    prefetch(&values[link.head])
    prefetch(&capacities[link.edge])


cdef inline void fetch_arcs(
    Network* network, int tail, Lanes* values, Lanes* capacities
) noexcept nogil:
    cdef int i
    prefetch(&values[tail])
    for i in range(network.first_arc[tail], network.first_arc[tail + 1]):
        prefetch(&values[network.arcs[i].head])
        prefetch(&capacities[network.arcs[i].edge])


cdef inline int spread_in_core(
    Network* network, Lanes* values, Capacities* edges
) except -1 nogil:
    cdef size_t mask = network.queue.size() - 1, front = 0, back = network.n_queued
    cdef Lanes* lanes = edges.lanes.data()
    cdef int i, tail, joins
    cdef Arc arc
    while front != back and network.work_left >= 0:
        tail = network.queue[front & mask]
        front += 1
        poll_at(front)
        network.is_queued[tail], network.has_risen[tail] = False, True
        network.work_left -= network.first_arc[tail + 1] - network.first_arc[tail]
        if front != back:
            fetch_arcs(network, network.queue[front & mask], values, lanes)
        for i in range(network.first_arc[tail], network.first_arc[tail + 1]):
            arc = network.arcs[i]
            if not edges.is_open[arc.edge]:
                continue
            # No branch on whether the head rose: it could not be predicted.
            joins = relax(values[arc.head].at, values[tail].at, lanes[arc.edge].at)
            joins &= not network.is_queued[arc.head]
            network.is_queued[arc.head] |= joins
            network.queue[back & mask] = arc.head
            back += joins
    network.n_queued = 0
    return 0


cdef inline int ascend(
    Network* network, Lanes* values, Capacities* edges
) except -1 nogil:
    """Carry values along each path to its last vertex to be eliminated, or the core."""
    cdef Lanes* lanes = edges.lanes.data()
    cdef size_t i, n_done = 0, n_steps = network.plan.steps.size()
    cdef Link step
    for i in range(n_steps):
        step = network.plan.steps[i]
        if network.has_risen[step.tail] and edges.is_open[step.edge]:
            n_done += 1
            poll_at(n_done)
            fetch(network.plan.steps[min(i + AHEAD, n_steps - 1)], values, lanes)
            if relax(values[step.head].at, values[step.tail].at, lanes[step.edge].at):
                enqueue(network, step.head)
    network.work_left -= n_done
    return 0


cdef inline int descend(
    Network* network, Lanes* values, Capacities* edges
) except -1 nogil:
    cdef Lanes* lanes = edges.lanes.data()
    cdef size_t i, n_done = 0
    cdef Link step
    for i in range(network.plan.steps.size(), 0, -1):
        step = network.plan.steps[i - 1]
        if network.has_risen[step.head] and edges.is_open[step.edge]:
            n_done += 1
            poll_at(n_done)
            fetch(network.plan.steps[i - min(i, <size_t>AHEAD)], values, lanes)
            network.has_risen[step.tail] |= relax(
                values[step.tail].at, values[step.head].at, lanes[step.edge].at
            )
    network.work_left -= n_done
    return 0


cdef inline int forget_sources(Network* network) except -1 nogil:
    return refill(&network.has_risen, network.has_risen.size(), False)


cdef inline int spread(
    Network* network, Lanes* values, Capacities* edges
) except -1 nogil:
    """Carry the sources' values as far as the open edges' capacities allow.

    Return False if the budget runs out first. The network is then unusable.
    """
    ascend(network, values, edges)
    spread_in_core(network, values, edges)
    descend(network, values, edges)
    forget_sources(network)
    return network.work_left >= 0
