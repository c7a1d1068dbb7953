"""A light graph, held as arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._utils.public_names import Publishable
from .._utils.state import checking_state, open_state, seal_state
from .._utils.validation import as_array, check_integer, import_extra

_Data = dict[Any, NDArray[Any]]


class Graph(metaclass=Publishable):
    """An undirected graph with attributes on its nodes and edges.

    The transformers also take networkx graphs, adjacency matrices and other forms, and
    convert them to this one. It holds only arrays, so it is quick to pickle and to
    cache. A descriptor function of your own receives a graph in this form.

    Read more in the :doc:`User Guide </graphs>`.

    Parameters
    ----------
    n_nodes : int
        The number of nodes. They are numbered from 0 to ``n_nodes - 1``.
    edges : array-like of shape (m, 2)
        The two nodes of each edge. Self loops are dropped. An edge that is given more
        than once, in either direction, is stored once. If its copies disagree on an
        attribute, :class:`~sklearn_gril.descriptors.EdgeAttribute` must be told how to
        merge them.
    node_data, edge_data : dict of array-like, default=None
        The attributes, by name. Each has one value or one row for each node, or for
        each row of `edges` as it was given.

    Attributes
    ----------
    n_nodes : int
        The number of nodes.
    edges : ndarray of shape (n_edges, 2)
        Each edge once, with its smaller node first, in order of first appearance. The
        array is read-only.
    node_data, edge_data : dict of ndarray
        The attributes, aligned with the nodes and with `edges`.

    Examples
    --------
    >>> from sklearn_gril import Graph
    >>> Graph(3, [(1, 0), (0, 1), (2, 2), (1, 2)]).edges
    array([[0, 1],
           [1, 2]])
    """

    # A mesh's triangles, each as three rows of `edges`; and, where a molecule's
    # hydrogens were dropped, the atom that each node is.
    _triangles: NDArray[np.int64] | None = None
    _origins: NDArray[np.int64] | None = None

    def __init__(
        self,
        n_nodes: int,
        edges: ArrayLike,
        node_data: Mapping[Any, ArrayLike] | None = None,
        edge_data: Mapping[Any, ArrayLike] | None = None,
    ) -> None:
        self._n_nodes = check_integer("n_nodes", n_nodes, 0)
        pairs = _check_edges(edges, self._n_nodes)
        self.node_data = _check_data("node", node_data, self._n_nodes)
        given = _check_data("edge", edge_data, len(pairs))

        low, high = np.minimum(*pairs.T), np.maximum(*pairs.T)
        _, first, inverse = np.unique(
            low * self._n_nodes + high, return_index=True, return_inverse=True
        )
        kept = np.sort(first[low[first] != high[first]])
        self._edges = np.column_stack([low[kept], high[kept]])
        self._edges.flags.writeable = False
        self.edge_data = {name: values[kept] for name, values in given.items()}

        self._categorical = _declared_categorical(
            "node", node_data
        ) + _declared_categorical("edge", edge_data)

        # By attribute: flags where the repeats of an edge disagree; and for all its
        # repeats, their edges and their values.
        self._disputed: _Data = {}
        self._repeats: dict[Any, tuple[NDArray[np.intp], NDArray[Any]]] = {}
        original = first[inverse]
        repeats = np.flatnonzero((original != np.arange(len(pairs))) & (low != high))
        for name, values in given.items() if len(repeats) else ():
            differs = _differ(values[repeats], values[original[repeats]])
            if differs.any():
                flags = np.zeros(values.shape, dtype=bool)
                np.logical_or.at(flags, original[repeats], differs)
                self._disputed[name] = flags[kept]
                self._repeats[name] = (
                    kept.searchsorted(original[repeats]),
                    values[repeats],
                )

    @property
    def n_nodes(self) -> int:
        return self._n_nodes

    @property
    def edges(self) -> NDArray[np.int64]:
        return self._edges

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return len(self._edges)

    @classmethod
    def from_networkx(cls, graph: Any) -> Graph:
        """Convert any networkx graph, numbering its nodes in their own order.

        Parameters
        ----------
        graph : networkx.Graph
            It may be directed or a multigraph. An attribute that only some
            nodes or edges have is None on the others.

        Returns
        -------
        Graph
        """
        number = {node: i for i, node in enumerate(graph)}
        node_data = _transpose([data for _, data in graph.nodes(data=True)])
        ends, attributes = [], []
        for u, v, data in graph.edges(data=True):
            if u != v:
                ends += [number[u], number[v]]
                attributes.append(data)
        edges = np.array(ends, dtype=np.int64).reshape(-1, 2)
        if graph.is_directed() or graph.is_multigraph():
            return cls(len(number), edges, node_data, _transpose(attributes))
        # A simple graph has no repeats, and looking for them doubles the time.
        edges.sort(axis=1)
        self = bare_graph(len(number), edges, cls)
        self.node_data = _check_data("node", node_data, len(number))
        self.edge_data = _check_data("edge", _transpose(attributes), len(edges))
        return self

    def to_networkx(self) -> Any:
        """Convert to a networkx graph with the same attributes.

        Returns
        -------
        networkx.Graph
        """
        graph = import_extra("networkx", "", "Graph.to_networkx").Graph()
        graph.add_nodes_from(enumerate(_records(self.node_data, self.n_nodes)))
        records = _records(self.edge_data, self.n_edges)
        graph.add_edges_from(
            (u, v, data)
            for (u, v), data in zip(self._edges.tolist(), records, strict=True)
        )
        return graph

    def __repr__(self) -> str:
        return (
            f"Graph(n_nodes={self.n_nodes}, n_edges={self.n_edges}, "
            f"node_data={list(self.node_data)}, edge_data={list(self.edge_data)})"
        )

    def __getstate__(self) -> dict[str, Any]:
        return seal_state(
            {
                "n_nodes": self._n_nodes,
                "edges": self._edges,
                "node_data": self.node_data,
                "edge_data": self.edge_data,
                "disputed": self._disputed,
                "repeats": self._repeats,
                "categorical": self._categorical,
                "triangles": self._triangles,
                "origins": self._origins,
            }
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = open_state(Graph, state)
        with checking_state(Graph):
            self._restore(state)

    def _restore(self, state: dict[str, Any]) -> None:
        self._n_nodes = check_integer("n_nodes", state["n_nodes"], 0)
        self._edges = np.array(_check_edges(state["edges"], self._n_nodes), order="C")
        self._edges.flags.writeable = False
        low, high = self._edges.T
        keys = np.sort(low * self._n_nodes + high)
        if (low >= high).any() or (keys[1:] == keys[:-1]).any():
            raise ValueError(
                "Each edge must be there once, with its smaller node first."
            )
        # Copied, since joblib's memory maps would hash by their temporary file names.
        self.node_data = _check_data("node", state["node_data"], self._n_nodes)
        self.edge_data = _check_data("edge", state["edge_data"], self.n_edges)
        self._disputed = _check_data("edge", state["disputed"], self.n_edges)
        self._categorical = [(kind, name) for kind, name in state["categorical"]]
        if state["triangles"] is not None:
            self._triangles = np.array(state["triangles"], np.int64).reshape(-1, 3)
            ends = np.sort(self._edges[self._triangles].reshape(-1, 6))
            if (ends[:, ::2] != ends[:, 1::2]).any():
                raise ValueError("Its triangles do not close.")
        if state["origins"] is not None:
            self._origins = np.array(state["origins"], np.int64).reshape(self._n_nodes)
        self._repeats = {}
        for name, (edges, values) in state["repeats"].items():
            if (
                len(edges) != len(values)
                or not np.isin(edges, range(self.n_edges)).all()
            ):
                raise ValueError(f"The repeats of {name!r} are not those of its edges.")
            self._repeats[name] = np.array(edges, dtype=np.intp), np.array(values)


def bare_graph(
    n_nodes: int, edges: NDArray[np.int64], cls: type[Graph] = Graph
) -> Graph:
    """With no attributes, and no checks. The pairs must be sorted and different."""
    graph = cls.__new__(cls)
    graph._n_nodes, graph._edges = n_nodes, edges
    graph.node_data, graph.edge_data = {}, {}
    graph._disputed, graph._repeats, graph._categorical = {}, {}, []
    edges.flags.writeable = False
    return graph


def _check_edges(edges: Any, n_nodes: int) -> NDArray[np.int64]:
    try:
        pairs = as_array(edges if hasattr(edges, "shape") else list(edges))
    except (TypeError, ValueError):
        raise ValueError("edges must be a sequence of pairs of nodes.") from None
    if pairs.size == 0:
        return np.empty((0, 2), dtype=np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(
            f"edges must have the shape (m, 2); got {pairs.shape}. Transpose an "
            "edge_index."
        )
    if pairs.dtype.kind not in "iuf":
        raise TypeError(
            f"edges must hold node numbers; got {pairs.dtype}. For named nodes, use "
            "Graph.from_networkx."
        )
    valid = (pairs >= 0) & (pairs < n_nodes)
    if pairs.dtype.kind == "f":
        valid &= pairs == np.floor(pairs)
    if not valid.all():
        index = valid.argmin() // 2
        raise ValueError(
            f"Edge {index}, {pairs[index].tolist()}, must join two of the "
            f"{n_nodes} nodes, which are numbered from 0."
        )
    return pairs.astype(np.int64)


def _check_data(kind: str, data: Any, length: int) -> _Data:
    if data is not None and not hasattr(data, "items"):
        raise TypeError(f"{kind}_data must be a dict of arrays, by attribute name.")
    arrays = {} if data is None else {name: _as_array(v) for name, v in data.items()}
    for name, values in arrays.items():
        if values.shape[:1] != (length,):
            raise ValueError(
                f"The {kind} attribute {name!r} has the shape {values.shape}, but "
                f"needs an entry for each of the {length} {kind}s."
            )
    return arrays


def _declared_categorical(kind: str, data: Any) -> list[tuple[str, Any]]:
    """The attributes whose own type says that they are categories with no order."""
    items = () if data is None else data.items()
    dtypes = {name: getattr(values, "dtype", None) for name, values in items}
    return [
        (kind, n) for n, t in dtypes.items() if getattr(t, "ordered", None) is False
    ]


def _as_array(values: Any) -> NDArray[Any]:
    """A copy, as objects where NumPy would fail or turn numbers into text."""
    if isinstance(values, np.ma.MaskedArray):  # what is masked becomes None
        values = values.tolist() if np.ma.is_masked(values) else values.data
    elif isinstance(values, list | tuple) and any(
        issubclass(kind, np.ma.MaskedArray) for kind in set(map(type, values))
    ):
        values = [v.tolist() if isinstance(v, np.ma.MaskedArray) else v for v in values]
    if hasattr(values, "shape") or not np.iterable(values):
        return as_array(values).copy()
    try:
        array = np.array(values)
        if array.dtype.kind != "U" or all(isinstance(v, str) for v in values):
            return array
        return np.array(values, dtype=object)
    except (ValueError, TypeError):
        return np.fromiter(values, dtype=object)


def _differ(a: NDArray[Any], b: NDArray[Any]) -> NDArray[np.bool_]:
    """Where two copies of an attribute disagree by more than rounding."""
    if a.dtype.kind == "f":  # a correlation matrix is symmetric only up to rounding
        rounding = 16 * np.finfo(a.dtype).eps
        return ~np.isclose(a, b, rtol=rounding, atol=0, equal_nan=True)
    if a.dtype == object:
        return ~np.frompyfunc(np.array_equal, 2, 1)(a, b).astype(bool)
    return a != b


def _transpose(records: Sequence[Mapping[Any, Any]]) -> dict[Any, list[Any]]:
    names = dict.fromkeys(chain.from_iterable(records))
    return {name: [record.get(name) for record in records] for name in names}


def _records(data: _Data, length: int) -> list[dict[Any, Any]]:
    columns = {name: values.tolist() for name, values in data.items()}
    return [
        {name: values[i] for name, values in columns.items() if values[i] is not None}
        for i in range(length)
    ]
