"""Which columns of a cloud are its coordinates, where the user has not said so.

doc/checks.md states the rules, and lists the words.
"""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from .._utils.symmetry import are_uneven, rounding_of
from .._utils.text import words_in
from .table import Table

_POSITIONS = "cartn cell center centre centroid coord coordinate global loc local "
_POSITIONS += "location pos position spatial"
_UNITS = "cm km m micron mm nm pixel px um \N{MICRO SIGN}m \N{GREEK SMALL LETTER MU}m"
_AFFIXES = {word + s for word in f"{_POSITIONS} {_UNITS}".split() for s in ("", "s")}


def choose_coordinates(table: Table, named: set[int]) -> list[int]:
    """`named` are the columns that other arguments use, as marks or as types."""
    contents = {j: table.content(j) for j in range(table.n_columns) if j not in named}
    if not table.rules.reads_names:
        return [j for j, own in contents.items() if own in ("numbers", "nothing")]
    numeric = [j for j, own in contents.items() if own not in ("text", "nothing")]
    table.empty = [j for j, own in contents.items() if own == "nothing"]
    if looks_like_distances(table, numeric, 4):
        raise ValueError(distances_or_points(table, numeric))
    axes = named_x_y_z(table)
    if sum(j not in table.empty for j in axes) > 1:  # flat data, with room for a z
        axes = [j for j in axes if j not in table.empty]
    columns = [j for j in axes if j not in named]
    if len(columns) == 1 < len(numeric):
        raise ValueError(
            f"Of the columns named x, y and z, only {table.label(columns[0])!r} is no "
            "mark. Say with coordinates whether it is the only coordinate."
        )
    if table.names and not (columns or _are_alike(list(map(table.label, numeric)))):
        raise _ask(table, numeric)
    for j in columns or numeric:
        if contents[j] == "numerals":
            raise ValueError(
                f"The column {table.label(j)!r} is text that looks like numbers. "
                "Convert it, as by pd.to_numeric; or, if it is no coordinate, name "
                "those that are with coordinates."
            )
    return columns or numeric


def named_x_y_z(table: Table) -> list[int]:
    """Two or three columns of those names, but for a position or a unit; or none."""
    # By the words around the letter: each such letter, and its column.
    groups: dict[frozenset[str], list[tuple[str, int]]] = defaultdict(list)
    for j, name in enumerate(table.names):
        if (found := _split_letter(name)) and table.content(j) != "text":
            groups[found[1]].append((found[0], j))
    sets = [own for own in groups.values() if len(dict(own)) > 1]
    if not sets:
        return []
    plain, every = groups[frozenset()], [g for own in groups.values() for g in own]
    # Plain x and y win over x_um and y_um. A lone z_um beside them may be a third.
    best = plain if plain in sets else sets[0]
    rivals = [
        g for g in every if g in best or best is not plain or g[0] not in dict(best)
    ]
    if len(rivals) > len(dict(best)):
        raise _ask(table, [j for _, j in every])
    return [j for _, j in best]


def _split_letter(name: Any) -> tuple[str, frozenset[str]] | None:
    """A name's x, y or z, and the words around it, provided that all are known."""
    text = name.strip() if isinstance(name, str) else ""
    for letter in re.finditer("[xyz]", text, re.IGNORECASE):
        rest = f"{text[: letter.start()]} {text[letter.end() :]}"
        is_other = len(text) == 2 or re.search(r"\d", rest)  # as mx and x2 are
        if (words := words_in(rest)) <= _AFFIXES and not is_other:
            return letter[0].lower(), frozenset(words)
    return None


def _are_alike(names: list[Any]) -> bool:
    """Whether they are at most two, single letters, or differ in one part alone."""
    texts = [str(name).strip().lower() for name in names]
    return len(texts) <= 2 or any(
        len({re.sub(part, "", text) for text in texts}) == 1
        for part in (r"^[^\W\d]$", r"\d+", "[xyz]")
    )


def _ask(table: Table, columns: list[int]) -> ValueError:
    return ValueError(
        f"Any of the columns {[table.label(j) for j in columns[:50]]} may be a "
        "coordinate. Name those that are with coordinates=[...]."
    )


def looks_like_distances(table: Table, columns: list[int], least_rows: int) -> bool:
    if table.n_rows != len(columns) or table.n_rows < least_rows:
        return False
    try:
        matrix = table.numbers("The column", columns)
    except ValueError:  # reported later, when the points are read
        return False
    halves = np.triu(matrix, 1), np.tril(matrix, -1)
    if not all(half.any() for half in halves) and len(np.unique(matrix)) > len(matrix):
        matrix = matrix + matrix.T  # only one half was filled in
    rounding = rounding_of(matrix, np.dtype(np.float32))
    return bool(
        rounding > 0
        and matrix.min() >= -rounding
        and np.abs(matrix.diagonal()).max() <= rounding
        and not are_uneven(matrix, matrix.T, rounding).any()
    )


def distances_or_points(table: Table, columns: list[int]) -> str:
    is_all = len(columns) == table.n_columns
    return (
        "This looks like a matrix of distances, but its rows would be read as points. "
        'For distances, use RipsBifiltration(metric="precomputed"); for points, pass '
        f"coordinates={f'range({len(columns)})' if is_all else columns}."
    )
