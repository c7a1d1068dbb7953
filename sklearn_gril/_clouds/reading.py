"""Reading and checking a point cloud: gudhi ends the process on bad input."""

from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils import limits
from .._utils.data_frames import Frame, is_frame
from .._utils.validation import as_array, as_floats

_MAX_COORDINATE = 1e300


def is_density(x: Any) -> bool:
    return isinstance(x, str) and x == "density"


def read_cloud(
    sample: Any, x: Any, coordinates: list[Any] | None
) -> tuple[NDArray[np.float64], NDArray[np.float64] | None]:
    """The positions, and the marks unless `x` is the density."""
    table = Frame.read(sample) if is_frame(sample) else _as_matrix(sample)
    names, rows = table if isinstance(table, Frame) else ([], table)
    if len(rows) == 0:
        return np.empty((0, 1)), None if is_density(x) else np.empty(0)
    n_columns = rows.shape[1]

    def read(what: str, columns: list[int]) -> NDArray[np.float64]:
        if isinstance(table, Frame):
            return np.column_stack([as_floats(what, table.array(j)) for j in columns])
        return as_floats(what, table[:, columns])

    marks, mark_column = None, None
    if callable(x):
        marks = as_floats("The result of x", x(sample if is_frame(sample) else table))
    elif not is_density(x):
        mark_column = _find_column(x, names, n_columns)
        marks = read(f"The column {x!r}", [mark_column])[:, 0]
    elif x in names and coordinates is None:
        raise ValueError(
            "x='density' is computed from the positions, but the cloud also has a "
            "column of that name. Rename the column, or pass coordinates."
        )
    if coordinates is None:
        columns = [j for j in range(n_columns) if j != mark_column]
    else:
        columns = [_find_column(key, names, n_columns) for key in coordinates]
    if not columns:
        raise ValueError("The cloud has no column of coordinates.")
    points = read("The positions (choose their columns with coordinates)", columns)

    _check_finite("coordinates", points)
    if marks is not None:
        if marks.shape != (len(points),):
            raise ValueError(
                f"x must give one value for each of the {len(points)} points; got "
                f"the shape {marks.shape}."
            )
        _check_finite("mark", marks)
    return points, marks


def count_columns(sample: Any) -> int | None:
    """Of a valid cloud, or None if it has no points."""
    shape = np.shape(sample)
    return shape[1] if shape[0] else None


def _as_matrix(sample: Any) -> NDArray[Any]:
    if np.ma.is_masked(sample):
        raise ValueError("The cloud has masked entries; fill or drop them.")
    try:
        table = as_array(sample)
    except ValueError:
        raise ValueError(
            "The cloud's points differ in their number of columns."
        ) from None
    if table.ndim != 2 and table.shape != (0,):
        raise ValueError(
            f"A cloud must have the shape (n_points, n_columns); got {table.shape}. "
            "Wrap a single cloud in a list: [X]."
        )
    return table


def _find_column(key: Any, names: list[Any], n_columns: int) -> int:
    """A DataFrame's label, or else a position."""
    if names.count(key) == 1:
        return names.index(key)
    if isinstance(key, Integral) and -n_columns <= int(key) < n_columns:
        return int(key) % n_columns
    raise ValueError(
        f"The cloud has no single column {key!r}. Those that exist: "
        f"{names or list(range(n_columns))}."
    )


def _check_finite(what: str, values: NDArray[np.float64]) -> None:
    is_finite = np.abs(values) <= _MAX_COORDINATE
    if not is_finite.all():
        point = np.argwhere(~is_finite)[0, 0]
        raise ValueError(
            f"Point {point} has the {what} {values[point].tolist()}. Values must be "
            "finite, not NaN or inf, and at most 1e300 in size; drop that point."
        )


def within_span(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """The same distances in fewer columns, if the cloud is flat but for rounding.

    gudhi would triangulate the rounding errors, which beyond the plane takes very long.
    """
    n_columns = points.shape[1]
    if not 2 < n_columns <= max(limits.ALPHA_POINTS):
        return points
    offsets = points - points[0]
    rotated = offsets @ np.linalg.svd(offsets, full_matrices=False)[2].T
    rounding = 16 * n_columns * np.finfo(float).eps * np.abs(points).max()
    extents = np.abs(rotated).max(axis=0)
    # One column's huge offset, such as a timestamp's, must not flatten the others.
    spanned = extents > min(rounding, 1e-7 * extents.max())
    return rotated[:, spanned] if 0 < spanned.sum() < n_columns else points


def check_size(points: NDArray[np.float64]) -> None:
    n_points, dimension = points.shape
    limit = limits.ALPHA_POINTS.get(dimension, 1)
    if n_points > limit:
        size = f"the limit in {dimension} dimensions is {limit:,}"
        advice = (
            "fewer dimensions: project the cloud, as by PCA(3).fit_transform(cloud), "
            "or choose columns with coordinates"
        )
        if dimension <= 3:
            advice = "a random subset of the points"
        elif limit == 1:
            size = f"it is not built beyond {max(limits.ALPHA_POINTS)} dimensions"
        raise ValueError(
            f"The alpha complex of {n_points:,} points in {dimension} dimensions is "
            f"too large: {size}. Use {advice}."
        )
