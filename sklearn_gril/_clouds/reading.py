"""Reading and checking a point cloud: gudhi ends the process on bad input."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.form import Form, Record, kind_of_labels, match_columns
from .._base.legend import Layout
from .._base.units import Lengths, Quantity
from .._utils.validation import as_floats
from .coordinates import choose_coordinates, distances_or_points, looks_like_distances
from .distance_to import DistanceTo
from .table import Table, as_types

_Floats = NDArray[np.float64]

MAX_COORDINATE = 1e300


class Cloud(NamedTuple):
    points: _Floats  # of every row
    rows: NDArray[np.int64]  # those of the subset
    form: Form
    given: Any  # what a user's function gets
    marks: _Floats | None = None  # of every row, if x is a column or a function
    targets: NDArray[np.bool_] | None = None  # the rows that a `DistanceTo` is to


class Columns(NamedTuple):
    """Those that the arguments name."""

    coordinates: list[Any] | None
    marks: list[Any]
    types: list[Any]


def check_coordinates(columns: Any) -> list[Any] | None:
    if columns is not None and (isinstance(columns, str) or not np.iterable(columns)):
        raise TypeError(f"coordinates must be a list of columns; got {columns!r}.")
    return None if columns is None else list(columns)


def named_types(settings: dict[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    """Each argument that names a type, with its column and its value."""
    if settings["subset"] is not None:
        column, value = settings["subset"]
        yield "subset", column, value
    if isinstance(settings["x"], DistanceTo):
        yield "DistanceTo", settings["x"].column, settings["x"].value


def read_cloud(
    sample: Any, settings: dict[str, Any], computed: Collection[str], record: Record
) -> Cloud:
    """`computed` has the names of x that are no columns. A function x is not called."""
    table, x = Table(sample, record), settings["x"]
    if table.n_rows == 0:
        return Cloud(np.empty((0, 1)), np.empty(0, dtype=np.int64), Form(), sample)
    named = _named_columns(table, settings, computed)
    columns = find_coordinates(table, named)
    marks = [read_mark(table, x)] if named.marks else []
    is_of_type = {
        argument: table.is_of_type(table.find(key), value)
        for argument, key, value in named_types(settings)
    }
    points = read_points(table, columns, settings.get("metric") == "nan_euclidean")
    chosen = is_of_type.get("subset", slice(None))
    rows = np.arange(table.n_rows, dtype=np.int64)[chosen]
    form = cloud_form(table, named, columns, points, marks)
    mark, targets = marks[0] if marks else None, is_of_type.get("DistanceTo")
    return Cloud(points, rows, form, table.data, mark, targets)


def cloud_form(
    table: Table,
    named: Columns,
    columns: list[int],
    points: _Floats,
    marks: Sequence[_Floats],
) -> Form:
    """`marks` are the values of those that are columns."""
    traits: dict[str, Any] = {"coordinates": len(columns)}
    for key in named.types:
        if (label := table.first_type(table.find(key))) is not None:
            traits[f"in the column {key!r}"] = kind_of_labels(label)
    quantities: list[Quantity] = [Lengths("lengths", np.ascontiguousarray(points.T))]
    if len(marks):
        quantities.append(Quantity("values of the mark", np.array(marks), named.marks))
    names = [None if j in table.empty else n for j, n in enumerate(table.names)]
    is_doubtful = named.coordinates is None and looks_like_distances(table, columns, 3)
    doubt = distances_or_points(table, columns) if is_doubtful else ""
    return Form(traits, quantities, names, columns, doubt)


def lay_out_cloud(
    sample: Any, settings: dict[str, Any], computed: Collection[str], record: Record
) -> Layout:
    table = Table(sample, record)
    return lay_out_table(table, _named_columns(table, settings, computed))


def lay_out_table(table: Table, named: Columns) -> Layout:
    columns = find_coordinates(table, named) if table.n_rows else []
    points = table.numbers("The positions", columns) if columns else np.empty((0, 2))
    names = [table.names[j] for j in columns if table.names]
    return Layout("cloud", (table.n_rows,), points, names=names)


def read_points(table: Table, columns: list[int], has_gaps: bool = False) -> _Floats:
    points = table.numbers("The positions (choose them with coordinates)", columns)
    _check_finite(
        "coordinates", np.where(np.isnan(points), 0, points) if has_gaps else points
    )
    return points


def read_mark(table: Table, x: Any) -> _Floats:
    """From a column, or a function of the sample."""
    if callable(x):
        return read_marks(x(table.data), table.n_rows)
    marks = table.numbers("The marks", [table.find(x)])[:, 0]
    _check_finite("mark", marks)
    return marks


def read_marks(result: Any, n_points: int) -> _Floats:
    marks = as_floats("The result of x", result)
    if marks.shape != (n_points,):
        raise ValueError(
            f"x must give one value for each of the {n_points} points; got the shape "
            f"{marks.shape}."
        )
    _check_finite("mark", marks)
    return marks


def _is_column(x: Any, computed: Collection[str]) -> bool:
    return not (callable(x) or isinstance(x, DistanceTo) or x in computed)


def _named_columns(
    table: Table, settings: dict[str, Any], computed: Collection[str]
) -> Columns:
    x, given = settings["x"], settings["coordinates"]
    if given is None and isinstance(x, str) and x in computed and x in table.names:
        raise ValueError(
            f"x={x!r} is computed from the positions, but the cloud also has a column "
            "of that name. Rename the column, or pass coordinates."
        )
    types = [key for _, key, _ in named_types(settings)]
    return Columns(given, [x] * _is_column(x, computed), types)


def find_coordinates(table: Table, named: Columns) -> list[int]:
    """Those given; or else those of training, or what the table's columns suggest."""
    of_types = set(map(table.find, named.types))
    if named.coordinates is not None:
        columns = list(map(table.find, named.coordinates))
    else:
        used = of_types | set(map(table.find, named.marks))
        columns = match_columns(
            table.record, table.names, lambda: choose_coordinates(table, used)
        )
    if of_types.intersection(columns):
        raise ValueError(
            "coordinates has the column of types that subset, DistanceTo or types "
            "names. Leave it out."
        )
    if not columns:
        raise ValueError("The cloud has no column of real numbers for its coordinates.")
    return columns


def check_types_occur(
    samples: list[Any], settings: dict[str, Any], record: Record
) -> None:
    """A type that no training sample has is most likely misspelt."""
    for argument, key, value in named_types(settings):
        wanted = as_types(value)
        seen: set[Any] = set()
        for table in (Table(sample, record) for sample in samples):
            if table.n_rows:
                seen |= table.types(table.find(key))
            if wanted <= seen:
                break
        else:
            listed = sorted(seen, key=str)
            raise ValueError(
                f"{argument} names the type {min(wanted - seen, key=str)!r}, which no "
                f"training sample has in the column {key!r}. Those that occur: "
                f"{listed[:50]}{' and more' * (len(listed) > 50)}."
            )


def _check_finite(what: str, values: _Floats) -> None:
    is_finite = np.abs(values) <= MAX_COORDINATE
    if not is_finite.all():
        point = np.argwhere(~is_finite)[0, 0]
        raise ValueError(
            f"Point {point} has the {what} {values[point].tolist()}. Values must be "
            "finite, not NaN or inf, and at most 1e300 in size; drop that point."
        )
