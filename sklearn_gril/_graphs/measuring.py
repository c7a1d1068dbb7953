"""From a batch of samples to graphs, with a grade on each node and edge by axis."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.form import Form
from .._utils.batches import Batch
from .._utils.flat_arrays import runs, split
from .descriptors.axes import GraphFunction, evaluate, extend
from .descriptors.cache import recall
from .descriptors.centrality import Closeness, Degree
from .descriptors.curvature import FormanRicci, OllivierRicci
from .descriptors.heat import HeatKernelSignature
from .form import attribute_form, is_attribute
from .graph import Graph
from .reading import as_graph
from .union import Union

_Floats = NDArray[np.float64]

# These see only a component's structure. A user's subclass may see more, so the
# types must match exactly. The first are quicker to compute than to look up.
_LOCAL = Degree, FormanRicci
_ON_UNIONS = *_LOCAL, HeatKernelSignature, Closeness


def measure_graphs(
    batch: Batch,
    descriptors: Sequence[GraphFunction],
    axes: Sequence[tuple[int, bool]],
    check: Callable[[Form], None],
) -> list[tuple[Graph, _Floats]]:
    """An axis is the index of its descriptor, and whether that is reversed."""
    has_attributes = any(map(is_attribute, descriptors))

    def read(sample: Any) -> tuple[Graph, list[_Floats | None]]:
        graph = as_graph(sample)
        values = [_on_one(descriptor, graph) for descriptor in descriptors]
        if has_attributes:
            check(attribute_form(graph, descriptors, values))
        return graph, values

    graphs, known = zip(*batch.map(read), strict=True)
    tables = []
    for run in runs([graph.n_nodes + graph.n_edges for graph in graphs]):
        part = batch.holding(graphs, run)
        union = Union.of(part)
        raw = [
            _on_union(descriptor, part, union)
            if own[0] is None
            else np.concatenate(own)
            for descriptor, *own in zip(descriptors, *known[run], strict=True)
        ]
        order = union.by_part()
        table = np.empty((len(order), len(axes)))
        for column, (i, reverse) in enumerate(axes):
            signed = -raw[i] if reverse else raw[i]
            table[:, column] = extend(descriptors[i], signed, union.graph)[order]
        tables += split(table, union.node_start + union.edge_start)
    return list(zip(graphs, tables, strict=True))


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
