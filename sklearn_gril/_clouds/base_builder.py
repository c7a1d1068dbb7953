"""What the builders of clouds share: their arguments, and one scale of lengths."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.axis_scales import Scale, apply_scale, check_learned, learn_scale
from .._base.builder import Builder
from .._base.form import Form
from .._base.legend import Axis, Layout, name_function, negated_axis
from .._complex.access import with_values
from .._complex.bifiltration import Bifiltration
from .._utils.batches import Batch
from .._utils.validation import check_choice, check_flag, check_integer, check_real
from .distance_to import DistanceTo
from .length_scale import (
    auto_radius,
    check_radii,
    least_radius,
    scale_lengths,
    unscale_lengths,
)
from .reading import (
    Cloud,
    check_coordinates,
    check_types_occur,
    lay_out_cloud,
    read_cloud,
    read_marks,
)
from .table import as_types

_Floats = NDArray[np.float64]
CloudAxis = str | int | DistanceTo | Callable[[Any], ArrayLike]


class Built(NamedTuple):
    bifiltration: Bifiltration
    x: _Floats  # of each point
    spacings: _Floats  # each point's mean distance to its neighbours
    width: float
    lacks_target: bool = False  # of a `DistanceTo`, so that x only stands in


class CloudBuilder(Builder):
    """A subclass defines `_filter`. y is a length, and so is x if it is the density."""

    _sample_noun, _sample_axes = "cloud", 2
    _computed: tuple[str, ...] = ("density",)  # the names of x that are no columns

    def __init__(
        self,
        x: CloudAxis = "density",
        *,
        coordinates: Sequence[str | int] | None = None,
        subset: tuple[str | int, Any] | None = None,
        reverse: bool = False,
        n_neighbors: int = 5,
        max_radius: float | str = "auto",
        scale: str | None = "sqrt",
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.x = x
        self.coordinates = coordinates
        self.subset = subset
        self.reverse = reverse
        self.n_neighbors = n_neighbors
        self.max_radius = max_radius
        self.scale = scale
        self.check_units = check_units
        self.n_jobs = n_jobs
        self.verbose = verbose

    @abstractmethod
    def _filter(self, cloud: Cloud) -> Built:
        """In raw units. The cloud's subset is not empty."""

    def _configure(self) -> dict[str, Any]:
        columns = check_coordinates(self.coordinates)
        if isinstance(self.max_radius, str):
            radius = check_choice(
                "max_radius, if not a number,", self.max_radius, ["auto"]
            )
        elif (radius := check_real("max_radius", self.max_radius, 0)) == 0:
            raise ValueError("max_radius must be positive, or 'auto'.")
        subset = None if self.subset is None else _check_type("subset", self.subset)
        return {
            "x": self._check_x(),
            "coordinates": columns,
            "subset": subset,
            "reverse": check_flag("reverse", self.reverse),
            "n_neighbors": check_integer("n_neighbors", self.n_neighbors, 1),
            "max_radius": radius,
            "scale": check_choice("scale", self.scale, ("sqrt", "linear", "log", None)),
        }

    def _check_x(self) -> CloudAxis:
        if isinstance(self.x, DistanceTo):
            return DistanceTo(*_check_type("DistanceTo", (self.x.column, self.x.value)))
        if not (callable(self.x) or isinstance(self.x, str | int | np.integer)):
            raise TypeError(
                f"x must be {', '.join(map(repr, self._computed))}, a DistanceTo, one "
                f"column or a function; got {self.x!r}."
            )
        return self.x

    def _is_marked(self) -> bool:
        x = self._settings["x"]
        return not (isinstance(x, str) and x in self._computed)

    def _signed(self, x: _Floats) -> _Floats:
        return -x if self._settings["reverse"] else x

    def _read(self, sample: Any) -> Cloud:
        return read_cloud(sample, self._settings, self._computed, self._form)

    def _form_of(self, sample: Any) -> Form:
        form = self._read(sample).form
        return form._replace(quantities=()) if self._settings["scale"] is None else form

    def _learn_form(self, samples: list[Any]) -> None:
        super()._learn_form(samples)
        check_types_occur(samples, self._settings, self._form)

    def _build(self, batch: Batch) -> list[Built]:
        return batch.map(self._read_and_filter)

    def _read_and_filter(self, sample: Any) -> Built:
        cloud, x = self._read(sample), self._settings["x"]
        self._check_form(cloud.form)
        if callable(x) and len(cloud.points):
            cloud = cloud._replace(marks=read_marks(x(cloud.given), len(cloud.points)))
        if len(cloud.rows) == 0:
            return Built(Bifiltration([], []), np.empty(0), np.empty(0), 0.0)
        lacks_target = cloud.targets is not None and not cloud.targets.any()
        return self._filter(cloud)._replace(lacks_target=lacks_target)

    def _marks_to_learn(self, cloud: Built) -> _Floats:
        return cloud.x

    def _learn(self, built: list[Built]) -> None:
        radius, spacings = self._settings["max_radius"], [b.spacings for b in built]
        if radius == "auto":
            radius = auto_radius([cloud.width for cloud in built], spacings)
        if self._settings["x"] == "density":  # in a subset, those are the shorter
            spacings = [np.abs(cloud.x) for cloud in built]
        self.max_radius_, self.min_radius_ = radius, least_radius(spacings, radius)
        self._mark_scale = None
        if self._is_marked():
            marks = [self._marks_to_learn(b) for b in built if not b.lacks_target]
            self._mark_scale = learn_scale("quantile", marks, sum(map(len, marks)))

    def _check_learned(self) -> None:
        check_radii(self.min_radius_, self.max_radius_)
        if self._mark_scale is not None or self._is_marked():
            check_learned([self._mark_scale], 1)  # type: ignore[list-item]

    def _scale(self, built: list[Built]) -> list[Bifiltration]:
        if self._settings["scale"] is None:
            return [cloud.bifiltration for cloud in built]
        return [with_values(b.bifiltration, self._scale_grades(b)) for b in built]

    def _scale_grades(self, cloud: Built) -> _Floats:
        x, y = cloud.bifiltration.values.T
        if cloud.lacks_target:  # beyond every quantile
            x = np.full(len(x), 0.0 if self._settings["reverse"] else 1.0)
        else:
            x = self._scale_x(x)
        return np.column_stack([x, self._scale_lengths(y)])

    def _scale_x(self, x: _Floats) -> _Floats:
        if self._mark_scale is not None:
            return apply_scale(self._mark_scale, x)
        if self._settings["reverse"]:
            return 1 - self._scale_lengths(-x)
        return self._scale_lengths(x)

    def _axes(self, scales: list[Scale]) -> list[Axis]:
        return [self._x_axis(), Axis("radius", "radius", self._unscale_lengths)]

    def _x_axis(self) -> Axis:
        x, falls = self._settings["x"], self._settings["reverse"]
        name = label = name_function(x) if callable(x) else str(x)
        if isinstance(x, DistanceTo):
            name = label = f"distance to {' or '.join(map(str, x.value))}"
        elif isinstance(x, int | np.integer):
            name = label = f"column {x}"
        elif x == "density":
            label = f"mean distance to {self._settings['n_neighbors']} neighbours"
        if self._settings["scale"] is None:
            return negated_axis(name, label, {"name": None}, falls)
        if self._mark_scale is not None:
            return negated_axis(name, label, self._mark_scale, falls)
        return Axis(
            name, label, lambda v: self._unscale_lengths(1 - v if falls else v), falls
        )

    def _lay_out(self, sample: Any) -> Layout:
        return lay_out_cloud(sample, self._settings, self._computed, self._form)

    def _unscale_lengths(self, levels: _Floats) -> _Floats:
        name = self._settings["scale"]
        return unscale_lengths(name, levels, self.min_radius_, self.max_radius_)

    def _scale_lengths(self, lengths: _Floats) -> _Floats:
        name = self._settings["scale"]
        return scale_lengths(name, lengths, self.min_radius_, self.max_radius_)


def _check_type(name: str, given: Any) -> tuple[Any, Any]:
    """A column, and one type or a list of them."""
    try:
        column, value = given if isinstance(given, tuple | list) else ()
        types = as_types(value)
    except (TypeError, ValueError):
        types = frozenset()
    if not types or not isinstance(column, str | int | np.integer):
        raise TypeError(
            f"{name} takes a column, and a type or a list of types; got {given!r}."
        )
    return column, sorted(types, key=str)
