"""The functions that the recipe of clouds pairs with the radius."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.form import Form, Record
from .euclidean import Positions, mean_distances
from .reading import Columns, cloud_form, find_coordinates, read_mark, read_points
from .table import Table

_Floats = NDArray[np.float64]

WHOLE = -1  # in place of a type's number
NEIGHBORS = {"density": 5, "density20": 20}
KINDS = *NEIGHBORS, "eccentricity", "mark", "distance"


class Function(NamedTuple):
    part: int  # the type on whose rows it is, or `WHOLE`
    kind: str
    which: int = 0  # the mark, or the type that a distance is to

    @property
    def scale(self) -> str | None:
        """None if it shares that of the radius."""
        return None if self.kind == "density" else "quantile"


class MarkedCloud(NamedTuple):
    points: _Floats
    marks: _Floats  # a column each
    table: Table
    form: Form


class Part(NamedTuple):
    rows: NDArray[np.int64]  # of the sample; at least one
    positions: Positions


class MeasuredCloud(NamedTuple):
    parts: dict[int, Part]  # of those types that it has
    values: list[_Floats]  # by function and row of its part; inf with no target


def choose_functions(n_marks: int, n_types: int) -> list[Function]:
    functions = [Function(WHOLE, kind) for kind in (*NEIGHBORS, "eccentricity")]
    functions += [Function(WHOLE, "mark", mark) for mark in range(n_marks)]
    for own in range(n_types):
        functions.append(Function(own, "density"))
        functions += [Function(own, "distance", t) for t in range(n_types) if t != own]
    return functions


def describe(function: Function, marks: list[str], types: list[str]) -> tuple[str, str]:
    """Its name, and its label in a picture."""
    part, kind, which = function
    name = label = marks[which] if kind == "mark" else kind
    if kind == "distance":
        name = label = f"distance to {types[which]}"
    elif kind in NEIGHBORS:
        label = f"mean distance to {NEIGHBORS[kind]} neighbours"
    prefix = "" if part == WHOLE else f"{types[part]}: "
    return prefix + name, prefix + label


def read_marked(
    sample: Any, settings: dict[str, Any], record: Record, calls_functions: bool = True
) -> MarkedCloud:
    """Without `calls_functions`, it has only the marks that are columns."""
    table, named = Table(sample, record), named_columns(settings)
    marks = settings["marks"] if calls_functions else named.marks
    if table.n_rows == 0:
        return MarkedCloud(np.empty((0, 0)), np.empty((0, len(marks))), table, Form())
    columns = find_coordinates(table, named)
    values = np.reshape([read_mark(table, mark) for mark in marks], (-1, table.n_rows))
    points = read_points(table, columns)
    of_columns = [
        v for v, mark in zip(values, marks, strict=True) if not callable(mark)
    ]
    form = cloud_form(table, named, columns, points, of_columns)
    return MarkedCloud(points, values.T, table, form)


def named_columns(settings: dict[str, Any]) -> Columns:
    marks = [mark for mark in settings["marks"] if not callable(mark)]
    types = [] if settings["types"] is None else [settings["types"]]
    return Columns(settings["coordinates"], marks, types)


def split_parts(
    points: _Floats, types: NDArray[np.intp], wanted: set[int]
) -> dict[int, Part]:
    """Those that are not empty. `types` has the number of each row's."""
    rows = {t: np.flatnonzero((types == t) | (t == WHOLE)) for t in wanted}
    return {
        t: Part(own.astype(np.int64), Positions.of(points[own]))
        for t, own in rows.items()
        if len(own)
    }


def evaluate(
    functions: Sequence[Function], parts: dict[int, Part], marks: _Floats
) -> list[_Floats]:
    @cache
    def densities(part: int) -> dict[str, _Floats]:
        kinds = [f.kind for f in functions if f.part == part and f.kind in NEIGHBORS]
        points, merged, unit, _ = parts[part].positions
        means = mean_distances(points, [NEIGHBORS[kind] for kind in kinds])
        return {k: unit * mean[merged] for k, mean in zip(kinds, means, strict=True)}

    @cache
    def distances_to(target: int) -> _Floats:
        is_target = np.zeros(len(marks), dtype=bool)
        if target not in parts:
            return np.full(len(marks), np.inf)
        is_target[parts[target].rows] = True
        return parts[WHOLE].positions.distances_to(is_target)

    def on_rows(function: Function) -> _Floats:
        if function.part not in parts:
            return np.empty(0)
        rows, positions = parts[function.part]
        if function.kind == "mark":
            return marks[rows, function.which]
        if function.kind == "distance":
            return distances_to(function.which)[rows]
        if function.kind == "eccentricity":
            return _eccentricity(positions.points)[positions.merged]
        return densities(function.part)[function.kind]

    return list(map(on_rows, functions))


def _eccentricity(points: _Floats) -> _Floats:
    """The distance from their mean, over the root mean square of those distances."""
    offsets = points - points[0]  # the mean of far points would lose digits
    squares = ((offsets - offsets.mean(axis=0)) ** 2).sum(axis=1)
    return np.sqrt(squares / (squares.mean() or 1))
