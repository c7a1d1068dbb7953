"""Discrete Ricci curvatures of edges."""

import numpy as np
from numpy.typing import NDArray

from .._core import count_triangles
from .._graph import Graph
from .._state import stored_as
from .._validation import check_flag
from ._base import EdgeDescriptor
from ._structure import degrees


@stored_as("sklearn_gril.descriptors")
class FormanRicci(EdgeDescriptor):
    """Forman-Ricci curvature: ``4 - deg u - deg v + 3 * triangles``.

    The short name is ``"forman"``.

    Parameters
    ----------
    augmented : bool, default=True
        Whether to count the triangles on the edge.
    node_values : {"mean", "min"}, default="mean"
        How nodes get their values; see :class:`EdgeDescriptor`.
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
