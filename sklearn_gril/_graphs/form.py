"""What a graph has that all others must have too, and whether its weights are lost."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._axes.axes import Axes
from .._input.schema import Form, Schema, kind_of_labels
from .._input.units import Quantity
from .descriptors.attributes import EdgeAttribute, NodeAttribute
from .descriptors.axes import SHORT_NAMES, GraphFunction, evaluate
from .graph import Graph

_Floats = NDArray[np.float64]

_DENSE = 0.9  # a correlation may happen to be 0


def is_attribute(descriptor: GraphFunction) -> bool:
    """Whether it is exactly one of our two classes. A subclass may read anything."""
    return type(descriptor) in (NodeAttribute, EdgeAttribute)


def learn_schema(blank: Schema, graphs: list[Graph], axes: Axes) -> Schema:
    """With no attribute to check, one graph that is not in doubt settles all."""
    if not any(map(is_attribute, axes.functions)) and "" in map(_doubt, graphs):
        return blank
    has_units = any(is_attribute(f) and f.categories is None for f in axes.learning())
    return blank.learn(lambda g, _: _graph_form(g, axes.functions), graphs, has_units)


def _graph_form(graph: Graph, descriptors: Sequence[Any]) -> Form:
    doubt = _doubt(graph)
    values = [evaluate(d, graph) if is_attribute(d) else None for d in descriptors]
    form = attribute_form(graph, descriptors, values)
    if doubt and not any(map(_may_tell_edges_apart, descriptors, values)):
        of_attributes = tuple(own.tobytes() for own in values if own is not None)
        return form._replace(doubt=doubt, distinction=hash(of_attributes))
    return form._replace(doubt=doubt and "")


def _may_tell_edges_apart(descriptor: GraphFunction, values: _Floats | None) -> bool:
    """A user's own descriptor may well read the weights."""
    if values is not None and type(descriptor) is EdgeAttribute:
        return bool(np.ptp(values))
    return type(descriptor) not in (NodeAttribute, *SHORT_NAMES.values())


def attribute_form(
    graph: Graph, descriptors: Sequence[Any], values: Sequence[_Floats | None]
) -> Form:
    """`values` has those of each descriptor that is an attribute."""
    traits: dict[str, Any] = {}
    amounts: dict[str, list[_Floats]] = {}
    for descriptor, own in zip(descriptors, values, strict=True):
        if own is None or not len(own) or not is_attribute(descriptor):
            continue
        kind = "node" if type(descriptor) is NodeAttribute else "edge"
        what = f"the {kind} attribute {descriptor.name!r}"
        given = np.asarray(getattr(graph, f"{kind}_data")[descriptor.name])
        traits[f"columns in {what}"] = given.size // len(own)
        if descriptor.categories is None:
            amounts.setdefault(f"values of {what}", []).append(own)
        else:
            label = given.flat[descriptor.column]
            traits[f"in column {descriptor.column} of {what}"] = kind_of_labels(label)
    return Form(
        traits,
        [Quantity(k, np.array(v) if v[1:] else v[0][None]) for k, v in amounts.items()],
    )


def _doubt(graph: Graph) -> str | None:
    """Dense weighted networks all look alike, unless an axis reads the weights."""
    n_pairs = graph.n_nodes * (graph.n_nodes - 1) / 2
    if graph.n_nodes <= 3:
        return None
    if graph.n_edges < _DENSE * n_pairs:
        return ""
    for name, given in graph.edge_data.items():
        values = np.asarray(given)
        if values.dtype.kind in "iuf" and (values != values[0]).any():
            return (
                "These graphs are complete or nearly so, and their weights are unused, "
                "so they would all give about the same row. To filter by the weights, "
                f"pass edge_attributes={name!r} to GraphGRIL, or "
                f"y=EdgeAttribute({name!r}) and clique_dimension=2 to "
                "GraphBifiltration. Otherwise leave out the weak edges, or the weights."
            )
    return None
