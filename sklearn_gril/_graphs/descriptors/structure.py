"""Facts about a graph that several descriptors use."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..graph import Graph


def degrees(graph: Graph) -> NDArray[np.intp]:
    return np.bincount(graph.edges.ravel(), minlength=graph.n_nodes)


def adjacency(graph: Graph) -> sparse.csr_array:
    # Older versions of scipy.sparse.csgraph take only 32-bit indices.
    u, v = graph.edges.T.astype(np.int32)
    return sparse.csr_array(
        (np.ones(2 * len(u)), (np.concatenate([u, v]), np.concatenate([v, u]))),
        shape=(graph.n_nodes, graph.n_nodes),
    )
