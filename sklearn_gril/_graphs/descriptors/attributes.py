"""Descriptors that read what a graph already carries."""

from collections.abc import Hashable, Sequence
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._utils.validation import are_missing, check_choice, check_integer
from ..graph import Graph
from .attribute_kinds import as_amounts
from .base import Descriptor, EdgeDescriptor, NodeDescriptor

_Floats = NDArray[np.float64]


class _Attribute(Descriptor):
    name: str
    column: int
    categories: Sequence[Any] | None

    def _check_params(self) -> None:
        super()._check_params()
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
        kind = "edge" if isinstance(self, EdgeDescriptor) else "node"
        if (plain := self._plain_numbers(graph, kind)) is not None:
            return self._merged(plain, graph)
        columns = slice(self.column, self.column + 1)
        table = read_attribute(graph, kind, self.name, columns)
        if table is None:
            return np.empty(0)
        return self._merged(self._as_numbers(table[:, 0], graph, kind), graph)

    def _plain_numbers(self, graph: Graph, kind: str) -> _Floats | None:
        """The usual case, which needs no search for what else the values may be."""
        given = getattr(graph, f"{kind}_data").get(self.name)
        if type(given) is not np.ndarray or given.dtype.kind not in "iuf":
            return None
        if given.ndim == 2 and self.column < given.shape[1]:
            given = given[:, self.column]
        elif given.ndim != 1 or self.column != 0:
            return None
        if given.dtype.kind == "f" and np.count_nonzero(np.isnan(given)):
            return None
        if self.categories is None:
            return given.astype(np.float64)
        return self._as_numbers(given, graph, kind)

    def _as_numbers(self, values: NDArray[Any], graph: Graph, kind: str) -> _Floats:
        if self.categories is not None:
            rank = {label: i for i, label in enumerate(self.categories)}
            ranks = map(rank.get, values.tolist(), repeat(len(rank)))
            return np.fromiter(ranks, np.float64, len(values))
        what = f"The {kind} attribute {self.name!r}"
        amounts = as_amounts(values, what)
        if amounts is None:
            raise ValueError(
                f"{what} is not numeric. Pass categories to order its labels. "
                f"{_those_that_exist(graph, kind)}"
            )
        return amounts

    def _merged(self, numbers: _Floats, graph: Graph) -> _Floats:
        return numbers


class NodeAttribute(_Attribute, NodeDescriptor):
    """Use an attribute of the nodes, such as an atom's charge, as a descriptor.

    Dates and durations are read as numbers of microseconds.

    Read more in the :doc:`User Guide </graphs>`.

    Parameters
    ----------
    name : str
        The attribute's name, which is its key in ``Graph.node_data`` or in the node
        data of a networkx graph.
    column : int, default=0
        The column to use, if the attribute has several values for each node.
    categories : sequence, default=None
        Give this if the attribute holds labels rather than amounts. The listed labels
        get the values 0, 1, 2 and so on, so they enter in this order. All other labels
        enter together after them.
    """

    def __init__(
        self, name: str, column: int = 0, categories: Sequence[Any] | None = None
    ) -> None:
        self.name = name
        self.column = column
        self.categories = categories


class EdgeAttribute(_Attribute, EdgeDescriptor):
    """Use an attribute of the edges, such as their weight, as a descriptor.

    The other built-in descriptors ignore the weights of edges.

    Read more in the :doc:`User Guide </graphs>`.

    Parameters
    ----------
    name : str
        The attribute's name, which is its key in ``Graph.edge_data`` or in the edge
        data of a networkx graph. The entries of an adjacency matrix have the name
        ``"weight"``.
    column : int, default=0
        The column to use, if the attribute has several values for each edge.
    node_values : {"min", "mean"}, default="min"
        Whether a node takes the mean or the minimum of the values of its edges. An edge
        cannot enter before its two nodes, so the mean delays some edges, while the
        minimum leaves every edge at its own value. So the minimum is the same as a
        threshold on the weights.
    categories : sequence, default=None
        Give this if the attribute holds labels rather than amounts. The listed labels
        get the values 0, 1, 2 and so on, so they enter in this order. All other labels
        enter together after them.
    merge : {"first", "min", "max", "mean"}, default=None
        Which value an edge takes if it was given more than once with different values,
        for instance once in each direction. By default that is an error.
    """

    def __init__(
        self,
        name: str,
        column: int = 0,
        node_values: str = "min",
        categories: Sequence[Any] | None = None,
        *,
        merge: str | None = None,
    ) -> None:
        self.name = name
        self.column = column
        self.node_values = node_values
        self.categories = categories
        self.merge = merge

    def _check_params(self) -> None:
        super()._check_params()
        check_choice("merge", self.merge, (None, "first", "min", "max", "mean"))

    def _merged(self, numbers: _Floats, graph: Graph) -> _Floats:
        if self.name not in graph._disputed or self.merge == "first":
            return numbers
        disputed = graph._disputed[self.name].reshape(graph.n_edges, -1)[:, self.column]
        if not disputed.any():
            return numbers
        if self.merge is None or self.name not in graph._repeats:
            advice = (
                f"Say which to take, as in EdgeAttribute({self.name!r}, merge='mean'), "
                "which GraphGRIL takes among its descriptors; or make a matrix "
                "symmetric"
                if self.merge is None
                else "This stored graph has only the first, so read it again"
            )
            raise ValueError(
                f"The edge {tuple(graph.edges[disputed.argmax()].tolist())} was given "
                f"more than once, with different values of {self.name!r}. {advice}."
            )
        edges, values = graph._repeats[self.name]
        column = values.reshape(len(values), -1)[:, self.column]
        if are_missing(column).any():
            raise ValueError(f"A repeat of an edge has no value of {self.name!r}.")
        combine = {"min": np.minimum, "max": np.maximum, "mean": np.add}[self.merge]
        combine.at(numbers, edges, self._as_numbers(column, graph, "edge"))
        if self.merge == "mean":
            numbers /= 1 + np.bincount(edges, minlength=graph.n_edges)
        return numbers


def read_attribute(
    graph: Graph, kind: str, name: Any, columns: slice = slice(0, None)
) -> NDArray[Any] | None:
    """A row for each node or edge, or None if the graph has none to carry it.

    Only the given columns are read and checked.
    """
    if getattr(graph, f"n_{kind}s") == 0:
        return None
    data = getattr(graph, f"{kind}_data")
    if name not in data:
        raise ValueError(
            f"There is no {kind} attribute {name!r}. {_those_that_exist(graph, kind)}"
        )
    table = np.asarray(data[name]).reshape(len(data[name]), -1)
    # Rows with gaps are held as one object each, so their width says nothing yet.
    read = table if table.shape[1] == 1 else table[:, columns]
    is_missing = are_missing(read).any(axis=1)
    if is_missing.any():
        index = is_missing.argmax()
        raise ValueError(
            f"The {kind} attribute {name!r} is missing on {kind} {index} (None or "
            f"NaN); set it on every {kind}. {_those_that_exist(graph, kind)}"
        )
    if read.dtype == object and not all(isinstance(v, Hashable) for v in read.flat):
        raise ValueError(
            f"The {kind} attribute {name!r} must give every {kind} a number, a label, "
            "or a row of them that has the same length."
        )
    if columns.start >= table.shape[1]:
        raise ValueError(
            f"The {kind} attribute {name!r} has {table.shape[1]} columns, numbered "
            f"from 0, so no column={columns.start}."
        )
    return read


def _those_that_exist(graph: Graph, kind: str) -> str:
    return f"Those that exist: {list(getattr(graph, f'{kind}_data'))}."
