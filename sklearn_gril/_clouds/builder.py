"""What the builders of clouds share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._axes.length_scale import LENGTH_SCALES
from .._estimators.converter import Converter
from .._estimators.kind_mixin import KindMixin
from .._utils.validation import check_choice, check_flag, check_integer, check_real
from .catalog import RADIUS
from .functions import CloudAxis, check_types
from .reader import CloudReader
from .reading import check_coordinates
from .ruler import Ruler


class CloudBuilder(KindMixin, Converter):
    """Unlike any other builder, it has a radius as y."""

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
        self.reverse = reverse
        self.n_neighbors = n_neighbors
        self.max_radius = max_radius
        self.scale = scale
        self.check_units = check_units
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _fit(self, X: Any) -> list[Any]:
        pairs, reverse = (
            [(self.x, RADIUS)],
            (check_flag("reverse", self.reverse), False),
        )
        return self._fit_kind(X, pairs=pairs, scales=[None, None], reverse=reverse)

    def _make_ruler(self, max_degree: int = 0, **of_reader: Any) -> Ruler:
        if isinstance(self.max_radius, str):
            radius = check_choice(
                "max_radius, if not a number,", self.max_radius, ["auto"]
            )
        elif (radius := check_real("max_radius", self.max_radius, 0)) == 0:
            raise ValueError("max_radius must be positive, or 'auto'.")
        return Ruler(
            CloudReader(check_coordinates(self.coordinates), **of_reader),
            subset=None if self.subset is None else check_types("subset", self.subset),
            n_neighbors=check_integer("n_neighbors", self.n_neighbors, 1),
            max_radius=radius,
            max_degree=max_degree,
            scale=check_choice("scale", self.scale, (*LENGTH_SCALES, None)),
        )
