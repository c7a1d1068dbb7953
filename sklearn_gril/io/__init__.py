"""Bifiltrations from and for other programs: scc2020 and RIVET files, and multipers."""

from .._utils.public_names import publish as _publish
from ._files import read_bifiltration, write_bifiltration
from ._multipers import from_multipers, to_multipers

__all__ = ["read_bifiltration", "write_bifiltration", "from_multipers", "to_multipers"]
_publish(globals())
