"""The cycles behind the features at a centre, in a bifiltration's positions."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._complex.bifiltration import Bifiltration
from .._gril.plan import Plan
from .._utils.flat_arrays import flatten_indices, owners_of, starts_of
from ._cells import Lists, corners, first_copies

_Ids = NDArray[np.int64]


class Witnesses(NamedTuple):
    """The cells of every cycle, end to end. Ranks count from 0."""

    rank: _Ids  # by cell
    rows: _Ids
    corners: Lists  # by row of the bifiltration
    component: NDArray[np.intc]  # by row in H0, and otherwise empty

    def cells(self, chosen: NDArray[np.intp]) -> Lists:
        return self.corners.take(self.rows[chosen])

    def members(self, k: int | str) -> _Ids:
        """The positions behind one rank, or behind a pooling of all."""
        rows = self.rows if isinstance(k, str) else self.rows[self.rank == k - 1]
        if len(self.component):
            is_chosen = np.zeros(len(self.component) + 1, dtype=bool)
            is_chosen[self.component[rows]] = True
            rows = np.flatnonzero(is_chosen.take(self.component))
        return self.corners.union(rows)


def find_witnesses(
    plan: Plan,
    bifiltration: Bifiltration,
    dimension: int,
    ell: int,
    n_wanted: Mapping[int, int],
) -> Iterator[Witnesses]:
    """Yield the cycles at each centre in `n_wanted`, for up to so many ranks."""
    by_row, first_copy = corners(bifiltration), first_copies(bifiltration)
    found = plan.lasting_cycles(bifiltration, dimension, ell, n_wanted)
    for cycles, component in found:
        flat = flatten_indices(cycles)
        assert flat is not None
        rank, rows = owners_of(starts_of(flat[0])), flat[1]
        # Vertices of one component cancel, as copies of a cell do.
        alike = (first_copy if dimension else component)[rows]
        keys = rank * (len(first_copy) + 1) + alike
        _, first, counts = np.unique(keys, return_index=True, return_counts=True)
        odd = first[counts % 2 == 1]
        yield Witnesses(rank[odd], rows[odd], by_row, component)
