"""The axes of clouds by their names, and the pairs that `CloudGRIL` recommends."""

import re
from collections.abc import Sequence
from typing import Any

from .._axes.components import MAX_CHANNELS, name_components
from .._axes.pairs import Catalog, Named, name_function, number_repeats
from .._utils.batches import naming_sample
from .._utils.data_frames import is_frame
from .annotated import is_annotated
from .atoms import has_atoms
from .distance_to import DistanceTo
from .functions import Function, Neighbors, Types, check_types, is_column
from .neighborhoods import whole_samples
from .periodic import PeriodicCloud
from .table import Table

RADIUS = object()  # a builder's y, since a column might be named "radius"

_NAMES = "radius", "density", "density20", "eccentricity"
_DENSITY = re.compile(r"density([1-9]\d*)?", re.ASCII)


def column_names(samples: list[Any]) -> list[Any]:
    """The column names of the first table that has rows."""
    for index, sample in enumerate(whole_samples(samples)):
        rows = sample.points if isinstance(sample, PeriodicCloud) else sample
        if is_annotated(rows) or is_frame(rows) or has_atoms(rows):
            with naming_sample(index):
                table = Table(rows)
            if table.n_rows:
                return table.names
    return []


def adopt_mark(given: Any, rows: Types | None) -> Named | None:
    """The function for a column, a `DistanceTo` or a user's function."""
    if isinstance(given, DistanceTo):
        column, types = check_types("DistanceTo", (given.column, given.value))
        function = Function("distance", Types(column, tuple(types)), rows)
        return Named(function, f"to.{'+'.join(map(str, types))}")
    if not (callable(given) or is_column(given)):
        return None
    name = name_function(given) if callable(given) else f"mark.{given}"
    return Named(Function("mark", given, rows), name)


class BuilderCatalog(Catalog):
    """Any string names a column, except for the few built-in names like "density"."""

    def __init__(self, names: Sequence[str], columns: list[Any], rows: Any) -> None:
        self.names, self._columns, self._rows = names, columns, rows

    def find(self, name: str) -> Named | None:
        if name in self.names:
            argument = Neighbors() if name == "density" else None
            return Named(Function(name, argument, self._rows), name)
        return self.adopt(name) if name in self._columns else None

    def find_column(self, name: str) -> Named | None:
        is_computed = name.removeprefix("-") in self.names and name not in self._columns
        return None if is_computed else self.adopt(name)

    def adopt(self, given: Any) -> Named:
        if given is RADIUS:
            return Named(Function("radius", None, self._rows), "radius")
        if found := adopt_mark(given, self._rows):
            return found
        raise TypeError(f"x must be {self.list_axes()}; got {given!r}.")

    def list_axes(self) -> str:
        names = ", ".join(map(repr, self.names))
        return f"{names}, a DistanceTo, one column or a function"


