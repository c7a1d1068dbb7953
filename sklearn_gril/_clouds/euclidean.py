"""Positions made ready for a triangulation, and lengths between them."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from .._kernels import nearest_distances
from .._utils import limits

_Floats = NDArray[np.float64]

_FEW_NEIGHBORS = 40  # the kernel's work grows with the square of their number


class Positions(NamedTuple):
    """A cloud's distinct points, sorted so that the order of rows changes nothing."""

    points: _Floats  # distinct, sorted, in as few columns as they need, and in `unit`
    merged: NDArray[np.intp]  # by row: its point
    unit: float  # a power of two, which changes no digit but keeps squares finite
    unturned: _Floats  # the points, before a flat cloud was turned into its span

    @classmethod
    def of(cls, points: _Floats) -> "Positions":
        columns = np.ascontiguousarray(points.T)  # NumPy is slow along short rows
        extents = (columns.max(axis=1) - columns.min(axis=1)).tolist()
        unit = 2.0 ** math.frexp(max(extents))[1]
        if not all(extents):
            columns = columns[np.flatnonzero(extents)] if any(extents) else columns[:1]
        points, merged = distinct(columns.T / unit)
        given = points
        if (flat := _within_span(points)) is not points:
            points, merged_again = distinct(flat)
            merged = merged_again[merged]
        return cls(points, merged, unit, given)

    @property
    def width(self) -> float:
        return self.unit * _width(self.unturned)

    def spacings(self, counts: Sequence[int], with_duplicates: bool) -> list[_Floats]:
        """For each count, the mean distance from each row to so many neighbours."""
        if with_duplicates and len(self.merged) > len(self.points):
            copies = np.bincount(self.merged)
            means = [
                _mean_distances_with_copies(self.points, copies, k) for k in counts
            ]
        else:
            means = _mean_distances(self.points, counts)
        return [self.unit * own[self.merged] for own in means]

    def distances_to(self, targets: NDArray[np.int64]) -> _Floats:
        """From each row to the nearest target row. With no target, the cloud's span."""
        if len(targets):
            tree = KDTree(self.points[np.unique(self.merged[targets])])
            return self.unit * tree.query(self.points)[0][self.merged]
        offsets = self.points - self.points.mean(axis=0)
        span = 2 * self.unit * np.linalg.norm(offsets, axis=1).max()
        return np.full(len(self.merged), span)

    def eccentricity(self) -> _Floats:
        """Each row's distance from the mean, over the root mean square of those."""
        offsets = self.points - self.points[0]  # the mean of far points loses digits
        squares = ((offsets - offsets.mean(axis=0)) ** 2).sum(axis=1)
        return np.sqrt(squares / (squares.mean() or 1))[self.merged]


def _mean_distances(points: _Floats, counts: Sequence[int]) -> list[_Floats]:
    """For each count, from each point to so many neighbours, or to all that it has."""
    most = min(max(counts), len(points) - 1)
    if most == 0:
        return [np.zeros(len(points)) for _ in counts]
    distances = nearest_neighbors(points, most + 1)
    return [distances[:, 1 : count + 1].mean(axis=1) for count in counts]


def nearest_neighbors(points: _Floats, count: int, rows: Any = slice(None)) -> _Floats:
    """From each of these rows to the `count` nearest points, itself first."""
    asked = points[rows]
    # The kernel is about three times as quick, but searches from all points.
    is_quick = count <= _FEW_NEIGHBORS + 1 and len(points) <= 3 * len(asked)
    if points.shape[1] <= 3 and is_quick:
        return nearest_distances(np.ascontiguousarray(points), count)[rows]
    return KDTree(points).query(asked, count)[0]


def _mean_distances_with_copies(
    points: _Floats, copies: NDArray[np.intp], count: int
) -> _Floats:
    """Search the distinct points, since a tree is quadratic among equal ones."""
    n_rows = min(count + 1, copies.sum())  # the nearest ones, of which one is its own
    ranks = np.arange(min(n_rows, len(points))) + 1
    distances, nearest = KDTree(points).query(points, ranks)
    n_taken = np.diff(np.minimum(copies[nearest].cumsum(axis=1), n_rows), prepend=0)
    return distances.repeat(n_taken.ravel()).reshape(-1, n_rows)[:, 1:].mean(axis=1)


def first_to_enter(x: _Floats, merged: NDArray[np.intp]) -> NDArray[np.intp]:
    """Of the rows merged into each point, the one that stands for it."""
    if merged.item(merged.argmax()) + 1 == len(merged):  # no two rows share a point
        first = np.empty_like(merged)
        first[merged] = np.arange(len(merged))
        return first
    by_point = np.lexsort([x, merged])
    return by_point[merged[by_point].searchsorted(np.arange(merged.max() + 1))]


def distinct(points: _Floats) -> tuple[_Floats, NDArray[np.intp]]:
    """The distinct points, sorted, and where each given one went."""
    order, position = points[:, 0].argsort(), np.empty(len(points), dtype=np.intp)
    first = points[order, 0]
    if (first[1:] != first[:-1]).all():  # no other column has a say
        position[order] = np.arange(len(points))
        return points.take(order, axis=0) + 0.0, position
    order = np.lexsort(points.T[::-1])  # several times quicker than `np.unique` by rows
    ordered = points[order] + 0.0
    is_new = np.ones(len(points), dtype=bool)
    is_new[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    position[order] = np.cumsum(is_new) - 1
    return ordered[is_new], position


def _width(points: _Floats) -> float:
    """The longest side of the bounding box, less the farthest 0.5% at each end."""
    ordered = np.sort(points, axis=0)
    stray = len(points) // 200
    return float((ordered[-1 - stray] - ordered[stray]).max())


def _within_span(points: _Floats) -> _Floats:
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
