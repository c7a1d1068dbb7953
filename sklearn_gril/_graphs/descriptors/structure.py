"""Facts about a graph that several descriptors use."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..._kernels import split_components
from ..graph import Graph


class Components(NamedTuple):
    """A graph with its nodes reordered, so that each component is contiguous."""

    nodes: NDArray[np.int64]  # by place
    bounds: NDArray[np.int64]  # the first place of each component, and one more
    start: NDArray[np.int64]  # of each place's neighbours
    neighbors: NDArray[np.intc]  # their places

    @classmethod
    def of(cls, n_nodes: int, edges: NDArray[np.int64]) -> "Components":
        return cls(*split_components(n_nodes, edges))

    def sizes(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The nodes of each component, and its arcs, of which an edge has two."""
        return 1.0 * np.diff(self.bounds), 1.0 * np.diff(self.start[self.bounds])


def degrees(graph: Graph) -> NDArray[np.intp]:
    return np.bincount(graph.edges.ravel(), minlength=graph.n_nodes)


def adjacency(graph: Graph) -> sparse.csr_array:
    # Older versions of scipy.sparse.csgraph take only 32-bit indices.
    u, v = graph.edges.T.astype(np.int32)
    return sparse.csr_array(
        (np.ones(2 * len(u)), (np.concatenate([u, v]), np.concatenate([v, u]))),
        shape=(graph.n_nodes, graph.n_nodes),
    )
