"""Which columns of a cloud are its coordinates, where the user has not said so."""

from collections import defaultdict
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from .._base.form import words_in
from .table import Table

_ID_WORDS = {"id", "ids", "idx", "index", "uid", "unnamed"}
_ROW_WORDS = {
    "barcode",
    "cell",
    "label",
    "no",
    "nr",
    "num",
    "number",
    "object",
    "point",
}
_MANY_ROWS = 10  # fewer may count upwards by chance


def choose_coordinates(table: Table, named: set[int]) -> list[int]:
    """`named` are the columns that other arguments use, as marks or as types."""
    contents = {j: table.content(j) for j in range(table.n_columns) if j not in named}
    if "names" in table.record["waived"]:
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
    if not columns:
        _refuse_ids(table, columns := numeric)
    for j in columns:
        if contents[j] == "numerals":
            raise ValueError(
                f"The column {table.label(j)!r} is text that looks like numbers. "
                "Convert it, as by pd.to_numeric; or, if it is no coordinate, name "
                "those that are with coordinates."
            )
    return columns


def named_x_y_z(table: Table) -> list[int]:
    """Two or three columns whose names differ only in those letters, or none."""
    # By the prefix and suffix around one of the letters: each such letter and column.
    groups: dict[tuple[str, str], list[tuple[str, int]]] = defaultdict(list)
    for j, name in enumerate(table.names):
        lower = name.strip().lower() if isinstance(name, str) else ""
        for i in (i for i, letter in enumerate(lower) if letter in "xyz"):
            groups[lower[:i], lower[i + 1 :]].append((lower[i], j))

    def are_axes(group: list[tuple[str, int]]) -> bool:
        return len({letter for letter, _ in group}) > 1

    for affixes in [key for key, group in groups.items() if are_axes(group)]:
        groups[affixes] = [g for g in groups[affixes] if table.content(g[1]) != "text"]
    plain, found = groups["", ""], list(filter(are_axes, groups.values()))
    if not found:
        return []
    # Plain x and y win over vx and vy. A plain z beside x_um and y_um may be either.
    best = plain if are_axes(plain) else found[0]
    rivals = plain if are_axes(plain) else [*chain(*found), *plain]
    if len(rivals) > len({letter for letter, _ in best}):
        raise ValueError(
            f"Any of the columns {[table.names[j] for _, j in rivals]} may be a "
            "coordinate. Name those that are with coordinates."
        )
    return [j for _, j in rivals]


def _refuse_ids(table: Table, columns: list[int]) -> None:
    """Refuse a column of ids, which would stretch the cloud along one more axis."""
    if len(columns) < (2 if table.names else 3):
        return
    is_real = not table.names and table.data.dtype.kind == "f"
    if is_real and not any(v % 1 == 0 for v in table.data[0].tolist()):
        return  # as for nearly every array
    columns = [j for j in columns if table.content(j) == "numbers"]
    points = table.numbers("The positions (choose them with coordinates)", columns)
    with np.errstate(invalid="ignore"):
        are_whole = (points % 1 == 0).all(axis=0)
    for i in np.flatnonzero(are_whole).tolist():
        words = words_in(table.label(columns[i]))
        is_distinct = len(np.unique(points[:, i])) == len(points)
        is_glued = any(w.endswith("id") and w != "centroid" for w in words)  # "cellid"
        is_named = words & _ID_WORDS or (
            is_distinct and (is_glued or words & _ROW_WORDS)
        )
        if is_named or (is_distinct and _counts_rows(points, i, are_whole)):
            raise ValueError(
                f"The column {table.label(columns[i])!r} seems to hold ids, but would "
                "be a coordinate. Name the true ones with coordinates, as in "
                f"coordinates={[table.label(j) for j in columns if j != columns[i]]}; "
                "list it too if it is one."
            )


def _counts_rows(
    points: NDArray[np.float64], column: int, are_whole: NDArray[np.bool_]
) -> bool:
    """Whether a column of distinct whole numbers merely numbers the rows.

    For points along a line, the other columns would be in order as well.
    """
    if len(points) < _MANY_ROWS or points.shape[1] < 3:
        return False
    steps = np.diff(points[np.argsort(points[:, column])], axis=0)
    is_in_order = (steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)
    is_consecutive = steps[:, column].max() == 1
    is_rising = (np.diff(points[:, column]) > 0).all() and are_whole.sum() == 1
    return bool((is_consecutive or is_rising) and (~is_in_order).sum() > 1)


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
    largest = matrix.max(where=np.isfinite(matrix), initial=0)
    rounding = 1e-3 * float(largest)  # distances from dot products lose half the digits
    return bool(
        largest > 0
        and matrix.min() >= -rounding
        and np.abs(matrix.diagonal()).max() <= rounding
        and np.allclose(matrix, matrix.T, rtol=0, atol=rounding)
    )


def distances_or_points(table: Table, columns: list[int]) -> str:
    is_all = len(columns) == table.n_columns
    return (
        "This looks like a matrix of distances, but its rows would be read as points. "
        'For distances, use RipsBifiltration(metric="precomputed"); for points, pass '
        f"coordinates={f'range({len(columns)})' if is_all else columns}."
    )
