"""How central a node is."""

import numpy as np
from numpy.typing import NDArray

from ..._kernels import harmonic_closeness
from ..graph import Graph
from .base import NodeDescriptor
from .structure import Components, degrees


class Degree(NodeDescriptor):
    """The number of neighbours of each node. The short name is ``"degree"``."""

    def compute(self, graph: Graph) -> NDArray[np.intp]:
        return degrees(graph)


class Closeness(NodeDescriptor):
    """How close each node is to all the others.

    This is the harmonic closeness: the sum of ``1 / distance`` over the other nodes.
    Nodes that cannot be reached add 0, so it works on disconnected graphs too. The time
    grows with the square of the number of nodes in a connected component, but the
    memory does not. The short name is ``"closeness"``.
    """

    def compute(self, graph: Graph) -> NDArray[np.float64]:
        parts = Components.of(graph.n_nodes, graph.edges)
        closeness = np.empty(graph.n_nodes)
        closeness[parts.nodes] = harmonic_closeness(*parts[1:])
        return closeness
