"""What an axis of a cloud can be. Each is stored as a plain tuple."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.pairs import Axis
from .distance_to import DistanceTo
from .table import as_types

CloudAxis = str | int | DistanceTo | Axis | Callable[[Any], ArrayLike]

# A column, some of the types in it, and whether all other types are meant instead.
# In its place, None stands for every row.
Types = tuple[Any, tuple[Any, ...], bool]

KINDS = (
    "radius",
    "density",  # takes a count of neighbours, and the types among which they are
    "degree",
    "eccentricity",
    "distance",  # takes the types that it is to
    "mark",  # takes a column, or a user's function
    "component",  # takes its number
)


class Function(NamedTuple):
    kind: str
    argument: Any = None
    rows: Types | None = None  # on which it has values

    @property
    def is_length(self) -> bool:
        """Whether it shares the radius's scale, as a density with no count does."""
        is_plain_density = self.kind == "density" and self.argument[0] is None
        return self.kind == "radius" or is_plain_density


def is_column(key: Any) -> bool:
    return isinstance(key, str | int | np.integer) and not isinstance(key, bool)


def check_types(name: str, given: Any) -> tuple[Any, list[Any]]:
    """A column, and one type or a list of them."""
    try:
        column, value = given if isinstance(given, tuple | list) else ()
        types = as_types(value)
    except (TypeError, ValueError):
        types = frozenset()
    if not types or not is_column(column):
        raise TypeError(
            f"{name} takes a column, and a type or a list of types; got {given!r}."
        )
    return column, sorted(types, key=str)


def name_types(types: Types) -> str:
    return "others" if types[2] else " or ".join(map(str, types[1]))
