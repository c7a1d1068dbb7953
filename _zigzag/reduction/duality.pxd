from libcpp.vector cimport vector

from ..structures.complex cimport Complex, Grade
from ..structures.graph cimport Edge


# The dual graph, shrunk to the merge trees of the superlevel sets of x and of y. The
# trees share their root, the ground. Their other nodes are the peaks (local maxima) of
# x or y over the top cells. An edge within a tree is a link, and only that tree's
# coordinate of its grade counts. A rung is a top cell, as an edge from its node in the
# tree of x to its node in the tree of y.
cdef struct Ladder:
    int n_nodes
    vector[Edge] edges  # the links of x's tree, those of y's, and then the rungs
    vector[Grade] peaks  # by link, the grade of its tail
    int first_y_link
    int first_rung


cdef int find_ladder(const Complex* K, int dimension, Ladder* ladder) except -1 nogil
