"""Real and generated data sets."""

from .._utils.public_names import publish as _publish
from ._download import fetch_tu_dataset
from ._generate import make_hourglass, make_orbits
from ._tu import load_tu_dataset

__all__ = ["fetch_tu_dataset", "load_tu_dataset", "make_hourglass", "make_orbits"]
_publish(globals())
