"""Discrete Ricci curvatures of edges."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..._kernels import check_interrupt, count_triangles
from ..._utils import limits
from ..._utils.validation import check_flag, check_real, import_extra
from ..graph import Graph
from .base import EdgeDescriptor
from .structure import adjacency, degrees

# Up to here, a dense adjacency matrix is small, and much quicker to slice.
_SMALL_GRAPH = 1000


class FormanRicci(EdgeDescriptor):
    """The Forman-Ricci curvature of each edge.

    It is very negative on an edge between two hubs, and higher on an edge that lies in
    many triangles. For an edge between the nodes u and v, it is
    ``4 - degree(u) - degree(v) + 3 * triangles``. The short name is ``"forman"``.

    Parameters
    ----------
    augmented : bool, default=True
        Whether to include the last term, which counts the triangles that contain the
        edge.
    node_values : {"mean", "min"}, default="mean"
        Whether a node takes the mean or the minimum of the values of its edges. An edge
        cannot enter before its two nodes, so the mean delays some edges, while the
        minimum leaves every edge at its own value.
    """

    def __init__(self, augmented: bool = True, node_values: str = "mean") -> None:
        self.augmented = augmented
        self.node_values = node_values

    def _check_params(self) -> None:
        super()._check_params()
        check_flag("augmented", self.augmented)

    def compute(self, graph: Graph) -> NDArray[np.float64]:
        degree = degrees(graph)
        curvature = 4.0 - degree[graph.edges[:, 0]] - degree[graph.edges[:, 1]]
        if self.augmented:
            curvature += 3 * count_triangles(graph.n_nodes, graph.edges)
        return curvature


class OllivierRicci(EdgeDescriptor):
    """The Ollivier-Ricci curvature of each edge.

    It is positive inside a tightly knit group of nodes, and negative on a bridge
    between groups. Each end of the edge has a unit of mass, of which it keeps `alpha`
    and spreads the rest evenly over its neighbours. The curvature is 1 minus the least
    cost, in hops, of moving one end's masses onto the other's.

    It is much slower than :class:`FormanRicci`, and needs the ``ollivier`` extra. The
    product of the degrees of an edge's ends may be up to 25 million. The short name is
    ``"ollivier"``.

    Parameters
    ----------
    alpha : float, default=0.5
        The share of the mass that stays on each end, from 0 to 1.
    node_values : {"mean", "min"}, default="mean"
        Whether a node takes the mean or the minimum of the values of its edges. An edge
        cannot enter before its two nodes, so the mean delays some edges, while the
        minimum leaves every edge at its own value.
    """

    def __init__(self, alpha: float = 0.5, node_values: str = "mean") -> None:
        self.alpha = alpha
        self.node_values = node_values

    def _check_params(self) -> None:
        super()._check_params()
        check_real("alpha", self.alpha, 0, 1)

    def compute(self, graph: Graph) -> NDArray[np.float64]:
        ot = import_extra("ot", "ollivier", "OllivierRicci")
        plan_sizes = degrees(graph)[graph.edges].prod(axis=1)
        entries = plan_sizes.max(initial=0)
        if entries > limits.TRANSPORT_ENTRIES:
            raise ValueError(
                f"The degrees of an edge's ends multiply to {entries:,}, and "
                f"OllivierRicci's limit is {limits.TRANSPORT_ENTRIES:,}. Use 'forman'."
            )
        links = adjacency(graph)
        neighbors, start = links.indices, links.indptr
        if graph.n_nodes <= _SMALL_GRAPH:
            links = links.toarray()

        curvature = np.ones(graph.n_edges)
        for edge, (u, v) in enumerate(graph.edges):
            check_interrupt()
            around_u, around_v = (neighbors[start[w] : start[w + 1]] for w in (u, v))
            nodes, surplus = self._surplus(u, around_u, v, around_v)
            gives, takes = surplus > 0, surplus < 0
            if not (gives.any() and takes.any()):
                continue
            supply, demand = surplus[gives], -surplus[takes]
            hops = _hops(links, nodes[gives], nodes[takes])
            if min(hops.shape) == 1:  # there is only one plan
                curvature[edge] -= supply @ hops @ demand / supply.sum()
            else:
                curvature[edge] -= ot.emd2(supply, demand, hops, numItermax=2**31 - 1)
        # A scale could not tell an axis of nothing but noise from one in tiny units.
        curvature[np.abs(curvature) < 1e-13] = 0
        return curvature

    def _surplus(
        self, u: int, around_u: NDArray[Any], v: int, around_v: NDArray[Any]
    ) -> tuple[NDArray[Any], NDArray[Any]]:
        """The mass of u less that of v, by node. Under a metric, shared mass stays."""
        counts = [1, len(around_u), 1, len(around_v)]
        shares = np.array([self.alpha, 1 - self.alpha, -self.alpha, self.alpha - 1])
        nodes, position = np.unique(
            np.concatenate([[u], around_u, [v], around_v]), return_inverse=True
        )
        return nodes, np.bincount(position, np.repeat(shares / counts, counts))


def _hops(
    links: Any, sources: NDArray[Any], targets: NDArray[Any]
) -> NDArray[np.float64]:
    """Distances between different nodes around one edge, which are at most 3."""
    rows = links[sources]
    one, two = rows[:, targets], rows @ links[targets].T
    if sparse.issparse(links):
        one, two = one.toarray(), two.toarray()
    return np.where(one > 0, 1.0, np.where(two > 0, 2.0, 3.0))
