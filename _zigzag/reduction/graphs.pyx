"""The homology of a graph, with no matrix (after Morozov and Scoccola 2025).

Contracting and then splitting off the cycles leaves a minimal presentation of H0,
and gives the generators of H1, which is free.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint32_t
from libcpp.vector cimport vector

from ..structures.chains cimport sort_grades
from ..structures.complex cimport Complex, Grade, cell_grade, is_same
from ..structures.graph cimport (
    GROUND,
    Edge,
    Graph,
    clear_graph,
    make_singletons,
    root_of,
)
from ..structures.interrupt cimport poll, poll_at


cdef int extract_graph(const Complex* K, Graph* graph) except -1 nogil:
    """Copy the 1-skeleton. Return False if an edge has more than two ends."""
    cdef vector[int] vertex_of
    cdef int cell, tail, head
    cdef int64_t n_ends
    clear_graph(graph)
    graph.vertices.reserve(1 + count_cells(K, 0))
    graph.edges.reserve(count_cells(K, 1))
    vertex_of.resize(K.n_cells)
    for cell in range(K.n_cells):
        if K.dimensions[cell] == 0:
            vertex_of[cell] = <int>graph.vertices.size()
            graph.vertices.push_back(cell_grade(K, cell))
    for cell in range(K.n_cells):
        if K.dimensions[cell] == 1:
            n_ends = K.start[cell + 1] - K.start[cell]
            if n_ends > 2:
                return False
            tail = vertex_of[K.faces[K.start[cell]]] if n_ends > 0 else GROUND
            head = vertex_of[K.faces[K.start[cell] + 1]] if n_ends > 1 else GROUND
            graph.edges.push_back(Edge(tail, head, cell_grade(K, cell)))
    return True


cdef int contract_equal_grades(Graph* graph) except -1 nogil:
    """Contract each edge that has the same grade as one of its ends.

    The components stay the same at every grade, in a dual graph too. The remaining
    vertices are sorted by x, then y.
    """
    cdef vector[int] parent, roots, order, renamed
    cdef vector[Grade] grades
    cdef Edge edge
    cdef size_t i, n_kept = 0, n_roots = 0
    cdef int vertex, tail, head
    poll()
    make_singletons(&parent, graph.vertices.size())
    for edge in graph.edges:
        tail = root_of(parent.data(), edge.tail)
        head = root_of(parent.data(), edge.head)
        if tail != head and is_same(graph.vertices[tail], edge.grade):
            parent[tail] = head
        elif tail != head and is_same(graph.vertices[head], edge.grade):
            parent[head] = tail
        else:
            graph.edges[n_kept] = edge
            n_kept += 1
    graph.edges.resize(n_kept)

    roots.resize(parent.size())
    for vertex in range(1, <int>parent.size()):
        roots[n_roots] = vertex
        n_roots += parent[vertex] == vertex
    grades.reserve(n_roots)
    for i in range(n_roots):
        grades.push_back(graph.vertices[roots[i]])
    sort_grades(grades, False, &order)
    renamed.resize(parent.size(), GROUND)
    graph.vertices.resize(1 + order.size())
    for vertex in range(<int>order.size()):
        renamed[roots[order[vertex]]] = 1 + vertex
        graph.vertices[1 + vertex] = grades[order[vertex]]
    for i in range(n_kept):
        graph.edges[i].tail = renamed[root_of(parent.data(), graph.edges[i].tail)]
        graph.edges[i].head = renamed[root_of(parent.data(), graph.edges[i].head)]
    return 0


# A vertex of a merge tree in y, to which edges can be added in any order (Smirnov and
# Morozov 2020). A component is represented by its vertex of highest `seniority`, and
# this vertex represents its own until `y`.
cdef struct Branch:
    double y     # where it joins the component of `senior`; infinite for a root
    int senior
    int edge     # the edge that joins them


cdef inline uint32_t seniority(uint32_t vertex) noexcept nogil:
    """A pseudo-random priority, which keeps the tree shallow."""
    vertex *= 0x9E3779B1U
    return (vertex ^ vertex >> 15) * 0x85EBCA6BU


cdef inline int climb(Branch* tree, int vertex, double y) noexcept nogil:
    """The most senior vertex of this one's component at y."""
    while tree[vertex].y <= y:
        while tree[tree[vertex].senior].y <= tree[vertex].y:
            tree[vertex].senior = tree[tree[vertex].senior].senior
        vertex = tree[vertex].senior
    return vertex


cdef inline int join(Branch* tree, int vertex, Branch link) noexcept nogil:
    """Add an edge. Return the one of greatest y on the cycle that it closes, or -1."""
    while link.edge >= 0:
        vertex = climb(tree, vertex, link.y)
        link.senior = climb(tree, link.senior, link.y)
        if vertex == link.senior:
            break
        if seniority(vertex) > seniority(link.senior):
            vertex, link.senior = link.senior, vertex
        tree[vertex], link = link, tree[vertex]
    return link.edge


cdef int split_off_cycles(Graph* graph, vector[Grade]* cycles) except -1 nogil:
    """List the grades of the generators of H1, by increasing x.

    An edge is dropped from the graph if its ends are already connected at its grade.
    """
    cdef vector[Grade] grades
    cdef vector[int] order
    cdef vector[Edge] needed
    cdef vector[Branch] tree
    cdef Edge edge
    cdef int i, last
    cdef size_t step
    grades.reserve(graph.edges.size())
    needed.reserve(graph.edges.size())
    for edge in graph.edges:
        grades.push_back(edge.grade)
    sort_grades(grades, False, &order)
    tree.resize(graph.vertices.size(), Branch(INFINITY, GROUND, -1))
    cycles.clear()
    cycles.reserve(graph.edges.size())
    for step in range(order.size()):
        poll_at(step)
        i = order[step]
        edge = graph.edges[i]
        last = join(tree.data(), edge.tail, Branch(edge.grade.y, edge.head, i))
        if last != i:
            needed.push_back(edge)
        if last >= 0:
            edge.grade.y, edge.grade.y_origin = grades[last].y, grades[last].y_origin
            cycles.push_back(edge.grade)
    graph.edges.swap(needed)
    return 0
