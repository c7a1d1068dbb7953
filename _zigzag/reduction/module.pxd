from libcpp.vector cimport vector

from ..structures.chains cimport Chains
from ..structures.complex cimport Complex, Grade
from ..structures.graph cimport Graph
from .duality cimport Ladder


# A homology module. If `is_dual`, the ladder describes it. Otherwise it is the direct
# sum of H0 of the graph and the modules that `others` present.
cdef struct Module:
    bint is_dual
    Ladder ladder
    Graph graph  # the vertices and the edges are sorted by x
    vector[Chains] others
    vector[Grade] cycles  # of a graph, the generators of H1, which H0 finds too
    bint has_cycles
    int max_rank  # an upper bound on every generalized rank


cdef int reduce_homology(
    const Complex* K, int dimension, bint by_duality, Module* module
) except -1 nogil
cdef int reduce_without_matrix(
    const Complex* K, int dimension, bint by_duality, Module* module
) except -1 nogil
cdef int graph_as_chains(Graph* graph, Chains* chains) except -1 nogil
cdef int take_cycles(Module* module) except -1 nogil
