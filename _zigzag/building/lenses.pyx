"""The triangles that flag.pyx would list, for a graph as in rips.pyx with no ties in y.

The *lens* of an edge has the nodes that are joined to both its ends by shorter edges.
Each gives a triangle whose longest edge is that one. Order them by the x of that
triangle, and then by node. A triangle is then redundant just if an earlier node of the
lens is joined to its own by a shorter edge too.
"""

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..structures.dispatch cimport Indices, vectorized
from ..structures.interrupt cimport poll_at
from .rank_matrix cimport NODE_BITS, RankMatrix, load_ranks, node_of, row_of, unless
from .simplex_list cimport as_array


cdef struct Lenses:
    RankMatrix matrix
    const int64_t* edges
    size_t n_edges, most
    vector[int] x_ranks  # by node
    vector[int] keys     # by node: its place in the lens
    vector[int] unseen   # the same, until it is known to be redundant or not
    vector[int] found    # for each triangle, its longest edge and its other node


cdef inline int open_lens(
    Indices keys, Indices unseen, Lenses* state, int u, int v
) noexcept nogil:
    """Return the least key."""
    cdef const int* first = row_of(&state.matrix, u)
    cdef const int* second = row_of(&state.matrix, v)
    cdef const int* x = state.x_ranks.data()
    cdef int i, key, least = INT_MAX, own_y = first[v], own_x = max(x[u], x[v])
    for i in range(<int>state.matrix.width):
        key = max(x[i], own_x) << NODE_BITS | i
        keys[i] = unseen[i] = key = unless(key, max(first[i], second[i]) >= own_y)
        least = min(least, key)
    return least


cdef inline int visit(
    Indices unseen, const int* keys, const int* row, int y, int width, int* following
) noexcept nogil:
    """Rule out a node and its neighbours in the lens. Return their least key."""
    cdef int i, least_near = INT_MAX, least_unseen = INT_MAX
    for i in range(width):
        least_near = min(least_near, unless(keys[i], row[i] >= y))
        unseen[i] = unless(unseen[i], row[i] < y)
        least_unseen = min(least_unseen, unseen[i])
    following[0] = least_unseen
    return least_near


cdef int search_each_lens(void* lenses) except -1 nogil:
    cdef Lenses* state = <Lenses*>lenses
    cdef int* keys = state.keys.data()
    cdef int* unseen = state.unseen.data()
    cdef const int* row
    cdef int u, v, own_y, key, following, width = <int>state.matrix.width
    cdef size_t edge
    for edge in range(state.n_edges):
        poll_at(edge)
        u, v = <int>state.edges[2 * edge], <int>state.edges[2 * edge + 1]
        own_y, key = row_of(&state.matrix, u)[v], open_lens(keys, unseen, state, u, v)
        while key < INT_MAX:
            row = row_of(&state.matrix, node_of(key))
            if visit(unseen, keys, row, own_y, width, &following) == key:
                state.found.push_back(<int>edge)
                state.found.push_back(node_of(key))
            key = following
        if state.found.size() > 2 * state.most:
            break
    return 0


def list_rips_triangles(
    const int64_t[::1] x_ranks,
    const int64_t[:, ::1] edges,
    const int64_t[::1] ranks,
    size_t most,
):
    """For each triangle, its longest edge and its other node. None for over `most`.

    `x_ranks` is by node, and at most 4096. There must be an edge.
    """
    cdef Lenses state
    cdef Py_ssize_t i
    state.edges, state.n_edges, state.most = &edges[0, 0], edges.shape[0], most
    with nogil:
        load_ranks(&state.matrix, x_ranks.shape[0], edges, ranks)
        state.x_ranks.resize(state.matrix.width)
        state.keys.resize(state.matrix.width)
        state.unseen.resize(state.matrix.width)
        for i in range(x_ranks.shape[0]):
            state.x_ranks[i] = <int>x_ranks[i]
        vectorized(search_each_lens, &state)
    if state.found.size() > 2 * most:
        return None
    return as_array(&state.found).reshape(-1, 2)
