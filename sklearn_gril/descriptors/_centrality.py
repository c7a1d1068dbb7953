"""How central a node is."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra

from .._graph import Graph
from .._state import stored_as
from ._base import NodeDescriptor
from ._structure import adjacency, degrees

_DISTANCES_AT_ONCE = 2**21


@stored_as("sklearn_gril.descriptors")
class Degree(NodeDescriptor):
    """The number of neighbours. The short name is ``"degree"``."""

    def compute(self, graph: Graph) -> NDArray[np.intp]:
        return degrees(graph)


@stored_as("sklearn_gril.descriptors")
class Closeness(NodeDescriptor):
    """Harmonic closeness: the sum of 1 / distance over the other nodes.

    It is defined on disconnected graphs too. The time is quadratic in the
    number of nodes, and the memory is not. The short name is ``"closeness"``.
    """

    def compute(self, graph: Graph) -> NDArray[np.float64]:
        links = adjacency(graph)
        closeness = np.zeros(graph.n_nodes)
        connected = np.flatnonzero(degrees(graph))
        step = _DISTANCES_AT_ONCE // (graph.n_nodes + 1) + 1
        for first in range(0, len(connected), step):
            sources = connected[first : first + step]
            distances = dijkstra(links, indices=sources)
            distances[distances == 0] = np.inf
            closeness[sources] = (1 / distances).sum(axis=1)
        return closeness
