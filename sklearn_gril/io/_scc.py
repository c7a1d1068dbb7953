"""The scc2020 format: blocks of cells, from the highest dimension down."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from .._complex.bifiltration import Bifiltration
from .._complex.chain_complex import checked_complex
from .._utils import limits
from .._utils.flat_arrays import group_indices, ranges, starts_of
from ._lines import CellLines, Lines, spell
from ._listing import Listing
from ._notes import is_from_multipers, noted_degree

_DEFAULTS_OF_MULTIPERS = (
    " If multipers wrote this with reverse=True, rivet_compatible=True, degree or "
    "ignore_last_generators=True, write it again with the defaults of to_scc."
)


def read_scc(lines: Lines, degree: int | None) -> Bifiltration:
    lines.take("the word scc2020")
    n_parameters = lines.take("the number of parameters")
    if n_parameters != "2":
        raise lines.error(
            f"The number of parameters must be 2; got {n_parameters[:40]!r}."
        )
    with sizes_of_blocks(lines, degree) as sizes:
        axes: set[str] = set()
        while lines.peek().startswith("--"):
            flag, *given = lines.take("").split()
            if flag != "--reverse" or not given or not set(given) <= {"1", "2"}:
                raise lines.error("Expected --reverse, followed by 1, 2 or both.")
            axes.update(given)
        return read_blocks(lines, sizes, ("1" in axes, "2" in axes))


@contextmanager
def sizes_of_blocks(
    lines: Lines, degree: int | None, is_firep: bool = False
) -> Iterator[list[int]]:
    """The sizes, for a context in which the blocks are read."""
    sizes = _read_sizes(lines)
    is_theirs = is_from_multipers(lines)
    degree = noted_degree(lines) if degree is None else degree
    if degree is None and is_theirs and any(sizes) and sizes[-1] == 0:
        raise lines.error(
            "multipers seems to have written this, and its final 0 may or may not "
            "count as a block. Pass the degree of the homology: degree=1 for a "
            "presentation of H1, or degree=0 for H0 or a whole complex."
        )
    if degree is not None and sizes[-1]:
        raise lines.error(
            "degree is for a presentation, whose sizes end in 0. These do not, so "
            "they tell the dimensions themselves: leave degree out."
        )
    try:
        if is_firep and len(sizes) != 3:
            raise lines.error(f"A firep has three sizes, t s r; got {len(sizes)}.")
        if is_theirs and sizes[0] == 0 < sizes[-1]:
            raise lines.error("The blocks seem to start at the lowest dimension.")
        yield (
            sizes if degree is None else np.trim_zeros(sizes, "b") + [0] * (degree + 1)
        )
    except ValueError as error:
        raise ValueError(f"{error}{_DEFAULTS_OF_MULTIPERS * is_theirs}") from None


def _read_sizes(lines: Lines) -> list[int]:
    what = "the sizes of the blocks"
    sizes = lines.counts(lines.take(what).split(), what)
    if sum(sizes) > limits.FILE_CELLS or len(sizes) > limits.CELL_DIMENSION + 2:
        raise lines.error(
            f"This promises {sum(sizes):,} cells in {len(sizes):,} blocks, and the "
            f"limits are {limits.FILE_CELLS:,} and {limits.CELL_DIMENSION + 1}."
        )
    return sizes


def read_blocks(
    lines: Lines,
    sizes: list[int],
    is_reversed: tuple[bool, bool],
    may_list_last: bool = True,
) -> Bifiltration:
    """Read the cells. A final size of 0 only ends the list of sizes.

    If the last size is not 0, the lines of that block may be left out.
    """
    cells, n_promised = CellLines(lines), sum(sizes)
    for block, size in enumerate(sizes):
        is_last = block == len(sizes) - 1
        if is_last and not (may_list_last and lines.peek()):
            n_promised -= size
            break
        for _ in range(size):
            if not lines.peek():
                raise lines.error(
                    f"The file ends here, after {len(cells):,} cells. The sizes in its "
                    f"header, {' '.join(map(str, sizes))}, promise more."
                )
            cells.add(*_read_cell(lines, 0 if is_last else sizes[block + 1]))
    if lines.peek():
        lines.take("")
        raise lines.error(f"This follows the {n_promised:,} cells of the header.")
    return _assemble(cells, sizes if sizes[-1] else sizes[:-1], is_reversed)


def _read_cell(lines: Lines, n_below: int) -> tuple[list[str], list[int]]:
    """The words of its grades, and its faces within the next block."""
    before, semicolon, after = lines.take("").partition(";")
    grades, words = before.split(), after.split()
    if not semicolon:
        grades, words = grades[:2], grades[2:]
    terms = [word.partition(":") for word in words]
    faces = lines.counts([term[0] for term in terms], "the indices of faces")
    if faces and max(faces) >= n_below:
        raise lines.error(
            f"The face {max(faces)} is out of range: the next block has {n_below:,} "
            "cells, numbered from 0."
        )
    if len(set(faces)) < len(faces):
        raise lines.error("A face is repeated. Write index:coefficient instead.")
    if any(term[1] for term in terms):
        digits = [
            c.removeprefix("-").removeprefix("+") if s else "1" for _, s, c in terms
        ]
        coefficients = lines.counts(digits, "coefficients")
        faces = [face for face, c in zip(faces, coefficients, strict=True) if c % 2]
    return grades, faces


def _assemble(
    cells: CellLines, sizes: list[int], is_reversed: tuple[bool, bool]
) -> Bifiltration:
    """The blocks go in the opposite order, so that vertices are numbered from 0."""
    (n_grades, n_faces, faces), grades = cells.integers(), cells.grades(is_reversed)
    unlisted = sum(sizes) - len(cells)
    reached = grades[np.isfinite(grades).all(axis=1)]
    lowest = reached.min(axis=0) if len(reached) else np.zeros(2)
    grades = np.vstack([grades, np.tile(lowest, (unlisted, 1))])
    n_grades = np.pad(n_grades, (0, unlisted), constant_values=1)
    n_faces = np.pad(n_faces, (0, unlisted))

    counts = np.array(sizes, dtype=np.int64)
    dimensions = np.arange(len(sizes)).repeat(counts[::-1])
    order = ranges(starts_of(counts)[:-1][::-1], counts[::-1])
    faces = faces[ranges(starts_of(n_faces)[order], n_faces[order])]
    faces += starts_of(counts[::-1])[dimensions - 1].repeat(n_faces[order])
    grades = grades[ranges(starts_of(n_grades)[order], n_grades[order])]

    def name(cell: int) -> str:
        return cells.name(order[cell])

    ungraded = checked_complex(dimensions, n_faces[order], faces, name)
    listing = Listing(ungraded.with_values(grades), None, n_grades[order])
    return listing.to_bifiltration(name)


def scc_lines(
    listing: Listing, notes: Iterable[str], with_final_zero: bool
) -> Iterator[str]:
    dimensions = listing.cells.dimensions
    blocks = group_indices(dimensions, int(dimensions.max(initial=0)) + 1)[::-1]
    within = np.empty(len(dimensions), dtype=np.int64)
    for rows in blocks:
        within[rows] = np.arange(len(rows))
    sizes = [len(rows) for rows in blocks] + [0] * with_final_zero
    yield from ("scc2020", *notes, "2", spell(np.array(sizes)))
    for rows in blocks:
        for grades, faces in zip(
            listing.grades(rows), listing.faces(rows, within), strict=True
        ):
            yield f"{spell(grades)} ; {spell(np.sort(faces))}".rstrip()
