"""The one place where bytes become text, and what a text may hold."""

import re
from collections.abc import Iterable
from typing import Any

import webencodings

_NUMERAL = re.compile(r"\s*[-+]?[\d.,]*\d\.?([eE][-+]?\d+)?\s*")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+")


def decode(content: bytes) -> str:
    """UTF-8, or what a byte order mark says, with "\\n" for each kind of line end.

    Nothing is guessed, so digits stay digits. A stray byte becomes U+FFFD, which does
    no harm in a comment and is no number anywhere else.
    """
    text, _ = webencodings.decode(content, "utf-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def are_numerals(texts: Iterable[str]) -> bool:
    """Whether most of the different texts are numbers, as after one stray "NA"."""
    distinct = set(texts)
    return 2 * sum(1 for text in distinct if _NUMERAL.fullmatch(text)) > len(distinct)


def words_in(name: Any) -> set[str]:
    """The words of a column's name, in lower case: "cellID" has "cell" and "id"."""
    return {word.lower() for word in _WORD.findall(str(name))}
