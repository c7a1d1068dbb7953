"""Reading and checking a point cloud: gudhi ends the process on bad input."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._input.layout import Layout
from .._input.schema import Form, Schema, kind_of_labels
from .._input.units import Lengths, Quantity
from .._utils.data_frames import is_frame
from .annotated import dense_floats
from .cloud import Cloud
from .coordinates import choose_coordinates, distances_or_points, looks_like_distances
from .functions import Types
from .lattice import check_cell
from .table import Table

_Floats = NDArray[np.float64]

MAX_COORDINATE = 1e300
MAX_PERIODS = 1e9  # beyond which wrapping a point would leave few of its digits


class Columns(NamedTuple):
    """The columns that a transformer's arguments name."""

    coordinates: list[Any] | str | None  # text is a key of `obsm`
    marks: list[Any]
    types: list[Any]


def check_coordinates(columns: Any) -> list[Any] | str | None:
    if columns is None or isinstance(columns, str):
        return columns
    if not np.iterable(columns):
        raise TypeError(f"coordinates must be a list of columns; got {columns!r}.")
    return list(columns)


def read_cloud(table: Table, named: Columns, has_gaps: bool = False) -> Cloud:
    """With `has_gaps`, a coordinate may be NaN."""
    if table.n_rows == 0:
        return Cloud(np.empty((0, 1)), table, Form())
    entry = table.annotated.key_of(named.coordinates) if table.annotated else None
    points, columns, names = _read_positions(table, named, entry)
    marks: Any = []
    if named.marks:
        marks = table.numbers("The marks", list(map(table.find, named.marks))).T.copy()
    for key, mark in zip(named.marks, marks, strict=True):
        _check_finite("mark", mark, f" in the column {key!r}")
    _check_finite(
        "coordinates", np.where(np.isnan(points), 0, points) if has_gaps else points
    )
    cell = _read_cell(table, columns, points.shape[1]) if table.is_periodic else None
    extent = points if cell is None else _wrapped(points, cell)
    cloud = Cloud(
        points, table, _cloud_form(table, named, entry, columns, extent, marks)
    )
    cloud.cell = cell
    cloud.marks.update(zip(named.marks, marks, strict=True))
    cloud.names = names
    is_array = table.annotated and entry and not is_frame(table.annotated.entry(entry))
    cloud.coordinates = entry if is_array else names or columns
    return cloud


def _read_cell(table: Table, columns: list[int], dimension: int) -> _Floats:
    if not (table.atoms and table.cell is table.atoms.cell):
        return check_cell(table.cell, dimension)
    if sorted(columns) != [0, 1, 2]:
        raise ValueError(
            "The coordinates of a crystal must be x, y and z, as its cell's."
        )
    return check_cell(table.cell[:, columns], dimension)


def _wrapped(points: _Floats, cell: _Floats) -> _Floats:
    """The points in their cell, and its corners, which together show the units."""
    fractions = np.linalg.solve(cell.T, points.T).T
    if np.abs(fractions).max() > MAX_PERIODS:
        raise ValueError(
            f"Point {np.abs(fractions).max(axis=1).argmax()} lies over {MAX_PERIODS:g} "
            "cells away. Give the points and the cell in the same units."
        )
    return np.vstack([(fractions - np.floor(fractions)) @ cell, cell, 0 * cell[0]])


def _read_positions(
    table: Table, named: Columns, entry: str | None = None
) -> tuple[_Floats, list[int], Any]:
    """The coordinates, the indices of their columns, and their names.

    `entry` is the key of `obsm` that holds them, if one does.
    """
    key = named.coordinates
    if entry:
        return _read_entry(table, entry, key if isinstance(key, list) else None)
    if isinstance(key, str):
        raise TypeError(
            f"coordinates must be a list of columns; got {key!r}. Only an AnnData has "
            "them under one key."
        )
    columns = _find_coordinates(table, named)
    points = table.numbers("The positions (choose them with coordinates)", columns)
    return points, columns, [table.names[j] for j in columns if table.names]


