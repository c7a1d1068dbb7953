"""From point clouds to bifiltrations."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import KDTree

from .._base.axis_scales import apply_scale, check_learned, learn_scale
from .._base.builder import Builder
from .._complex.access import assemble, with_values
from .._complex.bifiltration import Bifiltration
from .._complex.simplicial import tree_cells
from .._utils.batches import Batch
from .._utils.validation import (
    check_choice,
    check_flag,
    check_integer,
    check_real,
)
from .helper_pool import interruptible_alpha_complex
from .reading import check_size, count_columns, is_density, read_cloud, within_span

_Floats = NDArray[np.float64]


class AlphaBifiltration(Builder):
    """Filter each point cloud by density, or a mark, and by the alpha radius.

    A sample is an ``(n, d)`` array or DataFrame. Duplicate points are merged,
    and keep the mark that enters first. x is a lower star of a value on each
    point; y is the radius, not squared, at which a simplex joins the alpha
    complex. The complex comes from gudhi, whose Delaunay code is under the GPL.
    Vertex ids follow the sorted distinct points; a result's `positions` gives
    their rows. The complex is not stable in the points' positions: where they lie
    on a lattice or a circle, the least move can change a feature by much more.

    Parameters
    ----------
    x : "density", column or callable, default="density"
        ``"density"`` is the mean distance to the nearest neighbours, so dense
        points enter first. Anything else is a mark, scaled by its quantiles: a
        column's name or position, or a function from the sample to one value a
        point.
    coordinates : sequence of columns, default=None
        The columns of positions; by default all that `x` does not name.
    reverse : bool, default=False
        Whether the highest x enters first. A scaled density v becomes ``1 - v``.
    n_neighbors : int, default=5
        For the density; all other points if there are fewer.
    max_radius : float or "auto", default="auto"
        The length R that is scaled to 1. Later simplices are kept, above 1.
        ``"auto"`` is a sixth of the training clouds' median width, and at least
        twice their median neighbour distance.
    scale : {"sqrt", "linear", "log", None}, default="sqrt"
        The one scale of neighbour distances and radii: ``sqrt(v / R)``,
        ``v / R``, or ``log(max(v, r) / r) / log(R / r)``. None leaves both
        axes raw.
    n_jobs : int, default=None
        The number of joblib workers, by default threads. -1 uses all cores.
    verbose : int, default=0
        If positive, show a progress bar.

    Attributes
    ----------
    max_radius_ : float
        R.
    min_radius_ : float
        r: half the 2% quantile of the training neighbour distances, kept between
        R / 1000 and R / 10.

    Examples
    --------
    >>> from sklearn_gril import AlphaBifiltration
    >>> (pair,) = AlphaBifiltration(scale=None).fit_transform([[[0, 0], [6, 0]]])
    >>> pair.values[pair.simplices.index((0, 1))]
    array([6., 3.])
    """

    _sample_noun, _sample_axes = "cloud", 2

    def __init__(
        self,
        x: str | int | Callable[[Any], ArrayLike] = "density",
        *,
        coordinates: Sequence[str | int] | None = None,
        reverse: bool = False,
        n_neighbors: int = 5,
        max_radius: float | str = "auto",
        scale: str | None = "sqrt",
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.x = x
        self.coordinates = coordinates
        self.reverse = reverse
        self.n_neighbors = n_neighbors
        self.max_radius = max_radius
        self.scale = scale
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _configure(self) -> dict[str, Any]:
        if not (callable(self.x) or isinstance(self.x, str | int | np.integer)):
            raise TypeError(
                f"x must be 'density', one column or a function; got {self.x!r}."
            )
        columns = self.coordinates
        if columns is not None and (
            isinstance(columns, str) or not np.iterable(columns)
        ):
            raise TypeError(f"coordinates must be a list of columns; got {columns!r}.")
        if isinstance(self.max_radius, str):
            radius = check_choice(
                "max_radius, if not a number,", self.max_radius, ["auto"]
            )
        elif (radius := check_real("max_radius", self.max_radius, 0)) == 0:
            raise ValueError("max_radius must be positive, or 'auto'.")
        return {
            "x": self.x,
            "coordinates": None if columns is None else list(columns),
            "reverse": check_flag("reverse", self.reverse),
            "n_neighbors": check_integer("n_neighbors", self.n_neighbors, 1),
            "max_radius": radius,
            "scale": check_choice("scale", self.scale, ("sqrt", "linear", "log", None)),
        }

    def _build(self, batch: Batch) -> list[_Cloud]:
        return batch.map(self._filter)

    def _filter(self, sample: Any) -> _Cloud:
        settings = self._settings
        points, marks = read_cloud(sample, settings["x"], settings["coordinates"])
        if len(points) == 0:
            return _Cloud(Bifiltration([], []), np.empty(0), 0.0)

        # A power of two changes no digit, and keeps squared lengths from overflowing.
        points = points[:, _varying_columns(points)]
        unit = 2.0 ** np.frexp(np.ptp(points, axis=0).max())[1]
        # Sorted, the points have the same triangulation in whatever order they came.
        points, merged = _distinct(points / unit)
        width = unit * _width(points)
        if (flat := within_span(points)) is not points:
            points, merged_again = _distinct(flat)
            merged = merged_again[merged]
        check_size(points)

        spacings = unit * _neighbor_distances(points, settings["n_neighbors"])
        sign = -1 if settings["reverse"] else 1
        x = sign * (spacings[merged] if marks is None else marks)
        # Of the rows merged into a point, the one that enters first stands for it.
        by_point = np.lexsort([x, merged])
        rows = by_point[merged[by_point].searchsorted(np.arange(len(points)))]

        cells, vertices = tree_cells(interruptible_alpha_complex(points), x[rows])
        with np.errstate(over="ignore"):
            cells.values[:, 1] = np.nan_to_num(unit * np.sqrt(cells.values[:, 1]))
        return _Cloud(assemble(cells, vertices, rows), spacings, width)

    def _learn(self, built: list[_Cloud]) -> None:
        # Only the points set the scale: a sliver triangle's radius can be anything.
        spacings = np.concatenate([cloud.spacings for cloud in built])
        spacings = spacings[spacings > 0]
        radius = self._settings["max_radius"]
        if radius == "auto" and len(spacings) == 0:
            radius = 1.0
        elif radius == "auto":
            width = np.median(
                [cloud.width for cloud in built if len(cloud.spacings) > 1]
            )
            radius = float(max(width / 6, 2 * np.median(spacings)))
        finest = np.quantile(spacings, 0.02) / 2 if len(spacings) else 0.0
        self.max_radius_ = radius
        self.min_radius_ = float(np.clip(finest, radius / 1000, radius / 10))
        self._mark_scale = None
        if not is_density(self._settings["x"]):
            marks = [cloud.bifiltration.values[:, 0] for cloud in built]
            self._mark_scale = learn_scale("quantile", marks, sum(map(len, marks)))

    def _review(self, samples: list[Any]) -> None:
        self._column_counts = _count_columns(samples)

    def _compare(self, samples: list[Any]) -> None:
        # A fit from release 0.1 did not count them.
        known = getattr(self, "_column_counts", None)
        if not known or self._settings["coordinates"] is not None:
            return
        if new := [n for n in _count_columns(samples) if n not in known]:
            warnings.warn(
                f"These clouds have {new[0]} columns, but the scale was learned on "
                f"clouds with {known[0]}, so their features are not comparable. Choose "
                "the columns with coordinates, or fit again.",
                UserWarning,
                stacklevel=3,
            )

    def _check_learned(self) -> None:
        if not 0 < self.min_radius_ < self.max_radius_ < np.inf:
            raise ValueError("Its radii are not positive, finite and in order.")
        if self._mark_scale is not None or not is_density(self._settings["x"]):
            check_learned([self._mark_scale], 1)  # type: ignore[list-item]

    def _scale(self, built: list[_Cloud]) -> list[Bifiltration]:
        raw = [cloud.bifiltration for cloud in built]
        if self._settings["scale"] is None:
            return raw
        return [with_values(b, self._scale_grades(*b.values.T)) for b in raw]

    def _scale_grades(self, x: _Floats, y: _Floats) -> _Floats:
        if self._mark_scale is not None:
            x = apply_scale(self._mark_scale, x)
        elif self._settings["reverse"]:
            x = 1 - self._scale_lengths(-x)
        else:
            x = self._scale_lengths(x)
        return np.column_stack([x, self._scale_lengths(y)])

    def _scale_lengths(self, lengths: _Floats) -> _Floats:
        name, least = self._settings["scale"], self.min_radius_ / self.max_radius_
        with np.errstate(over="ignore"):
            ratios = np.nan_to_num(lengths / self.max_radius_)
        if name == "log":
            return 1 + np.log(np.maximum(ratios, least)) / -np.log(least)
        return np.sqrt(ratios) if name == "sqrt" else ratios


class _Cloud(NamedTuple):
    bifiltration: Bifiltration
    spacings: _Floats  # each point's mean distance to its neighbours
    width: float


def _count_columns(samples: list[Any]) -> list[int]:
    return sorted({n for n in map(count_columns, samples) if n is not None})


def _distinct(points: _Floats) -> tuple[_Floats, NDArray[np.intp]]:
    """The distinct points, sorted, and where each given one went."""
    order = np.lexsort(points.T[::-1])  # several times quicker than `np.unique` by rows
    ordered = points[order] + 0.0
    is_new = np.ones(len(points), dtype=bool)
    is_new[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    position = np.empty(len(points), dtype=np.intp)
    position[order] = np.cumsum(is_new) - 1
    return ordered[is_new], position


def _varying_columns(points: _Floats) -> NDArray[np.intp] | list[int]:
    varying = np.flatnonzero(np.ptp(points, axis=0))
    return varying if len(varying) else [0]


def _neighbor_distances(points: _Floats, n_neighbors: int) -> _Floats:
    n_neighbors = min(n_neighbors, len(points) - 1)
    if n_neighbors == 0:
        return np.zeros(len(points))
    return KDTree(points).query(points, n_neighbors + 1)[0][:, 1:].mean(axis=1)


def _width(points: _Floats) -> float:
    """The longest side of the bounding box, less the farthest 0.5% at each end."""
    ordered = np.sort(points, axis=0)
    stray = len(points) // 200
    return float((ordered[-1 - stray] - ordered[stray]).max())
