"""Reading and checking a point cloud: gudhi ends the process on bad input."""

import warnings
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.legend import Layout
from .._utils.validation import as_floats
from .distance_to import DistanceTo
from .table import Table, as_types

_Floats = NDArray[np.float64]

MAX_COORDINATE = 1e300


class Cloud(NamedTuple):
    points: _Floats  # of every row
    rows: NDArray[np.int64]  # those of the subset
    marks: _Floats | None = None  # of every row, if x is a column or a function
    targets: NDArray[np.bool_] | None = None  # the rows that a `DistanceTo` is to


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
    sample: Any, settings: dict[str, Any], computed: Collection[str]
) -> Cloud:
    """`computed` has the names of x that are no columns."""
    table, x = Table(sample), settings["x"]
    if table.n_rows == 0:
        return Cloud(np.empty((0, 1)), np.empty(0, dtype=np.int64))
    columns, marks = _coordinates(table, settings, computed), None
    if callable(x) or _is_column(x, computed):
        marks = read_mark(table, x)
    is_of_type = {
        argument: table.is_of_type(table.find(key), value)
        for argument, key, value in named_types(settings)
    }
    points = read_points(table, columns, settings.get("metric") == "nan_euclidean")
    chosen = is_of_type.get("subset", slice(None))
    rows = np.arange(table.n_rows, dtype=np.int64)[chosen]
    return Cloud(points, rows, marks, is_of_type.get("DistanceTo"))


def lay_out_cloud(
    sample: Any, settings: dict[str, Any], computed: Collection[str]
) -> Layout:
    table = Table(sample)
    return lay_out_table(
        table, _coordinates(table, settings, computed) if table.n_rows else []
    )


def lay_out_table(table: Table, columns: list[int]) -> Layout:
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


def _coordinates(
    table: Table, settings: dict[str, Any], computed: Collection[str]
) -> list[int]:
    x, given = settings["x"], settings["coordinates"]
    if given is None and isinstance(x, str) and x in computed and x in table.names:
        raise ValueError(
            f"x={x!r} is computed from the positions, but the cloud also has a column "
            "of that name. Rename the column, or pass coordinates."
        )
    types = [key for _, key, _ in named_types(settings)]
    return find_coordinates(table, given, [x] * _is_column(x, computed), types)


def find_coordinates(
    table: Table, given: list[Any] | None, marks: list[Any], types: list[Any]
) -> list[int]:
    """Those given, or else the columns that are no marks, no types and no text."""
    of_types = set(map(table.find, types))
    if given is not None:
        columns = list(map(table.find, given))
    else:
        named = of_types | set(map(table.find, marks))
        columns = table.numeric_columns(sorted(set(range(table.n_columns)) - named))
    if of_types.intersection(columns):
        raise ValueError(
            "coordinates has the column of types that subset, DistanceTo or types "
            "names. Leave it out."
        )
    if not columns:
        raise ValueError("The cloud has no column of real numbers for its coordinates.")
    return columns


def count_coordinates(
    samples: list[Any], settings: dict[str, Any], computed: Collection[str]
) -> list[int]:
    """Each number that occurs among valid clouds."""
    tables = (table for table in map(Table, samples) if table.n_rows)
    return sorted({len(_coordinates(table, settings, computed)) for table in tables})


def warn_of_columns(counts: list[int], known: list[int]) -> None:
    """Each lists the numbers of coordinates that occur: now, and in training."""
    if new := [n for n in counts if n not in known]:
        warnings.warn(
            f"These clouds have {new[0]} columns of positions, but the scale was "
            f"learned on clouds with {known[0]}, so their features are not "
            "comparable. Choose the columns with coordinates, or fit again.",
            UserWarning,
            stacklevel=4,
        )


def check_types_occur(samples: list[Any], settings: dict[str, Any]) -> None:
    """A type that no training sample has is most likely misspelt."""
    for argument, key, value in named_types(settings):
        wanted = as_types(value)
        seen: set[Any] = set()
        for table in map(Table, samples):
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
