"""Clouds as a builder's kind of data, whose complex is built before it is scaled.

In the other order, `fit_transform` would have to hold every sample's distances until
the scales are known.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from .._axes.axes import Axes
from .._axes.legend import Legend
from .._complex.cells import Fields, Source
from .._gril.plan import Plan
from .._input.layout import Layout
from .._input.schema import Schema
from .._kinds.blocks import CellBlock, Complexes
from .._kinds.kind import Asked, Fitted
from .._utils.batches import Batch, map_batches
from .._utils.cache import is_known, key_of, recall_by
from .._utils.samples import check_not_empty
from .catalog import BuilderCatalog, column_names
from .cloud import Part
from .filters import empty_complex
from .functions import Function, check_directions
from .ruler import MeasuredCloud, Ruler, apply_axis


class Complex(Protocol):
    """How nearby points are joined. Its `repr` is part of the cache's keys."""

    # Whether the quantiles of x are taken over all simplices, and not over the points.
    ranks_simplices: ClassVar[bool]

    def check_size(self, part: Part) -> None: ...

    def build(self, part: Part, x: NDArray[np.float64], kind: str) -> Fields:
        """The lower star of x against the unscaled radius. `kind` is x's function's."""


@dataclass(frozen=True)
class BuiltClouds:
    """In a `MeasuredCloud` of this kind, the radius has a complex and its source."""

    noun: ClassVar[str] = "cloud"

    ruler: Ruler
    complex: Complex

    def samples(self, X: Any, schema: Schema) -> list[Any]:
        return self.ruler.reader.samples(X)

    def fit(self, X: Any, asked: Asked) -> tuple[Fitted, list[Any]]:
        ruler, reader = self.ruler, self.ruler.reader
        samples = check_not_empty(reader.samples(X), asked.jobs.name)
        names = ["density", "degree"] if ruler.max_degree else ["density"]
        catalog = BuilderCatalog(names, column_names(samples), ruler.rows)
        axes = asked.axes(self, catalog, len(samples))
        x, has_columns = axes.functions[0], ruler.rows or reader.coordinates is not None
        is_computed = x.kind in names or callable(x.argument)
        if reader.metric == "precomputed" and (has_columns or not is_computed):
            raise ValueError(
                "Precomputed distances have no columns to name. x must be 'density', "
                "'degree' or a function, and subset and coordinates None."
            )
        functions, has_units = check_directions(axes).functions, bool(ruler.scale)
        reader, schema = reader.fit(
            samples, asked.schema, functions, has_units=has_units
        )
        kind = replace(self, ruler=replace(ruler, reader=reader))
        measured = map_batches(
            partial(kind._measure, schema, axes), samples, asked.jobs
        )
        ruler, axes = kind.ruler.learn(axes, measured)
        return Fitted(replace(self, ruler=ruler), schema, axes), measured

    def _measure(self, schema: Schema, axes: Axes, batch: Batch) -> list[MeasuredCloud]:
        """Read each sample, and build its complex, unless `fit` has."""
        sign = -1 if axes.each[0].falls else 1

        def build(sample: Any) -> MeasuredCloud:
            cloud = self.ruler.measure(sample, schema, axes, self.complex.check_size)
            x, part = cloud.values
            if part is None:
                return cloud._replace(values=[x, (empty_complex(), None)])
            given = part, sign * x, axes.functions[0].kind
            key = key_of(given, self.complex)
            has_come_back = is_known(key)  # only then is an exact reduction worth it
            fields = recall_by(key, self.complex.build, *given)
            source = Source(key, fields[0].values) if key and has_come_back else None
            if self.complex.ranks_simplices and not self.ruler.greatest:
                x = sign * fields[0].values[:, 0]
            return cloud._replace(values=[x, (fields, source)])

        return batch if type(batch[0]) is MeasuredCloud else batch.map(build)

    def blocks(
        self, fitted: Fitted, batch: Batch, grids: Sequence[Plan]
    ) -> Iterator[CellBlock]:
        axes = fitted.axes
        for i, cloud in enumerate(
            self._measure(fitted.schema, axes, batch), batch.first
        ):
            (cells, vertices, rows, truncation), source = cloud.values[1]
            scaled = [apply_axis(axes, a, cells.values[:, a], [cloud]) for a in (0, 1)]
            own = Complexes([(cells, vertices, cloud.positions(rows), truncation)])
            grades = np.column_stack(scaled)
            yield CellBlock(range(i, i + 1), 0, [(0, 1)], own, grades, source)

    def legends(self, fitted: Fitted, *sample: Any) -> list[list[Legend]]:
        return fitted.axes.legends(self._describe)

    def _describe(self, function: Function, name: str) -> Legend:
        if function.kind == "mark" and isinstance(function.argument, int | np.integer):
            name = f"column {function.argument}"
        return self.ruler.describe(function, name)

    def lay_out(self, fitted: Fitted, sample: Any) -> Layout:
        return self.ruler.reader.lay_out(sample, fitted.schema, fitted.axes.functions)

    def restore(self, fitted: Fitted) -> Fitted:
        return fitted._replace(axes=self.ruler.restore(fitted.axes))
