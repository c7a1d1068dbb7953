"""What a graph's axes mean, and how it is drawn."""

from typing import Any

import numpy as np

from .._base.axis_scales import Scale
from .._base.legend import Axis, Layout, negated_axis
from .descriptor_choice import name_descriptor
from .descriptors.attributes import EdgeAttribute, NodeAttribute
from .descriptors.axes import GraphFunction
from .descriptors.heat import HeatKernelSignature
from .reading import as_graph

_LABELS = {"forman": "Forman curvature", "ollivier": "Ollivier curvature"}


def descriptor_axis(descriptor: GraphFunction, scale: Scale, falls: bool) -> Axis:
    if isinstance(descriptor, NodeAttribute | EdgeAttribute):
        name = str(descriptor.name) + f"[{descriptor.column}]" * (descriptor.column > 0)
        axis = negated_axis(name, name, scale, falls)
        if descriptor.categories is None or axis.is_share:
            return axis
        return axis._replace(categories=list(descriptor.categories))
    name = name_descriptor(descriptor)
    label = _LABELS.get(name, name)
    if isinstance(descriptor, HeatKernelSignature):
        label = f"heat kernel, t = {descriptor.t:g}"
    return negated_axis(name, label, scale, falls)


def lay_out_graph(sample: Any) -> Layout:
    """An attribute "pos", as in networkx and PyTorch Geometric, places the nodes."""
    graph = as_graph(sample)
    given = np.asarray(graph.node_data.get("pos", ()))
    is_placed = given.dtype.kind in "iuf" and given.shape[1:] in ((2,), (3,))
    points = given.astype(float) if is_placed and np.isfinite(given).all() else None
    return Layout("graph", (graph.n_nodes,), points, graph.edges)
