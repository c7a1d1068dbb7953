"""The values and scales of a cloud's axes, for the builders and the recipe alike."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._axes.axes import Axes
from .._axes.components import check_projection, project
from .._axes.legend import Legend
from .._axes.length_scale import auto_radius, least_radius
from .._axes.scales import apply_scale, learn_scale, length_scale
from .._input.schema import Schema
from .._kinds.stored import learned
from .._utils.validation import check_result
from .cloud import Cloud, Part
from .functions import Function, Neighbors, Types, check_directions
from .reader import CloudReader

_Floats = NDArray[np.float64]


class Extent(NamedTuple):
    """What the scale of lengths is learned from."""

    width: float = 0.0
    spacings: _Floats = np.empty(0)  # each point's mean distance to its neighbours
    finest: _Floats = np.empty(0)  # the same, among all rows if x uses all rows


class MeasuredCloud(NamedTuple):
    # By function, its values. A radius has the `Part` whose balls grow, or None.
    values: list[Any]
    without_target: set[int]  # functions that are distances to a type that it lacks
    extent: Extent  # which is blank once the scales are learned
    origins: NDArray[np.int64] | None  # as in `Cloud`
    is_periodic: bool

    def positions(self, rows: Any) -> Any:
        """From rows of the cloud to those of the user's sample."""
        return rows if self.origins is None or rows is None else self.origins[rows]


