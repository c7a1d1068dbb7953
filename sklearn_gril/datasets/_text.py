"""Numbers in a text file, as people and spreadsheets save them.

The dialect is decided once for the whole file, and what could be read in two ways
is an error.
"""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from .._utils.validation import MISSING_WORDS

# A whole line, or the rest of one after a space. A spreadsheet's errors, such as #N/A
# and #DIV/0!, stand for values.
_COMMENT = re.compile(
    r"""(^[ \t"]*#(?!N/A\b|NV\b|[A-Z/0]+[!?])|(?<=[\d"'])[ \t]+#(?=[ a-z])).*""", re.M
)
_DECLARED = re.compile(r'\A\s*"?sep=(.)"?[ \t,;]*$', re.IGNORECASE | re.MULTILINE)
_FIRST_WORD = re.compile(r"""[\s,;"'(\[%*=_-]*([^\W\d_][^\s,;"']*)""")
_SPELLINGS = {"\r\n": "\n", "\r": "\n", "\u2212": "-", "\ufeff": "", "\x1a": ""}
_NOTHING = " \t\xa0,;\"'"
_SINGLE_QUOTED = re.compile(r"""(?<![^\s,;])'([^'"\n]*)'(?![^\s,;])""")
_QUOTED_LINE = re.compile(r'^"([^"\n]*[,;\t][^"\n]*)"$', re.MULTILINE)
_ONE_NUMBER = re.compile(r"[-+]?\d+(,\d+([eE][-+]?\d+)?|(,\d{3})+(\.\d*)?)")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[,.]\d{3}")

_Cells = tuple[int, list[str]]  # a line's number, and its cells


class LineError(Exception):
    """Its arguments are the number of a line, and what is wrong there."""


