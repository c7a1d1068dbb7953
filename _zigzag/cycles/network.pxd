"""The edges below a centre, and shortest paths along them."""

from libc.math cimport INFINITY
from libcpp.vector cimport vector

from ..structures.chains cimport Chains, size_of
from ..structures.complex cimport Grade
from ..structures.interrupt cimport poll_at
from ..sweeps.landscape cimport Landscape, from_center
from ..sweeps.worm cimport is_below, s_width

cdef enum:
    UNREACHED = 2147483647
    LATE_FACTOR = 16  # a late edge counts as this many times longer
    N_BUCKETS = 64    # more than the length of any edge


cdef struct Step:
    int edge
    int to


cdef struct Network:
    Chains* chains               # its faces are the vertices, and its cells the edges
    vector[int] length           # by edge
    vector[double] age           # by edge: its width s, from sweeps/worm.pxd
    double least_age             # an edge of lower age is late
    vector[Step] steps           # along the edges that paths may take
    vector[size_t] first         # by vertex: where its steps begin
    vector[size_t] last          # and where they end
    size_t band                  # the number of the band to which paths must keep
    vector[size_t] band_of       # by vertex: the last band that had it
    vector[int] distance         # by vertex, in the last search
    vector[int] arrival          # the edge by which it was reached
    vector[int] reached          # in the order in which they were settled
    vector[vector[int]] queue    # by distance, modulo N_BUCKETS


cdef inline int end_of(Network* network, int edge, int which) noexcept nogil:
    cdef size_t first = network.chains.cells.boundary.start[edge]
    return network.chains.cells.boundary.rows[first + which]


cdef inline int across(Network* network, int edge, int vertex) noexcept nogil:
    return end_of(network, edge, 0) ^ end_of(network, edge, 1) ^ vertex


cdef inline int length_of(Network* network, int edge) noexcept nogil:
    if network.age[edge] < network.least_age:
        return LATE_FACTOR * network.length[edge]
    return network.length[edge]


cdef inline void connect(Network* network, int edge) noexcept nogil:
    cdef int which, end
    for which in range(2):
        end = end_of(network, edge, which)
        network.steps[network.last[end]] = Step(edge, across(network, edge, end))
        network.last[end] += 1


cdef inline int build_network(
    Network* network, Chains* chains, Landscape* landscape
) except -1 nogil:
    cdef int edge, vertex, n_vertices = size_of(&chains.faces)
    cdef Grade g
    network.chains, network.least_age = chains, -INFINITY
    network.length.resize(size_of(&chains.cells), 1)
    network.band = 0
    network.band_of.resize(n_vertices)
    network.queue.resize(N_BUCKETS)
    network.steps.resize(chains.cells.boundary.rows.size())
    network.first.resize(n_vertices + 1)
    for vertex in chains.cells.boundary.rows:
        network.first[vertex + 1] += 1
    for vertex in range(n_vertices):
        network.first[vertex + 1] += network.first[vertex]
    network.last = network.first
    network.distance.resize(n_vertices, UNREACHED)
    network.arrival.resize(n_vertices)
    for edge in range(size_of(&chains.cells)):
        g = from_center(landscape, chains.cells.grades[edge])
        network.age.push_back(s_width(&landscape.worm, g).value)
        if is_below(g):
            connect(network, edge)
    return 0


cdef inline int keep_near(
    Network* network, vector[int]& edges, int n_hops
) except -1 nogil:
    """Keep later paths within `n_hops` edges of these."""
    cdef vector[int] layer, outer
    cdef int edge, vertex, hop
    cdef size_t i
    network.band += 1
    for edge in edges:
        layer.push_back(end_of(network, edge, 0))
        layer.push_back(end_of(network, edge, 1))
    for hop in range(n_hops + 1):
        poll_at(network.band if layer.size() < 4096 else 255)
        for vertex in layer:
            if network.band_of[vertex] != network.band and hop < n_hops:
                for i in range(network.first[vertex], network.last[vertex]):
                    outer.push_back(network.steps[i].to)
            network.band_of[vertex] = network.band
        layer.swap(outer)
        outer.clear()
    return 0


cdef inline int search(
    Network* network, int root, int radius, int goal
) except -1 nogil:
    """Run Dijkstra's algorithm, with Dial's buckets, within `radius`.

    It stops once `goal` is reached, unless that is the root.
    """
    cdef int* distance = network.distance.data()
    cdef int vertex, farther, now = 0, n_queued = 1
    cdef size_t i
    cdef Step step
    for vertex in network.reached:
        distance[vertex] = UNREACHED
    network.reached.clear()
    distance[root] = 0
    network.queue[0].push_back(root)
    while n_queued:
        for vertex in network.queue[now % N_BUCKETS]:
            n_queued -= 1
            if distance[vertex] < now:
                continue
            network.reached.push_back(vertex)
            poll_at(network.reached.size())
            if distance[goal] != UNREACHED and goal != root:
                continue  # only to list what is left in the queue
            for i in range(network.first[vertex], network.last[vertex]):
                step = network.steps[i]
                if network.band_of[step.to] != network.band:
                    continue
                farther = now + length_of(network, step.edge)
                if farther < min(distance[step.to], radius):
                    distance[step.to], network.arrival[step.to] = farther, step.edge
                    network.queue[farther % N_BUCKETS].push_back(step.to)
                    n_queued += 1
        network.queue[now % N_BUCKETS].clear()
        now += 1
    return 0


cdef inline int walk_back(
    Network* network, int vertex, vector[int]* edges
) except -1 nogil:
    """Append the path from a vertex that was reached to the root."""
    while network.distance[vertex] > 0:
        edges.push_back(network.arrival[vertex])
        vertex = across(network, edges.back(), vertex)
    return 0
