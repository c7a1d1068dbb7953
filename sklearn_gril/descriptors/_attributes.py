"""Descriptors that read what a graph already carries."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._graph import Graph
from .._state import stored_as
from .._validation import as_floats, check_integer
from ._base import EdgeDescriptor, NodeDescriptor


@stored_as("sklearn_gril.descriptors")
class NodeAttribute(NodeDescriptor):
    """One column of a node attribute.

    Parameters
    ----------
    name : str
        The key in ``Graph.node_data``, or in a networkx graph's nodes.
    column : int, default=0
        Which column, if each node has several values.
    categories : sequence, default=None
        For labels rather than amounts: these enter in this order, at 0, 1, ...,
        and all other labels together after them.
    """

    def __init__(
        self, name: str, column: int = 0, categories: Sequence[Any] | None = None
    ) -> None:
        self.name = name
        self.column = column
        self.categories = categories

    def _check_params(self) -> None:
        check_integer("column", self.column, 0)
        labels = self.categories
        if labels is not None and (
            isinstance(labels, str | set | frozenset)
            or not np.iterable(labels)
            or len(set(labels)) < len(labels)
        ):
            raise ValueError(
                "categories must be a list of different labels, in their order of "
                f"entry; got {labels!r}."
            )

    def compute(self, graph: Graph) -> NDArray[np.float64]:
        if graph.n_nodes == 0:
            return np.empty(0)
        values = read_column(graph.node_data, "node", self.name, self.column)
        if self.categories is None:
            advice = "Pass categories to order its labels."
            return _as_amounts(values, graph.node_data, "node", self.name, advice)
        rank = {label: i for i, label in enumerate(self.categories)}
        return np.array([rank.get(v, len(rank)) for v in values.tolist()], np.float64)


@stored_as("sklearn_gril.descriptors")
class EdgeAttribute(EdgeDescriptor):
    """One column of an edge attribute. Weights count only through this.

    Parameters
    ----------
    name : str
        The key in ``Graph.edge_data``, or in a networkx graph's edges. The
        entries of an adjacency matrix are ``"weight"``.
    column : int, default=0
        Which column, if each edge has several values.
    node_values : {"min", "mean"}, default="min"
        How nodes get their values; see :class:`EdgeDescriptor`. The minimum
        leaves every edge at its own value, as a threshold on weights needs.
    """

    def __init__(self, name: str, column: int = 0, node_values: str = "min") -> None:
        self.name = name
        self.column = column
        self.node_values = node_values

    def _check_params(self) -> None:
        super()._check_params()
        check_integer("column", self.column, 0)

    def compute(self, graph: Graph) -> NDArray[np.float64]:
        if graph.n_edges == 0:
            return np.empty(0)
        values = read_edge_column(graph, self.name, self.column)
        advice = "Encode it as numbers."
        return _as_amounts(values, graph.edge_data, "edge", self.name, advice)


def read_edge_column(graph: Graph, name: Any, column: int) -> NDArray[Any]:
    values = read_column(graph.edge_data, "edge", name, column)
    if name in graph._disputed:
        disputed = graph._disputed[name].reshape(graph.n_edges, -1)[:, column]
        for edge in graph.edges[disputed].tolist():
            raise ValueError(
                f"The edge {tuple(edge)} was given more than once, with different "
                f"values of {name!r}. Merge them first; for a matrix, make it "
                "symmetric."
            )
    return values


def read_attribute(data: Mapping[Any, Any], kind: str, name: Any) -> NDArray[Any]:
    """The attribute, with a row for each node or edge."""
    if name not in data:
        raise ValueError(
            f"There is no {kind} attribute {name!r}. Those that exist: {list(data)}."
        )
    values = np.asarray(data[name])
    if values.dtype == object and values.ndim == 1:
        for index, value in enumerate(values):
            if value is None:
                raise ValueError(
                    f"The {kind} attribute {name!r} is missing on {kind} {index}; "
                    f"set it on every {kind}. Those that exist: {list(data)}."
                )
    return values.reshape(len(values), -1)


def read_column(
    data: Mapping[Any, Any], kind: str, name: Any, column: int
) -> NDArray[Any]:
    values = read_attribute(data, kind, name)
    if column >= values.shape[1]:
        raise ValueError(
            f"The {kind} attribute {name!r} has {values.shape[1]} columns, numbered "
            f"from 0; got column={column}."
        )
    return values[:, column]


def _as_amounts(
    values: NDArray[Any], data: Mapping[Any, Any], kind: str, name: Any, advice: str
) -> NDArray[np.float64]:
    try:
        return as_floats(name, values)
    except ValueError:
        raise ValueError(
            f"The {kind} attribute {name!r} is not numeric. {advice} Those that "
            f"exist: {list(data)}."
        ) from None
