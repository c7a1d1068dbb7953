"""The columns of one cloud, whether it is an array, a table, an AnnData or atoms."""

from collections import Counter
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._input.schema import Schema, are_numbered
from .._kinds.stored import rule
from .._utils.data_frames import Frame, is_frame, take_rows
from .._utils.text import are_numerals
from .._utils.validation import are_missing, as_array, as_floats
from .annotated import Annotated, is_annotated
from .atoms import AtomTable, has_atoms
from .periodic import PeriodicCloud

_N_LISTED = 50


def as_types(value: Any) -> frozenset[Any]:
    """One type or several."""
    is_several = np.iterable(value) and not isinstance(value, str | bytes)
    return frozenset(value if is_several else [value])


@dataclass(frozen=True)
class TableRules:
    reads_names: bool = rule("names")  # or else any column of numbers is a coordinate
    reads_obsm_names: bool = rule("obsm")  # the same, for a table in `obsm`
    skips_nan: bool = rule("missing types")  # or else NaN is a type in polars


class Table:
    """`data` is what a user's function gets: their own table, or else a matrix."""

    def __init__(
        self, sample: Any, schema: Schema = Schema(), rules: TableRules = TableRules()
    ) -> None:
        self.schema, self.rules = schema, rules
        self.empty: list[int] = []  # columns that could be coordinates, had they values
        self.is_periodic, self.cell = isinstance(sample, PeriodicCloud), None
        if self.is_periodic:
            sample, self.cell = sample.points, sample.cell
        self.annotated = Annotated(sample) if is_annotated(sample) else None
        self.atoms = AtomTable.read(sample) if has_atoms(sample) else None
        self._frame: Any = self.annotated or self.atoms
        if is_frame(sample):
            self._frame = Frame.read(sample)
        if self.atoms and self.atoms.cell is not None and not self.is_periodic:
            self.is_periodic, self.cell = True, self.atoms.cell
        self._data = sample if self._frame else _as_matrix(sample)
        self.names = self._frame.names if self._frame else []
        self.n_rows = len(self._frame.data if self._frame else self.data)
        self._present_by_column: dict[int, tuple[NDArray[Any], NDArray[np.bool_]]] = {}
        self._types_by_column: dict[int, tuple[NDArray[Any], NDArray[np.bool_]]] = {}
        self._found: dict[Any, int] = {}
        self.n_columns = len(self.names) if self._frame else self.data.shape[-1]

    @property
    def data(self) -> Any:
        return self._data

    def find(self, key: Any) -> int:
        """The index of a column, from its label or from its position in `fit`."""
        if key not in self._found:  # there may be thousands of genes to search
            self._found[key] = self._find(key)
        return self._found[key]

    def _find(self, key: Any) -> int:
        known = self.schema.names
        if key not in self.names and _is_position(key, len(known)):
            are_named = not (are_numbered(self.names) or are_numbered(known))
            name = known[key]
            is_single = name is not None and known.count(name) == 1
            key = name if is_single and (are_named or name in self.names) else key
        if self.names.count(key) == 1:
            return self.names.index(key)
        if _is_position(key, self.n_columns):
            return int(key) % self.n_columns
        if key in self.names:
            raise ValueError(
                f"The cloud has no single column {key!r}, but several of that name"
                f"{' in obs and the genes' * bool(self.annotated)}. Rename all but one."
            )
        listed = (self.names or list(range(self.n_columns)))[:_N_LISTED]
        raise ValueError(
            f"The cloud has no single column {key!r}. Those that exist: {listed}"
            f"{' and more' * (self.n_columns > len(listed))}."
        )

    def label(self, column: int) -> Any:
        return self.names[column] if self.names else column

    def numbers(self, what: str, columns: list[int]) -> NDArray[np.float64]:
        if self._frame is None:
            return as_floats(what, self.data.take(columns, axis=1))
        return np.ascontiguousarray(self._frame.numbers(what, columns).T)

    def content(self, column: int) -> str:
        """One of "text", "numerals", "nothing" and "numbers".

        Numerals are text that looks like numbers. Any mixture counts as numbers, and
        is an error when it is read.
        """
        if self._frame is None and self.data.dtype.kind != "O":
            return "numbers"
        values = self._present(column)[0]
        if len(values) == 0:
            return "nothing"
        if not all(isinstance(value, str) for value in values):
            return "numbers"
        if self._frame is not None and self._frame.is_categorical(column):
            return "text"
        return "numerals" if are_numerals(values) else "text"

    def first_type(self, column: int) -> Any:
        """The type of the first row that has one, or None."""
        values = self._present(column)[0]
        return values[0] if len(values) else None

    def is_of_type(
        self, column: int, types: Any, is_inverted: bool = False
    ) -> NDArray[np.bool_]:
        """Which rows have one of these types; or, if inverted, have another type."""
        wanted = as_types(types)
        values, is_present = self._present(column)
        is_present[is_present] = [(v in wanted) != is_inverted for v in values.tolist()]
        return is_present

    def count_types(self, column: int) -> Counter[Any]:
        return Counter(self._present(column)[0].tolist())

    def types_by_row(self, column: int) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """With None for a row that has none; and which rows have one."""
        if column not in self._types_by_column:
            values, is_present = self._present(column)
            by_row = np.full(self.n_rows, None, dtype=object)
            by_row[is_present] = values
            self._types_by_column[column] = by_row, is_present
        return self._types_by_column[column]

    def _present(self, column: int) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The values that are not missing, and where they are."""
        if column in self._present_by_column:
            values, is_present = self._present_by_column[column]
        elif self._frame is None:
            is_present = ~are_missing(self.data[:, column])
            values = self.data[is_present, column]
        else:
            values, is_present = self._frame.present(column, not self.rules.skips_nan)
        self._present_by_column[column] = values, is_present
        return values, is_present.copy()


class SomeRows(Table):
    """Some rows of a table, whose columns are read only once for all such subsets."""

    def __init__(self, whole: Table, rows: NDArray[np.int64]) -> None:
        vars(self).update(vars(whole))
        self._whole, self._rows, self.n_rows = whole, rows, len(rows)

    @property
    def data(self) -> Any:
        if self.annotated:
            return self.annotated.by_rows[self._rows]
        return take_rows(self._data, self._rows)

    def numbers(self, what: str, columns: list[int]) -> NDArray[np.float64]:
        return self._whole.numbers(what, columns)[self._rows]

    def _present(self, column: int) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        by_row, is_present = self._whole.types_by_row(column)
        is_present = is_present[self._rows]
        return by_row[self._rows[is_present]], is_present


def is_periodic(sample: Any) -> bool:
    return isinstance(sample, PeriodicCloud) or (
        has_atoms(sample) and Table(sample).is_periodic
    )


def _is_position(key: Any, n_columns: int) -> bool:
    return isinstance(key, Integral) and -n_columns <= int(key) < n_columns


def _as_matrix(sample: Any) -> NDArray[Any]:
    if sparse.issparse(sample):
        raise TypeError("The cloud is a sparse matrix. Pass its toarray().")
    try:
        table = as_array(sample)
    except ValueError as error:
        if "inhomogeneous" not in str(error):
            raise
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
