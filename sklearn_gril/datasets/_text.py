"""Rows of numbers, read by NumPy or `csv`. What has two readings is an error."""

import csv
import io
import re
import textwrap

import numpy as np
from numpy.typing import NDArray

# What people and spreadsheets write, in lower case, where a number is missing.
_MISSING = {"missing", "n.a.", "n/a", "na", "nan", "nil", "none", "null", "unknown"}
# A spreadsheet's errors, such as #N/A and #DIV/0!, stand for values.
_COMMENT = re.compile(
    r"""(^[ \t"]*#(?!N/A\b|NV\b|[A-Z/0]+[!?])|(?<=[\d"'])[ \t]+#(?=[ a-z])).*""", re.M
)
_DECLARED = re.compile(r'^ *"?sep=([^\w\n."])"?[ \t,;]*$', re.I | re.M)
_FIRST_WORD = re.compile(r"""[\s,;"'(\[%*=_-]*([^\W\d_][^\s,;"']*)""")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[,.]\d{3}")
_ONE_NUMBER = r"[-+]?\d+(?:,\d+(?:[eE][-+]?\d+)?|(?:,\d{3})+(?:\.\d*)?)"
_BLANK = ' \t\xa0,;"\n'
_EMPTY = "a value is missing: a cell is empty"


class LineError(Exception):
    """Its arguments are the number of a line, and what is wrong there."""


class Text:
    """A file of numbers, perhaps below a heading. Ids never have decimals."""

    def __init__(self, text: str, are_ids: bool) -> None:
        text = _COMMENT.sub("", text) if "#" in text else text
        head = text[: _end_of_headings(text)]
        body = text[len(head) :].replace("\u2212", "-").replace("'", '"')
        if '"' in body:  # a spreadsheet may have taken each whole line for one cell
            unless = "" if are_ids else f'(?!{_ONE_NUMBER}"$)'
            body = re.sub(rf'(?m)^"{unless}([^"\n]*[,;\t][^"\n]*)"$', r"\1", body)
        body = textwrap.dedent(body) if "\t" in body else body
        declared = _DECLARED.search(head)
        self._delimiter = declared[1] if declared else _find_delimiter(body)
        self._head = _DECLARED.sub("", head)
        self._body = "\n" * head.count("\n") + body
        self._are_ids = are_ids
        if self._delimiter == "," and not (declared or are_ids or "." in body):
            self.refuse_commas(r"\d,\d+(?:[;\t]+ *$|,[ \t]+\S)|,[ \t]+[-+]?\d+,\d")

    def refuse_commas(self, pattern: str) -> None:
        if found := re.search(pattern, self._body, re.M):
            raise LineError(
                self._body.count("\n", 0, found.start()) + 1,
                f"{found[0]!r} is ambiguous: a comma may part two values or mark the "
                "decimals of one. Write decimal points, and a space after each comma "
                "between values",
            )

    def plain_numbers(self) -> NDArray[np.float64] | None:
        """The rows, quickly, if the file holds nothing but those and delimiters."""
        if self._head.strip() or not self._body.isascii() or not self._body.strip():
            return None
        delimiter = None if self._delimiter == " " else self._delimiter
        try:
            lines = io.StringIO(self._body)
            return np.loadtxt(lines, delimiter=delimiter, ndmin=2, comments=None)
        except ValueError:
            return None

    def rows(self) -> dict[int, list[float]]:
        """The values, by the number of their line."""
        cells = self._read(self._body, strict=True)
        _check_marks(cells, self._delimiter)
        rows = {n: [_number(cell, n) for cell in row] for n, row in cells.items()}
        self._check_headings(list(rows.values()))
        return rows

    def _read(self, text: str, strict: bool) -> dict[int, list[str]]:
        """Without blank lines, and without the empty cells that end a line."""
        rows, delimiter = {}, self._delimiter
        for number, line in enumerate(text.split("\n"), 1):
            line = line.rstrip(" \t\xa0;" + delimiter)
            try:
                (cells,) = csv.reader(
                    [line], delimiter=delimiter, skipinitialspace=True, strict=strict
                )
            except (csv.Error, ValueError) as error:
                raise LineError(number, f"check the quotes: {error}") from None
            if strict and line == '""':  # as pandas writes a NaN in a lone column
                raise LineError(number, _EMPTY)
            while cells and not cells[-1].strip(_BLANK):
                cells.pop()
            if cells:
                rows[number] = [cell.strip() for cell in cells]
        return rows

    def _check_headings(self, rows: list[list[float]]) -> None:
        """A heading must be no damaged row, and a header must fit the columns."""
        headings = self._read(self._head, strict=False)
        width = len(rows[0]) if rows else 0
        for line, names in headings.items():
            is_prose = self._delimiter == " " and len(names) - width not in (0, 1)
            has_numbers = any(map(_is_number, names)) and not is_prose
            if has_numbers or (not rows and len(headings) > 1):
                for name in names:
                    _number(name, line)
        if self._are_ids or not headings or not rows:
            return
        line, names = headings.popitem()
        counts = rows[1:] and {row[0] - i for i, row in enumerate(rows)} in ({0}, {1})
        if len(names) - (not names[0]) == width - 1 and (counts or not names[0]):
            raise LineError(
                line,
                "the first column has no name, so it may be a table's index. Save the "
                "file without that, as by index=False",
            )
        first = self._body.lstrip("\n").partition("\n")[0]
        if len(names) > width and first.rstrip(" ").endswith(self._delimiter):
            raise LineError(line, "the last column has a name, but its cells are empty")
        is_one_name = len(names) == 1 and " " not in names[0]
        if is_one_name and width == 2 and not re.search(r"[^\d,\n+-]", self._body):
            self.refuse_commas(r".+")


