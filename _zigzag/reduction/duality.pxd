from libcpp.vector cimport vector

from ..structures.complex cimport Complex
from ..structures.graph cimport Edge


# Two merge trees that share their root, the ground. Their other nodes are the peaks
# of x and of y over the top cells.
cdef struct Ladder:
    int n_nodes
    vector[Edge] edges  # first the links of x's tree, each of which is at its x alone
    int first_y_link
    int first_rung      # a top cell, from its node in x's tree to that in y's


cdef int find_ladder(const Complex* K, int dimension, Ladder* ladder) except -1 nogil
