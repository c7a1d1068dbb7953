"""Holes in the plane, and voids in space, as components of the dual graph.

That graph has a vertex for each top cell, and an edge for each cell between two. The
cells not yet there at a grade are those of greater x together with those of greater
y. So of all its edges, only the merge tree of each axis matters.
"""

from libcpp.vector cimport vector

from ..structures.complex cimport Complex, Grade, cell_grade
from ..structures.graph cimport (
    GROUND,
    Edge,
    Graph,
    clear_graph,
    make_singletons,
    root_of,
)
from ..structures.interrupt cimport poll
from ..structures.sorting cimport Keyed, Sorter, sort_items
from .graphs cimport contract_equal_grades, count_cells


cdef struct Cofaces:
    int count
    int sum  # the XOR of their indices: when one is left, this is its index


cdef struct Merge:
    int lower
    int higher
    int edge


cdef int collapse(
    const Complex* K, int dimension, vector[char]* is_gone
) except -1 nogil:
    """Collapse the cells of this dimension through free faces. Return whether all go.
    """
    cdef vector[Cofaces] cofaces
    cdef vector[int] free
    cdef int cell, face, n_left = 0
    cdef size_t i = 0, n_free = 0
    poll()
    cofaces.resize(K.n_cells)
    for cell in range(K.n_cells):
        if K.dimensions[cell] == dimension and not is_gone[0][cell]:
            n_left += 1
            for face in K.faces[K.start[cell]:K.start[cell + 1]]:
                cofaces[face].count += 1
                cofaces[face].sum ^= cell
    # To avoid a branch, each face is written to `free`, but counted only if it is free.
    free.resize(K.n_cells + 1)
    for face in range(K.n_cells):
        free[n_free] = face
        n_free += cofaces[face].count == 1
    while i < n_free:
        if cofaces[free[i]].count == 1:
            cell, is_gone[0][free[i]] = cofaces[free[i]].sum, True
            n_left -= 1
            for face in K.faces[K.start[cell]:K.start[cell + 1]]:
                cofaces[face].count -= 1
                cofaces[face].sum ^= cell
                free[n_free] = face
                n_free += cofaces[face].count == 1
        i += 1
    return n_left == 0


cdef int extract_dual(const Complex* K, int dimension, Graph* dual) except -1 nogil:
    """Build the dual graph. Return False if a cell has more than two cofaces."""
    cdef vector[int] ends
    cdef int cell, face
    cdef size_t slot
    clear_graph(dual)
    dual.vertices.reserve(1 + count_cells(K, dimension + 1))
    dual.edges.reserve(count_cells(K, dimension))
    ends.resize(2 * <size_t>K.n_cells, GROUND)
    for cell in range(K.n_cells):
        if K.dimensions[cell] == dimension + 1:
            for face in K.faces[K.start[cell]:K.start[cell + 1]]:
                slot = 2 * <size_t>face
                if ends[slot + 1] != GROUND:
                    return False
                ends[slot], ends[slot + 1] = <int>dual.vertices.size(), ends[slot]
            dual.vertices.push_back(cell_grade(K, cell))
    for cell in range(K.n_cells):
        slot = 2 * <size_t>cell
        if ends[slot] != GROUND:
            dual.edges.push_back(Edge(ends[slot], ends[slot + 1], cell_grade(K, cell)))
    return True


cdef inline double height(Grade grade, bint by_y) noexcept nogil:
    return grade.y if by_y else grade.x


cdef int grow_tree(
    Graph* dual, bint by_y, Ladder* ladder, vector[int]* node_of
) except -1 nogil:
    """Add the merge tree of one axis, and give each vertex the node that it joins."""
    cdef Grade* grades = dual.vertices.data()
    cdef vector[Merge] merges
    cdef vector[int] parent
    cdef Sorter descent
    cdef Keyed step
    cdef Edge edge
    cdef int i, lower, higher, n_items = 0
    poll()
    descent.items.resize(dual.edges.size())
    for i in range(<int>dual.edges.size()):
        descent.items[n_items].key = -height(dual.edges[i].grade, by_y)
        descent.items[n_items].item = i
        n_items += dual.edges[i].tail != dual.edges[i].head
    descent.items.resize(n_items)
    sort_items(&descent)
    make_singletons(&parent, dual.vertices.size())
    merges.reserve(dual.vertices.size())
    for step in descent.items:
        lower = root_of(parent.data(), dual.edges[step.item].tail)
        higher = root_of(parent.data(), dual.edges[step.item].head)
        if lower != higher:
            if height(grades[lower], by_y) > height(grades[higher], by_y):
                lower, higher = higher, lower
            parent[lower] = higher
            merges.push_back(Merge(lower, higher, step.item))

    node_of.resize(dual.vertices.size(), GROUND)
    for i in range(<int>merges.size() - 1, -1, -1):
        edge = Edge(merges[i].lower, merges[i].higher, dual.edges[merges[i].edge].grade)
        node_of[0][edge.tail] = node_of[0][edge.head]
        if height(grades[edge.tail], by_y) > height(edge.grade, by_y):  # a peak
            ladder.peaks.push_back(grades[edge.tail])
            node_of[0][edge.tail] = ladder.n_nodes
            edge.tail, edge.head = ladder.n_nodes, node_of[0][edge.head]
            ladder.edges.push_back(edge)
            ladder.n_nodes += 1
    return 0


cdef int find_ladder(const Complex* K, int dimension, Ladder* ladder) except -1 nogil:
    """Build the ladder. Return False if duality does not give this homology.

    The whole complex must have no homology in this dimension or the next, which is
    checked by collapsing it.
    """
    cdef Graph dual
    cdef vector[char] is_gone
    cdef vector[int] in_x, in_y
    cdef size_t i
    is_gone.resize(K.n_cells)
    if not (
        extract_dual(K, dimension, &dual)
        and collapse(K, dimension + 1, &is_gone)
        and collapse(K, dimension, &is_gone)
    ):
        return False
    contract_equal_grades(&dual)
    ladder.n_nodes = 1
    ladder.edges.clear()
    ladder.peaks.clear()
    grow_tree(&dual, False, ladder, &in_x)
    ladder.first_y_link = <int>ladder.edges.size()
    grow_tree(&dual, True, ladder, &in_y)
    ladder.first_rung = <int>ladder.edges.size()
    for i in range(1, dual.vertices.size()):
        if in_x[i] != in_y[i]:
            ladder.edges.push_back(Edge(in_x[i], in_y[i], dual.vertices[i]))
    return True
