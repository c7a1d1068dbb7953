"""Graphs as a kind of data. Many small ones are measured as one."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.form import Form
from .._base.kind import Kind, Measured
from .._base.legend import Layout, Legend
from .._base.pairs import Catalog
from .._complex.domains import Network
from .._utils.batches import Batch, map_each
from .._utils.flat_arrays import runs, split
from .catalog import GraphCatalog
from .descriptors.attributes import EdgeAttribute, NodeAttribute
from .descriptors.axes import GraphFunction, evaluate, extend
from .descriptors.cache import recall
from .descriptors.centrality import Closeness, Degree
from .descriptors.curvature import FormanRicci, OllivierRicci
from .descriptors.heat import HeatKernelSignature
from .form import attribute_form, graph_form, is_attribute
from .graph import Graph
from .reading import as_graph
from .union import Union

_Floats = NDArray[np.float64]

# These see only a component's structure. A user's subclass may see more, so the
# types must match exactly. The first are quicker to compute than to look up.
_LOCAL = Degree, FormanRicci
_ON_UNIONS = *_LOCAL, HeatKernelSignature, Closeness
_LABELS = {"forman": "Forman curvature", "ollivier": "Ollivier curvature"}


class GraphKind(Kind):
    """Graphs as a kind of data. The functions of their axes are descriptors."""

    _sample_noun, _sample_axes = "graph", 2

    def _read(self, sample: Any) -> Graph:
        return as_graph(sample, self._form["waived"])

    def _complex(self, reading: Graph) -> Network:
        return Network(
            reading.n_nodes, reading.edges, reading._triangles, reading._origins
        )

    def _catalog(self, samples: list[Any]) -> Catalog:
        return GraphCatalog(samples)

    def _choose(self, samples: list[Any]) -> list[Any]:
        if not all(isinstance(sample, Graph) for sample in samples):
            samples = map_each(self._read, samples, self)
        return super()._choose(samples)

    def _form_of(self, sample: Any) -> Form:
        return graph_form(self._read(sample), self._functions)

    def _has_units(self, function: GraphFunction) -> bool:
        return is_attribute(function) and function.categories is None  # type: ignore[attr-defined]

    def _columns(self) -> list[tuple[int, bool]]:
        """Each axis has its own column, which is negated already.

        An edge's value must be negated before its nodes take their minimum of it.
        """
        return [(axis, False) for axis in range(len(self._axes))]

    def _measure(self, batch: Batch) -> list[Measured]:
        graphs, known = zip(*batch.map(self._evaluate_one), strict=True)
        tables = []
        for run in runs([graph.n_nodes + graph.n_edges for graph in graphs]):
            tables += self._measure_run(batch.holding(graphs, run), known[run])
        return list(map(Measured, map(self._complex, graphs), tables))

    def _evaluate_one(self, sample: Any) -> tuple[Graph, list[_Floats | None]]:
        """The graph, and each descriptor's values; None if a `Union` gives them."""
        graph, values = self._read(sample), []
        for i, descriptor in enumerate(self._functions):
            try:
                values.append(_on_one(descriptor, graph))
            except Exception as error:
                self._name_pair_in(error, i)
                raise
        if self._form["traits"]:
            self._check_form(attribute_form(graph, self._functions, values))
        return graph, values

    def _measure_run(self, graphs: Batch, known: Sequence[Any]) -> list[_Floats]:
        union = Union.of(graphs)
        raw = [
            _on_union(descriptor, graphs, union)
            if own[0] is None
            else np.concatenate(own)
            for descriptor, *own in zip(self._functions, *known, strict=True)
        ]
        order = union.by_part()
        table = np.empty((len(order), len(self._axes)))
        for column, axis in enumerate(self._axes):
            i = axis["function"]
            signed = -raw[i] if axis["falls"] else raw[i]
            table[:, column] = extend(self._functions[i], signed, union.graph)[order]
        return split(table, union.node_start + union.edge_start)

    def _describe(self, function: GraphFunction, name: str) -> Legend:
        if isinstance(function, NodeAttribute | EdgeAttribute):
            name = str(function.name) + f"[{function.column}]" * (function.column > 0)
            labels = () if function.categories is None else function.categories
            return Legend(name, name, categories=list(labels))
        if isinstance(function, HeatKernelSignature):
            return Legend(name, f"heat kernel, t = {function.t:g}")
        return Legend(name, _LABELS.get(name, name))

    def _lay_out(self, sample: Any) -> Layout:
        return lay_out_graph(sample)

    def _check_fit(self) -> None:
        if not all(map(callable, self._functions)):
            raise ValueError("One of its descriptors is no function.")
        super()._check_fit()


def lay_out_graph(sample: Any) -> Layout:
    """An attribute "pos", as in networkx and PyTorch Geometric, places the nodes."""
    graph = as_graph(sample, waived=["molecules"])  # with all of the user's atoms
    given = np.asarray(graph.node_data.get("pos", ()))
    is_placed = given.dtype.kind in "iuf" and given.shape[1:] in ((2,), (3,))
    points = given.astype(float) if is_placed and np.isfinite(given).all() else None
    return Layout("graph", (graph.n_nodes,), points, graph.edges)


def _on_one(descriptor: GraphFunction, graph: Graph) -> _Floats | None:
    if type(descriptor) in _ON_UNIONS:
        return None
    if type(descriptor) is OllivierRicci:
        return recall(descriptor, [graph], lambda _: [evaluate(descriptor, graph)])[0]
    return evaluate(descriptor, graph).copy()  # a function may reuse its array


def _on_union(descriptor: GraphFunction, graphs: Batch, union: Union) -> _Floats:
    def compute(unseen: list[Graph]) -> list[_Floats]:
        own = union if len(unseen) == len(graphs) else Union.of(unseen)
        return split(evaluate(descriptor, own.graph), own.node_start)

    with suppress(ValueError):
        if type(descriptor) in _LOCAL:
            return evaluate(descriptor, union.graph)
        return np.concatenate(recall(descriptor, graphs, compute))
    # Again, for an error that names its sample.
    return np.concatenate(graphs.map(partial(evaluate, descriptor)))
