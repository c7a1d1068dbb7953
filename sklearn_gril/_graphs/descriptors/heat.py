"""The heat kernel signature."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components
from scipy.special import ive
from sklearn.utils import gen_batches

from ..._kernels import check_interrupt
from ..._utils import limits
from ..._utils.flat_arrays import group_indices
from ..._utils.validation import check_real
from ..graph import Graph
from .base import NodeDescriptor
from .cost import warn_if_slow
from .structure import adjacency, degrees

# Up to here, solving the whole graph is quicker than finding its components.
_SMALL_GRAPH = 100
# Past this the eigensolver is the slower way, and would hold up Ctrl-C.
_DENSE_NODES = 1000
_ENTRIES_AT_ONCE = 2**16


class HeatKernelSignature(NodeDescriptor):
    """The heat left at a node after time `t`: the diagonal of ``exp(-t L)``.

    ``L`` is the normalised Laplacian; an isolated node keeps all its heat. A
    connected component may have up to 20,000 nodes. The short name is ``"hks"``.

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
            return _by_eigenvectors(graph.edges, degree, self.t)

        _, component = connected_components(adjacency(graph), directed=False)
        sizes = np.bincount(component)
        self._check_size(sizes.max())
        seconds = _estimate_seconds(sizes, np.bincount(component, degree), self.t)
        warn_if_slow(seconds, self, "A shorter t, 'degree' or 'forman' is quicker.")
        signature = np.ones(graph.n_nodes)
        for nodes, edges in zip(
            group_indices(component, len(sizes)),
            group_indices(component[graph.edges[:, 0]], len(sizes)),
            strict=True,
        ):
            check_interrupt()
            if len(edges):
                solve = _by_eigenvectors if len(nodes) <= _DENSE_NODES else _by_series
                local = nodes.searchsorted(graph.edges[edges])
                signature[nodes] = solve(local, degree[nodes], self.t)
        return signature

    def _check_size(self, n_nodes: int) -> None:
        if n_nodes > limits.HEAT_COMPONENT_NODES:
            raise ValueError(
                f"A connected component has {n_nodes:,} nodes, and the heat kernel "
                f"signature's limit is {limits.HEAT_COMPONENT_NODES:,}. Use a local "
                "descriptor, such as 'degree' or 'forman'."
            )
        if n_nodes > _DENSE_NODES and self.t > limits.HEAT_SERIES_TIME:
            raise ValueError(
                f"Past {_DENSE_NODES:,} nodes in a component, the limit of t is "
                f"{limits.HEAT_SERIES_TIME:,}; got {self.t}. At long times the "
                "signature is in proportion to 'degree'; use that."
            )


def _estimate_seconds(
    n_nodes: NDArray[np.intp], n_arcs: NDArray[np.number], t: float
) -> float:
    """From the size of each component. The series has about 6 sqrt(t) terms."""
    by_series = 4e-10 * n_nodes * (n_arcs + 4 * n_nodes) * (10 + 6 * np.sqrt(t))
    by_eigenvectors = 2e-10 * n_nodes.astype(float) ** 3
    return float(np.where(n_nodes > _DENSE_NODES, by_series, by_eigenvectors).sum())


def _by_eigenvectors(
    edges: NDArray[np.integer], degree: NDArray[np.intp], t: float
) -> NDArray[np.float64]:
    u, v = edges[:, 0], edges[:, 1]
    laplacian = np.zeros((len(degree), len(degree)))
    laplacian.flat[:: len(degree) + 1] = degree > 0
    laplacian[u, v] = laplacian[v, u] = -1 / np.sqrt(degree[u] * degree[v])
    eigenvalues, eigenvectors = np.linalg.eigh(laplacian)
    # A long time would magnify the noise in an eigenvalue that is really 0.
    eigenvalues[eigenvalues < 1e-13] = 0
    return np.square(eigenvectors, out=eigenvectors) @ np.exp(-t * eigenvalues)


def _by_series(
    edges: NDArray[np.integer], degree: NDArray[np.intp], t: float
) -> NDArray[np.float64]:
    """Squared column norms of exp(-t L / 2), a Chebyshev series in N = I - L."""
    n_nodes = len(degree)
    twice_n = adjacency(Graph(n_nodes, edges))
    twice_n.data = 2 / np.sqrt(degree.repeat(degree) * degree[twice_n.indices])
    coefficients = ive(np.arange(30 + 7 * np.sqrt(t)), t / 2)
    coefficients = coefficients[coefficients > 1e-18]  # all that rounding leaves

    signature = np.empty(n_nodes)
    width = max(8, _ENTRIES_AT_ONCE // n_nodes)
    for part in gen_batches(n_nodes, width):
        term = np.eye(n_nodes, part.stop - part.start, -part.start)
        total, before = coefficients[0] * term, twice_n @ term / 2
        for coefficient in coefficients[1:]:
            check_interrupt()
            term, before = twice_n @ term - before, term
            total += 2 * coefficient * term
        signature[part] = np.einsum("ij,ij->j", total, total)
    return signature
