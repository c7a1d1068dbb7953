"""From one long table to a cloud for each sample."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils.data_frames import Frame, in_native_order, is_frame, take_rows
from .._utils.flat_arrays import group_indices
from .._utils.validation import import_extra
from .annotated import Annotated, is_annotated


def group_clouds(table: Any, by: Hashable | list[Hashable]) -> Any:
    """Split one long table of points into a point cloud for each sample.

    Read more in the :doc:`User Guide </tissue>`.

    Parameters
    ----------
    table : DataFrame or AnnData
        A pandas, polars or pyarrow table with a row for each point, or an AnnData,
        which is split by the columns of its ``obs``.
    by : column name, or list of them
        The column that says which sample a point belongs to, such as an image's name.
        It must have no missing values.

    Returns
    -------
    pandas.Series
        One table for each sample, in order of first appearance. The values of `by` are
        the index, so ``labels.loc[clouds.index]`` puts labels in the same order. The
        tables no longer have the columns `by`. For an AnnData, the items are copies
        that keep all its columns, or views if it is backed by a file.

    Examples
    --------
    >>> import pandas as pd
    >>> from sklearn_gril import group_clouds
    >>> cells = pd.DataFrame({"image": ["b", "a", "b"], "u": [0, 1, 2]})
    >>> group_clouds(cells, "image").map(len).to_dict()
    {'b': 2, 'a': 1}
    """
    pandas = import_extra("pandas", "", "group_clouds")
    annotated = Annotated(table) if is_annotated(table) else None
    table = in_native_order(table if annotated is None else table.obs)
    columns, samples, codes = find_groups(table, by)
    others = [j for j in range(table.shape[1]) if j not in columns]
    if not annotated:  # once, since pandas would copy whole columns for each sample
        table = take_rows(table, slice(None), others)
    clouds = np.empty(len(samples), dtype=object)
    for i, rows in enumerate(group_indices(codes, len(samples))):
        clouds[i] = annotated.part(rows) if annotated else take_rows(table, rows)
    index = pandas.MultiIndex.from_tuples(samples, names=_as_list(by))
    index = index if len(columns) > 1 else index.get_level_values(0)
    if annotated is None:
        return pandas.Series(clouds, index=index, name="cloud")
    from .annotated_series import AnnotatedSeries

    return AnnotatedSeries(clouds, index=index, name="cloud")


def find_groups(table: Any, by: Any) -> tuple[list[int], list[Any], NDArray[np.int64]]:
    """The columns `by`, their different rows, and which of those each row is."""
    if not is_frame(table):
        raise TypeError(
            f"by needs a DataFrame or an AnnData; got {type(table).__name__}. Of a "
            "lazy table, pass its collect() or compute()."
        )
    frame, names = Frame.read(table), _as_list(by)
    if not names or not all(
        isinstance(name, Hashable) and frame.names.count(name) == 1 for name in names
    ):
        raise ValueError(
            f"by must name single columns; got {by!r}. Those that exist: {frame.names}."
        )
    columns = [frame.names.index(name) for name in names]
    for name, j in zip(names, columns, strict=True):
        if not (is_present := frame.present(j)[1]).all():
            raise ValueError(
                f"Row {is_present.argmin()} has no value in the column {name!r}, so it "
                "belongs to no sample. Fill it in, or drop the row."
            )
    code_of: dict[Any, int] = {}
    keys = zip(*map(frame.items, columns), strict=True)
    codes = [code_of.setdefault(key, len(code_of)) for key in keys]
    return columns, list(code_of), np.array(codes, dtype=np.int64)


def _as_list(by: Any) -> list[Any]:
    return by if isinstance(by, list) else [by]
