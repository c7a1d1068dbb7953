"""Images, volumes and series as a kind of data. Only their readers differ."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._axes.axes import Axes
from .._axes.components import learn_projection, subsample_rows
from .._axes.legend import Legend
from .._axes.scales import Summary, parts_to_sort
from .._complex.cubical import joins_corners
from .._complex.domains import Grid
from .._gril.arguments import space_evenly
from .._gril.plan import Plan
from .._input.layout import Layout
from .._input.schema import Form, Schema
from .._kernels import check_interrupt
from .._kinds import lower_star
from .._kinds.blocks import Block
from .._kinds.kind import Asked, Fitted
from .._kinds.lower_star import Measured
from .._kinds.stored import learned, rule
from .._utils.batches import Batch, Jobs, map_batches, map_each, naming_sample
from .._utils.samples import check_not_empty
from .._utils.validation import check_integer
from .blocks import corner_blocks, pixel_blocks, summarize_grids
from .catalog import PixelCatalog, in_all_directions
from .functions import PLACES, WIDTHLESS, Function, describe
from .reading import PixelReader, Reading
from .values import Values, stacks

# `fit_transform` holds up to this many values of the axes. More are computed twice.
_HELD_VALUES = 2**24


@dataclass(frozen=True)
class Pixels:
    reader: PixelReader
    connectivity: int | str = 1
    n_channels: int = learned("n_channels_")
    projection: Any = learned("_projection")
    components: NDArray[np.float64] | None = learned("components_")
    flattens_mean: bool = rule("rounding")

    @property
    def noun(self) -> str:
        return self.reader.noun

    def __post_init__(self) -> None:
        joins_corners(self.connectivity)

    @property
    def joins_corners(self) -> bool:
        return joins_corners(self.connectivity)

    def samples(self, X: Any, schema: Schema) -> list[Any]:
        return self.reader.samples(X, schema)

    def fit(self, X: Any, asked: Asked) -> tuple[Fitted, list[Any]]:
        reader, jobs = self.reader, asked.jobs
        samples, schema = reader.training_samples(X, asked.schema)
        check_not_empty(samples, jobs.name)

        def form_of(sample: Any, schema: Schema) -> Form:
            return reader.read(sample, schema, _lists_cubes(asked.plan)).form

        with naming_sample(0):
            catalog = PixelCatalog(reader.functions, form_of(samples[0], schema))
        catalog.recommended = in_all_directions(reader.recommend(catalog, samples))
        axes = asked.axes(self, catalog, len(samples))
        has_units = any(callable(f) or f.name not in WIDTHLESS for f in axes.learning())
        schema = schema.learn(form_of, samples, has_units)

        kind = replace(self, n_channels=schema.traits["channels"])
        if any(not callable(f) and f.is_component for f in axes.functions):
            some_pixels = partial(self._some_pixels, schema, len(samples))
            projection, found = learn_projection(map_each(some_pixels, samples, jobs))
            kind = replace(kind, projection=projection, components=found)
        kind = replace(kind, reader=reader.fit(samples, schema, jobs))

        plan = asked.plan_for(range(catalog.n_axes), axes, len(samples))
        if plan and 1 in plan.ells and plan.resolution is not None:
            plan = replace(plan, centers=space_evenly(asked.n_centers, plan))
        return kind._learn_scales(Fitted(kind, schema, axes, plan), samples, jobs)

    def _some_pixels(self, schema: Schema, n_samples: int, sample: Any) -> Any:
        (pixels,) = self.reader.read(sample, schema, False).form.quantities
        return subsample_rows(pixels.values.T, n_samples)

    def _learn_scales(
        self, fitted: Fitted, samples: list[Any], jobs: Jobs
    ) -> tuple[Fitted, list[Any]]:
        """A recipe with very many values learns in parts, to the same scales."""
        n_pixels = sum(self.size_of(fitted, sample) for sample in samples)
        if not fitted.plan or n_pixels * len(fitted.axes.functions) <= _HELD_VALUES:
            measured = map_batches(partial(self.measure, fitted), samples, jobs)
            return lower_star.learn_scales(fitted, measured, summarize_grids), measured
        readings = (self._read(fitted, sample) for sample in samples)
        sizes = [Grid(own.shape, own.cutout).n_cells for own in readings]
        parts = [Batch(samples, part) for part in parts_to_sort(sizes)]
        by_part = map_batches(partial(self._summarize, fitted, sum(sizes)), parts, jobs)
        return lower_star.with_scales(fitted, by_part), samples

    def _summarize(self, fitted: Fitted, n: int, parts: Batch) -> list[list[Summary]]:
        return [summarize_grids(fitted.axes, self.measure(fitted, p), n) for p in parts]

    def size_of(self, fitted: Fitted, sample: Any) -> int:
        if type(sample) is Measured:
            return len(sample.values)
        return self.reader.size_of(sample, fitted.schema)

    def _read(self, fitted: Fitted, sample: Any) -> Reading:
        return self.reader.read(sample, fitted.schema, _lists_cubes(fitted.plan))

    def measure(self, fitted: Fitted, batch: Batch) -> list[Measured]:
        """Read each sample, and evaluate each function on it, unless `fit` has."""
        if type(batch[0]) is Measured:
            return batch

        def read(index: int, sample: Any) -> Reading:
            check_interrupt()
            with naming_sample(index):
                reading = self._read(fitted, sample)
                fitted.schema.check(reading.form)
            return reading

        measured, places = list[Measured](), dict[Any, Any]()
        how = fitted.axes, self.projection, self.flattens_mean
        for stack in stacks(map(read, batch.indices, batch), fitted.axes):
            values = Values(self.reader, stack, *how, batch.first + len(measured))
            tables = values.tables(not _lists_cubes(fitted.plan), places)
            grid = Grid(stack[0].shape, stack[0].cutout)
            measured += [Measured(grid, table) for table in tables]
            del stack, values  # or a large sample would stay while the next is read
        return measured

    def blocks(
        self, fitted: Fitted, batch: Batch, grids: Sequence[Plan]
    ) -> Iterator[Block]:
        for run in batch.runs(partial(self.size_of, fitted)):
            measured = run.holding(self.measure(fitted, run))
            if grids and all(grid.suits_pixels for grid in grids):
                yield from pixel_blocks(
                    fitted.axes, measured, grids, self.joins_corners
                )
            elif self.joins_corners:
                yield from corner_blocks(fitted.axes, measured)
            else:
                yield from lower_star.cell_blocks(fitted.axes, measured)

    def prefixes(self, axes: Axes) -> list[str]:
        return [f"{x.word}_{y.word}" for x, y in axes.directed_pairs()]

    def legends(self, fitted: Fitted, *sample: Any) -> list[list[Legend]]:
        axes = lower_star.scaled_for(sample, fitted, self.measure)
        return axes.legends(partial(describe, self.components))

    def lay_out(self, fitted: Fitted, sample: Any) -> Layout:
        return self.reader.lay_out(sample, fitted.schema)

    def curves(self, fitted: Fitted, sample: Any, pair: int) -> list[tuple[str, Any]]:
        """The label and values of a pair's functions, except places like time."""
        own = fitted.restricted([pair])
        ((_, values),), found = self.measure(own, Batch([sample])), {}
        axes = own.axes._replace(scales=[{"name": None}] * len(own.axes.each))
        (legends,) = axes.legends(partial(describe, self.components))
        for axis, legend in zip(next(axes.directed_pairs()), legends, strict=True):
            function = axes.functions[axis.function]
            if callable(function) or function.name not in PLACES:
                found[legend.label] = values[:, axis.function]
        return list(found.items())

    def stand_ins(self, fitted: Fitted, sample: Any) -> Any:
        """As `Cutout.stand_ins`, of a valid sample."""
        return (cutout := self._cutout(fitted, sample)) and cutout.stand_ins()

    def spread(self, fitted: Fitted, sample: Any, shares: Any) -> None:
        """As `Cutout.spread`, of a valid sample."""
        if cutout := self._cutout(fitted, sample):
            cutout.spread(shares)

    def _cutout(self, fitted: Fitted, sample: Any) -> Any:
        return "spacing" in fitted.schema.traits and self._read(fitted, sample).cutout

    def top_dimension(self, fitted: Fitted) -> int:
        return fitted.schema.traits.get("axes", 1)

    def restore(self, fitted: Fitted) -> Fitted:
        for count in "axes", "channels":
            check_integer(count, fitted.schema.traits.get(count, 1), 1)
        self.reader.check_fit(fitted.schema)
        known = self.reader.functions, self.n_channels, self.projection
        stored = fitted.axes.functions
        functions = [f if callable(f) else Function(*f).checked(*known) for f in stored]
        return fitted._replace(axes=fitted.axes._replace(functions=functions))


def _lists_cubes(plan: Plan | None) -> bool:
    """Whether the cubical complex is built, which lowers the limit on the size."""
    return not (plan and plan.suits_pixels)
