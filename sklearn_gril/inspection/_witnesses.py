"""The cycles behind the features at a centre, in a bifiltration's positions."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._complex.bifiltration import Bifiltration
from .._gril.plan import Plan
from .._utils.flat_arrays import flatten_indices, owners_of, starts_of
from ._cells import Lists, corners, edges_among, first_copies, label_components

_Ids = NDArray[np.int64]


class Witnesses(NamedTuple):
    """The cells of every cycle, end to end. Ranks count from 0."""

    rank: _Ids  # by cell
    cells: Lists
    present: _Ids  # the vertices at the centre, sorted
    component: NDArray[np.intc] | None  # of each of those, in H0

    def of(self, k: int | str) -> Lists:
        """The cells behind one rank, or behind a pooling of all."""
        if isinstance(k, str):
            return self.cells
        return self.cells.take(np.flatnonzero(self.rank == k - 1))

    def members(self, k: int | str) -> _Ids:
        vertices = np.unique(self.of(k).entries)
        if self.component is None:
            return vertices
        own = self.component[self.present.searchsorted(vertices)]
        return self.present[np.isin(self.component, own)]


def find_witnesses(
    plan: Plan,
    bifiltration: Bifiltration,
    dimension: int,
    ell: int,
    n_wanted: Mapping[int, int],
) -> Iterator[Witnesses]:
    """Yield the cycles at each centre in `n_wanted`, for up to so many ranks."""
    by_row, dimensions = corners(bifiltration), bifiltration.dimensions
    first_copy = first_copies(bifiltration)
    found = plan.lasting_cycles(bifiltration, dimension, ell, n_wanted)
    for center, cycles in zip(n_wanted, found, strict=True):
        flat = flatten_indices(cycles)
        assert flat is not None
        rank, rows = owners_of(starts_of(flat[0])), flat[1]
        is_below = plan.is_below(bifiltration, center)
        vertices = by_row.take(np.flatnonzero(is_below & (dimensions == 0))).entries
        present, component, alike = np.unique(vertices), None, first_copy[rows]
        if dimension == 0:  # vertices of one component cancel, as copies of a cell do
            edges = edges_among(by_row, is_below & (dimensions == 1))
            component = label_components(present, edges)
            own = present.searchsorted(by_row.take(rows).entries)
            alike = component[own].astype(np.intp)
        keys = rank * len(dimensions) + alike
        _, first, counts = np.unique(keys, return_index=True, return_counts=True)
        odd = first[counts % 2 == 1]
        yield Witnesses(rank[odd], by_row.take(rows[odd]), present, component)
