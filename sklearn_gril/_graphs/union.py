"""Many small graphs as one, so that each NumPy call serves them all."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._utils.flat_arrays import owners_of, starts_of
from .graph import Graph, bare_graph


class Union(NamedTuple):
    graph: Graph  # with no attributes
    node_start: NDArray[np.int64]  # of each part, and one more
    edge_start: NDArray[np.int64]

    @classmethod
    def of(cls, graphs: Sequence[Graph]) -> "Union":
        node_start = starts_of(np.array([graph._n_nodes for graph in graphs]))
        each = [graph._edges for graph in graphs]
        edge_start, edges = starts_of(np.array([*map(len, each)])), np.concatenate(each)
        edges += node_start[owners_of(edge_start), None]
        return cls(bare_graph(int(node_start[-1]), edges), node_start, edge_start)

    def by_part(self) -> NDArray[np.intp]:
        """The permutation from all nodes, then all edges, to graph after graph."""
        parts = np.concatenate([owners_of(self.node_start), owners_of(self.edge_start)])
        return parts.argsort(kind="stable")
