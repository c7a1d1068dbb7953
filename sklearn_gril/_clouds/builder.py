"""What the builders of clouds share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.builder import Builder
from .._base.kind import Measured
from .._base.legend import Legend
from .._base.length_scale import LENGTH_SCALES
from .._base.pairs import Catalog, Named
from .._complex.cells import Fields
from .._utils.batches import map_batches
from .._utils.validation import check_choice, check_flag, check_integer, check_real
from .catalog import adopt_mark, column_names
from .filters import Filter
from .functions import CloudAxis, Types, check_types
from .kind import CloudKind, empty_complex
from .reading import check_coordinates

_RADIUS = object()  # stands for y, since a column might be named "radius"


class _BuilderCatalog(Catalog):
    """Any string names a column, except for the few built-in names like "density"."""

    def __init__(self, names: Sequence[str], columns: list[Any], rows: Any) -> None:
        super().__init__(names)
        self._columns, self._rows = columns, rows

    def find(self, name: str) -> Named | None:
        if name in self.names:
            argument = (None, None) if name == "density" else None
            return Named((name, argument, self._rows), name)
        return self.adopt(name) if name in self._columns else None

    def find_column(self, name: str) -> Named | None:
        is_computed = name.removeprefix("-") in self.names and name not in self._columns
        return None if is_computed else self.adopt(name)

    def adopt(self, given: Any) -> Named:
        if given is _RADIUS:
            return Named(("radius", None, self._rows), "radius")
        if found := adopt_mark(given, self._rows):
            return found
        raise TypeError(
            f"x must be {', '.join(map(repr, self.names))}, a DistanceTo, one column "
            f"or a function; got {given!r}."
        )


class CloudBuilder(CloudKind, Builder):
    """The base of the builders for clouds, which build a complex before scaling it.

    In the other order, `fit_transform` would have to hold every sample's distances
    until the scales are known.
    """

    _builtin_names: tuple[str, ...] = ("density",)  # of x; others are columns

    def __init__(
        self,
        x: CloudAxis = "builtin.density",
        *,
        coordinates: Sequence[str | int] | str | None = None,
        subset: tuple[str | int, Any] | None = None,
        reverse: bool = False,
        n_neighbors: int = 5,
        max_radius: float | str = "auto",
        scale: str | None = "sqrt_log",
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.x = x
        self.coordinates = coordinates
        self.subset = subset
        self.reverse = reverse  # type: ignore[assignment]
        self.n_neighbors = n_neighbors
        self.max_radius = max_radius
        self.scale = scale
        self.check_units = check_units
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _configure(self) -> dict[str, Any]:
        if isinstance(self.max_radius, str):
            radius = check_choice(
                "max_radius, if not a number,", self.max_radius, ["auto"]
            )
        elif (radius := check_real("max_radius", self.max_radius, 0)) == 0:
            raise ValueError("max_radius must be positive, or 'auto'.")
        subset = None if self.subset is None else check_types("subset", self.subset)
        return {
            "coordinates": check_coordinates(self.coordinates),
            "subset": subset,
            "n_neighbors": check_integer("n_neighbors", self.n_neighbors, 1),
            "max_radius": radius,
            "scale": check_choice("scale", self.scale, (*LENGTH_SCALES, None)),
        }

    @property
    def _subset(self) -> Types | None:
        subset = self._settings["subset"]
        return subset and (subset[0], tuple(subset[1]), False)

    def _asked_pairs(self) -> Any:
        return [(self.x, _RADIUS)]

    def _reversed_axes(self) -> tuple[bool, bool]:
        return check_flag("reverse", self.reverse), False

    def _catalog(self, samples: list[Any]) -> Catalog:
        columns = column_names(samples)
        return _BuilderCatalog(self._builtin_names, columns, self._subset)

    def _measure_one(self, sample: Any) -> Measured:
        surroundings, (x, part) = super()._measure_one(sample)
        if part is None:
            return Measured(surroundings, [x, empty_complex()])
        by = self._complex(part, np.asarray)
        return Measured(surroundings, [x, by(-x if self._axes[0]["falls"] else x)])

    def _learn(self, samples: list[Any]) -> list[Any]:
        measured = map_batches(self._measure, samples, self)
        self._learn_from(measured)
        return measured

    def _complex_of_pair(
        self, cloud: Measured, axis: int, radius: int, filters: dict[int, Filter]
    ) -> Fields:
        cells, *rest = cloud.values[1]
        scaled = [self._scaled(i, cells.values[:, i], [cloud]) for i in (axis, radius)]
        return cells.with_values(np.column_stack(scaled)), *rest

    def _describe(self, function: Any, name: str) -> Legend:
        if function[0] == "mark" and isinstance(function[1], int | np.integer):
            name = f"column {function[1]}"
        return super()._describe(function, name)
