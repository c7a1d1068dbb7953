"""The other columns of a table that holds the samples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._utils import limits
from .._utils.data_frames import Frame, is_frame
from .._utils.text import are_numerals
from .._utils.validation import are_missing, as_floats

_Floats = NDArray[np.float64]


class Covariate(NamedTuple):
    """A number, which is standardised; or a column of 0 and 1 for each category."""

    name: Any
    categories: dict[Any, float] | None = None  # with their frequencies
    center: float = 0
    spread: float = 1

    @classmethod
    def learn(cls, name: Any, items: list[Any], is_categorical: bool) -> Covariate:
        present = [item for item in items if isinstance(item, str)]
        if not (is_categorical or present):
            values = cls(name).encode(items)
            least = float(values.min())
            return cls(name, None, least, float(values.max()) - least or 1)
        _check_present(name, items)
        if not is_categorical and (len(present) < len(items) or are_numerals(present)):
            raise ValueError(
                f"The covariate {name!r} has numbers as text, or among text, such as "
                f"{present[0]!r}. Convert it to numbers, or to a categorical type."
            )
        categories = {own: n / len(items) for own, n in Counter(items).items()}
        if len(categories) > limits.CATEGORIES:
            raise ValueError(
                f"The covariate {name!r} has {len(categories):,} categories, and the "
                f"limit is {limits.CATEGORIES:,}. If it is an id, drop it."
            )
        return cls(name, categories)

    @property
    def names(self) -> list[str]:
        if self.categories is None:
            return [str(self.name)]
        return [f"{self.name}_{category}" for category in self.categories]

    def encode(self, items: list[Any]) -> _Floats:
        """A category that training did not have gets the mean of those that it had."""
        cells = _check_present(self.name, items)
        if self.categories is None:
            values = as_floats(f"The covariate {self.name!r}", cells)
            if np.isinf(values).any():
                row = int(np.isinf(values).argmax())
                raise ValueError(
                    f"Sample {row}: The covariate {self.name!r} is infinite."
                )
            return (values[:, None] - self.center) / self.spread
        are_text = {isinstance(category, str) for category in self.categories}
        for row, item in enumerate(items):
            if isinstance(item, str) not in are_text:
                first = next(iter(self.categories))
                raise ValueError(
                    f"Sample {row}: The covariate {self.name!r} is {item!r}, but in "
                    f"training it was like {first!r}. Give both the same type."
                )
        place = {category: j for j, category in enumerate(self.categories)}
        codes = np.array([place.get(item, -1) for item in items], np.intp)[:, None]
        frequencies = list(self.categories.values())
        return np.where(codes < 0, frequencies, codes == np.arange(len(place)))


def _check_present(name: Any, items: list[Any]) -> NDArray[np.object_]:
    cells = np.fromiter(items, object, len(items))
    if (is_missing := are_missing(cells)).any():
        raise ValueError(
            f"Sample {is_missing.argmax()}: The covariate {name!r} is missing (NaN). "
            "Fill in the missing values, or drop those rows or the column."
        )
    return cells


class Columns(NamedTuple):
    """The columns of `X`. If `sample` is None, `X` is no table, but the samples."""

    sample: Any
    covariates: Sequence[Covariate] = ()

    @classmethod
    def learn(cls, X: Any, column: Any) -> Columns:
        if column is None:
            return cls(None)
        table = _read_table(X, column)
        covariates = [
            Covariate.learn(name, table.items(j), table.is_categorical(j))
            for j, name in enumerate(table.names)
            if name != column
        ]
        return cls(column, covariates)

    def split(self, X: Any) -> tuple[Any, _Floats | None]:
        """The samples, and any covariates as rows of numbers."""
        if self.sample is None:
            return X, None
        cells = _read_table(X, self.sample).by_name()
        known = [self.sample, *(own.name for own in self.covariates)]
        if strays := [name for name in cells if name not in known]:
            raise ValueError(
                f"The table has the columns {strays}, which it did not have in fit. "
                "Drop them."
            )
        return cells[self.sample], self.encode(cells)

    def encode(self, cells: Mapping[Any, list[Any]]) -> _Floats | None:
        if missing := [own.name for own in self.covariates if own.name not in cells]:
            raise ValueError(f"The covariates {missing}, which fit had, are missing.")
        encoded = [own.encode(cells[own.name]) for own in self.covariates]
        return np.hstack(encoded) if encoded else None


def _read_table(X: Any, column: Any) -> Frame:
    if not is_frame(X):
        raise TypeError(
            f"With column={column!r}, X must be a table, such as a DataFrame, with the "
            f"samples in that column; got a {type(X).__name__}."
        )
    table = Frame.read(X)
    if column not in table.names:
        raise ValueError(
            f"column={column!r} is not in the table, whose columns are {table.names}."
        )
    if len(set(table.names)) < len(table.names):
        raise ValueError(
            f"The table's columns need different names; got {table.names}."
        )
    return table
