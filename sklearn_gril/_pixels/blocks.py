"""From the values of pixels straight to their grid steps, with no complex."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._axes.axes import Axes
from .._axes.scales import (
    Scale,
    Summary,
    Thresholds,
    scale_both_ways,
    steps_of_quantiles,
    summarize_cubes,
)
from .._complex.corners import check_touching
from .._complex.domains import Grid
from .._gril.pictures import LAST_BYTE, Pictures, suits_bytes, three_sided
from .._gril.plan import Plan
from .._kinds.blocks import CornerBlock, PixelBlock
from .._kinds.lower_star import Measured, end_to_end, scaled_axes
from .._utils.batches import Batch

_Floats = NDArray[np.float64]


def summarize_grids(axes: Axes, measured: list[Measured], n: int) -> list[Summary]:
    """As `lower_star.summarize`, but without listing the cubes."""
    domains = [sample.domain for sample in measured]
    shapes = three_sided(domain.shape for domain in domains)

    def summarize(values: _Floats) -> Sequence[Summary]:
        values = np.ascontiguousarray(values)
        if any(domain.cutout for domain in domains):
            values = Grid.spread(domains, values, np.nan)
        return summarize_cubes(values, shapes, n)

    # A loop would hold each column while the next is computed.
    by_function = list(map(summarize, end_to_end(measured).T))
    return [by_function[axis.function][axis.falls] for axis in axes.each]


def pixel_blocks(
    axes: Axes, measured: Batch, grids: Sequence[Plan], joins_corners: bool
) -> Iterator[PixelBlock]:
    in_steps = _scaling_for(grids)
    for run in measured.runs(lambda sample: len(sample.values)):
        domains = [sample.domain for sample in run]
        shapes = three_sided(domain.shape for domain in domains)
        n_pixels = shapes.prod(axis=1).sum()
        for first, pairs, by_axis in scaled_axes(axes, run, in_steps):
            pictures = {}
            for grid, steps in zip(grids, zip(*by_axis, strict=True), strict=True):
                table = np.array(steps)
                if table.shape[1] < n_pixels:
                    table = _with_absent_pixels(grid, domains, table)
                pictures[grid.resolution] = Pictures(table, shapes, joins_corners)
            yield PixelBlock(run.indices, first, pairs, pictures, domains)


def corner_blocks(axes: Axes, measured: Batch) -> Iterator[CornerBlock]:
    measured.map(lambda own: check_touching(len(own.values), own.domain.shape))
    for run in measured.runs(lambda sample: len(sample.values)):
        domains = [sample.domain for sample in run]
        for first, pairs, levels in scaled_axes(axes, run, scale_both_ways):
            yield CornerBlock(
                run.indices, first, pairs, domains, np.column_stack(levels)
            )


def _with_absent_pixels(grid: Plan, domains: list[Grid], steps: Any) -> NDArray[Any]:
    """Put back the pixels outside the masks, at a step that no worm reaches."""
    if steps.dtype == np.uint8 and suits_bytes(grid.request, 0, np.inf):
        return Grid.spread(domains, steps, LAST_BYTE)
    return Grid.spread(domains, steps.astype(float), grid.in_steps(np.full(1, np.inf)))


def _scaling_for(grids: Sequence[Plan]) -> Callable[..., list[Any]]:
    """A function like `scale_both_ways`, which gives each way in each grid's steps."""
    by_grid = list(map(_thresholds_of_bytes, grids))
    known = [own for own in by_grid if own is not None]
    thresholds = Thresholds.of(known) if len(known) == len(grids) <= 4 else None
    dtypes = [float if own is None else np.uint8 for own in by_grid]

    def in_steps(
        values: _Floats, start: Any, ways: Sequence[tuple[Scale, bool]]
    ) -> list[Any]:
        if thresholds and (found := steps_of_quantiles(values, ways, thresholds)):
            return found
        return [
            [
                grid.in_steps(levels).astype(dtype, copy=False)
                for grid, dtype in zip(grids, dtypes, strict=True)
            ]
            for levels in scale_both_ways(values, start, ways)
        ]

    return in_steps


def _thresholds_of_bytes(grid: Plan) -> _Floats | None:
    """None unless its steps can be bytes. A quantile scale ends at 0 and 1."""
    last = grid.in_steps(np.ones(1)).item()
    is_small = last <= LAST_BYTE and suits_bytes(grid.request, 0, last)
    return grid.thresholds(int(last)) if is_small else None
