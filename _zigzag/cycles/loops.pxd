"""Shorter loops of the same classes at the centre, by Birkhoff's curve shortening.

An arc is replaced by a shortest path if the two together are a boundary. To test that,
each edge is labelled by 64 random cocycles, one in each bit. The labels sum to zero
over a boundary, and almost never over another cycle.
"""

from libc.stdint cimport uint64_t
from libcpp.algorithm cimport reverse, rotate
from libcpp.vector cimport vector

from ..structures.chains cimport Chains, Layer, size_of
from ..structures.columns cimport (
    Column,
    Reduction,
    add_entry,
    begin_reduction,
    drain,
    flip,
    make_room,
    reduce_column,
)
from ..sweeps.landscape cimport Landscape, from_center
from ..sweeps.worm cimport is_below
from .network cimport (
    Network,
    across,
    build_network,
    end_of,
    keep_near,
    length_of,
    search,
    walk_back,
)

cdef enum:
    # Of two ways round a hole that are about as long, the one along its rim is taken.
    RIM_LENGTH = 2
    INNER_LENGTH = 3
    N_ROOTS = 5  # the starting points that are tried in one turn round a loop
    # A search strays this far from the loop. With no bound it would cover a disc, whose
    # area is the square of the loop's length.
    N_HOPS = 2


cdef struct Loops:
    Network network
    vector[uint64_t] label      # by edge
    vector[uint64_t] from_root  # by vertex: the sum of the labels on its shortest path
    vector[vector[int]] unused  # by vertex: a cycle's edges that no walk has taken
    vector[int] is_unused       # by edge


cdef inline uint64_t scramble(uint64_t bits) noexcept nogil:
    """The finalizer of SplitMix64."""
    bits = (bits + 1) * 0x9E3779B97F4A7C15ULL
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBULL
    return bits ^ bits >> 31


cdef inline int label_edges(Loops* loops, Landscape* landscape) except -1 nogil:
    """Set the label and the length of each edge."""
    cdef Layer* faces = &loops.network.chains.cofaces
    cdef int j, edge, n_edges = size_of(&loops.network.chains.cells)
    cdef Reduction filled
    cdef size_t i
    cdef bint is_filled
    begin_reduction(&filled, n_edges)
    for edge in range(n_edges):
        loops.network.length[edge] = INNER_LENGTH
    for j in range(size_of(faces)):
        is_filled = is_below(from_center(landscape, faces.grades[j]))
        for i in range(faces.boundary.start[j], faces.boundary.start[j + 1]):
            if is_filled:
                add_entry(&filled, faces.boundary.rows[i])
            else:
                loops.network.length[faces.boundary.rows[i]] = RIM_LENGTH
        reduce_column(&filled)
    loops.label.resize(n_edges)
    for edge in range(n_edges):
        j = filled.owner[edge]
        if j < 0:
            loops.label[edge] = scramble(edge)
            continue
        for i in range(filled.reduced.start[j], filled.reduced.start[j + 1]):
            loops.label[edge] ^= loops.label[filled.reduced.rows[i]]
    return 0


cdef inline int take_walk(Loops* loops, int vertex, vector[int]* walk) except -1 nogil:
    """Hierholzer's closed walk along all unused edges that the vertex is joined to."""
    cdef vector[int] trail
    cdef int edge
    walk.clear()
    while not (trail.empty() and loops.unused[vertex].empty()):
        if loops.unused[vertex].empty():
            edge = trail.back()
            trail.pop_back()
            walk.push_back(edge)
        else:
            edge = loops.unused[vertex].back()
            loops.unused[vertex].pop_back()
            if not loops.is_unused[edge]:
                continue
            loops.is_unused[edge] = False
            trail.push_back(edge)
        vertex = across(&loops.network, edge, vertex)
    return 0


cdef inline int cut_corner(Loops* loops, int root, vector[int]* walk) except -1 nogil:
    """Shorten the arc from the root that gains most. Return whether any arc gains."""
    cdef Network* network = &loops.network
    cdef int edge, vertex, gain, best = 0, end = root, length = 0
    cdef size_t i, n_replaced = 0
    cdef uint64_t label = 0
    cdef vector[int] shorter
    for edge in walk[0]:
        length += length_of(network, edge)
    search(network, root, length // 2 + 1, root)
    loops.from_root[root] = 0
    for i in range(1, network.reached.size()):
        vertex = network.reached[i]
        edge = network.arrival[vertex]
        label = loops.from_root[across(network, edge, vertex)]
        loops.from_root[vertex] = label ^ loops.label[edge]
    vertex, length, label = root, 0, 0
    for i in range(walk.size()):
        edge = walk[0][i]
        vertex = across(network, edge, vertex)
        length, label = length + length_of(network, edge), label ^ loops.label[edge]
        gain = length - network.distance[vertex]
        if gain > best and loops.from_root[vertex] == label:
            best, end, n_replaced = gain, vertex, i + 1
    walk_back(network, end, &shorter)
    reverse(shorter.begin(), shorter.end())
    for i in range(n_replaced, walk.size()):
        shorter.push_back(walk[0][i])
    walk.swap(shorter)
    return best > 0


cdef inline int tighten(Loops* loops, int root, vector[int]* walk) except -1 nogil:
    """Move the root along, until a whole turn gains nothing."""
    cdef size_t i, step, n_idle = 0
    cdef bint is_shorter
    while n_idle < walk.size():
        if n_idle == 0:
            keep_near(&loops.network, walk[0], N_HOPS)
        is_shorter = cut_corner(loops, root, walk)
        step = (walk.size() + N_ROOTS - 1) // N_ROOTS
        n_idle = 0 if is_shorter else n_idle + step
        for i in range(step):
            root = across(&loops.network, walk[0][i], root)
        rotate(walk.begin(), walk.begin() + step, walk.end())
    return 0


cdef inline int shorten_loops(
    Chains* chains,
    Landscape* landscape,
    vector[vector[int]]* cycles,
    const vector[double]& widths,
) except -1 nogil:
    """Shorten each cycle. Each edge must have two ends, and there must be cofaces.

    Among triangles, an outlier that enters late offers long edges across a hole. So
    there, an edge counts as longer if it enters inside the worm. Pixels offer no such
    shortcut.
    """
    cdef bint are_triangles = chains.cofaces.boundary.start[1] == 3
    cdef Loops loops
    cdef Column total
    cdef vector[int] walk
    cdef int edge, step, root
    cdef size_t k
    build_network(&loops.network, chains, landscape)
    label_edges(&loops, landscape)
    loops.from_root.resize(size_of(&chains.faces))
    loops.unused.resize(size_of(&chains.faces))
    loops.is_unused.resize(size_of(&chains.cells))
    make_room(&total, size_of(&chains.cells))
    for k in range(cycles.size()):
        if are_triangles:
            loops.network.least_age = widths[k]
        for edge in cycles[0][k]:
            loops.is_unused[edge] = True
            loops.unused[end_of(&loops.network, edge, 0)].push_back(edge)
            loops.unused[end_of(&loops.network, edge, 1)].push_back(edge)
        for edge in cycles[0][k]:
            root = end_of(&loops.network, edge, 0)
            take_walk(&loops, root, &walk)
            tighten(&loops, root, &walk)
            for step in walk:
                flip(&total, step)
        cycles[0][k].clear()
        drain(&total, &cycles[0][k])
    return 0
