"""Distances to the nearest points, in 1 to 3 dimensions, from a k-d tree.

The points of one leaf search together, in loops that compilers vectorize. Each keeps
its least distances sorted by minima and maxima, since a heap's branches are hard to
predict.
"""

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..structures.interrupt cimport poll_at
from .geometry cimport Vector, dot
from .kd_order cimport Leaf, sort_by_boxes

cdef extern from *:
    ctypedef double* Row "double* __restrict"

cdef enum:
    LEAF = 16  # the most points in a leaf


cdef struct Squares:
    double[LEAF] at  # a squared distance from each point of the leaf


# The points from `first` on, and the box around them.
cdef struct Node:
    int first
    int size
    Vector low
    Vector high


cdef struct Tree:
    vector[Leaf] order
    vector[Vector] points  # in that order
    vector[Node] nodes     # from 1; node i has its two halves at 2 i and 2 i + 1


cdef struct Query:
    Tree tree
    double* out            # by point and rank
    int n_lanes            # enough for the leaf, in whole vectors
    double[LEAF] x         # of the points that search
    double[LEAF] y
    double[LEAF] z
    vector[Squares] least  # by rank


cdef inline void enclose(Node* node, Vector point) noexcept nogil:
    cdef Vector low = node.low, high = node.high
    node.low = Vector(min(low.x, point.x), min(low.y, point.y), min(low.z, point.z))
    node.high = Vector(max(high.x, point.x), max(high.y, point.y), max(high.z, point.z))


cdef inline void bound(Tree* tree, size_t index, int first, int size) noexcept nogil:
    cdef Node node = Node(first, size, tree.points[first], tree.points[first])
    cdef size_t i
    if size <= LEAF:
        for i in range(<size_t>first, <size_t>(first + size)):
            enclose(&node, tree.points[i])
    else:
        bound(tree, 2 * index, first, size // 2)
        bound(tree, 2 * index + 1, first + size // 2, size - size // 2)
        for i in range(2 * index, 2 * index + 2):
            enclose(&node, tree.nodes[i].low)
            enclose(&node, tree.nodes[i].high)
    tree.nodes[index] = node


cdef inline int build_tree(
    Tree* tree, const double* points, int d, int n_points
) except -1 nogil:
    cdef const double* at
    cdef Leaf leaf
    cdef int i
    for i in range(n_points):
        tree.order.push_back(Leaf(0, i))
    sort_by_boxes(points, d, tree.order.data(), n_points, LEAF)
    for leaf in tree.order:
        at = points + d * <size_t>leaf.second
        tree.points.push_back(
            Vector(at[0], at[1] if d > 1 else 0, at[2] if d > 2 else 0)
        )
    tree.nodes.resize(4 * (n_points // LEAF + 1))
    bound(tree, 1, 0, n_points)
    return 0


cdef inline double gap(double low, double high, double value) noexcept nogil:
    return value - min(max(value, low), high)


cdef inline bint may_gain(Query* query, Node* box) noexcept nogil:
    """Whether the box is nearer to some point than the last of its neighbours."""
    cdef double* last = query.least.back().at
    cdef int64_t n_nearer = 0
    cdef double x, y, z
    cdef int i
    for i in range(query.n_lanes):
        x = gap(box.low.x, box.high.x, query.x[i])
        y = gap(box.low.y, box.high.y, query.y[i])
        z = gap(box.low.z, box.high.z, query.z[i])
        n_nearer += x * x + y * y + z * z < last[i]
    return n_nearer > 0


cdef inline double squared_gap(Node* box, Vector point) noexcept nogil:
    cdef Vector gaps = Vector(
        gap(box.low.x, box.high.x, point.x),
        gap(box.low.y, box.high.y, point.y),
        gap(box.low.z, box.high.z, point.z),
    )
    return dot(gaps, gaps)


cdef inline void keep_least(Row least, Row offered, int n_lanes) noexcept nogil:
    cdef double kept
    cdef int i
    for i in range(n_lanes):
        kept = least[i]
        least[i], offered[i] = min(kept, offered[i]), max(kept, offered[i])


cdef inline void meet(Query* query, Vector point) noexcept nogil:
    """Offer one point as a neighbour to all the points that search."""
    cdef double* last = query.least.back().at
    cdef int64_t n_nearer = 0
    cdef Squares squares
    cdef double x, y, z
    cdef size_t rank
    cdef int i
    for i in range(query.n_lanes):
        x, y, z = query.x[i] - point.x, query.y[i] - point.y, query.z[i] - point.z
        squares.at[i] = x * x + y * y + z * z
        n_nearer += squares.at[i] < last[i]
    for rank in range(query.least.size() if n_nearer else 0):
        keep_least(query.least[rank].at, squares.at, query.n_lanes)


cdef inline int search_leaf(Query* query, size_t leaf) except -1 nogil:
    """Find the neighbours of a leaf's points, going outwards and nearer halves first.
    """
    cdef size_t[64] pending
    cdef size_t node, near, depth = 0, n_pending
    cdef int i, n_met = 0
    cdef Node* nodes = query.tree.nodes.data()
    cdef Vector at = query.tree.points[nodes[leaf].first]
    cdef Node* own
    while leaf >> depth > 1:
        depth += 1
    for node in range(depth):
        pending[node] = leaf >> (depth - 1 - node) ^ 1
    pending[depth], n_pending = leaf, depth + 1
    while n_pending:
        n_pending -= 1
        node = pending[n_pending]
        own = &nodes[node]
        if not may_gain(query, own):
            continue
        if own.size <= LEAF:
            for i in range(own.first, own.first + own.size):
                meet(query, query.tree.points[i])
            n_met += 1
            poll_at(n_met)
        else:
            near = 2 * node
            near += squared_gap(&nodes[near + 1], at) < squared_gap(&nodes[near], at)
            pending[n_pending], pending[n_pending + 1] = near ^ 1, near
            n_pending += 2
    return 0


cdef inline int search_each_leaf(void* state) except -1 nogil:
    cdef Query* query = <Query*>state
    cdef size_t leaf, rank, n_ranks = query.least.size()
    cdef Vector point
    cdef double* row
    cdef Node node
    cdef int i
    for leaf in range(query.tree.nodes.size()):
        poll_at(leaf)
        node = query.tree.nodes[leaf]
        if not 0 < node.size <= LEAF:
            continue
        for i in range(LEAF):
            point = query.tree.points[node.first + min(i, node.size - 1)]
            query.x[i], query.y[i], query.z[i] = point.x, point.y, point.z
            for rank in range(n_ranks):
                query.least[rank].at[i] = INFINITY
        query.n_lanes = (node.size + 3) // 4 * 4
        search_leaf(query, leaf)
        for i in range(node.size):
            row = query.out + n_ranks * query.tree.order[node.first + i].second
            for rank in range(n_ranks):
                row[rank] = sqrt(query.least[rank].at[i])
    return 0
