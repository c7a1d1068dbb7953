"""The values of a sample that is too large to hold for all functions at once."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils.batches import naming_sample

_Floats = NDArray[np.float64]


class LazyTable:
    """It stands for `Measured.values`, and computes a column whenever that is read."""

    sample = 0  # its index, for errors

    def __init__(
        self, column: Callable[[int], _Floats], n_rows: int, n_columns: int
    ) -> None:
        self.column, self.n_rows, self.n_columns = column, n_rows, n_columns

    def __len__(self) -> int:
        return self.n_rows

    def __getitem__(self, place: tuple[slice, int]) -> _Floats:
        rows, column = place
        with naming_sample(self.sample):
            return self.column(column)[rows]

    @property
    def T(self) -> Iterator[_Floats]:
        return (self[:, column] for column in range(self.n_columns))

    def __array__(self, *_: Any, **__: Any) -> _Floats:
        return np.column_stack(list(self.T))
