"""What an axis of a cloud can be."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._axes.axes import Axes
from .._axes.pairs import Axis
from .._utils.validation import check_choice, check_integer
from .distance_to import DistanceTo
from .table import as_types

CloudAxis = str | int | DistanceTo | Axis | Callable[[Any], ArrayLike]

_KINDS = (
    "radius",
    "density",  # takes `Neighbors`
    "degree",
    "eccentricity",
    "distance",  # takes the `Types` that it is to
    "mark",  # takes a column, or a user's function
    "component",  # takes its number
)


class Types(NamedTuple):
    """The rows that have some types. In its place, None stands for every row."""

    column: Any
    values: tuple[Any, ...]
    is_others: bool = False  # whether all other types are meant instead

    @property
    def name(self) -> str:
        return "others" if self.is_others else " or ".join(map(str, self.values))


class Neighbors(NamedTuple):
    number: int | None = None  # None leaves it to `n_neighbors`
    among: Types | None = None


class Function(NamedTuple):
    kind: str
    argument: Any = None
    rows: Types | None = None  # on which it has values

    @property
    def is_length(self) -> bool:
        """Whether it shares the radius's scale, as a density with no count does."""
        is_plain_density = self.kind == "density" and self.argument.number is None
        return self.kind == "radius" or is_plain_density

    @classmethod
    def from_state(cls, stored: tuple[Any, ...]) -> "Function":
        kind, argument, rows = stored
        if kind == "density":
            number, among = argument
            check_integer("A count of neighbours", number or 1, 1)
            argument = Neighbors(number, among and Types(*among))
        argument = Types(*argument) if kind == "distance" else argument
        return cls(
            check_choice("A function", kind, _KINDS), argument, rows and Types(*rows)
        )


def named_types(functions: list[Function]) -> dict[Types, str]:
    """The types that they use, each with the argument that would name it."""
    named = {f.rows: "subset" for f in functions if f.rows}
    return named | {f.argument: "DistanceTo" for f in functions if f.kind == "distance"}


def check_directions(axes: Axes) -> Axes:
    for names, pair in zip(axes.pair_names(), axes.directed_pairs(), strict=True):
        for axis in pair:
            kind = axes.functions[axis.function].kind
            if kind in ("radius", "degree") and axis.falls:
                raise ValueError(
                    f"Pair {names}: a {kind} cannot be reversed, since cells would "
                    "enter before their faces."
                )
    return axes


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
