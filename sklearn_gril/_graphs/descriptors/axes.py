"""From a descriptor to one axis of a graph's bifiltration."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import clone

from ..._complex.lower_star import on_edges
from ..._utils.validation import check_result
from ..graph import Graph
from .base import Descriptor, EdgeDescriptor
from .centrality import Closeness, Degree
from .curvature import FormanRicci, OllivierRicci
from .heat import HeatKernelSignature
from .structure import degrees

GraphFunction = Callable[[Graph], ArrayLike | Mapping[int, float]]

SHORT_NAMES: dict[str, type[Descriptor]] = {
    "hks": HeatKernelSignature,
    "forman": FormanRicci,
    "ollivier": OllivierRicci,
    "degree": Degree,
    "closeness": Closeness,
}


def resolve(name: str, descriptor: Any) -> GraphFunction:
    """A checked descriptor, from an object (which is cloned), a name or a function."""
    if isinstance(descriptor, str) and descriptor in SHORT_NAMES:
        return SHORT_NAMES[descriptor]()
    if isinstance(descriptor, Descriptor):
        descriptor._check_params()
        return clone(descriptor)
    if isinstance(descriptor, type):
        raise TypeError(f"{name} must be an instance: write {descriptor.__name__}().")
    if not callable(descriptor):
        raise ValueError(
            f"{name} must be one of {', '.join(map(repr, SHORT_NAMES))}, a descriptor "
            f"such as NodeAttribute(name), or a function of a Graph; got "
            f"{descriptor!r}. The Ricci curvatures are 'forman' and 'ollivier'."
        )
    return descriptor


def evaluate(descriptor: GraphFunction, graph: Graph) -> NDArray[np.float64]:
    """The raw values, checked, since users write descriptors too."""
    is_on_edges = isinstance(descriptor, EdgeDescriptor)
    kind, length = ("edge", graph.n_edges) if is_on_edges else ("node", graph.n_nodes)
    result: Any = descriptor(graph)
    if isinstance(result, Mapping):  # by node, as networkx gives its centralities
        result = [result.get(node, np.nan) for node in range(length)]
    return check_result(descriptor, result, (length,), kind)


def extend(
    descriptor: GraphFunction, values: NDArray[np.float64], graph: Graph
) -> NDArray[np.float64]:
    """Values on all nodes and then all edges, with no edge before its ends."""
    if not isinstance(descriptor, EdgeDescriptor):
        return np.concatenate([values, on_edges(values, graph.edges)])
    ends, at_ends = graph.edges.ravel(), values.repeat(2)
    degree = degrees(graph)
    if descriptor.node_values == "mean":
        nodes = np.bincount(ends, at_ends, graph.n_nodes) / np.maximum(degree, 1)
    else:
        nodes = np.where(degree > 0, np.inf, 0.0)
        np.minimum.at(nodes, ends, at_ends)
    return np.concatenate([nodes, np.maximum(values, on_edges(nodes, graph.edges))])
