"""Collections of samples that are not rows of numbers."""

import sys
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.base import TransformerMixin
from sklearn.utils import Tags

from .data_frames import Frame, column_items, is_column, is_frame, take_rows
from .lookalikes import refuse_foreign
from .state import StoredEstimator
from .validation import is_instance

_Class = TypeVar("_Class", bound=type)


def takes_sequences(tags: Tags) -> Tags:
    tags.input_tags.two_d_array = False
    tags.transformer_tags.preserves_dtype = []
    return tags


class SampleTransformer(TransformerMixin, StoredEstimator):
    """A transformer from samples that are not rows of numbers, to such rows."""

    def __sklearn_tags__(self) -> Tags:
        return takes_sequences(super().__sklearn_tags__())


def check_not_empty(samples: list[Any], estimator: str) -> list[Any]:
    if not samples:
        raise ValueError(f"{estimator} needs at least one sample to fit.")
    return samples


def as_samples(X: Any, noun: str, n_axes: int) -> list[Any]:
    """The samples of `X`. `np.array` would fuse those of equal size into a matrix.

    An array with only the `n_axes` of one sample is refused as being one.
    """
    if isinstance(X, list):
        return list(X)
    refuse_foreign(X)
    if is_instance(X, "torch_geometric.data", "Batch"):
        return list(X.to_data_list())
    if is_frame(X):
        return _rows_of(Frame.read(X), noun, n_axes)
    if is_column(X) and not _is_one_array(X, n_axes):
        return column_items(X)
    _refuse_keyed(X, noun)
    if isinstance(X, np.ndarray) and X.dtype == object and X.shape[1:] == (1,):
        return list(X[:, 0])
    if (
        sparse.issparse(X)
        or _is_one_array(X, n_axes)
        or is_instance(X, "networkx", "Graph")
        or is_instance(X, "torch_geometric.data", "Data", "HeteroData")
        or hasattr(type(X), "to_ase_atoms")
        or isinstance(X, str | set)
        or not _has_end(X)
    ):
        raise TypeError(
            f"Expected a sequence with one {noun} for each sample; got one "
            f"{type(X).__name__}. Wrap a single {noun} in a list: [X]."
        )
    if hasattr(X, "__iter__"):
        # `list` would ask for the length, which moves RDKit's suppliers to their end.
        return [sample for sample in X]
    # Python would index such an object until it fails, which it may never do.
    return [X[i] for i in range(len(X))]


def take_samples(X: Any, rows: NDArray[np.intp]) -> Any:
    """By position, from a container that has a length."""
    if is_frame(X):
        return take_rows(X, rows)
    _refuse_keyed(X, "sample")
    items = column_items(X) if is_column(X) else X
    return [items[i] for i in rows.tolist()]


def _has_end(X: Any) -> bool:
    return np.iterable(X) and (hasattr(X, "__iter__") or hasattr(X, "__len__"))


def _rows_of(table: Frame, noun: str, n_axes: int) -> list[Any]:
    if len(table.names) == 1:
        return table.items(0)
    if n_axes == 1:
        return list(table.numbers("The column").T)
    raise ValueError(
        f"Expected one column with one {noun} in each row; got a DataFrame with "
        f"{len(table.names)} columns. Select the column, or wrap a single {noun} in a "
        "list: [X]." + " Split a long table with group_clouds." * (noun == "cloud")
    )


def _refuse_keyed(X: Any, noun: str) -> None:
    """Refuse a dict or a groupby, whose keys the rows of the output would lose."""
    if isinstance(X, Mapping):
        conversion = "list(X.values())"
    elif type(X).__name__.endswith("GroupBy"):
        conversion = "[group for _, group in X]"
    else:
        return
    raise TypeError(
        f"Expected a sequence with one {noun} for each sample; got a "
        f"{type(X).__name__}. Pass {conversion}, with the labels in the same order."
    )


def _is_one_array(X: Any, n_axes: int) -> bool:
    is_column_of_objects = n_axes == 1 and getattr(X, "dtype", None) == np.object_
    return getattr(X, "ndim", None) == n_axes and not is_column_of_objects


def like_input(results: list[Any], X: Any, name: str) -> Any:
    """Keep a pandas index, by which scikit-learn aligns rows under pandas output."""
    if not is_instance(X, "pandas", "Series", "DataFrame"):
        return results
    return sys.modules["pandas"].Series(results, index=X.index, dtype=object, name=name)


def keeps_series_index(cls: _Class) -> _Class:
    """Give pandas output the index of a Series, which scikit-learn 1.6 drops."""
    for name in {"transform", "fit_transform"} & vars(cls).keys():
        setattr(cls, name, _with_series_index(getattr(cls, name)))
    return cls


def _with_series_index(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def indexed(self: Any, X: Any, *args: Any, **kwargs: Any) -> Any:
        rows = method(self, X, *args, **kwargs)
        if is_instance(X, "pandas", "Series") and is_instance(
            rows, "pandas", "DataFrame"
        ):
            rows.index = X.index
        return rows

    return indexed
