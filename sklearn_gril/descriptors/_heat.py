"""The heat kernel signature."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from .._graph import Graph
from .._grouping import group_indices
from .._state import stored_as
from .._validation import check_real
from ._base import NodeDescriptor
from ._structure import adjacency, degrees

MAX_COMPONENT_NODES = 10_000
# Up to here, solving the whole graph is quicker than finding its components.
_SMALL_GRAPH = 100


@stored_as("sklearn_gril.descriptors")
class HeatKernelSignature(NodeDescriptor):
    """The heat left at a node after time `t`: the diagonal of ``exp(-t L)``.

    ``L`` is the normalised Laplacian; an isolated node keeps all its heat. Each
    connected component is solved densely, and may have up to 10,000 nodes. The
    short name is ``"hks"``.

    Parameters
    ----------
    t : float, default=10.0
        The diffusion time. Short times see a node's surroundings, and long ones
        its whole component.
    """

    def __init__(self, t: float = 10.0) -> None:
        self.t = t

    def _check_params(self) -> None:
        check_real("t", self.t, 0)

    def compute(self, graph: Graph) -> NDArray[np.float64]:
        degree = degrees(graph)
        if graph.n_nodes <= _SMALL_GRAPH:
            return self._solve(graph.edges, degree)

        _, component = connected_components(adjacency(graph), directed=False)
        sizes = np.bincount(component)
        if sizes.max() > MAX_COMPONENT_NODES:
            raise ValueError(
                f"A connected component has {sizes.max():,} nodes, and the heat "
                f"kernel signature's limit is {MAX_COMPONENT_NODES:,}. Use a local "
                "descriptor, such as 'forman' or a node attribute."
            )
        signature = np.ones(graph.n_nodes)
        for nodes, edges in zip(
            group_indices(component, len(sizes)),
            group_indices(component[graph.edges[:, 0]], len(sizes)),
            strict=True,
        ):
            if len(edges):
                local = nodes.searchsorted(graph.edges[edges])
                signature[nodes] = self._solve(local, degree[nodes])
        return signature

    def _solve(
        self, edges: NDArray[np.integer], degree: NDArray[np.intp]
    ) -> NDArray[np.float64]:
        u, v = edges.T
        laplacian = np.diag((degree > 0).astype(np.float64))
        laplacian[u, v] = laplacian[v, u] = -1 / np.sqrt(degree[u] * degree[v])
        eigenvalues, eigenvectors = np.linalg.eigh(laplacian)
        # A long time would magnify the noise in an eigenvalue that is really 0.
        eigenvalues[eigenvalues < 1e-13] = 0
        return np.square(eigenvectors, out=eigenvectors) @ np.exp(-self.t * eigenvalues)