@dataclass(frozen=True)
class Ruler:
    reader: CloudReader
    marks: Sequence[Any] = ()  # of which it may take principal components
    subset: tuple[Any, list[Any]] | None = None  # the rows whose lengths set the scale
    n_neighbors: int = 5
    max_radius: Any = "auto"
    max_degree: int = 0  # if the degree may be an axis
    scale: str | None = "log"  # of lengths
    projection: Any = learned("_projection")
    greatest: float | None = learned("max_radius_")
    least: float | None = learned("min_radius_")

    @property
    def rows(self) -> Types | None:
        return self.subset and Types(self.subset[0], tuple(self.subset[1]))

    def measure(
        self, sample: Any, schema: Schema, axes: Axes, check_size: Callable[[Part], Any]
    ) -> MeasuredCloud:
        """Read a sample, and evaluate each function on it."""
        cloud, functions = self.reader.read(sample, schema), axes.functions
        schema.check(cloud.form)
        values: list[Any] = [np.empty(0)] * len(functions)
        for i, (kind, _, rows) in enumerate(functions):
            if kind == "radius":  # first, since its size may be refused
                values[i] = cloud.part(rows) if len(cloud.rows(rows)) else None
                if values[i] is not None:
                    check_size(values[i])
        for i, (kind, _, rows) in enumerate(functions):
            if kind != "radius" and len(cloud.rows(rows)):
                values[i] = self._evaluate(i, axes, cloud)
        without_target = {
            i
            for i, (kind, targets, _) in enumerate(functions)
            if kind == "distance" and not len(cloud.rows(targets))
        }
        extent = Extent() if self.greatest else self._extent(functions, cloud)
        is_periodic = cloud.cell is not None
        return MeasuredCloud(values, without_target, extent, cloud.origins, is_periodic)

    def _evaluate(self, i: int, axes: Axes, cloud: Cloud) -> _Floats:
        kind, argument, rows = axes.functions[i]
        if kind == "density":
            count, among = argument
            alike = [f.argument for f in axes.functions if f.kind == "density"]
            counts = [k or self.n_neighbors for k, own in alike if own == among]
            return cloud.density(count or self.n_neighbors, among, rows, counts)
        if kind == "distance":
            return cloud.distances(argument, rows)
        if kind == "eccentricity":
            return cloud.part(rows).geometry.eccentricity()
        if kind == "degree":  # which only the complex knows
            return np.zeros(len(cloud.rows(rows)))
        if kind == "component":
            if None not in cloud.marks:
                cloud.marks[None] = project(self.projection, self.all_marks(cloud))
            return cloud.marks[None][:, argument]
        try:
            return self._mark(argument, cloud, axes.name_in_errors(i))[cloud.rows(rows)]
        except Exception as error:
            axes.name_pair_in(error, i)
            raise

    def _mark(self, mark: Any, cloud: Cloud, name: str) -> _Floats:
        if not callable(mark):
            return cloud.marks[mark]
        result = mark(self.reader.user_input(cloud))
        # Copied, since a function may reuse its array.
        return check_result(name, result, (len(cloud.points),), "point").copy()

    def all_marks(self, cloud: Cloud) -> _Floats:
        return np.column_stack([self._mark(own, cloud, "A mark") for own in self.marks])

    def _extent(self, functions: list[Function], cloud: Cloud) -> Extent:
        rows, count = self.rows, self.n_neighbors
        if len(cloud.rows(rows)) == 0:
            return Extent()
        width, points = cloud.extent(rows)
        spacings = finest = cloud.density(count, rows, rows, ())[points]
        if Function("density", Neighbors(), rows) in functions:
            finest = cloud.density(count, None, rows, ())[points]
        return Extent(width, spacings, finest)

    def _scale_name(self, function: Function) -> str | None:
        if self.scale is None or function.is_length:
            return self.scale
        return "linear" if function.kind == "degree" else "quantile"

    def learn(self, axes: Axes, clouds: list[MeasuredCloud]) -> tuple[Ruler, Axes]:
        """Learn the radii between which lengths are scaled, and each axis's scale."""
        widths, spacings, finest = zip(*(own.extent for own in clouds), strict=True)
        is_auto = self.max_radius == "auto"
        greatest = auto_radius(widths, spacings) if is_auto else self.max_radius
        least, scales = least_radius(finest, greatest), []
        for i, falls, *_ in axes.each:
            name = self._scale_name(axes.functions[i])
            if name in (None, "quantile"):
                values = [
                    own.values[i] for own in clouds if i not in own.without_target
                ]
                signed = [-v if falls else v for v in values] if name else []
                scales.append(learn_scale(name, signed))
            elif axes.functions[i].kind == "degree":
                scales.append(length_scale(name, (0.5, self.max_degree), True))
            else:
                scales.append(length_scale(name, (least, greatest), falls))
        return replace(self, greatest=greatest, least=least), axes._replace(
            scales=scales
        )

    def describe(self, function: Function, name: str) -> Legend:
        kind, argument, rows = function
        prefix = "" if rows is None or rows == self.rows else f"{rows.name}: "
        if kind == "radius":
            return Legend(kind, kind, partial(np.maximum, 0))
        if kind == "degree":
            return Legend(name, name, lambda v: np.clip(v, 0, self.max_degree), True)
        if kind == "density":
            count = argument.number or self.n_neighbors
            label = f"{prefix}mean distance to {count} neighbours"
            return Legend(f"{prefix}density{argument.number or ''}", label)
        if kind == "distance":
            name = f"{prefix}distance to {argument.name}"
            targets = None if argument.is_others else (argument.column, argument.values)
            return Legend(name, name, measured_to=targets)
        name = prefix + kind if prefix else name.removeprefix("mark.")
        return Legend(name, name)

    def restore(self, axes: Axes) -> Axes:
        """Check the axes from a pickle, and give their functions their type again."""
        axes = axes._replace(functions=list(map(Function.from_state, axes.functions)))
        for kind, own, _ in axes.functions:
            if kind == "mark" and not (callable(own) or own in self.reader.named.marks):
                raise ValueError(f"It does not read the mark {own!r}.")
            if kind == "component":
                check_projection(self.projection, len(self.marks), own)
        check_directions(axes)
        for pair in axes.pairs:
            if [axes.function_of(axis).kind for axis in pair].count("radius") != 1:
                raise ValueError("One of its pairs has no radius, or two.")
        for axis, scale in enumerate(axes.scales):
            if scale["name"] != self._scale_name(axes.function_of(axis)):
                raise ValueError("Its scales do not suit its axes.")
        return axes


def apply_axis(
    axes: Axes,
    axis: int,
    signed: _Floats,
    clouds: Sequence[MeasuredCloud],
    start: NDArray[np.int64] | None = None,
) -> _Floats:
    """Scale the values of one cloud, or of several that begin at `start`."""
    (function, falls, *_), scale = axes.each[axis], axes.scales[axis]
    levels = apply_scale(scale, signed, start)
    lacks_target = [function in cloud.without_target for cloud in clouds]
    if not (any(lacks_target) and scale["name"]):
        return levels
    sizes = len(signed) if start is None else np.diff(start)
    beyond_all = 0.0 if falls else 1.0
    return np.where(np.repeat(lacks_target, sizes), beyond_all, levels)
