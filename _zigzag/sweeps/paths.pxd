"""Widest paths in a graph whose edges have a capacity in each lane."""

from libcpp.vector cimport vector

from ..structures.columns cimport highest_bit, refill
from ..structures.graph cimport Edge
from ..structures.interrupt cimport poll_at
from .lanes cimport Lanes, relax


cdef struct Arc:
    int head
    int edge


cdef struct Network:
    vector[int] first_arc  # by vertex
    vector[Arc] arcs       # each edge in both directions, sorted by tail
    vector[int] is_open    # by edge: whether it can matter in any lane
    vector[int] queue      # a ring of the vertices that rose since they last spread
    vector[int] is_queued
    int n_queued
    double work_left       # in operations on lanes


cdef inline int connect(
    Network* network, int n_vertices, const vector[Edge]& edges
) except -1 nogil:
    cdef size_t i
    cdef int vertex, tail, head
    refill(&network.first_arc, n_vertices + 1, 0)
    for i in range(edges.size()):
        network.first_arc[edges[i].tail] += 1
        network.first_arc[edges[i].head] += 1
    for vertex in range(n_vertices):
        network.first_arc[vertex + 1] += network.first_arc[vertex]
    network.arcs.resize(2 * edges.size())
    for i in range(2 * edges.size()):
        tail, head = edges[i // 2].tail, edges[i // 2].head
        if i % 2:
            tail, head = head, tail
        network.first_arc[tail] -= 1
        network.arcs[network.first_arc[tail]] = Arc(head, <int>(i // 2))
    refill(&network.is_open, edges.size(), False)
    # A power of two, with a slot to spare.
    refill(&network.queue, <size_t>2 << highest_bit(n_vertices | 1), 0)
    refill(&network.is_queued, n_vertices, False)
    network.n_queued = 0
    return 0


cdef inline void enqueue(Network* network, int vertex) noexcept nogil:
    """Make this a source of the next `spread`."""
    if not network.is_queued[vertex]:
        network.is_queued[vertex] = True
        network.queue[network.n_queued] = vertex
        network.n_queued += 1


cdef inline int spread(
    Network* network, Lanes* values, Lanes* capacities
) except -1 nogil:
    """Carry the sources' values as far as the open edges' capacities allow.

    Return False if the work runs out first, which spoils the network.
    """
    cdef size_t mask = network.queue.size() - 1, front = 0, back = network.n_queued
    cdef int i, tail, joins
    cdef Arc arc
    while front != back and network.work_left >= 0:
        tail = network.queue[front & mask]
        front += 1
        poll_at(front)
        network.is_queued[tail] = False
        network.work_left -= network.first_arc[tail + 1] - network.first_arc[tail]
        for i in range(network.first_arc[tail], network.first_arc[tail + 1]):
            arc = network.arcs[i]
            if not network.is_open[arc.edge]:
                continue
            # No branch on whether the head rose: it could not be predicted.
            joins = relax(values[arc.head].at, values[tail].at, capacities[arc.edge].at)
            joins &= not network.is_queued[arc.head]
            network.is_queued[arc.head] |= joins
            network.queue[back & mask] = arc.head
            back += joins
    network.n_queued = 0
    return network.work_left >= 0
