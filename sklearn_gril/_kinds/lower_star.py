"""From values on the vertices to scaled grades, for pixels and graphs alike.

In the *lower star* of a function, each cell enters with the last of its vertices.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._axes.axes import Axes, Pair
from .._axes.scales import Summary, own_scale, parts_to_sort, scale_both_ways, scale_of
from .._axes.scales import summarize as summarize_values
from .._complex.domains import Grid, Network
from .._utils.batches import Batch
from .._utils.flat_arrays import starts_of
from .blocks import CellBlock, Complexes
from .kind import Fitted

_Floats = NDArray[np.float64]

_VALUES_IN_A_BLOCK = 2**17


class Measured(NamedTuple):
    """A sample's complex and unscaled values, which any scale can be applied to.

    On a `Grid`, `values` has a row for each pixel and a column for each function. On a
    `Network`, it has a row for each node and edge, and a column for each axis. That is
    negated already, since a node may take the minimum of its edges.
    """

    domain: Any
    values: Any


def columns_of(axes: Axes, domain: Grid | Network) -> list[tuple[int, bool]]:
    """By axis: its column of `Measured.values`, and whether to negate that."""
    if isinstance(domain, Network):
        return [(axis, False) for axis in range(len(axes.each))]
    return [(axis.function, axis.falls) for axis in axes.each]


def end_to_end(measured: Sequence[Measured]) -> _Floats:
    tables = [sample.values for sample in measured]
    return np.concatenate(tables) if tables[1:] else tables[0]


def summarize(axes: Axes, measured: list[Measured], n_cells: int) -> list[Summary]:
    """Summarize each axis's grades on some of the training samples.

    `n_cells` counts the cells of all training samples, not only of these.
    """
    domains, values = [sample.domain for sample in measured], end_to_end(measured)
    signed = (
        -values[:, [column]] if negates else values[:, [column]]
        for column, negates in columns_of(axes, domains[0])
    )
    grades = (domains[0].grades(domains, own)[:, 0] for own in signed)
    return [summarize_values(own, n_cells) for own in grades]


def learn_scales(
    fitted: Fitted, measured: list[Measured], summarize: Callable[..., Any] = summarize
) -> Fitted:
    sizes = [sample.domain.n_cells for sample in measured]
    parts = parts_to_sort(sizes) if fitted.axes.learning() else [slice(0, 1)]
    by_part = [summarize(fitted.axes, measured[part], sum(sizes)) for part in parts]
    return with_scales(fitted, by_part)


def with_scales(fitted: Fitted, by_part: list[list[Summary]]) -> Fitted:
    names = [scale["name"] for scale in fitted.axes.scales]
    scales = list(map(scale_of, names, zip(*by_part, strict=True)))
    return fitted._replace(axes=fitted.axes._replace(scales=scales))


def scaled_for(
    samples: Sequence[Any], fitted: Fitted, measure: Callable[..., list[Measured]]
) -> Axes:
    """The axes, with the scale "sample" set from the one sample, if that is given."""
    axes = fitted.axes
    if not (samples and any(scale["name"] == "sample" for scale in axes.scales)):
        return axes
    measured = measure(fitted, Batch(fitted.samples(samples)))
    summaries = summarize(axes, measured, measured[0].domain.n_cells)
    return axes._replace(scales=list(map(own_scale, axes.scales, summaries)))


def cell_blocks(axes: Axes, measured: Batch) -> Iterator[CellBlock]:
    """Small samples go end to end, so that each NumPy call serves many."""
    for run in measured.runs(lambda sample: len(sample.values)):
        domains = [sample.domain for sample in run]
        complexes = Complexes(domains[0].complexes(domains))
        for first, pairs, levels in scaled_axes(axes, run, scale_both_ways):
            # A scale is monotone, so it may come before the lower star.
            grades = domains[0].grades(domains, np.column_stack(levels))
            yield CellBlock(run.indices, first, pairs, complexes, grades)


def scaled_axes(
    axes: Axes, run: Sequence[Measured], scale: Callable[..., list[Any]]
) -> Iterator[tuple[int, list[Pair], list[Any]]]:
    """Yield a few pairs at a time: the first's index, the pairs, and their axes.

    The pairs index those axes. `scale` is called as `scale_both_ways` is.
    """
    values, columns = end_to_end(run), columns_of(axes, run[0].domain)
    sizes = [len(sample.values) for sample in run]
    start = starts_of(np.array([size for size in sizes if size], np.int64))
    groups = _group_pairs(axes.pairs, _VALUES_IN_A_BLOCK // max(len(values), 1))
    last_use = {axis: i for i, group in enumerate(groups) for axis in chain(*group)}
    levels: dict[int, Any] = {}
    first = 0
    for i, group in enumerate(groups):
        used = list(dict.fromkeys(chain(*group)))
        for column in {columns[axis][0] for axis in used if axis not in levels}:
            alike = [axis for axis in last_use if columns[axis][0] == column]
            ways = [(axes.scales[axis], columns[axis][1]) for axis in alike]
            scaled = scale(np.ascontiguousarray(values[:, column]), start, ways)
            levels.update(zip(alike, scaled, strict=True))
        own = [levels.pop(a) if last_use[a] == i else levels[a] for a in used]
        yield first, [(used.index(x), used.index(y)) for x, y in group], own
        first += len(group)


def _group_pairs(pairs: list[Pair], n_axes: int) -> list[list[Pair]]:
    """Split the pairs into consecutive groups that use at most `n_axes` axes each.

    A group may always have four axes, which are two functions in both directions.
    """
    groups: list[list[Pair]] = [[]]
    axes: set[int] = set()
    for pair in pairs:
        axes.update(pair)
        if len(axes) > max(n_axes, 4):
            groups.append([])
            axes = set(pair)
        groups[-1].append(pair)
    return groups
