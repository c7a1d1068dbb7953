"""What both file formats are made of: lines of numbers, and cells on them."""

import math
import re
from array import array
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils import limits

_MOST_COMMENTS = 1000


class Lines:
    """The lines that hold more than a comment. Errors name the one last taken."""

    def __init__(self, content: str) -> None:
        self.comments: list[str] = []  # the first few of those read so far
        self.first_padded = 0  # the first line that ends in a space after its data
        self._rest = self._strip(content)
        self._next = next(self._rest, None)
        self.number = 1

    def _strip(self, content: str) -> Iterator[tuple[int, str]]:
        # One at a time: a list of the lines would take several times the file's size.
        for number, line in enumerate(re.finditer(r".*\n?", content), 1):
            data, _, comment = line[0].partition("#")
            if comment and len(self.comments) < _MOST_COMMENTS:
                self.comments.append(" ".join(comment.split()))
            if text := data.strip():
                if not self.first_padded and data.endswith(" \n"):
                    self.first_padded = number
                yield number, text

    def peek(self) -> str:
        """The next line, or at the end an empty one."""
        return self._next[1] if self._next else ""

    def take(self, what: str) -> str:
        if self._next is None:
            raise self.error(f"The file ends here, without {what}.")
        self.number, text = self._next
        self._next = next(self._rest, None)
        return text

    def __iter__(self) -> Iterator[str]:
        while self._next:
            yield self.take("")

    def error(self, message: str) -> ValueError:
        return ValueError(f"line {self.number}: {message}")

    def counts(self, words: list[str], what: str) -> list[int]:
        """Whole numbers from 0 on, in plain digits."""
        for word in words:
            if not (word.isascii() and word.isdigit() and len(word) < 20) or (
                len(word) == 19 and int(word) >= 2**63
            ):
                raise self.error(
                    f"Expected {what}, in whole numbers from 0 to 2**63 - 1; got "
                    f"{word[:40]!r}."
                )
        return list(map(int, words))

    def coordinate(self, word: str) -> float:
        try:
            value = float(word) if word.isascii() and "_" not in word else math.nan
        except ValueError:
            value = math.nan
        if not math.isfinite(value) and (
            math.isnan(value) or "inf" not in word.lower()
        ):
            raise self.error(
                f"Expected a coordinate, such as 0.5 or 1e-3; got {word[:40]!r}."
            )
        return value


class CellLines:
    """The cells read so far, each with its grades and a list of indices."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._coordinates = array("d")
        self._numbers, self._n_grades = array("q"), array("q")
        self._sizes, self._indices = array("q"), array("q")

    def __len__(self) -> int:
        return len(self._numbers)

    def add(self, words: list[str], indices: list[int]) -> None:
        """Add the cell on the line last taken. `words` are its grades."""
        lines = self._lines
        self._coordinates.extend(map(lines.coordinate, words))
        if not words or len(words) % 2:
            raise lines.error(
                f"Expected an x and a y for each grade; got {len(words)} numbers."
            )
        if len(self._coordinates) > 2 * limits.FILE_CELLS:
            raise lines.error(f"A file may hold up to {limits.FILE_CELLS:,} grades.")
        self._numbers.append(lines.number)
        self._n_grades.append(len(words) // 2)
        self._sizes.append(len(indices))
        self._indices.extend(indices)

    def integers(self) -> tuple[NDArray[np.int64], ...]:
        """Each cell's number of grades, and of indices; and all those indices."""
        columns = self._n_grades, self._sizes, self._indices
        return tuple(np.array(column, dtype=np.int64) for column in columns)

    def grades(self, is_reversed: tuple[bool, bool]) -> NDArray[np.float64]:
        """The grades, with reversed axes negated. inf stays, as it means "never"."""
        given = np.reshape(self._coordinates, (-1, 2))
        return np.where(np.array(is_reversed) & (given < np.inf), -given, given)

    def name(self, index: Any) -> str:
        if index >= len(self):
            return f"Cell {index - len(self)} of the last block"
        return f"Cell on line {self._numbers[index]}"


def spell(numbers: NDArray[Any]) -> str:
    """The numbers as text, in the fewest digits that read back exactly."""
    return " ".join(map(repr, numbers.ravel().tolist()))
