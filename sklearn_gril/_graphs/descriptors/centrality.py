"""How central a node is."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra
from sklearn.utils import gen_batches

from ..._kernels import check_interrupt
from ..graph import Graph
from .base import NodeDescriptor
from .cost import warn_if_slow
from .structure import adjacency, degrees

# SciPy's search holds the GIL, so this bounds the wait for Ctrl-C as well as memory.
_DISTANCES_AT_ONCE = 2**18
# Up to here, dense products take less time than setting up a sparse search.
_SMALL_GRAPH = 64


class Degree(NodeDescriptor):
    """The number of neighbours. The short name is ``"degree"``."""

    def compute(self, graph: Graph) -> NDArray[np.intp]:
        return degrees(graph)


class Closeness(NodeDescriptor):
    """Harmonic closeness: the sum of 1 / distance over the other nodes.

    It is defined on disconnected graphs too. The time is quadratic in the
    number of nodes, and the memory is not. The short name is ``"closeness"``.
    """

    def compute(self, graph: Graph) -> NDArray[np.float64]:
        if graph.n_nodes <= _SMALL_GRAPH:
            return _by_dense_search(graph)
        links = adjacency(graph)
        closeness = np.zeros(graph.n_nodes)
        connected = np.flatnonzero(degrees(graph))
        seconds = 4e-8 * len(connected) * (graph.n_nodes + graph.n_edges / 4)
        warn_if_slow(seconds, self, "A local one, 'degree' or 'forman', is quicker.")
        step = _DISTANCES_AT_ONCE // (graph.n_nodes + 1) + 1
        for part in gen_batches(len(connected), step) if len(connected) else ():
            check_interrupt()
            sources = connected[part]
            distances = dijkstra(links, indices=sources)
            distances[distances == 0] = np.inf
            closeness[sources] = (1 / distances).sum(axis=1)
        return closeness


def _by_dense_search(graph: Graph) -> NDArray[np.float64]:
    reached = np.eye(graph.n_nodes, dtype=np.float32)
    links = reached.copy()
    u, v = graph.edges.T
    links[u, v] = links[v, u] = 1
    closeness, before = np.zeros(graph.n_nodes), np.ones(graph.n_nodes)
    for distance in range(1, graph.n_nodes):
        reached = np.sign(reached @ links)
        within = reached.sum(axis=1, dtype=np.float64)
        if (within == before).all():
            break
        closeness += (within - before) / distance
        before = within
    return closeness
