"""The positions of a periodic cloud, their copies, and the lengths between them."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from .._utils import limits
from .._utils.flat_arrays import owners_of, starts_of
from .euclidean import distinct, nearest_neighbors
from .lattice import reduce_basis, voronoi_reach

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

# Multiples of the first add with no rounding, so that all copies are exactly alike.
# Points that wrapping leaves within the second of each other are one.
_GRID, _SAME = 2.0**-48, 1e-11


class Copies(NamedTuple):
    """The points in the cell and around it."""

    points: _Floats
    owners: _Ids  # the point that each is a copy of
    offsets: NDArray[np.intc]  # in lattice vectors
    margins: _Floats  # by vector, in fractions; infinite where more would not matter


class Torus(NamedTuple):
    """Like `Positions`, for a cloud that repeats."""

    points: _Floats  # distinct, sorted, inside the cell, and in `unit`
    merged: NDArray[np.intp]  # by row: its point
    unit: float
    cell: _Floats  # reduced, and in `unit`

    @classmethod
    def of(cls, points: _Floats, cell: _Floats) -> "Torus":
        cell = reduce_basis(cell)
        unit = 2.0 ** math.frexp(2 * np.abs(cell).sum())[1]
        cell = cell / unit
        duals = np.linalg.inv(cell)
        n_bins = np.rint(1 / (_SAME * np.linalg.norm(duals, axis=0)))
        fractions = points / unit @ duals
        bins = np.rint(fractions * n_bins)
        fractions -= np.floor(bins / n_bins)
        keys, merged = distinct(bins % n_bins)
        kept = np.empty_like(keys)
        kept[merged] = fractions
        points, merged_again = distinct(np.rint(kept @ cell / _GRID) * _GRID)
        return cls(points, merged_again[merged], unit, np.rint(cell / _GRID) * _GRID)

    @property
    def duals(self) -> NDArray[Any]:
        """A vector times these columns is its fractions of the lattice vectors."""
        return np.linalg.inv(self.cell)

    @property
    def heights(self) -> _Floats:
        return 1 / np.linalg.norm(self.duals, axis=0)

    @property
    def width(self) -> float:
        return self.unit * float(np.linalg.norm(self.cell[-1]))

    def radius_with(self, n_points: float) -> float:
        """Of a ball that would hold so many of the points, if they were even."""
        d = len(self.cell)
        volume = abs(np.linalg.det(self.cell)) * n_points / len(self.points)
        return float(volume / (math.pi if d == 2 else 4 * math.pi / 3)) ** (1 / d)

    def copies(self, reach: float, count: int = 1) -> Copies:
        """Those within this length of the cell.

        Only a point's `count` nearest copies can matter anywhere, which bounds how
        often a small or thin cell is repeated.
        """
        fractions, most = self.points @ self.duals, count * voronoi_reach(self.cell)
        margins = np.minimum(reach / self.heights, most + 0.01)
        first = np.ceil(-margins - fractions)
        sizes = (np.floor(1 + margins - fractions) - first + 1).astype(np.int64)
        start = starts_of(sizes.prod(axis=1))
        if start[-1] > limits.PERIODIC_COPIES:
            raise ValueError(
                f"The cell is so thin or empty that its {len(fractions):,} points "
                f"would be repeated to {start[-1]:,}, and the limit is "
                f"{limits.PERIODIC_COPIES:,}. Use fewer points, or if they fill only a "
                "part of the box, give them with no period."
            )
        owners = owners_of(start)
        rank, offsets = np.arange(start[-1]) - start[owners], first.take(owners, axis=0)
        for axis, size in enumerate(sizes.T):
            rank, step = np.divmod(rank, size[owners])
            offsets[:, axis] += step
        points = self.points.take(owners, axis=0) + offsets @ self.cell
        margins[margins >= most + 0.01] = np.inf
        return Copies(points, owners, offsets.astype(np.intc), margins)

    def spacings(self, counts: Sequence[int], with_duplicates: bool) -> list[_Floats]:
        """For each count, the mean distance from each row to so many neighbours."""
        most = max(counts) + 1

        def search(copies: Copies) -> _Floats:
            is_own = ~copies.offsets.any(axis=1)
            return nearest_neighbors(copies.points, most, np.flatnonzero(is_own))

        distances = self._nearest(self, most, search)
        return [distances[:, 1 : k + 1].mean(axis=1)[self.merged] for k in counts]

    def distances_to(self, targets: _Ids) -> _Floats:
        """From each row to the nearest target row. With no target, the cell's width."""
        if len(targets) == 0:
            return np.full(len(self.merged), self.width)
        among = self._replace(points=self.points[np.unique(self.merged[targets])])
        found = self._nearest(
            among, 1, lambda copies: KDTree(copies.points).query(self.points, [1])[0]
        )
        return found[self.merged, 0]

    def _nearest(
        self, among: "Torus", count: int, search: Callable[[Copies], _Floats]
    ) -> _Floats:
        """From each point to the `count` nearest copies of some, not in `unit`."""
        reach, fractions = 1.5 * among.radius_with(count), self.points @ self.duals
        depths = (np.minimum(fractions, 1 - fractions) * self.heights).min(axis=1)
        while len((copies := among.copies(reach, count)).points) < count:
            reach *= 2
        distances = search(copies)
        # With more copies no distance grows, so a second search is the last.
        needed = (distances[:, -1] - depths).max()
        if needed > reach and np.isfinite(copies.margins).any():
            distances = search(among.copies(1.001 * needed, count))
        return self.unit * distances

    def eccentricity(self) -> Any:
        raise ValueError(
            "A periodic cloud has no middle, and so no eccentricity. Fit on periodic "
            "clouds, or list pairs without it."
        )
