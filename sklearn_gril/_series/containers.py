"""The series in a table, as pandas, polars, aeon and sktime hold them."""

from typing import Any, NamedTuple

import numpy as np

from .._base.form import Record
from .._utils.data_frames import Frame, is_frame
from .._utils.samples import as_samples
from .._utils.validation import is_instance
from .steps import are_steps, is_time, order_steps


class Channels(NamedTuple):
    """One row of a nested table, in which each cell holds a channel."""

    names: list[Any]
    cells: tuple[Any, ...]


def as_series(X: Any, record: Record) -> tuple[list[Any], list[Any]]:
    """The samples; and the names of the steps in order, if each is a column."""
    reads_names = "names" not in record["waived"]
    if reads_names and is_instance(X, "pandas", "DataFrame", "Series"):
        _refuse_long(X)
    if not is_frame(X) or len((table := Frame.read(X)).names) < 2:
        return as_samples(X, "series", 1), []
    columns = list(range(len(table.names)))
    if len(table.data) and any(map(is_channel, table.data.row(0))):
        rows = zip(*map(table.items, columns), strict=True)
        return [Channels(table.names, row) for row in rows], []
    if reads_names:
        columns = order_steps(table.names, record)
    return list(table.numbers("The column", columns).T), [
        table.names[j] for j in columns
    ]


def is_channel(cell: Any) -> bool:
    return np.iterable(cell) and not isinstance(cell, str | bytes)


def _refuse_long(X: Any) -> None:
    """Refuse a table indexed by (instance, time), whose rows are not series."""
    index = X.index
    if index.nlevels < 2 or not X.size or is_channel(X.iloc[(0,) * X.ndim]):
        return
    levels = list(range(index.nlevels))
    times = [
        i for i in levels if is_time(index.names[i]) or index.dtypes.iloc[i].kind == "M"
    ]
    inner = index.get_level_values(levels.pop(times[-1] if times else -1))
    n_series = len(set(zip(*map(index.get_level_values, levels), strict=True)))
    if n_series == len(X):
        return
    # A table with a series in each row may have two keys as well, such as trials.
    is_wide = X.ndim == 2 and X.shape[1] > len(X) / n_series and are_steps(X.columns)
    if is_wide and not times and (inner.name is not None or isinstance(inner[0], str)):
        return
    raise ValueError(
        f"This table seems to be indexed by (instance, time), so that its {len(X):,} "
        f"rows are the steps of {n_series:,} series. Pass [series for _, series in "
        f"X.groupby(level={levels if levels[1:] else levels[0]}, sort=False)], with "
        "the labels in that order. If each row is a whole series, pass "
        "X.reset_index(drop=True)."
    )
