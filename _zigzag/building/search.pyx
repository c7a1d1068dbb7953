"""Searches: a simple graph's components and closeness, and a cloud's neighbours."""

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..structures.dispatch cimport vectorized
from ..structures.interrupt cimport poll, poll_at
from .neighbors cimport Query, build_tree, search_each_leaf

import numpy as np


cdef extern from "<bitset>" nogil:
    cdef cppclass Bits "std::bitset<64>":
        Bits(uint64_t)
        size_t count()


cdef int list_neighbors(
    int n_nodes,
    const int64_t[:, ::1] edges,
    vector[int64_t]* start,
    vector[int]* neighbors,
) except -1 nogil:
    cdef int64_t e, node
    cdef int end
    start.resize(<size_t>n_nodes + 1)
    neighbors.resize(2 * edges.shape[0])
    for e in range(edges.shape[0]):
        for end in range(2):
            start[0][edges[e, end]] += 1
    for node in range(n_nodes):
        start[0][node + 1] += start[0][node]
    for e in range(edges.shape[0]):
        poll_at(e)
        for end in range(2):
            node = edges[e, end]
            start[0][node] -= 1
            neighbors[0][start[0][node]] = <int>edges[e, 1 - end]
    return 0


def split_components(int n_nodes, const int64_t[:, ::1] edges):
    """Renumber the nodes in breadth-first order, so that each component is contiguous.

    A node's new number is its place. Return the node at each place, the bounds of the
    components, and the adjacency lists by place, as their starts and their entries.
    """
    node_array = np.empty(n_nodes, dtype=np.int64)
    bound_array = np.zeros(n_nodes + 1, dtype=np.int64)
    start_array = np.zeros(n_nodes + 1, dtype=np.int64)
    neighbor_array = np.empty(2 * edges.shape[0], dtype=np.intc)
    cdef int64_t[::1] nodes = node_array, bounds = bound_array, start = start_array
    cdef int[::1] neighbors = neighbor_array
    cdef vector[int64_t] given_start
    cdef vector[int] given, place_of
    cdef int place, other, root = 0, n_placed = 0, n_components = 0
    cdef int64_t i, n_arcs = 0
    with nogil:
        list_neighbors(n_nodes, edges, &given_start, &given)
        place_of.resize(n_nodes, -1)
        for place in range(n_nodes):
            poll_at(place)
            if place == n_placed:
                while place_of[root] >= 0:
                    root += 1
                nodes[place], place_of[root] = root, place
                n_placed, n_components = n_placed + 1, n_components + 1
            for i in range(given_start[nodes[place]], given_start[nodes[place] + 1]):
                other = given[i]
                if place_of[other] < 0:
                    nodes[n_placed], place_of[other] = other, n_placed
                    n_placed += 1
                neighbors[n_arcs] = place_of[other]
                n_arcs += 1
            start[place + 1], bounds[n_components] = n_arcs, n_placed
    return node_array, bound_array[:n_components + 1], start_array, neighbor_array


# A breadth-first search from 64 sources at once, with one bit for each.
cdef struct Search:
    const int64_t* start
    const int* neighbors
    double* closeness
    vector[uint64_t] seen      # by place
    vector[uint64_t] here      # the sources at the present distance
    vector[uint64_t] arriving  # those at the next
    vector[int] front
    vector[int] next_front


cdef int advance(Search* search, int distance) except -1 nogil:
    cdef uint64_t new
    cdef int place, other
    cdef int64_t i
    search.next_front.clear()
    for place in search.front:
        for i in range(search.start[place], search.start[place + 1]):
            other = search.neighbors[i]
            new = search.here[place] & ~search.seen[other]
            if new:
                if not search.arriving[other]:
                    search.next_front.push_back(other)
                search.arriving[other] |= new
                search.seen[other] |= new
    search.front.swap(search.next_front)
    for place in search.front:
        search.here[place], search.arriving[place] = search.arriving[place], 0
        search.closeness[place] += <double>Bits(search.here[place]).count() / distance
    return 0


def harmonic_closeness(
    const int64_t[::1] bounds, const int64_t[::1] start, const int[::1] neighbors
):
    """The closeness of the node at each place, from what `split_components` returns."""
    result = np.zeros(start.shape[0] - 1)
    if neighbors.shape[0] == 0:
        return result
    cdef double[::1] closeness = result
    cdef Search search
    cdef int64_t component, first, place
    cdef int distance
    with nogil:
        search.start, search.neighbors = &start[0], &neighbors[0]
        search.closeness = &closeness[0]
        search.seen.resize(closeness.shape[0])
        search.here.resize(closeness.shape[0])
        search.arriving.resize(closeness.shape[0])
        for component in range(bounds.shape[0] - 1):
            for first in range(bounds[component], bounds[component + 1], 64):
                poll()
                for place in range(bounds[component], bounds[component + 1]):
                    search.seen[place] = 0
                for place in range(first, min(first + 64, bounds[component + 1])):
                    search.here[place] = (<uint64_t>1) << (place - first)
                    search.seen[place] = search.here[place]
                    search.front.push_back(<int>place)
                distance = 0
                while not search.front.empty():
                    distance += 1
                    advance(&search, distance)
    return result


def nearest_distances(const double[:, ::1] points, int count):
    """From each point to the `count` nearest, itself first, in 1 to 3 dimensions."""
    result = np.empty((points.shape[0], count))
    cdef double[:, ::1] distances = result
    cdef Query query
    with nogil:
        build_tree(
            &query.tree, &points[0, 0], <int>points.shape[1], <int>points.shape[0]
        )
        query.out = &distances[0, 0]
        query.least.resize(count)
        vectorized(search_each_leaf, &query)
    return result
