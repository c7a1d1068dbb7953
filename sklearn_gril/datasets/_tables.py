"""A TU file as rows of numbers, with errors that name the file and the line."""

from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from .._utils.text import decode
from ._text import LineError, Text


class Table:
    """A row of numbers for each line that holds any."""

    def __init__(self, name: str, content: bytes, part: str) -> None:
        self.name = name
        self.histories: NDArray[np.object_] | None = None
        try:
            self._text = Text(decode(content), are_ids=part in ("A", "graph_indicator"))
            may_be_temporal = part in ("node_labels", "edge_labels")
            plain = self._text.plain_numbers()
            self.values = self._read_rows(may_be_temporal) if plain is None else plain
            if part.endswith("labels") and self.values.shape[1] == 1 and plain is None:
                self._text.refuse_commas(r'^"-?\d+,\d+"$')  # as likely two as one
        except LineError as error:
            self._fail_at(*error.args)

    def __len__(self) -> int:
        return len(self.values)

    def _read_rows(self, may_be_temporal: bool) -> NDArray[np.float64]:
        by_line = self._text.rows()
        lines, rows = list(by_line), list(by_line.values())
        if not rows:
            return np.empty((0, 1))
        uneven = next((i for i, row in enumerate(rows) if len(row) != len(rows[0])), 0)
        if not uneven:
            return np.array(rows)
        if not (may_be_temporal and all(map(_is_history, rows))):
            raise LineError(
                lines[uneven],
                f"{len(rows[uneven])} values, where line {lines[0]} has "
                f"{len(rows[0])}, so a cell is empty or spare",
            )
        self.histories = np.fromiter((np.reshape(row, (-1, 2)) for row in rows), object)
        return np.array([row[-1:] for row in rows])

    def _fail_at(self, line: int, cause: str) -> NoReturn:
        raise ValueError(f"{self.name}, line {line}: {cause}.") from None

    def fail(self, row: Any, cause: str) -> NoReturn:
        """Raise for a row, or for the line after the last if there is no such row."""
        lines = list(self._text.rows())
        self._fail_at(
            lines[row] if row < len(lines) else max(lines, default=0) + 1, cause
        )

    def require_rows(self, count: int, things: str) -> None:
        if len(self) == count:
            return
        cause = f"the file has {len(self):,} rows, but there are {count:,} {things}"
        if len(self) < count:
            lines = self._text.rows()
            gap = next((n for n, line in enumerate(lines, 1) if line != n), None)
            if gap is not None:
                cause += f"; line {gap} is blank, or a heading or comment"
        self.fail(min(len(self), count), cause)

    def ids(
        self, n_columns: int, noun: str, largest: int, source: str = ""
    ) -> NDArray[np.int64]:
        """The values, which count from 1 to `largest`, counted from 0."""
        if len(self) == 0:
            return np.empty((0, n_columns), dtype=np.int64)
        values = self.values
        if values.shape[1] != n_columns:
            self.fail(0, f"{values.shape[1]} values, where {n_columns} belong")
        valid = (values >= 1) & (values <= largest) & (values == np.floor(values))
        if not valid.all():
            self.fail(
                valid.argmin() // n_columns,
                f"the {noun} id {values.flat[valid.argmin()]:.15g} is out of range; "
                f"ids are whole numbers from 1 to {largest:,}{source}",
            )
        return values.astype(np.int64) - 1

    def labels(self) -> NDArray[Any]:
        """The values, as integers if they all are, and flat if there is one column."""
        values = self.values
        is_finite = np.isfinite(values).all(axis=1)
        if not is_finite.all():
            self.fail(is_finite.argmin(), "a label must be a finite number")
        is_whole = (values == np.floor(values)) & (np.abs(values) <= 2**53)
        return flat_if_single(values.astype(np.int64) if is_whole.all() else values)


def flat_if_single(values: NDArray[Any]) -> NDArray[Any]:
    return values[:, 0] if values.shape[1] == 1 else values


def _is_history(row: list[float]) -> bool:
    """Times and labels in turn, in order of time."""
    return len(row) % 2 == 0 and row[::2] == sorted(row[::2])
