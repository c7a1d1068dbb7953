"""RIVET's two data types that are bifiltrations, under either of its headers."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from .._complex.bifiltration import Bifiltration
from .._complex.simplicial import ungraded_complex
from .._utils.flat_arrays import starts_of
from ._lines import CellLines, Lines, spell
from ._listing import Listing
from ._scc import read_blocks, sizes_of_blocks

_BIFILTRATIONS = "bifiltration", "firep"
_CLOUDS = "points", "points_fn", "metric", "metric_fn"
_FLAG = re.compile(r"--?[A-Za-z]")
_REVERSAL = re.compile(r"(^|\s)--?[xy]?[-_]?reverse", re.IGNORECASE)
_MINUS = re.compile(r"\[\s*[-\u2212]\s*\]")
_DATA = re.compile(r"[-+.\de\s]+;.*|\d+\s+\d+\s+\d+")


def is_rivet(first_line: str) -> bool:
    return first_line in _BIFILTRATIONS + _CLOUDS or bool(_FLAG.match(first_line))


def read_rivet(lines: Lines, degree: int | None) -> Bifiltration:
    read_header = _read_flags if _FLAG.match(lines.peek()) else _read_older_header
    datatype, is_reversed = read_header(lines)
    if datatype == "firep":
        with sizes_of_blocks(lines, degree, is_firep=True) as sizes:
            return read_blocks(lines, sizes, is_reversed, may_list_last=False)
    if degree is not None:
        raise lines.error("This is a whole complex, so leave degree out.")
    return _read_simplices(lines, is_reversed)


def _read_flags(lines: Lines) -> tuple[str, tuple[bool, bool]]:
    datatype, flags, labelled = None, set(), set()
    while _FLAG.match(lines.peek()):
        line = lines.take("")
        flag, *words = line.split()
        flags.add(flag)
        if flag == "--datatype":
            datatype = _check_datatype(lines, " ".join(words))
        elif flag in ("--xlabel", "--ylabel") and _MINUS.match(" ".join(words)):
            labelled.add(flag.replace("label", "reverse"))
        elif _REVERSAL.search(line) and line not in ("--xreverse", "--yreverse"):
            raise lines.error("Expected --xreverse or --yreverse, alone on its line.")
    if datatype is None:
        raise lines.error(
            "The header has no --datatype bifiltration or firep, so RIVET would read "
            "points. For those, use RipsBifiltration."
        )
    if lacking := labelled - flags:
        raise lines.error(
            "A label starts with [-], which reverses its axis only in the older "
            f"header. Add the line {min(lacking)}, or drop the [-]."
        )
    return datatype, ("--xreverse" in flags, "--yreverse" in flags)


def _read_older_header(lines: Lines) -> tuple[str, tuple[bool, bool]]:
    datatype = _check_datatype(lines, lines.take(""))
    is_reversed = []
    for axis in "xy":
        label = lines.take(f"the label of {axis}")
        if _DATA.fullmatch(label):
            raise lines.error(f"Expected the label of {axis}; got data.")
        is_reversed.append(bool(_MINUS.match(label)))
    return datatype, (is_reversed[0], is_reversed[1])


def _check_datatype(lines: Lines, datatype: str) -> str:
    if datatype in _CLOUDS:
        raise lines.error(
            f"The data type {datatype!r} is no bifiltration. Load its points or "
            "distances, as by np.loadtxt, and pass them to RipsBifiltration."
        )
    if datatype not in _BIFILTRATIONS:
        raise lines.error(
            f"The data type must be bifiltration or firep; got {datatype[:40]!r}."
        )
    return datatype


def _read_simplices(lines: Lines, is_reversed: tuple[bool, bool]) -> Bifiltration:
    cells = CellLines(lines)
    for line in lines:
        before, semicolon, after = line.partition(";")
        if not (semicolon and before):
            raise lines.error("Expected vertices, a semicolon and then grades.")
        simplex = lines.counts(before.split(), "vertices before the semicolon")
        if len(set(simplex)) < len(simplex):
            raise lines.error("A vertex is repeated.")
        cells.add(after.split(), simplex)
    n_grades, sizes, vertices = cells.integers()
    ungraded = ungraded_complex(starts_of(sizes), vertices, cells.name)
    graded = ungraded.with_values(cells.grades(is_reversed))
    return Listing(graded, vertices, n_grades).to_bifiltration(cells.name)


def rivet_lines(listing: Listing, notes: Iterable[str]) -> Iterator[str]:
    yield from ("--datatype bifiltration", "--xlabel x", "--ylabel y", *notes, "")
    every_grade = listing.grades(np.arange(len(listing.n_grades)))
    for simplex, grades in zip(listing.simplices(), every_grade, strict=True):
        yield f"{spell(simplex)} ; {spell(grades)}"
