"""From a row of the table that a `ColumnTransformer` takes to the sample in it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._utils.data_frames import Frame, is_frame, take_rows
from .._utils.validation import is_instance


class Pick(NamedTuple):
    """The columns that one part of a `ColumnTransformer` gets."""

    positions: list[int]
    names: list[Any]  # if it was fitted on a table
    n_columns: int


def positions_of(columns: Any, names: Sequence[Any], n_columns: int) -> list[int]:
    """Of columns in any form that a fitted `ColumnTransformer` holds."""

    def position(key: Any) -> Any:
        return names.index(key) if isinstance(key, str) else key

    if isinstance(columns, slice):  # one by names has its last column too
        stop = columns.stop
        stop = position(stop) + 1 if isinstance(stop, str) else stop
        key: Any = slice(position(columns.start), stop, columns.step)
    else:
        key = [position(c) for c in ([columns] if np.ndim(columns) == 0 else columns)]
    return np.arange(n_columns)[key].tolist()


def sample_in(
    row: Any, picks: Sequence[Pick], samples_of: Callable[[Any], list[Any]]
) -> Any:
    """The sample in a row of a table. Anything but such a row is the sample itself."""
    is_row = False
    for pick in picks:
        if (cells := _narrow(row, pick)) is None:
            break
        row, is_row = cells, True
    if is_row and is_frame(row):
        return samples_of(row)[0]
    if is_row and len(row) == 1:
        return next(iter(row.values() if isinstance(row, Mapping) else row))
    return row


def _narrow(row: Any, pick: Pick) -> Any:
    """The picked entries of a row, or None if this is not a row of that table."""
    is_series, is_one_cell = (
        is_instance(row, "pandas", "Series"),
        len(pick.positions) == 1,
    )
    if is_frame(row):
        table = Frame.read(row)
        is_row = len(table.data) == 1 and set(pick.names or [None]) <= set(table.names)
        columns = list(map(table.names.index, pick.names * is_row))
        return take_rows(row, slice(None), columns) if is_row else None
    if pick.names and is_series:
        return row[pick.names] if set(pick.names) <= set(row.index) else None
    if pick.names and is_one_cell and isinstance(row, Mapping):
        return {name: row[name] for name in pick.names if name in row} or None
    is_sized = is_series or isinstance(row, np.ndarray | list | tuple | Mapping)
    if not is_sized or len(row) != pick.n_columns or getattr(row, "ndim", 1) != 1:
        return None
    if is_one_cell:  # a row that holds a sample is one of objects
        return (
            row.take(pick.positions) if getattr(row, "dtype", 0) == np.object_ else None
        )
    if pick.names and pick.positions != list(range(pick.n_columns)):
        raise TypeError(
            "The model was fitted on named columns, so give this row as a pandas "
            "Series or as a table of one row."
        )
    return np.asarray(row)[pick.positions]
