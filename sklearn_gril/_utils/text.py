"""The one place where bytes become text."""

import webencodings


def decode(content: bytes) -> str:
    """UTF-8, or what a byte order mark says, with "\\n" for each kind of line end.

    Nothing is guessed, so digits stay digits. A stray byte becomes U+FFFD, which does
    no harm in a comment and is no number anywhere else.
    """
    text, _ = webencodings.decode(content, "utf-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")
