"""Functions on the nodes or edges of a graph, for `GraphBifiltration`'s axes."""

from ._graphs.descriptors.attributes import EdgeAttribute, NodeAttribute
from ._graphs.descriptors.base import EdgeDescriptor, NodeDescriptor
from ._graphs.descriptors.centrality import Closeness, Degree
from ._graphs.descriptors.curvature import FormanRicci, OllivierRicci
from ._graphs.descriptors.heat import HeatKernelSignature
from ._utils.public_names import publish as _publish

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
_publish(globals())
