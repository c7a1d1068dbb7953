"""Dense weighted networks, which all look alike unless an axis reads the weights."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from .descriptors.attributes import NodeAttribute
from .descriptors.axes import SHORT_NAMES, GraphFunction
from .graph import Graph
from .reading import as_graph

_N_INSPECTED = 10
_DENSE = 0.9  # a correlation may happen to be 0


def warn_of_unused_weights(
    samples: Sequence[Any], descriptors: Sequence[GraphFunction]
) -> None:
    # A user's own descriptor may well read them.
    if not {type(d) for d in descriptors} <= {NodeAttribute, *SHORT_NAMES.values()}:
        return
    spread = samples[:: len(samples) // _N_INSPECTED + 1]
    for sample in spread:
        name = _weights_if_dense(as_graph(sample))
        if name is None:
            return
    warnings.warn(
        "These graphs are complete or nearly so, and their weights are unused, so "
        "their edges hardly tell them apart. To filter by the weights, pass "
        f"edge_attributes={name!r} to GraphGRIL, or y=EdgeAttribute({name!r}) and "
        "clique_dimension=2 to GraphBifiltration; or leave out the weak edges.",
        UserWarning,
        stacklevel=5,
    )


def _weights_if_dense(graph: Graph) -> Any:
    """The name of an edge attribute that varies, or None."""
    n_pairs = graph.n_nodes * (graph.n_nodes - 1) / 2
    if graph.n_nodes > 3 and graph.n_edges >= _DENSE * n_pairs:
        for name, given in graph.edge_data.items():
            values = np.asarray(given)
            if values.dtype.kind in "iuf" and (values != values[0]).any():
                return name
    return None
