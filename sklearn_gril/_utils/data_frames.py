"""Data frames of any library, read through narwhals so that they cannot differ."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray

from .validation import are_missing, as_floats


def is_frame(value: Any) -> bool:
    is_plain = type(value) in (np.ndarray, list)  # narwhals takes long to rule it out
    return not is_plain and nw.dependencies.is_into_dataframe(value)


def is_column(value: Any) -> bool:
    return nw.dependencies.is_into_series(value)


def column_items(column: Any) -> list[Any]:
    return nw.from_native(column, series_only=True).to_list()


def take_rows(table: Any, rows: Any, columns: Any = slice(None)) -> Any:
    """Of an array or a table of any library, by position."""
    if isinstance(table, np.ndarray) or nw.dependencies.is_pandas_dataframe(table):
        return getattr(table, "iloc", table)[rows, columns]
    return nw.from_native(table, eager_only=True)[rows, columns].to_native()


def in_native_order(table: Any) -> Any:
    """pandas cannot pick rows whose bytes are swapped, as those from FITS files are."""
    if not nw.dependencies.is_pandas_dataframe(table):
        return table
    for j, dtype in enumerate(table.dtypes):
        if isinstance(dtype, np.dtype) and not dtype.isnative:
            table = table.copy(deep=False)
            table.isetitem(j, table.iloc[:, j].to_numpy(dtype.newbyteorder("=")))
    return table


class Frame(NamedTuple):
    names: list[Any]
    data: Any  # narwhals', in which only the positions of columns count

    @classmethod
    def read(cls, table: Any) -> "Frame":
        if nw.dependencies.is_pandas_dataframe(table):  # its labels may repeat
            names, table = list(table.columns), table.copy(deep=False)
            table.columns = [str(j) for j in range(len(names))]
            return cls(names, nw.from_native(in_native_order(table), eager_only=True))
        frame = nw.from_native(table, eager_only=True)
        return cls(frame.columns, frame)

    def array(self, position: int) -> NDArray[Any]:
        return self.data[:, position].to_numpy()

    def numbers(
        self, what: str, positions: Iterable[int] | None = None
    ) -> NDArray[np.float64]:
        """The columns as rows of floats. Each is read alone, or dates could slip in."""
        chosen = range(len(self.names)) if positions is None else positions
        return np.array(
            [as_floats(f"{what} {self.names[j]!r}", self.array(j)) for j in chosen]
        )

    def is_numeric(self, position: int) -> bool:
        return bool(self.data[:, position].dtype.is_numeric())

    def is_categorical(self, position: int) -> bool:
        return self.data[:, position].dtype in (nw.Categorical, nw.Enum)

    def present(
        self, position: int, keeps_nan: bool = False
    ) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The values that are not missing, and where they are."""
        column = self.data[:, position]
        is_present = ~column.is_null().to_numpy()
        values = column.drop_nulls().to_numpy()
        # To polars and pyarrow, NaN is a value like any other.
        if not keeps_nan and (values.dtype.kind == "f" or column.dtype == nw.Object):
            is_present[is_present] = is_kept = ~are_missing(values)
            values = values[is_kept]
        return values, is_present

    def items(self, position: int) -> list[Any]:
        return self.data[:, position].to_list()

    def by_name(self) -> dict[Any, list[Any]]:
        return {name: self.items(j) for j, name in enumerate(self.names)}


def translate_column_names(X: Any, characters: dict[int, int]) -> Any:
    """A table with those characters replaced in its names, or else `X` itself."""
    if not is_frame(X):
        return X
    texts = (name for name in Frame.read(X).names if isinstance(name, str))
    changed = {
        name: new for name in texts if (new := name.translate(characters)) != name
    }
    return nw.from_native(X).rename(changed).to_native() if changed else X
