"""A dense graph as a matrix of the ranks of its edges, whose rows vectorize."""

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

cdef enum:
    BLOCK = 64      # a row is a whole number of these
    NODE_BITS = 12  # a key has a node in its low bits, and INT_MAX is the key of none


cdef struct RankMatrix:
    size_t width
    vector[int] ranks  # by pair of nodes: 0 on the diagonal, and INT_MAX for no edge


cdef inline int* row_of(RankMatrix* matrix, size_t node) noexcept nogil:
    return &matrix.ranks[node * matrix.width]


cdef inline int node_of(int key) noexcept nogil:
    return key & ((1 << NODE_BITS) - 1)


cdef inline int unless(int key, bint is_out) noexcept nogil:
    return key | -is_out & INT_MAX


cdef inline int load_ranks(
    RankMatrix* matrix,
    size_t n_nodes,
    const int64_t[:, ::1] edges,
    const int64_t[::1] ranks,
) except -1 nogil:
    cdef Py_ssize_t i
    matrix.width = (n_nodes + BLOCK - 1) // BLOCK * BLOCK
    matrix.ranks.resize(n_nodes * matrix.width, INT_MAX)
    for i in range(<Py_ssize_t>n_nodes):
        row_of(matrix, i)[i] = 0
    for i in range(edges.shape[0]):
        row_of(matrix, edges[i, 0])[edges[i, 1]] = <int>ranks[i]
        row_of(matrix, edges[i, 1])[edges[i, 0]] = <int>ranks[i]
    return 0
