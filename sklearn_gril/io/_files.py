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
    """Read an scc2020 file, or a RIVET file of the type bifiltration or firep.

    The content tells the format, whatever the name. The last block of cells is
    dimension 0. So a whole complex has its usual homology, a presentation
    (``relations generators 0``) has its module in H0, and a free implicit
    representation (``t s r``, with r > 0) has it in H1.

    A reversed axis is negated. Coefficients are taken modulo 2. A grade with inf is
    dropped, and so is a cell that has no other. A last block with no lines is there
    from the lowest x and y of the file.

    Parameters
    ----------
    path : str or path-like
        The file.
    degree : int, default=None
        For a presentation, the dimension in which its generators, and so its module,
        are to lie. One that multipers wrote is refused without it, since that program
        writes a final 0 both for an empty block and to end the list of sizes.

    Returns
    -------
    Bifiltration
        Its cells are in the order of a RIVET bifiltration's lines, or else by
        increasing dimension and then in the file's order.

    Raises
    ------
    ValueError
        With the file and the line, if anything in it is wrong.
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
    """Write the whole complex, in digits that read back exactly.

    The dimension up to which a Rips or clique complex has the right homology goes into
    a comment, which :func:`read_bifiltration` heeds. A file holds no `positions`.

    Parameters
    ----------
    bifiltration : Bifiltration
        One sample.
    path : str or path-like
        The file, which is replaced if it exists.
    format : {"scc2020", "multipers", "rivet"}
        It must be given, since programs disagree on how an scc2020 file ends its list
        of sizes. :func:`read_bifiltration` reads all three.

        - ``"scc2020"``, for mpfree and others, holds any cells, sorted by dimension,
          with the vertices numbered from 0. Its list of sizes ends in a 0.
        - ``"multipers"`` is the same without that 0, which multipers would take for an
          empty block of vertices.
        - ``"rivet"`` holds only simplices, but keeps their order and ids.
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
