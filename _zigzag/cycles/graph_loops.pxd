"""The lasting loops of a graph, where nothing fills them and none can be deformed.

A loop lasts as long as its youngest edge. So each edge that closes a loop gets the
shortest one through the edges before it.
"""

from libcpp.vector cimport vector

from ..structures.chains cimport Chains, size_of
from ..structures.complex cimport Grade
from ..structures.graph cimport make_singletons, root_of
from ..structures.sorting cimport Keyed, Sorter, sort_items
from ..sweeps.landscape cimport Landscape, from_center
from ..sweeps.worm cimport a_width, b_width
from .network cimport (
    UNREACHED,
    Network,
    build_network,
    connect,
    end_of,
    search,
    walk_back,
)


cdef inline int order_edges(
    Network* network, Landscape* landscape, Sorter* edges
) except -1 nogil:
    """Widest first. Ties go outwards from a root, so that small rings close first."""
    cdef vector[int] depth
    cdef int root, vertex, edge
    cdef size_t i
    cdef Grade g
    depth.resize(network.distance.size(), -1)
    for root in range(<int>depth.size()):
        if depth[root] < 0:
            search(network, root, UNREACHED, root)
            for vertex in network.reached:
                depth[vertex] = network.distance[vertex]
    for edge in range(size_of(&network.chains.cells)):
        vertex = depth[end_of(network, edge, 0)] + depth[end_of(network, edge, 1)]
        edges.items.push_back(Keyed(vertex, edge))
    sort_items(edges)
    for i in range(edges.items.size()):
        g = from_center(landscape, network.chains.cells.grades[edges.items[i].item])
        edges.items[i].key = -min(a_width(g).value, b_width(g).value)
    return sort_items(edges)


cdef inline int find_graph_loops(
    Chains* chains, Landscape* landscape, size_t n_wanted, vector[vector[int]]* loops
) except -1 nogil:
    cdef Network network
    cdef Sorter edges
    cdef vector[int] parent
    cdef int tail, head
    cdef Keyed edge
    build_network(&network, chains, landscape)
    order_edges(&network, landscape, &edges)
    network.last = network.first
    make_singletons(&parent, size_of(&chains.faces))
    loops.clear()
    for edge in edges.items:
        if -edge.key <= landscape.to_beat or loops.size() == n_wanted:
            break
        tail, head = end_of(&network, edge.item, 0), end_of(&network, edge.item, 1)
        if root_of(parent.data(), tail) == root_of(parent.data(), head):
            search(&network, tail, UNREACHED, head)
            loops.resize(loops.size() + 1)
            walk_back(&network, head, &loops.back())
            loops.back().push_back(edge.item)
        parent[root_of(parent.data(), tail)] = root_of(parent.data(), head)
        connect(&network, edge.item)
    return 0
