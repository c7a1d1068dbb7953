"""Functions on the nodes or edges of a graph, for `GraphBifiltration`'s axes."""

from ._attributes import NodeAttribute
from ._base import EdgeDescriptor, NodeDescriptor
from ._curvature import FormanRicci
from ._heat import HeatKernelSignature

__all__ = [
    "NodeDescriptor",
    "EdgeDescriptor",
    "HeatKernelSignature",
    "FormanRicci",
    "NodeAttribute",
]
