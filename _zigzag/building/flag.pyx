"""Flag complexes, less the edges and the top simplices that change no homology.

An *apex* of a clique is a node that is joined to all of it. An edge is *strongly
dominated* if it has an apex from its own grade on, which is joined to each other apex
by the grade at which that becomes one (Alonso, Kerber and Pritam 2023). The edge's link
is then a cone at every grade.

A top simplex is *redundant* if it and one more node span a simplex of the same grade
whose other facets all precede it, by a lower grade or else a lower sum of nodes. Its
boundary is then the sum of theirs, so only the top homology misses it.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..structures.interrupt cimport poll_at
from ..structures.sorting cimport Keyed, Sorter, sort_items
from .graded_graph cimport (
    Apex,
    GradedGraph,
    Point,
    find_apexes,
    grade_of,
    is_no_later,
    join,
    load_graph,
)
from .simplex_list cimport SimplexList, append_simplex, as_arrays

import numpy as np


cdef inline bint covers(GradedGraph* graph, int u, int v, Point grade) noexcept nogil:
    return (u == v) | is_no_later(grade_of(graph, u, v)[0], grade)


cdef int is_dominated(
    GradedGraph* graph, Point own, vector[Apex]* apexes, vector[int]* room
) except -1 nogil:
    """Whether the edge of grade `own`, with these apexes, is strongly dominated.

    An apex that rules out one candidate is tried on all, and removes about half of
    them.
    """
    cdef size_t i, n_kept, n_left = 0
    cdef int* candidates
    cdef Apex apex
    room.resize(apexes.size())
    candidates = room.data()
    for apex in apexes[0]:
        candidates[n_left] = apex.node
        n_left += is_no_later(apex.grade, own)
    while n_left:
        for apex in apexes[0]:
            if not covers(graph, candidates[0], apex.node, apex.grade):
                break
        else:
            return True
        n_kept = 0
        for i in range(n_left):
            candidates[n_kept] = candidates[i]
            n_kept += covers(graph, apex.node, candidates[i], apex.grade)
        n_left = n_kept
    return False


def rank_edges(const double[:, ::1] grades):
    """The edges by falling x and then falling y; and for each, the rank of its y."""
    order_array = np.empty(grades.shape[0], dtype=np.int64)
    rank_array = np.empty(grades.shape[0], dtype=np.int64)
    cdef int64_t[::1] order = order_array, ranks = rank_array
    cdef Sorter sorter
    cdef Keyed* items
    cdef int i, rank = <int>grades.shape[0], n_edges = rank
    cdef double last = INFINITY
    with nogil:
        sorter.items.resize(n_edges)
        items = sorter.items.data()
        for i in range(n_edges):
            items[i] = Keyed(-grades[i, 1], i)
        sort_items(&sorter)
        for i in range(n_edges):
            rank -= items[i].key != last
            ranks[items[i].item], last = rank, items[i].key
            items[i].key = -grades[items[i].item, 0]
        sort_items(&sorter)
        for i in range(n_edges):
            order[i] = items[i].item
    return order_array, rank_array


def remove_dominated_edges(
    int n_nodes,
    const int64_t[:, ::1] edges,
    const double[:, ::1] grades,
    const int64_t[::1] order,
    size_t most_triangles,
):
    """Try the edges in `order`, one at a time. Return whether each edge remains.

    Return None once more than `most_triangles` seem to remain. To estimate them, an
    edge that stays counts a third for each triangle that it has when it is tried.
    """
    result = np.ones(edges.shape[0], dtype=bool)
    cdef unsigned char[::1] remains = result
    cdef GradedGraph graph
    cdef vector[Apex] apexes
    cdef vector[int] candidates
    cdef Point* own
    cdef Py_ssize_t k
    cdef size_t n_thirds = 0
    cdef int u, v
    with nogil:
        load_graph(&graph, n_nodes, edges, grades)
        for k in range(order.shape[0]):
            poll_at(k)
            u, v = <int>edges[order[k], 0], <int>edges[order[k], 1]
            own = grade_of(&graph, u, v)
            find_apexes(&graph, u, v, &apexes)
            if is_dominated(&graph, own[0], &apexes, &candidates):
                own[0] = grade_of(&graph, v, u)[0] = Point(INFINITY, INFINITY)
                remains[order[k]] = False
            else:
                n_thirds += apexes.size()
                if n_thirds > 3 * most_triangles:
                    break
    return None if n_thirds > 3 * most_triangles else result


cdef struct Search:
    GradedGraph graph
    int top_size
    double floor
    vector[int] clique
    vector[vector[Apex]] apexes  # of the clique's first i nodes
    vector[Apex] witnesses       # those that made a sibling of this clique redundant
    SimplexList found
    vector[Point] grades
    size_t n_met


cdef bint precedes(Search* search, int omitted, int node, Point grade) noexcept nogil:
    """Whether putting `node` in place of the omitted one gives an earlier clique."""
    cdef int* clique = search.clique.data()
    cdef Point joined = Point(-INFINITY, -INFINITY)
    cdef int i, j, replaced = clique[omitted]
    if node < replaced:
        return True
    clique[omitted] = node
    for i in range(search.top_size):
        for j in range(i):
            joined = join(joined, grade_of(&search.graph, clique[i], clique[j])[0])
    clique[omitted] = replaced
    return not is_no_later(grade, joined)


cdef inline bint is_witness(Search* search, Apex other, Point grade) noexcept nogil:
    cdef int omitted, last = search.top_size - 1
    if not is_no_later(other.grade, grade) or not is_no_later(
        grade_of(&search.graph, other.node, search.clique[last])[0], grade
    ):
        return False
    for omitted in range(last, -1, -1):
        if not precedes(search, omitted, other.node, grade):
            return False
    return True


cdef int is_redundant(Search* search, Point grade) except -1 nogil:
    cdef Apex other
    for other in search.witnesses:
        if is_witness(search, other, grade):
            return True
    for other in search.apexes[search.top_size - 1]:
        if is_witness(search, other, grade):
            search.witnesses.push_back(other)
            return True
    return False


cdef int extend(Search* search, int size, size_t most) except -1 nogil:
    """List the cliques that add greater nodes to the first `size` of this one."""
    cdef Apex apex, other
    search.witnesses.clear()
    for apex in search.apexes[size]:
        if apex.node < search.clique[size - 1] or search.grades.size() > most:
            continue
        search.n_met += 1
        poll_at(search.n_met)
        search.clique[size] = apex.node
        if size + 1 == search.top_size:
            if apex.grade.y > search.floor and is_redundant(search, apex.grade):
                continue
        append_simplex(&search.found, search.clique.data(), size + 1)
        search.grades.push_back(apex.grade)
        if size + 1 < search.top_size:
            search.apexes[size + 1].clear()
            for other in search.apexes[size]:
                other.grade = join(
                    join(apex.grade, other.grade),
                    grade_of(&search.graph, apex.node, other.node)[0],
                )
                if other.grade.y < INFINITY:
                    search.apexes[size + 1].push_back(other)
            extend(search, size + 1, most)
    return 0


def list_cliques(
    int n_nodes,
    const int64_t[:, ::1] edges,
    const double[:, ::1] grades,
    int dimension,
    double floor,
    size_t most,
):
    """The sizes, vertices and grades of the cliques of dimension 2 to `dimension`.

    Those with y up to `floor` stay even if redundant. None for more than `most`.
    """
    cdef Search search
    cdef Py_ssize_t e
    cdef size_t i
    with nogil:
        load_graph(&search.graph, n_nodes, edges, grades)
        search.top_size, search.floor, search.n_met = dimension + 1, floor, 0
        search.clique.resize(dimension + 1)
        search.apexes.resize(dimension + 1)
        for e in range(edges.shape[0]):
            poll_at(e)
            search.clique[0], search.clique[1] = <int>edges[e, 0], <int>edges[e, 1]
            find_apexes(
                &search.graph, search.clique[0], search.clique[1], &search.apexes[2]
            )
            extend(&search, 2, most)
            if search.grades.size() > most:
                break
    if search.grades.size() > most:
        return None
    result = np.empty((search.grades.size(), 2))
    cdef double[:, ::1] values = result
    for i in range(search.grades.size()):
        values[i, 0], values[i, 1] = search.grades[i].x, search.grades[i].y
    return (*as_arrays(&search.found), result)
