"""From one long table to a cloud for each sample."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._utils.data_frames import Frame, in_native_order, is_frame
from .._utils.flat_arrays import group_indices
from .._utils.validation import import_extra
from .annotated import Annotated, is_annotated


def group_clouds(table: Any, by: Hashable | list[Hashable]) -> Any:
    """Split one long table of points into a point cloud for each sample.

    Read more in the :doc:`User Guide </tissue>`.

    Parameters
    ----------
    table : DataFrame or AnnData
        A pandas or polars table with a row for each point, or an AnnData, which is
        split by the columns of its ``obs``.
    by : column name, or list of them
        The column that says which sample a point belongs to, such as an image's name.
        It must have no missing values.

    Returns
    -------
    pandas.Series
        One table for each sample, in order of first appearance. The values of `by` are
        the index, so ``labels.loc[clouds.index]`` puts labels in the same order. The
        tables no longer have the columns `by`. For an AnnData, the items are views that
        keep all its columns.

    Examples
    --------
    >>> import pandas as pd
    >>> from sklearn_gril import group_clouds
    >>> cells = pd.DataFrame({"image": ["b", "a", "b"], "u": [0, 1, 2]})
    >>> group_clouds(cells, "image").map(len).to_dict()
    {'b': 2, 'a': 1}
    """
    pandas = import_extra("pandas", "", "group_clouds")
    annotated = Annotated(table).by_rows if is_annotated(table) else None
    table = table if annotated is None else annotated.obs
    if not is_frame(table):
        raise TypeError(
            f"table must be a DataFrame or an AnnData; got {type(table).__name__}."
        )
    table = in_native_order(table)
    frame = Frame.read(table)
    names = by if isinstance(by, list) else [by]
    if not names or any(frame.names.count(name) != 1 for name in names):
        raise ValueError(
            f"by must name single columns; got {by!r}. Those that exist: {frame.names}."
        )
    columns = [frame.names.index(name) for name in names]
    keys = pandas.MultiIndex.from_arrays([frame.items(j) for j in columns], names=names)
    for name, codes in zip(names, keys.codes, strict=True):
        if codes.min(initial=0) < 0:
            raise ValueError(
                f"Row {codes.argmin()} has no value in the column {name!r}, so it "
                "belongs to no sample. Fill it in, or drop the row."
            )

    samples = keys.unique()
    others = [j for j in range(len(frame.names)) if j not in columns]
    by_position = getattr(table, "iloc", table)
    clouds = np.empty(len(samples), dtype=object)
    rows = group_indices(samples.get_indexer(keys), len(samples))
    for i in range(len(samples)):
        clouds[i] = (
            by_position[rows[i], others] if annotated is None else annotated[rows[i]]
        )
    index = samples if len(names) > 1 else samples.get_level_values(0)
    if annotated is None:
        return pandas.Series(clouds, index=index, name="cloud")
    from .annotated_series import AnnotatedSeries

    return AnnotatedSeries(clouds, index=index, name="cloud")
