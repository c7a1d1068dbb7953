"""The edges below a centre, and shortest paths along them."""

from libc.math cimport INFINITY
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from ..structures.chains cimport Chains, size_of
from ..structures.complex cimport Grade
from ..structures.interrupt cimport poll_at
from ..sweeps.landscape cimport Landscape, from_center
from ..sweeps.worm cimport is_below, s_width

cdef enum:
    UNREACHED = 2147483647
    LATE_FACTOR = 16  # a late edge counts as this many times longer

ctypedef pair[int, int] Visit  # minus the distance, and the vertex


cdef struct Network:
    Chains* chains               # its faces are the vertices, and its cells the edges
    vector[int] length           # by edge
    vector[double] age           # by edge: its width s, from sweeps/worm.pxd
    double least_age             # an edge of lower age is late
    vector[vector[int]] around   # by vertex: the edges that paths may take
    vector[int] distance         # by vertex, in the last search
    vector[int] arrival          # the edge by which it was reached
    vector[int] reached          # in the order in which they were settled


cdef inline int end_of(Network* network, int edge, int which) noexcept nogil:
    cdef size_t first = network.chains.cells.boundary.start[edge]
    return network.chains.cells.boundary.rows[first + which]


cdef inline int across(Network* network, int edge, int vertex) noexcept nogil:
    return end_of(network, edge, 0) ^ end_of(network, edge, 1) ^ vertex


cdef inline int length_of(Network* network, int edge) noexcept nogil:
    if network.age[edge] < network.least_age:
        return LATE_FACTOR * network.length[edge]
    return network.length[edge]


cdef inline int connect(Network* network, int edge) except -1 nogil:
    network.around[end_of(network, edge, 0)].push_back(edge)
    network.around[end_of(network, edge, 1)].push_back(edge)
    return 0


cdef inline int build_network(
    Network* network, Chains* chains, Landscape* landscape
) except -1 nogil:
    cdef int edge, n_vertices = size_of(&chains.faces)
    cdef Grade g
    network.chains, network.least_age = chains, -INFINITY
    network.length.resize(size_of(&chains.cells), 1)
    network.around.resize(n_vertices)
    network.distance.resize(n_vertices, UNREACHED)
    network.arrival.resize(n_vertices)
    for edge in range(size_of(&chains.cells)):
        g = from_center(landscape, chains.cells.grades[edge])
        network.age.push_back(s_width(&landscape.worm, g).value)
        if is_below(g):
            connect(network, edge)
    return 0


cdef inline int search(
    Network* network, int root, int radius, int goal
) except -1 nogil:
    """Run Dijkstra's algorithm within `radius`, until `goal` is reached.

    Pass the root as the goal to search the whole radius.
    """
    cdef priority_queue[Visit] queue
    cdef int vertex, other, edge, distance, farther
    for vertex in network.reached:
        network.distance[vertex] = UNREACHED
    network.reached.clear()
    network.distance[root] = 0
    queue.push(Visit(0, root))
    while not queue.empty():
        distance, vertex = -queue.top().first, queue.top().second
        queue.pop()
        if distance > network.distance[vertex]:
            continue
        network.reached.push_back(vertex)
        poll_at(network.reached.size())
        if network.distance[goal] != UNREACHED and goal != root:
            continue  # only to list what is left in the queue
        for edge in network.around[vertex]:
            other = across(network, edge, vertex)
            farther = distance + length_of(network, edge)
            if farther < min(network.distance[other], radius):
                network.distance[other] = farther
                network.arrival[other] = edge
                queue.push(Visit(-farther, other))
    return 0


cdef inline int walk_back(
    Network* network, int vertex, vector[int]* edges
) except -1 nogil:
    """Append the path from a vertex that was reached to the root."""
    while network.distance[vertex] > 0:
        edges.push_back(network.arrival[vertex])
        vertex = across(network, edges.back(), vertex)
    return 0
