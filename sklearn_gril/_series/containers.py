"""The series in a table, as pandas, polars, aeon and sktime hold them."""

from typing import Any, NamedTuple

import numpy as np

from .steps import are_steps, is_time


class Channels(NamedTuple):
    """One row of a nested table, in which each cell holds a channel."""

    names: list[Any]
    cells: tuple[Any, ...]


def is_channel(cell: Any) -> bool:
    return np.iterable(cell) and not isinstance(cell, str | bytes)


def refuse_long(X: Any) -> None:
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
