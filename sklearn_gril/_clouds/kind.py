"""Clouds as the recipe's kind of data: functions on the points, against a radius."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, ClassVar

import numpy as np

from .._axes.axes import Axes, Directed
from .._axes.components import learn_projection, subsample_rows
from .._axes.legend import Legend
from .._gril.plan import Plan
from .._input.layout import Layout
from .._input.schema import Schema
from .._kinds.blocks import CellBlock
from .._kinds.kind import Asked, Fitted
from .._kinds.stored import learned, rule
from .._utils import limits
from .._utils.batches import Batch, map_batches, map_each, naming_sample
from .._utils.samples import check_not_empty
from .._utils.validation import check_choice, check_integer
from .alpha_complex import check_alpha_size
from .blocks import cloud_blocks, grade_one, grade_planar
from .catalog import CloudCatalog, column_names
from .cloud import Part
from .coordinates import named_x_y_z
from .distances import check_size
from .filters import Filter, RadiusScale, alpha_filter, rips_filter
from .functions import check_directions
from .neighborhoods import whole_samples
from .periodic import no_period_in
from .recipe_choices import choose_types, draw_samples
from .ruler import MeasuredCloud, Ruler
from .table import Table, is_periodic
from .torus import Torus


@dataclass(frozen=True)
class Clouds:
    noun: ClassVar[str] = "cloud"

    ruler: Ruler
    types: Any  # their column, or None
    wanted_types: Any  # the argument `categories`
    complex: str
    paired_types: Sequence[Any] = learned("types_", ())
    chosen_complex: str = learned("complex_")
    components: Any = learned("components_")
    joins_ties: bool = rule("ties")

    def samples(self, X: Any, schema: Schema) -> list[Any]:
        return self.ruler.reader.samples(X)

    def fit(self, X: Any, asked: Asked) -> tuple[Fitted, list[Any]]:
        ruler, jobs, components = self.ruler, asked.jobs, None
        samples = check_not_empty(ruler.reader.samples(X), jobs.name)
        columns = column_names(samples)
        paired, others = self._choose_types(samples, Schema(names=columns))
        has_middle = not any(Batch(samples).map(is_periodic))
        catalog = CloudCatalog(
            columns, ruler.marks, self.types, paired, others, has_middle
        )
        axes = check_directions(asked.axes(self, catalog, len(samples)))

        named = axes.functions, ruler.marks, self.types
        reader, schema = ruler.reader.fit(samples, asked.schema, *named)
        ruler = replace(ruler, reader=reader)
        in_pairs = [c for c in reader.named.marks if c not in ruler.marks]
        if in_pairs and reader.coordinates is None:
            _refuse_flattening(samples, schema, in_pairs)
        if any(function.kind == "component" for function in axes.functions):
            some_marks = partial(_some_marks, ruler, schema, len(samples))
            projection, components = learn_projection(
                map_each(some_marks, samples, jobs)
            )
            ruler = replace(ruler, projection=projection)

        dimension = schema.traits.get("coordinates", 1)
        auto, top = ("alpha", dimension) if dimension <= 3 else ("rips", 2)
        chosen = auto if self.complex == "auto" else self.complex
        kind = Clouds(
            ruler, self.types, "auto", self.complex, paired, chosen, components
        )
        fitted = Fitted(
            kind, schema, axes, asked.plan_for(range(top), axes, len(samples))
        )

        # The search for neighbours is too slow to do twice for all samples, and its
        # results are too large to hold. So the scales are learned from a random draw.
        drawn = draw_samples(list(map(_size_of, samples)))
        singles = [Batch(samples, slice(i, i + 1)) for i in drawn]
        measured = map_batches(partial(kind._measure_each, fitted), singles, jobs)
        ruler, axes = ruler.learn(axes, measured)
        known = dict(zip(drawn, measured, strict=True))
        samples = [known.get(i, sample) for i, sample in enumerate(samples)]
        return fitted._replace(kind=replace(kind, ruler=ruler), axes=axes), samples

    def _choose_types(self, samples: list[Any], schema: Schema) -> tuple[Any, Any]:
        counts = Counter[Any]()

        def count_types(sample: Any) -> None:
            if (table := Table(sample, schema)).n_rows:
                counts.update(table.count_types(table.find(self.types)))

        if self.types is not None:
            Batch(whole_samples(samples)).map(count_types)
        return choose_types(counts, self.types, self.wanted_types)

    def measure(self, fitted: Fitted, batch: Batch) -> list[MeasuredCloud]:
        """Those that `fit` has measured stay as they are."""
        how = fitted.schema, fitted.axes, self._check_size
        return batch.map(
            lambda s: s if type(s) is MeasuredCloud else self.ruler.measure(s, *how)
        )

    def _measure_each(self, fitted: Fitted, singles: Batch) -> list[MeasuredCloud]:
        return [self.measure(fitted, single)[0] for single in singles]

    def _check_size(self, part: Part) -> None:
        n_points, dimension = part.geometry.points.shape
        if self.chosen_complex == "alpha":
            check_alpha_size(n_points, dimension)
        elif isinstance(part.geometry, Torus):
            raise no_period_in("A Rips complex")
        else:
            check_size(n_points, n_points)

    def blocks(
        self, fitted: Fitted, batch: Batch, grids: Sequence[Plan]
    ) -> Iterator[CellBlock]:
        is_planar = fitted.schema.traits.get("coordinates", 3) <= 2
        for run in batch.runs(_size_of):
            clouds = run.holding(self.measure(fitted, run))
            are_open = not any(cloud.is_periodic for cloud in clouds)
            if grids and is_planar and are_open and self.chosen_complex == "alpha":
                together = partial(grade_planar, self.joins_ties)
                yield from cloud_blocks(fitted.axes, clouds, together)
                continue
            for i, cloud in enumerate(clouds):
                alone = partial(grade_one, partial(self._filter, fitted), cloud)
                with naming_sample(run.first + i):
                    one = clouds.holding(clouds, slice(i, i + 1))
                    yield from cloud_blocks(fitted.axes, one, alone)

    def _filter(self, fitted: Fitted, part: Part, scale: RadiusScale) -> Filter:
        if self.chosen_complex == "alpha":
            return alpha_filter(part, scale, self.joins_ties)
        highest = self.top_dimension(fitted) - 1
        check_integer("homology_dimensions", highest, 0, limits.CLIQUE_DIMENSION - 1)
        return rips_filter(part, scale, highest)

    def top_dimension(self, fitted: Fitted) -> int:
        if self.chosen_complex == "alpha" or fitted.plan is None:
            return fitted.schema.traits.get("coordinates", 1)
        return max(fitted.plan.dimensions) + 1

    def prefixes(self, axes: Axes) -> list[str]:
        """Name a radius with no direction, and do not name a type twice."""

        def word(axis: Directed, other: Directed) -> str:
            own, rows = (
                axes.functions[axis.function],
                axes.functions[other.function].rows,
            )
            if own.kind != "radius":
                return axis.word
            return "radius" if own.rows == rows and not axis.is_renamed else axis.name

        return [f"{word(x, y)}_{word(y, x)}" for x, y in axes.directed_pairs()]

    def legends(self, fitted: Fitted, *sample: Any) -> list[list[Legend]]:
        """A radius is labelled with its type, unless the other axis already is."""
        axes, legends = fitted.axes, fitted.axes.legends(self.ruler.describe)
        for own, pair in zip(legends, axes.directed_pairs(), strict=True):
            rows = [axes.functions[axis.function].rows for axis in pair]
            for i in 0, 1:
                if rows[i] and not (rows[1 - i] or pair[i].is_renamed):
                    name = f"{rows[i].name}: radius"
                    own[i] = own[i]._replace(name=name, label=name)
        return legends

    def lay_out(self, fitted: Fitted, sample: Any) -> Layout:
        return self.ruler.reader.lay_out(sample, fitted.schema, fitted.axes.functions)

    def restore(self, fitted: Fitted) -> Fitted:
        check_choice("complex_", self.chosen_complex, ("alpha", "rips"))
        return fitted._replace(axes=self.ruler.restore(fitted.axes))


def _refuse_flattening(samples: list[Any], schema: Schema, in_pairs: list[Any]) -> None:
    """Refuse a column x, y or z in `pairs`.

    It would silently stop being a coordinate, for all the other pairs too.
    """
    tables = (Table(sample, schema) for sample in whole_samples(samples))
    for table in islice((own for own in tables if own.n_rows), 1):
        if table.annotated:  # whose positions are in no column
            return
        if both := set(map(table.find, in_pairs)) & set(named_x_y_z(table)):
            raise ValueError(
                f"The column {table.label(min(both))!r} is an axis in pairs, and by "
                "its name also a coordinate. Say whether it stays one, by listing the "
                "coordinates."
            )


def _some_marks(ruler: Ruler, schema: Schema, n_samples: int, sample: Any) -> Any:
    cloud = ruler.reader.read(sample, schema)
    if len(cloud.points) == 0:
        return np.empty((0, len(ruler.marks)))
    return subsample_rows(ruler.all_marks(cloud), n_samples)


def _size_of(sample: Any) -> int:
    try:
        return len(sample)
    except TypeError:  # the reader reports it
        return 0
