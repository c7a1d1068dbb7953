"""From rows of a bifiltration to positions in its sample."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._complex.access import cells_of, corners_of, vertices_of
from .._complex.bifiltration import Bifiltration
from .._input.layout import Layout
from .._utils.flat_arrays import ranges, starts_of

_Ids = NDArray[np.int64]


class Lists(NamedTuple):
    """List i is entries[start[i]:start[i + 1]]."""

    start: _Ids
    entries: NDArray[Any]

    def take(self, chosen: NDArray[np.integer]) -> "Lists":
        sizes = self.start[chosen + 1] - self.start[chosen]
        return Lists(starts_of(sizes), self.entries[ranges(self.start[chosen], sizes)])

    def union(self, chosen: NDArray[np.integer]) -> _Ids:
        """What is in any of these lists, sorted."""
        # `np.unique` hashes, which takes several times as long.
        entries = np.sort(self.take(chosen).entries)
        return entries[np.diff(entries, prepend=-1) > 0]


def corners(bifiltration: Bifiltration) -> Lists:
    """The positions of each row's vertices."""
    ids, dimensions = vertices_of(bifiltration), bifiltration.dimensions
    if on_torus := corners_of(bifiltration):
        start, ids = on_torus.start, on_torus.vertices[on_torus.copies]
    elif ids is None:
        cells, n_rows = cells_of(bifiltration), len(dimensions)
        entries = np.ones(len(cells.faces), dtype=bool), cells.faces, cells.start
        faces = sparse.csr_array(entries, shape=(n_rows, n_rows))
        (rows,) = np.nonzero(dimensions == 0)
        reached = closure = sparse.csr_array((rows >= 0, (rows, rows)), faces.shape)
        for _ in range(bifiltration.dimension):
            reached = faces @ reached
            closure = closure + reached
        start, ids = closure.indptr.astype(np.int64), closure.indices.astype(np.int64)
    else:
        start = starts_of(dimensions + 1)
    positions = bifiltration.positions
    return Lists(start, ids if isinstance(positions, range) else positions[ids])


def first_copies(bifiltration: Bifiltration) -> NDArray[np.intp]:
    """For each row, the first of the same cell. A cell has one for each grade."""
    if len(cells_of(bifiltration).joins) == 0:
        return np.arange(bifiltration.n_simplices)
    first: dict[tuple[int, ...], int] = {}
    return np.array(
        [first.setdefault(s, i) for i, s in enumerate(bifiltration.simplices)]
    )


def lay_out_complex(bifiltration: Bifiltration) -> Layout:
    if isinstance(bifiltration.positions, range):
        raise ValueError(
            "This bifiltration's vertex ids are too far apart for an array with a "
            "number for each. Number them from 0."
        )
    by_row = corners(bifiltration)
    is_edge = (bifiltration.dimensions == 1) & (np.diff(by_row.start) == 2)
    ends = by_row.take(np.flatnonzero(is_edge)).entries
    edges = np.unique(ends.reshape(-1, 2), axis=0)
    return Layout("graph", (by_row.entries.max(initial=-1) + 1,), None, edges)
