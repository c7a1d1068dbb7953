"""The homology of a complex, in the smallest form that a sweep can take."""

from libc.math cimport INFINITY
from libcpp.algorithm cimport copy
from libcpp.vector cimport vector

from ..structures.chains cimport Chains, clear_layer, extract_chains, size_of
from ..structures.columns cimport Matrix, end_column
from ..structures.complex cimport Complex, Grade, cell_grade, is_same
from ..structures.graph cimport GROUND, Edge, Graph, clear_graph
from ..structures.interrupt cimport poll_at
from .duality cimport find_ladder
from .graphs cimport contract_equal_grades, extract_graph, split_off_cycles
from .presentation cimport present_homology
from .summands cimport split_summands


cdef bint has_cells(const Complex* K, int dimension) noexcept nogil:
    cdef int cell
    for cell in range(K.n_cells - 1, -1, -1):
        if K.dimensions[cell] == dimension:
            return True
    return False


cdef int reduce_graph(const Complex* K, int dimension, Module* module) except -1 nogil:
    """Present H0, or H1 of a graph, as H0 of a graph. Return False in other cases."""
    cdef vector[Grade] cycles
    cdef bint is_graph = not has_cells(K, 2)
    if not (dimension == 0 or dimension == 1 and is_graph):
        return False
    if not extract_graph(K, &module.graph):
        return False
    contract_equal_grades(&module.graph)
    split_off_cycles(&module.graph, &cycles)
    if is_graph:
        module.has_cycles = True
        module.cycles.swap(cycles)
    return dimension == 0 or take_cycles(module)


cdef int take_cycles(Module* module) except -1 nogil:
    """Turn H0 of a graph into its H1. Return False if the complex was no graph."""
    cdef Grade cycle
    if not module.has_cycles:
        return False
    clear_graph(&module.graph)
    for cycle in module.cycles:
        module.graph.vertices.push_back(cycle)
    module.max_rank = <int>module.cycles.size()
    return True


cdef int chains_as_graph(Chains* chains, Graph* graph) except -1 nogil:
    """Make generators vertices, and relations edges.

    Return False unless each relation has one or two generators.
    """
    cdef Matrix* ends = &chains.cofaces.boundary
    cdef int j, tail, head
    cdef size_t n_ends
    cdef Grade grade
    clear_graph(graph)
    for grade in chains.cells.grades:
        graph.vertices.push_back(grade)
    for j in range(size_of(&chains.cofaces)):
        n_ends = ends.start[j + 1] - ends.start[j]
        if not 1 <= n_ends <= 2:
            return False
        tail = 1 + ends.rows[ends.start[j]]
        head = 1 + ends.rows[ends.start[j] + 1] if n_ends == 2 else GROUND
        graph.edges.push_back(Edge(tail, head, chains.cofaces.grades[j]))
    return True


cdef int graph_as_chains(Graph* graph, Chains* chains) except -1 nogil:
    cdef size_t i
    cdef Edge edge
    clear_layer(&chains.faces)
    clear_layer(&chains.cells)
    clear_layer(&chains.cofaces)
    for i in range(1, graph.vertices.size()):
        chains.cells.grades.push_back(graph.vertices[i])
        end_column(&chains.cells.boundary)
    for edge in graph.edges:
        chains.cofaces.grades.push_back(edge.grade)
        if edge.tail != GROUND:
            chains.cofaces.boundary.rows.push_back(edge.tail - 1)
        if edge.head != GROUND:
            chains.cofaces.boundary.rows.push_back(edge.head - 1)
        end_column(&chains.cofaces.boundary)
    return 0


cdef int last_face(const Complex* K, int cell) noexcept nogil:
    """The face whose grade is at or above those of all the others, or -1 if none is.

    Of several such faces, it is the one with the highest index.
    """
    cdef Grade grade, top = Grade(-INFINITY, -INFINITY, -1, -1)
    cdef int face, last = -1
    for face in K.faces[K.start[cell]:K.start[cell + 1]]:
        grade = cell_grade(K, face)
        top.x, top.y = max(top.x, grade.x), max(top.y, grade.y)
    for face in K.faces[K.start[cell]:K.start[cell + 1]]:
        last = max(last, face if is_same(cell_grade(K, face), top) else -1)
    return last


cdef int extract_needed_chains(
    const Complex* K, int dimension, Chains* chains
) except -1 nogil:
    """`extract_chains`, without the cofaces that are known to be redundant.

    The boundary of the last face of a (dimension + 2)-cell is the sum of the boundaries
    of its other faces, which enter no later.
    """
    cdef vector[int] dimensions
    cdef Complex thinned = K[0]
    cdef int cell, face
    dimensions.resize(K.n_cells)
    copy(K.dimensions, K.dimensions + K.n_cells, dimensions.data())
    for cell in range(K.n_cells):
        poll_at(cell)
        if K.dimensions[cell] == dimension + 2:
            face = last_face(K, cell)
            if face >= 0:
                dimensions[face] = dimension + 2
    thinned.dimensions = dimensions.data()
    return extract_chains(&thinned, dimension, chains)


cdef int reduce_without_matrix(
    const Complex* K, int dimension, bint by_duality, Module* module
) except -1 nogil:
    """Return False unless a graph or a ladder gives this homology."""
    module.is_dual = module.has_cycles = False
    module.others.clear()
    if reduce_graph(K, dimension, module):
        module.max_rank = <int>module.graph.vertices.size() - 1
    elif by_duality and dimension > 0 and find_ladder(K, dimension, &module.ladder):
        module.is_dual, module.max_rank = True, module.ladder.n_nodes - 1
    else:
        return False
    return True


cdef int reduce_homology(
    const Complex* K, int dimension, bint by_duality, Module* module
) except -1 nogil:
    cdef Chains chains
    if not reduce_without_matrix(K, dimension, by_duality, module):
        extract_needed_chains(K, dimension, &chains)
        present_homology(&chains)
        module.max_rank = size_of(&chains.cells)
        if not chains_as_graph(&chains, &module.graph):
            split_summands(&chains, &module.others)
            chains_as_graph(&module.others.front(), &module.graph)
            module.others.erase(module.others.begin())
    return 0