def _end_of_headings(text: str) -> int:
    end = 0
    for line in re.finditer(r".*\n?", text):
        word = _FIRST_WORD.match(line[0])
        if word and word[1].lower() not in _MISSING and not _is_number(word[1]):
            end = line.end()
        elif line[0].strip(_BLANK):
            break
        elif end:
            end = line.end()
    return end


def _find_delimiter(body: str) -> str:
    """Find the delimiter. csv.Sniffer would choose a decimal comma, or even a digit."""
    bare = re.sub(r'"[^"\n]*"', "0", body)
    if ";" in bare and re.search(r";[ \t]*[^\s;]", bare):
        return ";"
    if "\t" in bare and ("," not in bare or re.search(r"[^\s,] *\t[ \t]*[^\s,]", bare)):
        return "\t"
    return "," if "," in bare else " "


def _check_marks(rows: dict[int, list[str]], delimiter: str) -> None:
    """Refuse commas and points that could mark either decimals or thousands."""
    cells = [(line, cell) for line, row in rows.items() for cell in row]
    commas = [cell for _, cell in cells if "," in cell]
    is_settled = delimiter == ";" or not all(map(_THOUSANDS.fullmatch, commas))
    if not commas or (is_settled and not any("." in cell for _, cell in cells)):
        return
    for line, cell in cells:
        if _THOUSANDS.fullmatch(cell):
            raise LineError(
                line,
                f"{cell!r} is ambiguous: its mark may part thousands or decimals. "
                "Write decimal points, and no separator of thousands",
            )


def _number(cell: str, line: int) -> float:
    if not cell:
        raise LineError(line, _EMPTY)
    try:
        if cell.isascii() and "_" not in cell:  # which Python would accept
            return float(cell.replace(",", "."))
    except ValueError:
        pass
    raise LineError(
        line,
        f"{cell[:40]!r} is not a number. Part values in one way throughout, with no "
        "separator of thousands, and with words only above them",
    )


def _is_number(cell: str) -> bool:
    try:
        _number(cell, 0)
    except LineError:
        return False
    return True
