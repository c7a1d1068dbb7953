"""The heat kernel signature."""

import math

import numpy as np
from numpy.typing import NDArray

from ..._utils import limits
from ..._utils.validation import check_real
from ..graph import Graph
from .base import NodeDescriptor
from .exponential import EIGENSOLVER_NODES, choose_routes, heat_diagonal
from .structure import Components, degrees


class HeatKernelSignature(NodeDescriptor):
    """How much of the heat that is put on a node is still there after the time `t`.

    It describes the structure of the graph around a node, up to a distance that grows
    with `t`. An isolated node keeps all its heat. Formally it is the diagonal of
    ``exp(-t L)``, where ``L`` is the normalised Laplacian of the graph.

    A connected component may have up to 20,000 nodes. The short name is ``"hks"``.

    Parameters
    ----------
    t : float, default=10.0
        The time for which the heat spreads. A short time describes a node's close
        surroundings, and a long one its whole component. On large graphs, a longer time
        is slower to compute.
    """

    def __init__(self, t: float = 10.0) -> None:
        self.t = t

    def _check_params(self) -> None:
        check_real("t", self.t, 0)

    def compute(self, graph: Graph) -> NDArray[np.float64]:
        # The leaves of one node act as one, except that their differences decay
        # at the rate 1. In trees such as discussions, that is most of the nodes.
        degree = degrees(graph)
        twin = _twin_leaves(graph.edges, degree)
        n_twins = np.bincount(twin, minlength=graph.n_nodes)
        is_kept = n_twins[graph.edges[:, 0]] * n_twins[graph.edges[:, 1]] > 0
        parts = Components.of(graph.n_nodes, graph.edges[is_kept])
        sizes = np.add.reduceat(n_twins[parts.nodes], parts.bounds[:-1])
        self._check_size(sizes.max(initial=0))

        routes = choose_routes(*parts.sizes(), float(self.t))
        shares = (n_twins / np.maximum(degree, 1))[parts.nodes]
        diagonal = np.empty(graph.n_nodes)
        diagonal[parts.nodes] = heat_diagonal(parts, shares, routes, float(self.t))
        return (diagonal[twin] + (n_twins[twin] - 1) * math.exp(-self.t)) / n_twins[
            twin
        ]

    def _check_size(self, n_nodes: int) -> None:
        if n_nodes > limits.HEAT_COMPONENT_NODES:
            raise ValueError(
                f"A connected component has {n_nodes:,} nodes, and the heat kernel "
                f"signature's limit is {limits.HEAT_COMPONENT_NODES:,}. Use a local "
                "descriptor, such as 'degree' or 'forman'."
            )
        if n_nodes > EIGENSOLVER_NODES and self.t > limits.HEAT_SERIES_TIME:
            raise ValueError(
                f"Past {EIGENSOLVER_NODES:,} nodes in a component, the limit of t is "
                f"{limits.HEAT_SERIES_TIME:,}; got {self.t}. At long times the "
                "signature is in proportion to 'degree'; use that."
            )


def _twin_leaves(
    edges: NDArray[np.int64], degree: NDArray[np.intp]
) -> NDArray[np.intp]:
    """For each leaf, the last leaf of its neighbour. Any other node is its own twin."""
    (slots,) = np.nonzero(degree[edges.ravel()] == 1)
    leaves, stems = edges.ravel()[slots], edges.ravel()[slots ^ 1]
    twin, last_leaf = np.arange(len(degree)), np.zeros(len(degree), dtype=np.int64)
    np.maximum.at(last_leaf, stems, leaves)
    twin[leaves] = last_leaf[stems]
    return twin
