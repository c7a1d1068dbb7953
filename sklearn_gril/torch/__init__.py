"""Exact GRIL as PyTorch layers, with its true gradient. Needs the ``torch`` extra."""

from .._utils.validation import import_extra as _import_extra

_import_extra("torch", "torch", "sklearn_gril.torch")

from ._layers import GraphGRILLayer, GRILLayer  # noqa: E402
from ._values import lower_star  # noqa: E402

__all__ = ["GRILLayer", "GraphGRILLayer", "lower_star"]
