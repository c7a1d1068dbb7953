"""Functions on the nodes or edges of a graph, for `GraphBifiltration`'s axes."""

from ._attributes import EdgeAttribute, NodeAttribute
from ._base import EdgeDescriptor, NodeDescriptor
from ._centrality import Closeness, Degree
from ._curvature import FormanRicci, OllivierRicci
from ._heat import HeatKernelSignature

__all__ = [
    "NodeDescriptor",
    "EdgeDescriptor",
    "HeatKernelSignature",
    "FormanRicci",
    "OllivierRicci",
    "Degree",
    "Closeness",
    "NodeAttribute",
    "EdgeAttribute",
]