class Text:
    """`are_ids` says that the values are whole, and that their count is checked."""

    def __init__(self, content: bytes, are_ids: bool) -> None:
        self._are_ids = are_ids
        is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = content.decode("utf-16" if is_utf16 else "utf-8", errors="replace")
        for written, meant in _SPELLINGS.items():
            text = text.replace(written, meant)
        declared = _DECLARED.match(text)
        if declared:
            text = "\n" * declared[0].count("\n") + text[declared.end() :]
        if "#" in text:
            text = _COMMENT.sub("", text)
        if "'" in text:
            text = _SINGLE_QUOTED.sub(r'"\1"', text)
        if '"' in text:  # a spreadsheet took each whole line for one cell
            text = _QUOTED_LINE.sub(self._unquote, text)
        self._headings, self._body = _split_headings(text)
        self._delimiter = declared[1] if declared else self._find_delimiter()

    def _unquote(self, line: re.Match[str]) -> str:
        return (
            line[0] if _ONE_NUMBER.fullmatch(line[1]) and not self._are_ids else line[1]
        )

    def _find_delimiter(self) -> str:
        unquoted = re.sub(r'"[^"\n]*"', "0", self._body)

        def find(pattern: str) -> re.Match[str] | None:
            return re.search(pattern, unquoted, re.MULTILINE)

        if ";" in unquoted and find(r";[; \t]*[^\s;]"):
            return ";"
        if "\t" in unquoted and find(r"[^\s,] *\t[ \t]*[^\s,]"):
            return "\t"
        if "," not in unquoted:  # each line may have its one value in another column
            return (
                "\t" if "\t" in unquoted and find(r"^\t+\S") and find(r"\S\t$") else " "
            )
        if self._are_ids:
            return ","
        doubt = find(r"\d,\d+[;\t]+ *$")
        if "." not in unquoted:
            doubt = doubt or find(r"\d,\d+,[ \t]+\S|,[ \t]+[-+]?\d+,\d")
        if doubt:
            raise _two_readings(unquoted.count("\n", 0, doubt.start()) + 1, doubt[0])
        return ","

    def quoted_comma(self) -> LineError | None:
        """Among labels, a line such as "1,2" is as likely to be two as one."""
        found = re.search(r'^"-?\d+,\d+"$', self._body, re.MULTILINE)
        if found is None:
            return None
        return _two_readings(self._body.count("\n", 0, found.start()) + 1, found[0])

    def plain_numbers(self) -> NDArray[np.float64] | None:
        """The rows, quickly, if the file holds nothing but those and delimiters."""
        if self._headings or not self._body.isascii() or not self._body.strip():
            return None
        delimiter = None if self._delimiter == " " else self._delimiter
        try:
            lines = io.StringIO(self._body)
            return np.loadtxt(lines, delimiter=delimiter, ndmin=2, comments=None)
        except (TypeError, ValueError):
            return None

    def rows(self) -> tuple[list[int], list[list[float]]]:
        """The numbers of the lines that hold values, and those values."""
        lines = list(self._read(enumerate(self._body.split("\n"), 1)))
        if self._delimiter == "\t":  # indented alike, or a first column of nothing
            while lines and not any(cells[0] for _, cells in lines):
                lines = [(number, cells[1:]) for number, cells in lines]
        width = max((len(cells) for _, cells in lines), default=0)
        headings = list(self._read(self._headings))
        self._check_are_no_rows(headings, width)
        has_commas = self._has_decimal_commas(lines)
        rows = [
            [_read_number(c, number, has_commas) for c in cells]
            for number, cells in lines
        ]
        if headings and rows and not self._are_ids:
            self._check_header(headings[-1], lines[0], rows)
        return [number for number, _ in lines], rows

    def _read(self, lines: Iterable[tuple[int, str]]) -> Iterator[_Cells]:
        """Without blank lines, and without the empty cells that end a line."""
        for number, line in lines:
            if not line.strip(_NOTHING):
                continue
            if self._delimiter == " ":
                line = line.replace("\t", " ").strip()
            try:
                (cells,) = csv.reader(
                    [line.rstrip(" \t\xa0;" + self._delimiter)],
                    delimiter=self._delimiter,
                    skipinitialspace=True,
                )
            except (csv.Error, ValueError) as error:
                raise LineError(number, str(error)) from None
            if line.count('"') % 2:
                raise LineError(number, "a quote is not closed")
            cells = [cell.strip().removeprefix("'") for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield number, cells

    def _check_are_no_rows(self, headings: list[_Cells], width: int) -> None:
        """A heading must not pass for a row with something missing."""
        for number, cells in headings:
            is_prose = self._delimiter == " " and len(cells) != width
            has_numbers = any(_number(cell) is not None for cell in cells)
            if (has_numbers and not is_prose) or (width == 0 and len(headings) > 1):
                word = next((cell for cell in cells if _number(cell) is None), "")
                raise LineError(number, _why_no_number(word))

    def _check_header(
        self, header: _Cells, first: _Cells, rows: list[list[float]]
    ) -> None:
        """A header that names other columns than we found shows that we misread."""
        number, names = header
        width, leading = len(first[1]), [row[0] for row in rows]
        counts_rows = rows[1:] and leading in (
            list(range(len(rows))),
            list(range(1, len(rows) + 1)),
        )
        n_names = len(names) - (not names[0])
        if n_names == width - 1 and (counts_rows or not names[0]):
            raise LineError(
                number,
                "the first column has no name, so it may be a table's index. Save the "
                "file without that, as by index=False",
            )
        line = self._body.split("\n", first[0])[first[0] - 1]
        if n_names > width and line.rstrip(" ").endswith(self._delimiter):
            raise LineError(first[0], _why_no_number(""))
        is_one_name = len(names) == 1 and " " not in names[0]
        if is_one_name and width == 2 and not re.search(r"[^\d,\n+-]", self._body):
            raise _two_readings(first[0], line)

    def _has_decimal_commas(self, lines: list[_Cells]) -> bool:
        """Beside the other mark, one that could group thousands might do either."""
        commas, points = (
            [
                (number, cell)
                for number, cells in lines
                for cell in cells
                if mark in cell
            ]
            for mark in ",."
        )
        if not commas:
            return False
        doubtful = [
            found for found in commas + points if _THOUSANDS.fullmatch(found[1])
        ]
        # Where semicolons part the cells, a lone comma is the decimal mark.
        is_settled = self._delimiter == ";" or len(doubtful) < len(commas)
        if doubtful and (points or not is_settled):
            number, cell = min(doubtful)
            raise LineError(
                number,
                f"{cell!r} is ambiguous: its mark may part thousands or decimals. "
                "Write decimal points, and no separator of thousands",
            )
        return True


def _two_readings(line: int, text: str) -> LineError:
    return LineError(
        line,
        f"{text!r} is ambiguous: a comma may part two values or mark the decimals of "
        "one. Write decimal points, and a space after each comma between values",
    )


def _split_headings(text: str) -> tuple[list[tuple[int, str]], str]:
    """The lines of words above the first number; and the text with them blanked."""
    headings, start = [], 0
    for number, found in enumerate(re.finditer(r".*\n?", text), 1):
        line = found[0].rstrip("\n")
        word = _FIRST_WORD.match(line)
        if word and word[1].lower() not in MISSING_WORDS and _number(word[1]) is None:
            headings.append((number, line))
            start = found.end()
        elif line.strip(_NOTHING):
            break
    return headings, "\n" * text.count("\n", 0, start) + text[start:]


def _number(cell: str) -> float | None:
    if not cell.isascii() or "_" in cell:  # which Python would accept
        return None
    try:
        return float(cell)
    except ValueError:
        return None


def _read_number(cell: str, line: int, has_decimal_commas: bool) -> float:
    value = _number(cell.replace(",", ".") if has_decimal_commas else cell)
    if value is None:
        raise LineError(line, _why_no_number(cell))
    return value


def _why_no_number(cell: str) -> str:
    if not cell:
        return "a value is missing: a cell is empty"
    if re.fullmatch(r"[-+]?\d[\d.,]*([\s',.\u2019]+\d[\d.,]*)+", cell):
        return (
            f"{cell[:40]!r} is not a number. Part values in one way throughout, and "
            "write no separator of thousands"
        )
    return f"{cell[:40]!r} is not a number; words may stand only above the numbers"
