"""Reading and writing a file in whichever format."""

import os
from pathlib import Path

from .._complex.access import truncated, truncation_of
from .._complex.bifiltration import Bifiltration
from .._utils import limits
from .._utils.text import decode
from .._utils.validation import check_choice, check_integer
from ._lines import Lines
from ._listing import Listing
from ._notes import note_lines, noted_truncation
from ._rivet import is_rivet, read_rivet, rivet_lines
from ._scc import read_scc, scc_lines


def read_bifiltration(
    path: str | os.PathLike[str], *, degree: int | None = None
) -> Bifiltration:
    """Read a bifiltration from a file, such as one from RIVET, mpfree or multipers.

    The file is in the scc2020 format, or in RIVET's format with the data type
    bifiltration or firep. The format is recognised by the content, whatever the file's
    name. The values are not scaled, so put a :class:`~sklearn_gril.BifiltrationScaler`
    before the vectorizer.

    Read more in the :doc:`User Guide </files>`.

    Parameters
    ----------
    path : str or path-like
        The file.
    degree : int, default=None
        If the file holds a presentation of a module, and not a whole complex, the
        homology dimension in which that module is to lie. A presentation that multipers
        wrote is refused without it, because that program's final 0 in the list of sizes
        can mean either that a dimension has no cells or that the list ends.

    Returns
    -------
    Bifiltration
        The sample. The cells of a RIVET bifiltration are in the order of the file's
        lines. In the other formats they are sorted by dimension first.

    Raises
    ------
    ValueError
        If anything in the file is wrong. The message names the file and the line.

    Notes
    -----
    An scc2020 or firep file lists its cells in *blocks*, one for each dimension, and
    the last block has dimension 0. So a whole complex has its usual homology. A
    presentation, with the sizes ``relations generators 0``, has its module in dimension
    0. A free implicit representation, with the sizes ``t s r`` and r > 0, has it in
    dimension 1. If the lines of the last block are left out, its cells enter at the
    lowest x and y of the file.

    A reversed axis is negated, and coefficients are taken modulo 2. A grade that
    contains inf is dropped, and so is a cell that has no other grade.
    """
    path = Path(path)
    if degree is not None:
        degree = check_integer("degree", degree, 0, limits.CELL_DIMENSION)
    if (size := path.stat().st_size) > limits.FILE_BYTES:
        raise ValueError(
            f"{path} has {size:,} bytes, and the limit is {limits.FILE_BYTES:,}."
        )
    try:
        lines = Lines(decode(path.read_bytes()))
        return truncated(_read(lines, degree), noted_truncation(lines))
    except ValueError as error:
        raise ValueError(f"{path}, {error}") from None


def _read(lines: Lines, degree: int | None) -> Bifiltration:
    if lines.peek() == "scc2020":
        return read_scc(lines, degree)
    if is_rivet(lines.peek()):
        return read_rivet(lines, degree)
    first = lines.take("a header")
    raise lines.error(
        "Expected the word scc2020, or RIVET's header, such as --datatype "
        f"bifiltration; got {first[:40]!r}."
    )


def write_bifiltration(
    bifiltration: Bifiltration, path: str | os.PathLike[str], format: str | None = None
) -> None:
    """Write a bifiltration to a file for RIVET, mpfree, multipers or this package.

    The values are written with enough digits to be read back exactly. The
    bifiltration's `positions` are not written. A Rips or clique complex has the right
    homology only up to some dimension. That dimension is noted in a comment, which
    :func:`read_bifiltration` understands and other programs ignore.

    Read more in the :doc:`User Guide </files>`.

    Parameters
    ----------
    bifiltration : Bifiltration
        One sample.
    path : str or path-like
        The file, which is replaced if it exists.
    format : {"scc2020", "multipers", "rivet"}
        The format, which depends on the program that is to read the file. It must be
        given, since programs disagree on how the header of an scc2020 file ends its
        list of the numbers of cells. :func:`read_bifiltration` reads all three.

        - ``"scc2020"`` is for mpfree and most others. It holds any cells, sorted by
          dimension, with the vertices numbered from 0. Its list ends in a 0.
        - ``"multipers"`` is the same without that 0, which multipers would take for the
          number of vertices.
        - ``"rivet"`` holds only simplices, but keeps their order and their vertex ids.
    """
    if format is None:
        raise TypeError(
            "Say which program is to read the file: format='multipers', 'rivet', or "
            "'scc2020' for mpfree and others. multipers would find each homology one "
            "degree too high in the last. sklearn-gril reads all three."
        )
    check_choice("format", format, ("scc2020", "multipers", "rivet"))
    listing = Listing.of(bifiltration)
    dimensions = bifiltration.dimensions
    lowest = int(dimensions.min()) if len(dimensions) else 0
    notes = note_lines(truncation_of(bifiltration), lowest)
    if format != "rivet":
        lines = scc_lines(listing, notes, with_final_zero=format == "scc2020")
    elif listing.vertices is not None:
        lines = rivet_lines(listing, notes)
    else:
        raise ValueError(
            "RIVET's format holds only simplices, and these cells are not. Use "
            "format='scc2020'."
        )
    with Path(path).open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines)
