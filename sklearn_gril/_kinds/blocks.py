"""The unit of work: a few consecutive pairs of a few consecutive samples, scaled.

A block is small, to bound the memory. One block gives both GRIL and the counts.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._axes.axes import Pair
from .._complex.bifiltration import Bifiltration
from .._complex.cells import Fields, Source
from .._complex.domains import Grid
from .._complex.runs import assemble_run
from .._gril.pictures import Pictures
from .._gril.plan import JoinedCells, Plan, join_cells
from .._kernels import count_cubes_by_bin, write_counts
from .._utils.flat_arrays import starts_of

_Rows = NDArray[np.floating]


def bins_of(grid: Plan, grades: NDArray[np.float64], n_bins: int) -> NDArray[np.intp]:
    """The bin in which each cell is counted, with a row for each axis."""
    return grid.in_steps(grades).clip(1, n_bins).astype(np.intp).T - 1


class Complexes(list[Fields]):
    """Those of a few samples. Blocks share them, so that they are joined only once."""

    @cached_property
    def joined(self) -> JoinedCells:
        return join_cells([cells for cells, *_ in self])


class UnitCell(NamedTuple):
    """What makes a crystal's pooled features and counts those of the material."""

    volume: float = 1.0
    is_counted: NDArray[np.bool_] | None = None  # by cell, unless all are


class CellBlock(NamedTuple):
    samples: range
    first_pair: int
    pairs: Sequence[Pair]  # for each, its x and y among the columns of `grades`
    complexes: Complexes
    grades: NDArray[np.float64]  # a row for each cell of those
    source: Source | None = None  # of a builder's one complex
    unit_cell: UnitCell | None = None  # of one crystal

    def fill(self, plan: Plan, pairs: Sequence[Pair], out: _Rows) -> None:
        """Write the features of some of its `pairs`, by (sample, pair)."""
        plan.fill_pairs(self.complexes.joined, self.grades, pairs, out)
        if self.unit_cell:
            out *= plan.per_volume(self.unit_cell.volume)

    def fill_counts(self, grid: Plan, out: _Rows) -> None:
        """Write the cells by (sample, pair, dimension, 2, bin of x, bin of y).

        Those in a bin come before those in and below it. The last dimension takes all
        higher cells too.
        """
        top, n_bins = out.shape[2] - 1, out.shape[-1]
        cells, (sizes, _) = self.complexes.joined
        shape = len(sizes), top + 1, n_bins, n_bins
        kinds = np.arange(len(sizes)).repeat(sizes), cells.dimensions.clip(max=top)
        bins = bins_of(grid, self.grades, n_bins)
        first = np.ravel_multi_index(kinds, shape[:2]) * n_bins**2
        volume, is_counted = self.unit_cell or UnitCell()
        if is_counted is not None:
            first, bins = first[is_counted], bins[:, is_counted]
        places = (first + n_bins * bins[x] + bins[y] for x, y in self.pairs)
        counts = [np.bincount(own, minlength=math.prod(shape)) for own in places]
        write_counts(np.array(counts, np.int64).reshape(-1, *shape).swapaxes(0, 1), out)
        if self.unit_cell:
            out /= volume

    def bifiltrations(self) -> Iterator[Bifiltration]:
        """Pair after pair."""
        sizes = [
            len(cells.dimensions) - len(cells.joins) for cells, *_ in self.complexes
        ]
        start = starts_of(np.array(sizes))
        for pair in self.pairs:
            is_all = pair == (0, 1) and self.grades.shape[1] == 2  # as for a builder
            values = self.grades if is_all else self.grades.take(pair, axis=1)
            yield from assemble_run(self.complexes, values, start, self.source)


class PixelBlock(NamedTuple):
    """With ell = 1, pixels need no complex. Its methods are as in `CellBlock`."""

    samples: range
    first_pair: int
    pairs: Sequence[Pair]
    pictures: dict[float | None, Pictures]  # by the resolution of a grid
    domains: Sequence[Grid]  # by sample

    def fill(self, plan: Plan, pairs: Sequence[Pair], out: _Rows) -> None:
        self.pictures[plan.resolution].fill(plan.request, pairs, out)

    def fill_counts(self, grid: Plan, out: _Rows) -> None:
        top, n_bins = out.shape[2] - 1, out.shape[-1]
        steps, shapes, _ = self.pictures[grid.resolution]
        pairs = np.array(self.pairs, np.intc)
        write_counts(count_cubes_by_bin(steps, shapes, pairs, n_bins, top), out)


class CornerBlock(NamedTuple):
    """Pixels that join by corners, whose complex differs from pair to pair."""

    samples: range
    first_pair: int
    pairs: Sequence[Pair]
    domains: Sequence[Grid]  # by sample
    levels: NDArray[np.float64]  # a row for each pixel of those

    def fill(self, plan: Plan, pairs: Sequence[Pair], out: _Rows) -> None:
        for i, pair in enumerate(pairs):
            rows = np.empty_like(out[:, i], order="C")
            plan.fill(list(Grid.by_corners(self.domains, self.levels[:, pair])), rows)
            out[:, i] = rows

    def fill_counts(self, grid: Plan, out: _Rows) -> None:
        """Those of the cubes, since counts do not depend on how pixels join."""
        cubes = Complexes(Grid.complexes(self.domains))
        grades = Grid.grades(self.domains, self.levels)
        CellBlock(*self[:3], cubes, grades).fill_counts(grid, out)

    def bifiltrations(self) -> Iterator[Bifiltration]:
        for pair in self.pairs:
            yield from Grid.by_corners(self.domains, self.levels[:, pair])


Block = CellBlock | PixelBlock | CornerBlock
