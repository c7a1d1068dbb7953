"""What the recipe of clouds settles from its arguments and its training samples."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.components import thin
from .._base.form import Record
from .._utils import limits
from .reading import check_coordinates
from .recipe_axes import read_marked

MAX_MARKS, MAX_TYPES = 8, 5


class Survey(NamedTuple):
    shape: tuple[int, ...]  # of the points
    marks: NDArray[np.float64]  # some rows of them, if they need components
    types: Counter[Any]


def survey(
    settings: dict[str, Any], record: Record, n_samples: int, sample: Any
) -> Survey:
    """Unless components are needed, a user's function waits to be measured."""
    is_reduced = len(settings["marks"]) > MAX_MARKS
    points, marks, table, _ = read_marked(sample, settings, record, is_reduced)
    counts: Counter[Any] = Counter()
    if settings["types"] is not None and table.n_rows:
        counts = table.count_types(table.find(settings["types"]))
    rows = thin(marks, n_samples) if is_reduced else np.empty(0)
    return Survey(points.shape, rows, counts)


def _is_column(key: Any) -> bool:
    return isinstance(key, str | int | np.integer) and not isinstance(key, bool)


def check_columns(marks: Any, types: Any, coordinates: Any) -> dict[str, Any]:
    listed = (
        [marks] if isinstance(marks, str) or not np.iterable(marks) else list(marks)
    )
    if not all(_is_column(mark) or callable(mark) for mark in listed):
        raise TypeError(
            f"marks must list columns or functions; got {marks!r}. For distances "
            "between types of points, name their column in types."
        )
    if not (types is None or _is_column(types)):
        raise TypeError(f"types must be one column, or None; got {types!r}.")
    return {
        "marks": listed,
        "types": types,
        "coordinates": check_coordinates(coordinates),
    }


def choose_complex(shapes: Sequence[tuple[int, ...]]) -> str:
    """By the data alone, and never by whether gudhi is installed."""
    sizes, dimensions = zip(*shapes, strict=True)
    is_within = all(n <= limits.ALPHA_POINTS.get(d, 1) for n, d in shapes)
    is_too_large_for_rips = max(sizes) > limits.RIPS_POINTS and is_within
    return "alpha" if max(dimensions) <= 3 or is_too_large_for_rips else "rips"


def choose_types(counts: Sequence[Counter[Any]], column: Any) -> tuple[list[Any], bool]:
    """The types that get a cloud, and whether any others share one."""
    total: Counter[Any] = Counter()
    for own in counts:
        total.update(own)
    if column is not None and not total:
        raise ValueError(f"No training sample has a type in the column {column!r}.")
    ordered = sorted(total, key=lambda value: (-total[value], repr(value)))
    has_others = len(ordered) > MAX_TYPES
    return ordered[: MAX_TYPES - has_others], has_others
