"""Clouds as a kind of data: a function on the points, against a radius.

The complex depends on which rows are points, and may depend on the function. So a cloud
is graded a pair at a time.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from copy import copy
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.components import Projection, check_projection, project
from .._base.form import Form
from .._base.kind import Block, Kind, Measured
from .._base.legend import Layout, Legend
from .._base.length_scale import auto_radius, least_radius
from .._base.scales import Scale, apply_scale, learn_scale, length_scale
from .._complex.cells import Fields
from .._complex.runs import graph_complexes
from .._utils.batches import Batch, naming_sample
from .._utils.validation import check_choice, check_integer, check_result
from .cloud import Cloud, Part
from .filters import Filter, RadiusScale
from .functions import KINDS, Function, Types, name_types
from .neighborhoods import Neighborhood, sharing_readings, whole_samples
from .reading import Columns, check_types_occur, lay_out_cloud, read_cloud
from .table import Table

_Floats = NDArray[np.float64]


class Extent(NamedTuple):
    """What the scale of lengths is learned from."""

    width: float = 0.0
    spacings: _Floats = np.empty(0)  # each point's mean distance to its neighbours
    finest: _Floats = np.empty(0)  # the same, among all rows if x uses all rows


class Surroundings(NamedTuple):
    """What a cloud has in `Measured.domain`, since its complex depends on the pair.

    In `Measured.values`, the entry of a radius is the `Part` whose balls grow.
    """

    without_target: set[int]  # functions that are distances to a type that it lacks
    extent: Extent | None  # None outside `fit`
    origins: NDArray[np.int64] | None  # as in `Cloud`


class CloudKind(Kind):
    _sample_noun, _sample_axes = "cloud", 2
    _named_columns: tuple[Any, ...]  # the fields of `Columns`
    _projection: Projection | None

    @abstractmethod
    def _complex(self, part: Part, scale: RadiusScale) -> Filter:  # type: ignore[override]
        """The filter of a part that has passed `_check_size`."""

    @abstractmethod
    def _check_size(self, part: Part) -> None: ...

    @property
    def _subset(self) -> Types | None:
        """The rows whose lengths set the scale."""
        return None

    @property
    def _n_neighbors(self) -> int:
        return self._settings.get("n_neighbors", 5)

    def _cloud_functions(self) -> list[Function]:
        return [Function(*function) for function in self._functions]

    def _check_directions(self) -> None:
        for names, pair in zip(self._pair_names(), self._pairs, strict=True):
            for axis in pair:
                kind = self._function_of(axis)[0]
                if kind in ("radius", "degree") and self._axes[axis]["falls"]:
                    raise ValueError(
                        f"Pair {names}: a {kind} cannot be reversed, since cells would "
                        "enter before their faces."
                    )

    def _learn_form(self, samples: list[Any]) -> None:
        self._check_directions()
        functions = self._cloud_functions()
        named = {f.rows: "subset" for f in functions if f.rows}
        named |= {f.argument: "DistanceTo" for f in functions if f.kind == "distance"}
        marks = [*self._settings.get("marks", ())]
        marks += [f.argument for f in functions if f.kind == "mark"]
        types = [self._settings.get("types"), *(own[0] for own in named)]
        self._projection = None
        self._named_columns = (
            self._settings["coordinates"],
            list(dict.fromkeys(mark for mark in marks if not callable(mark))),
            list(dict.fromkeys(column for column in types if column is not None)),
        )
        super()._learn_form(samples)
        clouds = (self._whole_cloud(sample) for sample in samples)
        self.coordinates_ = next((c.coordinates for c in clouds if len(c.points)), None)
        check_types_occur(whole_samples(samples), named, self._form)

    def _samples(self, X: Any) -> list[Any]:
        return sharing_readings(super()._samples(X))

    def _read(self, sample: Any) -> Cloud:
        named = Columns(*self._named_columns)
        if type(sample) is Neighborhood:
            return sample.read(named, self._form)
        has_gaps = self._settings.get("metric") == "nan_euclidean"
        return read_cloud(Table(sample, self._form), named, has_gaps)

    def _whole_cloud(self, sample: Any) -> Cloud:
        if type(sample) is Neighborhood:
            return sample.whole_cloud(Columns(*self._named_columns), self._form)
        return self._read(sample)

    def _form_of(self, sample: Any) -> Form:
        return self._whole_cloud(sample).form

    def _lay_out(self, sample: Any) -> Layout:
        named, functions = Columns(*self._named_columns), self._cloud_functions()
        types = [f.rows for f in functions if f.rows]
        types += [f.argument for f in functions if f.kind == "distance"]
        types += [(column, (), False) for column in named.types]
        if type(sample) is not Neighborhood:
            return lay_out_cloud(CloudKind._read(self, sample), types)
        whole = lay_out_cloud(sample.whole_cloud(named, self._form), types)
        return whole._replace(window=sample.rows)

    def _measure_one(self, sample: Any) -> Measured:
        cloud, functions = self._read(sample), self._cloud_functions()
        self._check_form(cloud.form)
        values: list[Any] = [np.empty(0)] * len(functions)
        for i, (kind, _, rows) in enumerate(functions):
            if kind == "radius":  # first, since its size may be refused
                values[i] = cloud.part(rows) if len(cloud.rows(rows)) else None
                if values[i] is not None:
                    self._check_size(values[i])
        for i, (kind, _, rows) in enumerate(functions):
            if kind != "radius" and len(cloud.rows(rows)):
                values[i] = self._evaluate(i, functions, cloud)
        without_target = {
            i
            for i, (kind, targets, _) in enumerate(functions)
            if kind == "distance" and not len(cloud.rows(targets))
        }
        is_learning = hasattr(self, "_is_learning")
        extent = self._extent(functions, cloud) if is_learning else None
        return Measured(Surroundings(without_target, extent, cloud.origins), values)

    def _evaluate(self, i: int, functions: list[Function], cloud: Cloud) -> _Floats:
        kind, argument, rows = functions[i]
        if kind == "density":
            count, among = argument
            alike = [f.argument for f in functions if f.kind == "density"]
            counts = [k or self._n_neighbors for k, own in alike if own == among]
            return cloud.density(count or self._n_neighbors, among, rows, counts)
        if kind == "distance":
            return cloud.distances(argument, rows)
        if kind == "eccentricity":
            return cloud.part(rows).geometry.eccentricity()
        if kind == "degree":  # which only the complex knows
            return np.zeros(len(cloud.rows(rows)))
        if kind == "component":
            if None not in cloud.marks:
                assert self._projection is not None
                cloud.marks[None] = project(self._projection, self._all_marks(cloud))
            return cloud.marks[None][:, argument]
        try:
            marks = self._mark(argument, cloud, self._name_in_errors(i))
        except Exception as error:
            self._name_pair_in(error, i)
            raise
        return marks[cloud.rows(rows)]

    def _mark(self, mark: Any, cloud: Cloud, name: str) -> _Floats:
        if not callable(mark):
            return cloud.marks[mark]
        result = mark(self._user_input(cloud))
        # Copied, since a function may reuse its array.
        return check_result(name, result, (len(cloud.points),), "point").copy()

    def _user_input(self, cloud: Cloud) -> Any:
        """A copy of the sample for a user's function, which may write to it."""
        return copy(cloud.table.data)

    def _all_marks(self, cloud: Cloud) -> _Floats:
        marks = self._settings["marks"]
        return np.column_stack([self._mark(mark, cloud, "A mark") for mark in marks])

    def _extent(self, functions: list[Function], cloud: Cloud) -> Extent:
        rows, count = self._subset, self._n_neighbors
        if len(cloud.rows(rows)) == 0:
            return Extent()
        width, points = cloud.extent(rows)
        spacings = finest = cloud.density(count, rows, rows, ())[points]
        if ("density", (None, None), rows) in functions:
            finest = cloud.density(count, None, rows, ())[points]
        return Extent(width, spacings, finest)

    def _learn_from(self, measured: list[Measured]) -> None:
        widths, spacings, finest = zip(
            *(m.domain.extent for m in measured), strict=True
        )
        radius = self._settings.get("max_radius", "auto")
        self.max_radius_ = auto_radius(widths, spacings) if radius == "auto" else radius
        self.min_radius_ = least_radius(finest, self.max_radius_)
        self._scales = [
            self._learn_scale(axis, name, measured)
            for axis, name in enumerate(self._scale_names())
        ]

    def _learn_scale(
        self, axis: int, name: str | None, measured: list[Measured]
    ) -> Scale:
        i, falls = self._axes[axis]["function"], self._axes[axis]["falls"]
        if name not in (None, "quantile"):
            return length_scale(name, (self.min_radius_, self.max_radius_), falls)
        with_target = [m for m in measured if i not in m.domain.without_target]
        return learn_scale(
            name, [self._training_values(m, i, falls) for m in with_target]
        )

    def _training_values(
        self, measured: Measured, function: int, falls: bool
    ) -> _Floats:
        """The values whose quantiles make a scale."""
        return -measured.values[function] if falls else measured.values[function]

    def _scale_names(self) -> Sequence[str | None]:
        of_lengths = self._settings.get("scale", "log")
        functions = [Function(*self._function_of(a)) for a in range(len(self._axes))]
        return [
            of_lengths if f.is_length else of_lengths and "quantile" for f in functions
        ]

    def _scaled(
        self,
        axis: int,
        signed: _Floats,
        clouds: Sequence[Measured],
        start: NDArray[np.int64] | None = None,
    ) -> _Floats:
        """Scale the values of one cloud, or of several that begin at `start`."""
        stored, scale = self._axes[axis], self._scales[axis]
        levels = apply_scale(scale, signed, start)
        lacks_target = [stored["function"] in c.domain.without_target for c in clouds]
        if not (any(lacks_target) and scale["name"]):
            return levels
        sizes = len(signed) if start is None else np.diff(start)
        beyond_all = 0.0 if stored["falls"] else 1.0
        return np.where(np.repeat(lacks_target, sizes), beyond_all, levels)

    def _part_of(self, cloud: Measured, radius: int) -> Any:
        """A `Part`, or None if it would have no rows."""
        return cloud.values[self._axes[radius]["function"]]

    def _signed(self, cloud: Measured, axis: int, part: Part) -> _Floats:
        """An axis's values on the rows of the part, negated if the axis falls."""
        x = cloud.values[self._axes[axis]["function"]]
        x = x if len(x) == len(part.rows) else x[part.rows]
        return -x if self._axes[axis]["falls"] else x

    def _pairs_by_role(self) -> Iterator[tuple[int, int, tuple[int, int]]]:
        """Each pair's function and radius, and which of those are its x and y."""
        for x, y in self._pairs:
            is_turned = self._function_of(x)[0] == "radius"
            yield (y, x, (1, 0)) if is_turned else (x, y, (0, 1))

    def _grade(self, measured: Batch) -> Iterator[Block]:
        for row, cloud in enumerate(measured):
            filters: dict[int, Filter] = {}
            for i, (axis, radius, columns) in enumerate(self._pairs_by_role()):
                with naming_sample(measured.first + row):
                    fields = self._complex_of_pair(cloud, axis, radius, filters)
                cells, vertices, positions, truncation = fields
                if cloud.domain.origins is not None and positions is not None:
                    positions = cloud.domain.origins[positions]
                    fields = cells, vertices, positions, truncation
                yield Block(slice(row, row + 1), [fields], cells.values, i, [columns])

    def _complex_of_pair(
        self, cloud: Measured, axis: int, radius: int, filters: dict[int, Filter]
    ) -> Fields:
        """One pair's graded complex. `filters` caches the complexes by their radius."""
        part = self._part_of(cloud, radius)
        if part is None:
            return empty_complex()
        if radius not in filters:
            scale = partial(apply_scale, self._scales[radius])
            filters[radius] = self._complex(part, scale)
        return filters[radius](
            self._scaled(axis, self._signed(cloud, axis, part), [cloud])
        )

    def _describe(self, function: Any, name: str) -> Legend:
        kind, argument, rows = function
        prefix = "" if rows in (None, self._subset) else f"{name_types(rows)}: "
        if kind == "radius":
            return Legend(kind, kind, partial(np.maximum, 0))
        if kind == "density":
            count = argument[0] or self._n_neighbors
            label = f"{prefix}mean distance to {count} neighbours"
            return Legend(f"{prefix}density{argument[0] or ''}", label)
        if kind == "distance":
            name = f"{prefix}distance to {name_types(argument)}"
            column, types, is_others = argument
            return Legend(
                name, name, measured_to=None if is_others else (column, types)
            )
        name = prefix + kind if prefix else name.removeprefix("mark.")
        return Legend(name, name)

    def _check_fit(self) -> None:
        columns = Columns(*self._named_columns)
        for kind, argument, _ in self._cloud_functions():
            check_choice("A function", kind, KINDS)
            if kind == "mark" and not (callable(argument) or argument in columns.marks):
                raise ValueError(f"It does not read the mark {argument!r}.")
            if kind == "density":
                check_integer("A count of neighbours", argument[0] or 1, 1)
            if kind == "component":
                n_marks = len(self._settings["marks"])
                check_projection(self._projection, n_marks, argument)  # type: ignore[arg-type]
        super()._check_fit()
        self._check_directions()
        for x, y in self._pairs:
            if [self._function_of(a)[0] for a in (x, y)].count("radius") != 1:
                raise ValueError("One of its pairs has no radius, or two.")
        if [scale["name"] for scale in self._scales] != list(self._scale_names()):
            raise ValueError("Its scales do not suit its axes.")


def empty_complex() -> Fields:
    return next(graph_complexes([(0, np.empty((0, 2), dtype=np.int64))]))