class CloudCatalog(Catalog):
    """Names such as "density20", "mark.stain" and "beta.to.Tc".

    `paired` are the types that have pairs of their own, and `others` the rest.
    """

    def __init__(
        self,
        columns: list[Any],
        marks: Sequence[Any],
        type_column: Any,
        paired: list[Any],
        others: list[Any],
        has_middle: bool,
    ) -> None:
        self._columns = {str(column): column for column in columns}
        names = [name_function(m) if callable(m) else str(m) for m in marks]
        self._marks = {
            f"mark.{name}": Function("mark", mark)
            for name, mark in zip(number_repeats(names), marks, strict=True)
        }
        components = {
            f"mark.{name}": Function("component", i)
            for i, name in name_components(len(marks))
        }
        own_marks = list(components if len(marks) > MAX_CHANNELS else self._marks)
        self._marks = components | self._marks

        types = [Types(type_column, (own,)) for own in paired + others]
        types.insert(len(paired), Types(type_column, tuple(paired), True))
        names = _unambiguous_names([*map(str, paired), "others", *map(str, others)])
        self._types = dict(zip(names, types, strict=True))
        if not others:
            del self._types[names[-1]]
        functions = ["density20", *["eccentricity"] * has_middle, *own_marks]
        self.recommended = _recommend(functions, names[: len(paired) + bool(others)])

    def find(self, name: str) -> Named | None:
        if name in self._marks:
            return Named(self._marks[name], name)
        function = self._parse(name, None)
        for dot in re.finditer(r"\.", name):  # a type may have dots of its own
            if function is None and (rows := self._types.get(name[: dot.start()])):
                function = self._parse(name[dot.end() :], rows)
        if function is None and name.startswith("mark."):
            key = name.removeprefix("mark.")
            is_position = key not in self._columns and re.fullmatch("-?[0-9]+", key)
            return self.adopt(int(key)) if is_position else self.find_column(key)
        return None if function is None else Named(function, name)

    def _parse(self, name: str, rows: Types | None) -> Function | None:
        if name in ("radius", "eccentricity"):
            return Function(name, None, rows)
        if parts := _DENSITY.fullmatch(name):
            number = int(parts[1]) if parts[1] else None
            return Function("density", Neighbors(number, rows), rows)
        targets = self._types.get(name[3:]) if name.startswith("to.") else None
        return Function("distance", targets, rows) if targets else None

    def find_column(self, name: str) -> Named | None:
        return self.adopt(self._columns[name]) if name in self._columns else None

    def adopt(self, given: Any) -> Named | None:
        return adopt_mark(given, None)

    def match(self, x: Named, y: Named) -> tuple[Named, Named]:
        """Make a pair's radius use the same rows as its other axis.

        So ("beta.density", "radius") becomes ("beta.density", "beta.radius").
        """
        other, radius = x.function, y.function
        if other.kind == "radius" != radius.kind:
            return self.match(y, x)[::-1]
        if other.kind == "radius" or radius.kind != "radius":
            raise ValueError(
                "One axis of a cloud must be a radius, such as 'radius', and the other "
                "a function on the points."
            )
        if other.rows in (None, radius.rows):
            return x, y
        name = next(name for name, rows in self._types.items() if rows == other.rows)
        if radius.rows is not None:
            raise ValueError(
                f"{x.name!r} has values only on the rows of one type. Pair it with "
                f"'{name}.radius'."
            )
        return x, Named(Function("radius", None, other.rows), f"{name}.radius")

    def list_axes(self) -> str:
        text = ", ".join(map(repr, [*_NAMES, *self._marks]))
        if types := list(self._types)[:50]:
            a, b = types[0], types[-1]
            text += (
                f"; for the types {types}, names such as '{a}.radius', '{a}.density', "
                f"'to.{b}' and '{a}.to.{b}'"
            )
        else:
            text += "; with types, names such as 'beta.to.Tc'"
        columns = f" of {list(self._columns)[:50]}" * bool(self._columns)
        return f"{text}; a column{columns}; a DistanceTo; or a function of the sample"


def _unambiguous_names(names: list[str]) -> list[str]:
    """The type -1 must not be taken for a reversed axis of the type 1."""
    known = set(names)
    return [
        f"{name}#{i}" if name[:1] == "-" and name[1:] in known else name
        for i, name in enumerate(number_repeats(names))
    ]


def _recommend(functions: Sequence[str], types: Sequence[str]) -> list[tuple[str, str]]:
    def both_ways(names: Sequence[str], radius: str) -> list[tuple[str, str]]:
        return [(sign + name, radius) for name in names for sign in ("", "-")]

    pairs = [("density", "radius")]
    pairs += both_ways(functions, "radius")
    for own in types:
        pairs.append((f"{own}.density", f"{own}.radius"))
        distances = [f"{own}.to.{other}" for other in types if other != own]
        pairs += both_ways(distances, f"{own}.radius")
    return pairs
