"""One pair of axes on one sample, and the positions behind its features."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._complex.access import corners_of
from .._complex.bifiltration import Bifiltration
from .._gril.pictures import Pictures
from .._gril.plan import Plan
from .._kinds.blocks import UnitCell, bins_of
from .._utils.flat_arrays import group_indices
from ._cells import Lists, corners
from ._unwrap import unwrap
from ._witnesses import find_witnesses

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]


class Explanation(NamedTuple):
    by_k: dict[int | str, float]  # the features of its dimension, ell and centre
    cycles: list[Lists]  # the corners of each cell
    members: _Ids
    present: _Ids
    points: list[_Floats] | None = None  # on a torus: by cycle, those of its corners


class OfCells(NamedTuple):
    """Explains the features of any complex, with a search for cycles at each centre."""

    plan: Plan
    bifiltration: Bifiltration
    unit_cell: UnitCell | None = None

    def explain(self, dimension: int, ell: int, k: Any, center: int) -> Explanation:
        plan = _only(self.plan, dimension, ell, center)
        by_k = dict(zip(plan.ks, self._features(plan).ravel().tolist(), strict=True))
        wanted = {0: _n_ranks(k) if by_k[k] else 0}
        (found,) = find_witnesses(plan, self.bifiltration, dimension, ell, wanted)
        ranks = group_indices(found.rank, found.rank.max(initial=0) + 1)
        ranks = ranks[0 if isinstance(k, str) else k - 1 :] if by_k[k] else []
        cycles = list(map(found.cells, ranks))
        is_vertex = self.bifiltration.dimensions == 0
        present = np.flatnonzero(is_vertex & plan.is_below(self.bifiltration, 0))
        members, present = found.members(k), found.corners.union(present)
        if corners_of(self.bifiltration) is None:
            return Explanation(by_k, cycles, members, present)
        points = [unwrap(self.bifiltration, found.rows[own]) for own in ranks]
        return Explanation(by_k, cycles, members, present, points)

    def share(self, weights: _Floats) -> Iterator[tuple[_Ids, Any]]:
        """Distinct positions, and what each gets of the weighted features."""
        plan, ks = self.plan, self.plan.ks
        tables = (weights * self._features(plan)).reshape(-1, *plan.shape[2:])
        kinds = product(plan.dimensions, plan.ells)
        for (q, ell), table in zip(kinds, tables, strict=True):
            # The last k that counts at a centre decides, and the poolings come last.
            wanted = {c: _n_ranks(ks[k]) for k, c in np.argwhere(table).tolist()}
            found = find_witnesses(plan, self.bifiltration, q, ell, wanted)
            for center, witnesses in zip(wanted, found, strict=False):
                for k in np.flatnonzero(table[:, center]):
                    members = witnesses.members(ks[k])
                    yield members, table[k, center] / max(len(members), 1)

    def share_counts(self, by_cell: _Floats) -> Iterator[tuple[_Ids, Any]]:
        """Each cell's amount, by (dimension, bin, bin), goes evenly to its corners."""
        (n_dimensions, n_bins, _), built = by_cell.shape, self.bifiltration
        x, y = bins_of(self.plan, built.values, n_bins)
        amounts = by_cell[built.dimensions.clip(max=n_dimensions - 1), x, y]
        if self.unit_cell:
            volume, is_counted = self.unit_cell
            amounts *= (1 if is_counted is None else is_counted) / volume
        start, positions = corners(built)
        yield positions, (amounts / np.diff(start)).repeat(np.diff(start))

    def _features(self, plan: Plan) -> _Floats:
        row = np.empty((1, plan.n_features))
        plan.fill([self.bifiltration], row)
        if self.unit_cell:
            row *= plan.per_volume(self.unit_cell.volume)
        return row.reshape(plan.shape)


class OfPixels(NamedTuple):
    """Explains the features of pixels with ell = 1, from each diagonal's barcode."""

    plan: Plan
    picture: Pictures
    positions: _Ids | None  # by pixel, unless each is its own

    def explain(self, dimension: int, ell: int, k: Any, center: int) -> Explanation:
        # With all the centres, so that ties fall as they do for `share`.
        plan = replace(self.plan, dimensions=(dimension,))
        features = np.empty((1, 1, plan.n_features))
        self.picture.fill(plan.request, [(0, 1)], features)
        own = features.reshape(plan.shape)[0, 0, :, center]
        weights = np.zeros(plan.shape)
        weights[0, 0, plan.ks.index(k), center] = 1
        tables = self.picture.cycles(plan.request, dimension, center, _n_ranks(k))
        cycles = [
            Lists(np.arange(0, table.size + 1, table.shape[1]), self._at(table.ravel()))
            for table in tables[0 if isinstance(k, str) else k - 1 :]
        ]
        members = np.flatnonzero(self.picture.share(plan.request, weights[:, 0]))
        return Explanation(
            dict(zip(plan.ks, own.tolist(), strict=True)),
            cycles,
            np.sort(self._at(members)),
            np.sort(self._at(self.picture.present(plan.request, center))),
        )

    def share(self, weights: _Floats) -> Iterator[tuple[_Ids, Any]]:
        amounts = self.picture.share(self.plan.request, weights[:, 0])
        yield self._at(np.arange(len(amounts))), amounts

    def share_counts(self, by_cell: _Floats) -> Iterator[tuple[_Ids, Any]]:
        (table,), (shape,) = by_cell, self.picture.shapes
        bins = self.picture.steps.clip(1, len(table) + 1).astype(np.uint8) - 1
        bins, amounts = bins.reshape(2, *shape), np.zeros(shape)
        table = np.pad(table, (0, 1))  # an absent pixel is past the last bin
        # Along each axis, a cube has one pixel or two.
        one, two = [slice(None)], [slice(-1), slice(1, None)]
        for sides in product([one, two], repeat=3):
            ends: list[Any] = list(product(*sides))
            x, y = reduce(np.maximum, (bins[:, a, b, c] for a, b, c in ends))
            each = table[x, y] / len(ends)
            for end in ends:
                amounts[end] += each
        yield self._at(np.arange(amounts.size)), amounts.ravel()

    def _at(self, pixels: Any) -> _Ids:
        return pixels if self.positions is None else self.positions[pixels]


Subject = OfCells | OfPixels


def _only(plan: Plan, dimension: int, ell: int, center: int) -> Plan:
    centers = plan.centers[[center]]
    return replace(plan, centers=centers, dimensions=(dimension,), ells=(ell,))


def _n_ranks(k: int | str) -> int:
    return 2**31 - 1 if isinstance(k, str) else k