def _read_entry(
    table: Table, key: str, coordinates: list[Any] | None
) -> tuple[_Floats, list[int], Any]:
    """An entry of `obsm`. If it is a table, it is read as any other."""
    assert table.annotated
    entry, what = table.annotated.entry(key), f"obsm[{key!r}]"
    if is_frame(entry):
        own = Table(entry)
        if not table.rules.reads_obsm_names:
            coordinates = coordinates or list(range(own.n_columns))
        points, _, names = _read_positions(own, Columns(coordinates, [], []))
        return points, [], names
    points = dense_floats(what, entry)
    if points.ndim != 2 or points.shape[1] == 0:
        raise ValueError(f"{what} must be a table; got the shape {points.shape}.")
    return points, [], [f"{key} {j + 1}" for j in range(points.shape[1])]


def _cloud_form(
    table: Table,
    named: Columns,
    entry: str | None,
    columns: list[int],
    points: _Floats,
    marks: Sequence[_Floats],
) -> Form:
    """`marks` are the values of those that are columns."""
    traits: dict[str, Any] = {"coordinates": points.shape[1]}
    for key in named.types:
        if (label := table.first_type(table.find(key))) is not None:
            traits[f"in the column {key!r}"] = kind_of_labels(label)
    quantities: list[Quantity] = [Lengths("lengths", np.ascontiguousarray(points.T))]
    if len(marks):
        quantities.append(Quantity("marks", np.array(marks)))
    if table.annotated:  # whose columns go by their names alone
        source = f"obsm[{entry!r}]" if entry else f"obs[{named.coordinates!r}]"
        traits["for its positions"] = source
        return Form(traits, quantities)
    names = [None if j in table.empty else n for j, n in enumerate(table.names)]
    is_doubtful = named.coordinates is None and looks_like_distances(table, columns, 3)
    doubt = distances_or_points(table, columns) if is_doubtful else ""
    return Form(traits, quantities, names, columns, doubt)


def lay_out_cloud(cloud: Cloud, named: Sequence[Types]) -> Layout:
    """`named` are the types that a model knows. The column of the first is shown."""
    table, types = cloud.table, None
    if table.n_rows == 0:
        return Layout("cloud", (0,), np.empty((0, 2)))
    for key, *_ in named[:1] or [Types("element", ())] * bool(table.atoms):
        known = [value for own, values, _ in named if own == key for value in values]
        column = table.find(key)
        types = table.label(column), table.types_by_row(column)[0], known
    layout = Layout("cloud", (table.n_rows,), cloud.points, names=cloud.names)
    numbers = table.atoms and table.atoms.columns.get("numbers")
    return layout._replace(types=types, cell=cloud.cell, numbers=numbers)


def _find_coordinates(table: Table, named: Columns) -> list[int]:
    """Those given; or else those of training, or what the table's columns suggest."""
    of_types = set(map(table.find, named.types))
    if named.coordinates is not None:
        columns = list(map(table.find, named.coordinates))
    else:
        used = of_types | set(map(table.find, named.marks))
        columns = table.schema.match_columns(
            table.names, lambda: choose_coordinates(table, used)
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
    samples: list[Any], named: dict[Types, str], schema: Schema
) -> None:
    """A type that no training sample has is most likely misspelt.

    `named` gives the argument that names each.
    """
    for (key, types, _), argument in named.items():
        wanted = set(types)
        seen: set[Any] = set()
        for table in (Table(sample, schema) for sample in samples):
            if table.n_rows:
                seen |= table.count_types(table.find(key)).keys()
            if wanted <= seen:
                break
        else:
            listed = sorted(seen, key=str)
            raise ValueError(
                f"{argument} names the type {min(wanted - seen, key=str)!r}, which no "
                f"training sample has in the column {key!r}. Those that occur: "
                f"{listed[:50]}{' and more' * (len(listed) > 50)}."
            )


def _check_finite(what: str, values: _Floats, where: str = "") -> None:
    is_finite = np.abs(values) <= MAX_COORDINATE
    if not is_finite.all():
        point = np.argwhere(~is_finite)[0, 0]
        raise ValueError(
            f"Point {point} has the {what} {values[point].tolist()}{where}. Values "
            "must be finite, not NaN or inf, and at most 1e300 in size; drop that "
            "point."
        )
