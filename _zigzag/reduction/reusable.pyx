"""One reduction of a complex for all its scales and grids.

Those map each axis monotonically. So a presentation of the exact module, with each
grade read again from its origins, presents the mapped one.
"""

from libcpp.vector cimport vector

from ..structures.complex cimport Complex, Grade, is_at_most
from ..structures.graph cimport GROUND, Edge, Graph
from ..structures.views cimport view_complex
from .duality cimport Ladder
from .module cimport Module, reduce_without_matrix


cdef inline Grade moved(const Complex* K, Grade grade) noexcept nogil:
    grade.x, grade.y = K.values[2 * grade.x_origin], K.values[2 * grade.y_origin + 1]
    return grade


cdef int regrade_graph(const Complex* K, Graph* exact, Graph* out) except -1 nogil:
    cdef size_t i
    out[0] = exact[0]
    for i in range(GROUND + 1, out.vertices.size()):
        out.vertices[i] = moved(K, out.vertices[i])
    for i in range(out.edges.size()):
        out.edges[i].grade = moved(K, out.edges[i].grade)
    return 0


cdef int regrade_links(
    const Complex* K, Ladder* exact, vector[int]* renamed, Ladder* out
) except -1 nogil:
    """A peak that is now level with its link is no node any more."""
    cdef Edge link
    cdef Grade peak
    cdef int i
    cdef bint is_in_x, is_peak
    renamed.resize(exact.n_nodes, GROUND)
    out.n_nodes, out.first_y_link = 1, 0
    for i in range(exact.first_rung):  # link i has the node i + 1 as its tail
        link, peak = exact.edges[i], moved(K, exact.peaks[i])
        link = Edge(out.n_nodes, renamed[0][link.head], moved(K, link.grade))
        is_in_x = i < exact.first_y_link
        is_peak = peak.x > link.grade.x if is_in_x else peak.y > link.grade.y
        out.edges[out.n_nodes - 1] = link
        renamed[0][i + 1] = link.tail if is_peak else link.head
        out.first_y_link += is_peak & is_in_x
        out.n_nodes += is_peak
    out.first_rung = out.n_nodes - 1
    return 0


cdef int regrade_ladder(const Complex* K, Ladder* exact, Ladder* out) except -1 nogil:
    """Of two rungs with the same ends, one that is below the other can go."""
    cdef vector[int] renamed, latest  # by node: its last rung, or 0, which is a link
    cdef Edge rung
    cdef Edge* other
    cdef int i, node, n_edges
    out.edges.resize(exact.edges.size())
    regrade_links(K, exact, &renamed, out)
    latest.resize(out.n_nodes)
    n_edges = out.first_rung
    for i in range(exact.first_rung, <int>exact.edges.size()):
        rung = exact.edges[i]
        rung = Edge(renamed[rung.tail], renamed[rung.head], moved(K, rung.grade))
        if rung.tail == rung.head:
            continue
        node = rung.head if rung.head != GROUND else rung.tail
        other = &out.edges[latest[node]]
        if latest[node] and other.tail == rung.tail and other.head == rung.head:
            if is_at_most(other.grade, rung.grade):
                other.grade = rung.grade
            if is_at_most(rung.grade, other.grade):
                continue
        out.edges[n_edges], latest[node] = rung, n_edges
        n_edges += 1
    out.edges.resize(n_edges)
    return 0


cdef class Reductions:
    """The modules of a complex, in those of the dimensions that need no matrix.

    With a matrix, exact values can take far longer than rounded ones.
    """

    def __init__(self, cells, dimensions, bint by_duality):
        cdef Complex K
        cdef Module module
        cdef int dimension
        view_complex(cells, &K)
        for dimension in dimensions:
            with nogil:
                if reduce_without_matrix(&K, dimension, by_duality, &module):
                    self.dimensions.push_back(dimension)
                    self.modules.resize(self.dimensions.size())
                    if module.is_dual:
                        self.modules.back().ladder = module.ladder
                    else:
                        self.modules.back().graph = module.graph
                    self.modules.back().is_dual = module.is_dual

    @property
    def nbytes(self):
        cdef size_t i, n_grades = 0, n_edges = 0
        cdef Module* module
        for i in range(self.modules.size()):
            module = &self.modules[i]
            n_grades += module.graph.vertices.size() + module.ladder.peaks.size()
            n_edges += module.graph.edges.size() + module.ladder.edges.size()
        return n_grades * sizeof(Grade) + n_edges * sizeof(Edge)

    cdef int regrade(
        self, const Complex* K, int dimension, Module* out
    ) except -1 nogil:
        """Give `out` the module at K's grades. Return False if none was kept."""
        cdef size_t i
        for i in range(self.dimensions.size()):
            if self.dimensions[i] != dimension:
                continue
            out.is_dual, out.has_cycles = self.modules[i].is_dual, False
            out.others.clear()
            if out.is_dual:
                regrade_ladder(K, &self.modules[i].ladder, &out.ladder)
                out.max_rank = out.ladder.n_nodes - 1
            else:
                regrade_graph(K, &self.modules[i].graph, &out.graph)
                out.max_rank = <int>out.graph.vertices.size() - 1
            return True
        return False
