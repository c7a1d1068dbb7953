"""The values of the axes on graphs. Many small graphs are measured as one."""

import pickle
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from xxhash import xxh3_128_digest

from .._axes.axes import Axes
from .._complex.domains import Network
from .._input.schema import Schema
from .._kinds.lower_star import Measured
from .._utils.batches import Batch
from .._utils.cache import recall_each
from .._utils.flat_arrays import split
from .descriptors.axes import GraphFunction, evaluate, extend
from .descriptors.centrality import Closeness, Degree
from .descriptors.curvature import FormanRicci, OllivierRicci
from .descriptors.heat import HeatKernelSignature
from .form import attribute_form
from .graph import Graph
from .union import Union

_Floats = NDArray[np.float64]

# These see only a component's structure. A user's subclass may see more, so the
# types must match exactly. The first are quicker to compute than to look up.
_LOCAL = Degree, FormanRicci
_ON_UNIONS = *_LOCAL, HeatKernelSignature, Closeness


def measure_graphs(schema: Schema, axes: Axes, graphs: Batch) -> list[Measured]:
    def evaluate_one(graph: Graph) -> list[_Floats | None]:
        """Each descriptor's values, or None if a `Union` gives them."""
        values = []
        for i, descriptor in enumerate(axes.functions):
            try:
                values.append(_on_one(descriptor, graph))
            except Exception as error:
                axes.name_pair_in(error, i)
                raise
        if schema.traits:
            schema.check(attribute_form(graph, axes.functions, values))
        return values

    are_shared, tables = all(type(own) in _ON_UNIONS for own in axes.functions), []
    for run in graphs.runs(lambda graph: graph._n_nodes + len(graph._edges)):
        known = [[None] * len(axes.functions)] if are_shared else run.map(evaluate_one)
        tables += _tables(axes, run, known)
    return [
        Measured(Network(g._n_nodes, g._edges, g._triangles, g._origins), table)
        for g, table in zip(graphs, tables, strict=True)
    ]


def _tables(axes: Axes, graphs: Batch, known: Sequence[Any]) -> list[_Floats]:
    union = Union.of(graphs)
    raw = [
        _on_union(descriptor, graphs, union) if own[0] is None else np.concatenate(own)
        for descriptor, *own in zip(axes.functions, *known, strict=True)
    ]
    order = union.by_part()
    table = np.empty((len(order), len(axes.each)))
    for column, (i, falls, *_) in enumerate(axes.each):
        signed = -raw[i] if falls else raw[i]
        table[:, column] = extend(axes.functions[i], signed, union.graph)[order]
    return split(table, union.node_start + union.edge_start)


def _on_one(descriptor: GraphFunction, graph: Graph) -> _Floats | None:
    if type(descriptor) in _ON_UNIONS:
        return None
    if type(descriptor) is OllivierRicci:
        return _recall(descriptor, [graph], lambda _: [evaluate(descriptor, graph)])[0]
    return evaluate(descriptor, graph).copy()  # a function may reuse its array


def _on_union(descriptor: GraphFunction, graphs: Batch, union: Union) -> _Floats:
    def compute(unseen: list[Graph]) -> list[_Floats]:
        own = union if len(unseen) == len(graphs) else Union.of(unseen)
        return split(evaluate(descriptor, own.graph), own.node_start)

    with suppress(ValueError):
        if type(descriptor) in _LOCAL:
            return evaluate(descriptor, union.graph)
        return np.concatenate(_recall(descriptor, graphs, compute))
    # Again, for an error that names its sample.
    return np.concatenate(graphs.map(partial(evaluate, descriptor)))


def _recall(
    descriptor: GraphFunction,
    graphs: Sequence[Graph],
    compute: Callable[[list[Graph]], list[_Floats]],
) -> list[_Floats]:
    """Each graph's values, from the cache or from `compute`. Do not change them."""

    def of_unseen(unseen: list[int]) -> list[_Floats]:
        found = compute([graphs[i] for i in unseen])
        return [values.copy() for values in found]  # a view would keep its whole batch

    name = xxh3_128_digest(pickle.dumps(descriptor))
    keys = [(name, g._n_nodes, xxh3_128_digest(g._edges.tobytes())) for g in graphs]
    return recall_each(keys, of_unseen)
