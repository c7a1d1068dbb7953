"""A recipe for pixels. With ell = 1 it goes from their values straight to features."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from joblib import effective_n_jobs
from numpy.typing import NDArray

from .._complex.domains import Grid
from .._gril.arguments import check_dtype, space_evenly
from .._gril.pictures import LAST_BYTE, Pictures, suits_bytes, three_sided
from .._gril.plan import Plan
from .._utils.batches import Batch, check_output_size, check_values_fit, map_batches
from .._utils.flat_arrays import runs, starts_of
from .._utils.validation import check_choice
from .kind import Measured, end_to_end
from .lazy_table import LazyTable
from .pairs import Pair
from .pixel_kind import PixelKind, Pixels
from .recipe import Recipe, Work
from .scales import Scale, scale_both_ways, steps_of_quantiles

_Floats = NDArray[np.float64]

_LARGE = 2**14  # from this many pixels, one sample's pairs are worth several workers
_LARGEST_TABLE = 2**24  # if a sample's axes have more values, use a `LazyTable`


class PixelRecipe(PixelKind, Recipe):
    scale: str

    def _configure(self) -> dict[str, Any]:
        scale = check_choice("scale", self.scale, ("foreground", "quantile"))
        return super()._configure() | {"scale": scale}

    def _scale_names(self) -> Sequence[str | None]:
        return [self._settings["scale"]] * len(self._axes)

    def _make_plan(self, auto_dimensions: tuple[int, ...]) -> Plan:
        plan = super()._make_plan(auto_dimensions)
        if 1 in plan.ells and plan.resolution is not None:
            return replace(plan, centers=space_evenly(self.n_centers, plan))
        return plan

    def _top_dimension(self) -> int:
        return self._form["traits"].get("axes", 1)

    def _lists_cubes(self) -> bool:
        return not Plan(**self._plan_state).suits_pixels

    def _table(self, column: Callable[[int], _Floats], reading: Pixels) -> Any:
        shape = self._n_vertices(reading), len(self._functions)
        if math.prod(shape) <= _LARGEST_TABLE or self._lists_cubes():
            return super()._table(column, reading)
        check_values_fit(shape[1], reading.shape, 2)  # a byte for each direction
        return LazyTable(column, *shape)

    def _measure(self, batch: Batch) -> list[Measured]:
        measured = super()._measure(batch)
        for index, (_, values) in enumerate(measured, batch.first):
            if isinstance(values, LazyTable):
                values.sample = index
        return measured

    def _work(self, plan: Plan, batch: Batch) -> Iterator[Work]:
        if not plan.suits_pixels:
            yield from super()._work(plan, batch)
            return
        for samples, first, pairs, pictures in self._all_pictures(plan, batch):
            yield Work(samples, first, pairs, partial(_fill_pictures, pictures))

    def _all_pictures(
        self, plan: Plan, batch: Batch
    ) -> Iterator[tuple[slice, int, list[Pair], Pictures]]:
        """Like `_work`, but yield the `Pictures` in place of a function to call."""
        for own, measured in self._measure_in_runs(batch):
            for run in runs([len(sample.values) for sample in measured]):
                samples, first = own[run], 0
                for pictures, pairs in self._pictures(plan, measured[run], self._pairs):
                    yield slice(samples.start, samples.stop), first, pairs, pictures
                    first += len(pairs)

    def _pictures(
        self, plan: Plan, run: Sequence[Measured], pairs: list[Pair]
    ) -> Iterator[tuple[Pictures, list[Pair]]]:
        """Yield a few axes at a time, with the next pairs as indices into them."""
        grids = [sample.domain for sample in run]
        shapes = three_sided(grid.shape for grid in grids)
        start = starts_of(np.array([len(sample.values) for sample in run]))
        scale = partial(_steps_both_ways, plan)
        for steps, lines in self._levels(end_to_end(run), start, pairs, scale):
            table = np.array(steps)
            if start[-1] < shapes.prod(axis=1).sum():
                table = _with_absent_pixels(plan, grids, table)
            yield Pictures(table, shapes), lines

    def _each_picture(self, sample: Any) -> Iterator[tuple[Pictures, Any]]:
        """Yield each pair of one sample, and its pixels' positions or None."""
        samples = self._samples_to_transform([sample])
        measured = self._measure(Batch(samples, slice(0, None)))
        cutout = measured[0].domain.cutout
        for (steps, shapes), pairs in self._pictures(
            self._plan(), measured, self._pairs
        ):
            for pair in pairs:
                yield Pictures(steps[list(pair)], shapes), cutout and cutout.positions

    def _rows(self, plan: Plan, samples: list[Any]) -> NDArray[np.floating]:
        """If there are fewer samples than workers, share out the pairs instead."""
        if not (
            plan.suits_pixels
            and 0 < len(samples) < effective_n_jobs(self.n_jobs)
            and min(map(self._size_of, samples)) >= _LARGE
        ):
            return super()._rows(plan, samples)
        rows, dtype = [], check_dtype(self.dtype)
        check_output_size(len(samples), len(self._pairs) * plan.n_features, dtype)
        for _, measured in self._measure_in_runs(Batch(samples, slice(0, None))):
            for sample in measured:
                fill = partial(self._some_pairs, plan, sample)
                rows.append(map_batches(fill, self._pairs, self, unit="pair"))
        return np.array(rows, dtype).reshape(len(samples), -1)

    def _some_pairs(self, plan: Plan, sample: Measured, pairs: Batch) -> list[_Floats]:
        found = []
        for pictures, lines in self._pictures(plan, [sample], pairs):
            out = np.empty((1, len(lines), plan.n_features))
            pictures.fill(plan.request, lines, out)
            found += list(out[0])
        return found


def _with_absent_pixels(plan: Plan, grids: list[Grid], steps: Any) -> NDArray[Any]:
    """Put back the pixels outside the masks, at a step that no worm reaches."""
    if steps.dtype == np.uint8 and suits_bytes(plan.request, 0, np.inf):
        return Grid.spread(grids, steps, LAST_BYTE)
    return Grid.spread(grids, steps.astype(float), plan.in_steps(np.full(1, np.inf)))


def _fill_pictures(
    pictures: Pictures, plan: Plan, pairs: Sequence[Pair], out: NDArray[np.floating]
) -> None:
    pictures.fill(plan.request, pairs, out)


def _steps_both_ways(
    plan: Plan,
    values: _Floats,
    start: NDArray[np.int64],
    ways: Sequence[tuple[Scale, bool]],
) -> list[NDArray[Any]]:
    """As `scale_both_ways`, in the plan's steps. A quantile scale ends at 0 and 1."""
    last = plan.in_steps(np.ones(1)).item()
    if not (last <= LAST_BYTE and suits_bytes(plan.request, 0, last)):
        return list(map(plan.in_steps, scale_both_ways(values, start, ways)))
    found = steps_of_quantiles(values, ways, plan.thresholds(int(last)))
    if found is None:
        levels = scale_both_ways(values, start, ways)
        return [plan.in_steps(own).astype(np.uint8) for own in levels]
    return found
