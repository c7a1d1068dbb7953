"""Reading and writing a file in whichever format."""

import codecs
import io
import os
from pathlib import Path

from .._complex.bifiltration import Bifiltration
from .._utils import limits
from .._utils.validation import check_choice
from ._lines import Lines
from ._listing import Listing
from ._rivet import is_rivet, read_rivet, rivet_lines
from ._scc import read_scc, scc_lines


def read_bifiltration(path: str | os.PathLike[str]) -> Bifiltration:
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
    if (size := path.stat().st_size) > limits.FILE_BYTES:
        raise ValueError(
            f"{path} has {size:,} bytes, and the limit is {limits.FILE_BYTES:,}."
        )
    with path.open("rb") as raw:
        is_utf16 = raw.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        encoding = "utf-16" if is_utf16 else "utf-8-sig"
        with io.TextIOWrapper(raw, encoding, errors="replace") as text:
            try:
                return _read(Lines(text))
            except ValueError as error:
                raise ValueError(f"{path}, {error}") from None


def _read(lines: Lines) -> Bifiltration:
    if lines.peek() == "scc2020":
        return read_scc(lines)
    if is_rivet(lines.peek()):
        return read_rivet(lines)
    first = lines.take("a header")
    raise lines.error(
        "Expected the word scc2020, or RIVET's header, such as --datatype "
        f"bifiltration; got {first[:40]!r}."
    )


def write_bifiltration(
    bifiltration: Bifiltration, path: str | os.PathLike[str], format: str = "scc2020"
) -> None:
    """Write the whole complex, in digits that read back exactly.

    A file holds neither `positions`, nor the dimension up to which a Rips or clique
    complex has the right homology. A pickle holds both.

    Parameters
    ----------
    bifiltration : Bifiltration
        One sample.
    path : str or path-like
        The file, which is replaced if it exists.
    format : {"scc2020", "multipers", "rivet"}, default="scc2020"
        - ``"scc2020"`` holds any cells, sorted by dimension, with the vertices
          numbered from 0. Its list of sizes ends in a 0.
        - ``"multipers"`` is the same without that 0. multipers 2.7 takes it for an
          empty block of vertices, and so finds each homology one degree higher.
        - ``"rivet"`` holds only simplices, but keeps their order and ids.
    """
    check_choice("format", format, ("scc2020", "multipers", "rivet"))
    listing = Listing.of(bifiltration)
    if format != "rivet":
        lines = scc_lines(listing, with_final_zero=format == "scc2020")
    elif listing.vertices is not None:
        lines = rivet_lines(listing)
    else:
        raise ValueError(
            "RIVET's format holds only simplices, and these cells are not. Use "
            "format='scc2020'."
        )
    with Path(path).open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines)
