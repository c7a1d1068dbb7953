"""How the builders and the recipe of clouds read their samples."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy, deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .._input.layout import Layout
from .._input.schema import Form, Schema
from .._input.units import Lengths, Quantity
from .._kinds.stored import learned, rule
from .._utils.data_frames import is_frame
from .._utils.samples import as_samples
from .atoms import check_sites
from .cloud import Cloud
from .distances import MetricCloud, read_distances
from .functions import Function, Types, named_types
from .neighborhoods import Neighborhood, sharing_readings, whole_samples
from .periodic import PeriodicCloud, no_period_in
from .reading import Columns, check_types_occur, lay_out_cloud, read_cloud
from .table import Table, TableRules, is_periodic

# Under these, distances grow with the unit of the coordinates.
_METRICS_WITH_UNITS = [None, "euclidean", "sqeuclidean", "l2", "minkowski", "chebyshev"]
_METRICS_WITH_UNITS += ["manhattan", "cityblock", "l1"]


@dataclass(frozen=True)
class CloudReader:
    coordinates: list[Any] | str | None
    counts_duplicates: bool = False  # as in `Cloud`
    metric: Any = None  # if given, a cloud is read as its distances
    metric_params: dict[str, Any] = field(default_factory=dict)
    named: Columns = learned("_named_columns", Columns(None, [], []))
    chosen: Any = learned("coordinates_")
    rules: TableRules = field(default_factory=TableRules)
    rounds_reach: bool = rule("reach")  # of a neighbourhood

    def samples(self, X: Any) -> list[Any]:
        return sharing_readings(as_samples(X, "cloud", 2))

    def fit(
        self,
        samples: list[Any],
        blank: Schema,
        functions: list[Function],
        marks: Sequence[Any] = (),
        types: Any = None,
        has_units: bool = True,
    ) -> tuple[CloudReader, Schema]:
        """It will read the columns that the functions name, and `marks` and `types`."""
        arguments = named_types(functions)
        marks = [*marks, *(f.argument for f in functions if f.kind == "mark")]
        columns = [types, *(own.column for own in arguments)]
        named = Columns(
            self.coordinates,
            list(dict.fromkeys(mark for mark in marks if not callable(mark))),
            list(dict.fromkeys(column for column in columns if column is not None)),
        )
        reader = replace(self, named=named)
        schema = blank.learn(reader._form_of, samples, has_units)
        clouds = (reader._read_whole(sample, schema) for sample in samples)
        chosen = next((own.coordinates for own in clouds if len(own.points)), None)
        check_types_occur(whole_samples(samples), arguments, schema)
        return replace(reader, chosen=chosen), schema

    def _form_of(self, sample: Any, schema: Schema) -> Form:
        form = self._read_whole(sample, schema).form
        if self.metric in _METRICS_WITH_UNITS:
            return form
        kept = [own for own in form.quantities if not isinstance(own, Lengths)]
        return form._replace(quantities=kept)

    def _read_whole(self, sample: Any, schema: Schema) -> Cloud:
        """For a neighbourhood, the sample that it lies in."""
        if type(sample) is Neighborhood:
            return sample.whole_cloud(self.named, schema, self.rules)
        if self.metric is not None and is_periodic(sample):
            raise no_period_in("A Rips complex")
        if self.metric != "precomputed":
            table = Table(sample, schema, self.rules)
            return read_cloud(table, self.named, self.metric == "nan_euclidean")
        distances = read_distances(sample)
        finite = distances[distances < np.inf][None]
        form = Form({}, [Quantity("distances", finite)] if finite.size else [])
        return Cloud(distances, sample if is_frame(sample) else None, form)

    def read(self, sample: Any, schema: Schema) -> Cloud:
        cloud = self._read_whole(sample, schema)
        if type(sample) is Neighborhood:
            cloud = sample.cut_from(cloud, is_exact=not self.rounds_reach)
        cloud.counts_duplicates = self.counts_duplicates
        if self.metric is None:
            if cloud.cell is not None and cloud.table.atoms:
                check_sites(cloud.part(None).geometry)
            return cloud
        return MetricCloud(cloud, self.metric, self.metric_params)

    def user_input(self, cloud: Cloud) -> Any:
        """A copy of the sample for a user's function, which may write to it."""
        if self.metric == "precomputed":
            return copy(cloud.points if cloud.table is None else cloud.table)
        if cloud.table.atoms:
            return deepcopy(cloud.table.data)
        rows = copy(cloud.table.data)
        return rows if cloud.cell is None else PeriodicCloud(rows, cloud.cell.copy())

    def lay_out(self, sample: Any, schema: Schema, functions: list[Function]) -> Layout:
        whole = self._read_whole(sample, schema)
        if self.metric == "precomputed":
            return Layout("distances", whole.points.shape[:1], whole.points)
        types = [*named_types(functions), *(Types(c, ()) for c in self.named.types)]
        window = sample.rows if type(sample) is Neighborhood else None
        return lay_out_cloud(whole, types)._replace(window=window)
