"""Strongly dominated edges, as in flag.pyx, in a dense graph with x on its nodes.

If each edge has the greater x of its ends, a node that enters no later than an edge is
joined to each apex in time, as far as x goes. So only y is compared, as ranks in the
rows of one matrix, which vectorizes.
"""

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..structures.dispatch cimport Indices, vectorized
from ..structures.interrupt cimport poll_at
from .rank_matrix cimport (
    BLOCK,
    NODE_BITS,
    RankMatrix,
    load_ranks,
    node_of,
    row_of,
    unless,
)

import numpy as np


cdef struct Collapse:
    RankMatrix matrix
    vector[int] apex   # by node: the rank at which it is joined to both ends
    vector[int] keys   # by node, as a candidate to dominate the edge
    vector[int] tried  # the two ends of each edge, in turn
    const int64_t* order
    const int64_t* n_older
    unsigned char* remains
    int64_t thirds_left


cdef inline void join_rows(
    Indices apex, const int* first, const int* second, size_t width
) noexcept nogil:
    cdef size_t i
    for i in range(width):
        apex[i] = max(first[i], second[i])


cdef inline int list_candidates(
    Indices keys, const int* apex, int own, int n_older
) noexcept nogil:
    """Return the least key.

    A key starts with the high bits of the node's rank. So the least is near the edge's
    middle, and the likeliest to dominate it.
    """
    cdef int i, least = INT_MAX
    for i in range(n_older):
        keys[i] = unless(min(apex[i], own) >> 5 << NODE_BITS | i, apex[i] > own)
        least = min(least, keys[i])
    return least


cdef inline int keep_covering(
    Indices keys, const int* row, int rank, int n_older
) noexcept nogil:
    """Drop the candidates that are joined to an apex after this rank, as above."""
    cdef int i, least = INT_MAX
    for i in range(n_older):
        keys[i] = unless(keys[i], row[i] > rank)
        least = min(least, keys[i])
    return least


cdef inline int find_uncovered(Collapse* state, int node, int own) noexcept nogil:
    """An apex to which this node is joined too late, or -1."""
    cdef const int* row = row_of(&state.matrix, node)
    cdef const int* apex = state.apex.data()
    cdef size_t i, start = 0
    cdef int delay
    while start < state.matrix.width:
        delay = 0
        for i in range(start, start + BLOCK):
            delay = max(delay, row[i] - max(own, apex[i]))
        if delay:
            while row[start] - max(own, apex[start]) != delay:
                start += 1
            return <int>start
        start += BLOCK
    return -1


cdef inline bint is_dominated(Collapse* state, int own, int n_older) noexcept nogil:
    cdef const int* apex = state.apex.data()
    cdef int* keys = state.keys.data()
    cdef const int* row
    cdef int late, best = list_candidates(keys, apex, own, n_older)
    while best < INT_MAX:
        late = find_uncovered(state, node_of(best), own)
        if late < 0:
            return True
        row = row_of(&state.matrix, late)
        best = keep_covering(keys, row, max(own, apex[late]), n_older)
    return False


cdef int try_each_edge(void* collapse) except -1 nogil:
    cdef Collapse* state = <Collapse*>collapse
    cdef int* apex = state.apex.data()
    cdef int* first
    cdef int* second
    cdef int u, v, n_apexes
    cdef size_t k, i
    for k in range(state.tried.size() // 2):
        poll_at(k)
        u, v = state.tried[2 * k], state.tried[2 * k + 1]
        first, second = row_of(&state.matrix, u), row_of(&state.matrix, v)
        join_rows(apex, first, second, state.matrix.width)
        apex[u] = apex[v] = INT_MAX
        if is_dominated(state, first[v], state.n_older[max(u, v)]):
            first[v] = second[u] = INT_MAX
            state.remains[state.order[k]] = False
            continue
        n_apexes = 0
        for i in range(state.matrix.width):
            n_apexes += apex[i] < INT_MAX
        state.thirds_left -= n_apexes
        if state.thirds_left < 0:
            break
    return 0


def remove_dominated_rips_edges(
    const int64_t[::1] n_older,
    const int64_t[:, ::1] edges,
    const int64_t[::1] ranks,
    const int64_t[::1] order,
    int64_t most_triangles,
):
    """As `remove_dominated_edges`, for at most 4096 nodes, numbered by increasing x.

    `n_older` counts the nodes of no greater x than each. There must be an edge to try.
    """
    result = np.ones(edges.shape[0], dtype=bool)
    cdef unsigned char[::1] remains = result
    cdef Collapse state
    cdef Py_ssize_t i
    state.order, state.n_older, state.remains = &order[0], &n_older[0], &remains[0]
    state.thirds_left = 3 * most_triangles
    with nogil:
        load_ranks(&state.matrix, n_older.shape[0], edges, ranks)
        state.apex.resize(state.matrix.width)
        state.keys.resize(state.matrix.width)
        state.tried.resize(2 * order.shape[0])
        for i in range(2 * order.shape[0]):
            state.tried[i] = <int>edges[order[i >> 1], i & 1]
        vectorized(try_each_edge, &state)
    return None if state.thirds_left < 0 else result
