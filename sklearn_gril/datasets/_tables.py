"""Tables of numbers in text files, in the forms in which people save them."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

_TO_SPACES = str.maketrans(",;\"'\t\xa0\x1a\ufeff", " " * 8)
_EMPTY_FIELD = re.compile(r"(?:^|[,;]) *[,;][ ,;]*[^\s,;]", re.MULTILINE)


class Table:
    """A row of numbers for each line that is not blank. Errors name file and line."""

    def __init__(self, name: str, content: bytes) -> None:
        self.name = name
        text = _decode(content).replace("\r\n", "\n").replace("\r", "\n")
        text = text.replace("\u2212", "-")
        if ";" in text or re.search(r"\d,\d+\t|\t-?\d+,\d", text):
            text = re.sub(r"(?<=\d),(?=\d)", ".", text)  # decimal commas
        self._text = text.translate(_TO_SPACES)
        if gap := _EMPTY_FIELD.search(text):
            self._fail_at(text.count("\n", 0, gap.start()) + 1, "a value is missing")
        self.values = self._parse()

    def __len__(self) -> int:
        return len(self.values)

    def _parse(self) -> NDArray[np.float64]:
        if not self._text.strip():
            return np.empty((0, 1))
        try:
            return np.loadtxt(io.StringIO(self._text), ndmin=2, comments=None)
        except ValueError as error:
            self._find_bad_line()
            raise ValueError(f"{self.name}: {error}") from None

    def _lines(self) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(self._text.split("\n"), 1):
            if fields := line.split():
                yield number, fields

    def _find_bad_line(self) -> None:
        first, first_fields = next(self._lines())
        for number, fields in self._lines():
            for field in fields:
                if not _is_number(field):
                    self._fail_at(
                        number,
                        f"{field[:40]!r} is not a number; the file must hold only "
                        "numbers, with no header or comment",
                    )
            if len(fields) != len(first_fields):
                self._fail_at(
                    number,
                    f"{len(fields)} values, where line {first} has {len(first_fields)}",
                )

    def _fail_at(self, line: int, cause: str) -> NoReturn:
        raise ValueError(f"{self.name}, line {line}: {cause}.")

    def fail(self, row: Any, cause: str) -> NoReturn:
        """Raise for a row, or for the line after the last if there is no such row."""
        numbers = [number for number, _ in islice(self._lines(), int(row) + 1)]
        last = numbers[-1] if numbers else 0
        self._fail_at(last if row < len(numbers) else last + 1, cause)

    def require_rows(self, count: int, things: str) -> None:
        if len(self) == count:
            return
        cause = f"the file has {len(self):,} rows, but there are {count:,} {things}"
        if len(self) < count:
            for expected, (number, _) in enumerate(self._lines(), 1):
                if number != expected:
                    cause += f"; line {expected} is blank"
                    break
        self.fail(min(len(self), count), cause)

    def ids(self, n_columns: int, noun: str, largest: int) -> NDArray[np.int64]:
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
                f"ids are whole numbers from 1 to {largest:,}",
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


def _is_number(field: str) -> bool:
    try:
        float(field)
    except ValueError:
        return False
    return field.isascii() and "_" not in field  # NumPy is stricter than Python


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    return content.decode("utf-8-sig", errors="replace")
