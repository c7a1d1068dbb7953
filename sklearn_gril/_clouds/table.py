"""The columns of one cloud, whether it is an array or a data frame."""

import re
import warnings
from collections import Counter
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._utils.data_frames import Frame, is_frame
from .._utils.validation import MISSING_WORDS, are_missing, as_array, as_floats

_NUMERAL = re.compile(r"\s*[-+]?[\d.,]*\d\.?([eE][-+]?\d+)?\s*")
_N_INSPECTED = 50


def as_types(value: Any) -> frozenset[Any]:
    """One type or several."""
    is_several = np.iterable(value) and not isinstance(value, str | bytes)
    return frozenset(value if is_several else [value])


class Table:
    """`data` is what a user's function gets: their frame, or else a matrix."""

    def __init__(self, sample: Any) -> None:
        self._frame = Frame.read(sample) if is_frame(sample) else None
        self.data = sample if self._frame else _as_matrix(sample)
        self.names = self._frame.names if self._frame else []
        self.n_rows = len(self._frame.data if self._frame else self.data)
        self.n_columns = len(self.names) if self._frame else self.data.shape[-1]

    def find(self, key: Any) -> int:
        """A DataFrame's label, or else a position."""
        if self.names.count(key) == 1:
            return self.names.index(key)
        if isinstance(key, Integral) and -self.n_columns <= int(key) < self.n_columns:
            return int(key) % self.n_columns
        raise ValueError(
            f"The cloud has no single column {key!r}. Those that exist: "
            f"{self.names or list(range(self.n_columns))}."
        )

    def numbers(self, what: str, columns: list[int]) -> NDArray[np.float64]:
        if self._frame is None:
            return as_floats(what, self.data[:, columns])
        return np.ascontiguousarray(self._frame.numbers(what, columns).T)

    def numeric_columns(self, candidates: list[int]) -> list[int]:
        """All but those of pure text. A mixture stays, and is an error when read."""
        if self._frame is None and self.data.dtype.kind != "O":
            return candidates
        return [j for j in candidates if not self._is_text(j)]

    def is_of_type(self, column: int, types: Any) -> NDArray[np.bool_]:
        wanted = as_types(types)
        values, is_present = self._present(column)
        is_present[is_present] = [value in wanted for value in values.tolist()]
        return is_present

    def types(self, column: int) -> set[Any]:
        return set(self._present(column)[0].tolist())

    def count_types(self, column: int) -> Counter[Any]:
        return Counter(self._present(column)[0].tolist())

    def type_numbers(self, column: int, types: list[Any]) -> NDArray[np.intp]:
        """Each row's place in `types`: past them for another type, and -1 for none."""
        place = {value: i for i, value in enumerate(types)}
        values, is_present = self._present(column)
        numbers = np.full(self.n_rows, -1)
        numbers[is_present] = [place.get(v, len(types)) for v in values.tolist()]
        return numbers

    def _present(self, column: int) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The values that are not missing, and where they are."""
        if self._frame is not None:
            return self._frame.present(column)
        values = self.data[:, column]
        is_present = ~are_missing(values)
        return values[is_present], is_present

    def _is_text(self, column: int) -> bool:
        if self._frame is not None and self._frame.is_numeric(column):
            return False
        values = self._present(column)[0].tolist()
        if not values or not all(isinstance(value, str) for value in values):
            return False
        spread = values[:: len(values) // _N_INSPECTED + 1]
        spread = [text for text in spread if text.strip().lower() not in MISSING_WORDS]
        if 2 * sum(bool(_NUMERAL.fullmatch(text)) for text in spread) > len(spread):
            name = self.names[column] if self.names else column
            warnings.warn(
                f"The column {name!r} is text, so it is no coordinate, but it looks "
                "like numbers. Convert it, or name the columns with coordinates.",
                UserWarning,
                stacklevel=2,
            )
        return True


def _as_matrix(sample: Any) -> NDArray[Any]:
    if np.ma.is_masked(sample):
        raise ValueError("The cloud has masked entries; fill or drop them.")
    if sparse.issparse(sample):
        raise TypeError("The cloud is a sparse matrix. Pass its toarray().")
    try:
        table = as_array(sample)
    except ValueError:
        raise ValueError(
            "The cloud's points differ in their number of columns."
        ) from None
    if table.ndim != 2 and table.shape != (0,):
        raise ValueError(
            f"A cloud must have the shape (n_points, n_columns); got {table.shape}. "
            "Wrap a single cloud in a list: [X]."
        )
    if table.dtype.kind == "U" and not isinstance(sample, np.ndarray):
        return np.array(sample, dtype=object)  # or its numbers would be text too
    return table
