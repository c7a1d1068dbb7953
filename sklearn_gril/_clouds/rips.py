"""From point clouds or distances to Rips complexes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.form import Form
from .._base.kind import Measured
from .._base.legend import Layout, Legend
from .._base.scales import Scale, length_scale
from .._base.units import Lengths, Quantity
from .._complex.cells import Fields, Truncation
from .._complex.simplicial import trusted_cells
from .._utils import limits
from .._utils.data_frames import is_frame
from .._utils.validation import check_integer
from .builder import CloudBuilder
from .cloud import Cloud, Part
from .degree_rips import degree_rips_cells
from .distances import MetricCloud, read_distances
from .filters import Filter, RadiusScale, rips_simplices
from .functions import CloudAxis

_Floats = NDArray[np.float64]

# Under these, distances grow with the unit of the coordinates.
_METRICS_WITH_UNITS = (
    "euclidean",
    "sqeuclidean",
    "l2",
    "minkowski",
    "chebyshev",
    "manhattan",
    "cityblock",
    "l1",
)


class RipsBifiltration(CloudBuilder):
    """Filter each cloud, in any dimension and metric, by density and by distance.

    An edge enters at *half* its length, so that y is a radius as in the other
    builders, and a clique with its last edge. Homology is right up to
    `max_dimension`; the edges and cliques that cannot change it are left out.
    Every row is a vertex, so duplicates count.

    Parameters
    ----------
    x : "density", "degree", column, DistanceTo or callable, default="density"
        As in :class:`AlphaBifiltration`, but by `metric`, and a mark's quantiles are
        those of the points alone. With ``"degree"``, a point is there at (x, y) if at
        least -x others lie within 2y of it. Scaled, that x is
        ``1 - degree / max_degree``.
    metric : str or callable, default="euclidean"
        Any for :func:`sklearn.metrics.pairwise_distances`. With ``"precomputed"``, a
        sample is a symmetric matrix of distances, in which 0 is an edge and inf is
        none; x is then ``"density"``, ``"degree"`` or a function of that matrix.
    metric_params : dict, default=None
        The metric's own arguments, such as ``{"p": 3}``.
    max_dimension : int, default=1
        The highest dimension of homology that can be asked for.
    max_degree : int, default=20
        The highest degree that ``x="degree"`` tells apart.
    coordinates : sequence of columns, or str, default=None
        The columns of positions. By default they are those named x, y and z, with any
        common prefix or suffix; or else all numbers that no other argument names.
        Later tables are matched by name with those of training. Of an ``AnnData``, it
        is a key of ``obsm``, by default ``"spatial"``.
    subset : (column, value), default=None
        Only the rows with this value, or with any in a list of them, become points.
        x is still computed from the whole sample.
    reverse : bool, default=False
        Whether the highest x enters first. Degrees cannot be reversed.
    n_neighbors : int, default=5
        For the density. An infinite distance counts as the longest finite one.
    max_radius : float or "auto", default="auto"
        The length that is scaled to 1, as in :class:`AlphaBifiltration`. A cloud's
        width is its longest finite distance.
    scale : {"sqrt", "linear", "log", None}, default="sqrt"
        The scale of lengths, as there. None leaves both axes raw.
    check_units : bool, default=True
        Whether `transform` refuses samples that seem to be in other units than the
        training samples, as when millimetres follow metres.
    n_jobs : int, default=None
        The number of joblib workers, by default threads. -1 uses all cores.
    verbose : int, default=0
        If positive, show a progress bar.

    Attributes
    ----------
    max_radius_, min_radius_ : float
        The ends of the scale of lengths.

    References
    ----------
    Á. J. Alonso, M. Kerber and S. Pritam, "Filtration-domination in bifiltered
    graphs", 2023.

    Examples
    --------
    >>> from sklearn_gril import RipsBifiltration, generalized_rank
    >>> corners = [[0, 0], [3, 0], [3, 4], [0, 4]]
    >>> (built,) = RipsBifiltration(scale=None).fit_transform([corners])
    >>> [generalized_rank(built, [[9, y]], [[9, y]], 1) for y in (1.9, 2, 2.5)]
    [0, 1, 0]
    """

    _computed = ("density", "degree")

    def __init__(
        self,
        x: CloudAxis = "density",
        *,
        metric: str | Callable[..., float] = "euclidean",
        metric_params: Mapping[str, Any] | None = None,
        max_dimension: int = 1,
        max_degree: int = 20,
        coordinates: Sequence[str | int] | str | None = None,
        subset: tuple[str | int, Any] | None = None,
        reverse: bool = False,
        n_neighbors: int = 5,
        max_radius: float | str = "auto",
        scale: str | None = "sqrt",
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        super().__init__(
            x,
            coordinates=coordinates,
            subset=subset,
            reverse=reverse,
            n_neighbors=n_neighbors,
            max_radius=max_radius,
            scale=scale,
            check_units=check_units,
            n_jobs=n_jobs,
            verbose=verbose,
        )
        self.metric = metric
        self.metric_params = metric_params
        self.max_dimension = max_dimension
        self.max_degree = max_degree

    def _configure(self) -> dict[str, Any]:
        settings = super()._configure()
        if not (isinstance(self.metric, str) or callable(self.metric)):
            raise TypeError(
                f"metric must be a name or a function; got {self.metric!r}."
            )
        if not isinstance(self.metric_params, Mapping | None):
            raise TypeError(
                f"metric_params must be a dict; got {self.metric_params!r}."
            )
        top = limits.CLIQUE_DIMENSION - 1
        return settings | {
            "metric": self.metric,
            "metric_params": dict(self.metric_params or {}),
            "max_dimension": check_integer("max_dimension", self.max_dimension, 0, top),
            "max_degree": check_integer("max_degree", self.max_degree, 1),
        }

    def _learn_form(self, samples: list[Any]) -> None:
        kind, argument, rows = self._functions[0]
        has_columns = rows is not None or self.coordinates is not None
        is_computed = kind in self._computed or callable(argument)
        if self.metric == "precomputed" and (has_columns or not is_computed):
            raise ValueError(
                "Precomputed distances have no columns to name. x must be 'density', "
                "'degree' or a function, and subset and coordinates None."
            )
        super()._learn_form(samples)

    def _read(self, sample: Any) -> Cloud:
        metric = self._settings["metric"]
        if metric == "precomputed":
            distances = read_distances(sample)
            finite = distances[distances < np.inf][None]
            form = Form({}, [Quantity("distances", finite)] if finite.size else [])
            cloud = MetricCloud(distances, sample if is_frame(sample) else None, form)
        else:
            read = super()._read(sample)
            cloud = MetricCloud(read.points, read.table, read.form)
            cloud.marks, cloud.origins = read.marks, read.origins
        cloud.metric, cloud.metric_params = metric, self._settings["metric_params"]
        return cloud

    def _given(self, cloud: Cloud) -> Any:
        if self._settings["metric"] != "precomputed":
            return super()._given(cloud)
        return copy(cloud.points if cloud.table is None else cloud.table)

    def _form_of(self, sample: Any) -> Form:
        form = super()._form_of(sample)
        if self._settings["metric"] in _METRICS_WITH_UNITS:
            return form
        kept = [q for q in form.quantities if not isinstance(q, Lengths)]
        return form._replace(quantities=kept)

    def _check_size(self, part: Part) -> None:
        """That was done before its distances were computed."""

    def _complex(self, part: Part, scale: RadiusScale) -> Filter:  # type: ignore[override]
        (rows, to_all), top = part, self._settings["max_dimension"]
        among = to_all if len(rows) == to_all.shape[1] else to_all[:, rows]

        def by(x: _Floats) -> Fields:
            if self._functions[0][0] == "degree":
                reaches = np.sort(to_all)[:, : self._settings["max_degree"] + 1] / 2
                # Once every point has the highest degree, this is a plain Rips complex.
                start, vertices, values = rips_simplices(among, x, top, reaches.max())
                cells, vertices = degree_rips_cells(
                    start, vertices, values[:, 1], reaches
                )
            else:
                start, vertices, values = rips_simplices(among, x, top)
                cells = trusted_cells(start, vertices, values)
            cells.values[:, 1] = scale(cells.values[:, 1])
            return cells, vertices, rows, Truncation(top, "max_dimension")

        return by

    def _scale_names(self) -> Sequence[str | None]:
        x, y = super()._scale_names()
        return "linear" if x and self._functions[0][0] == "degree" else x, y

    def _learn_scale(
        self, axis: int, name: str | None, measured: list[Measured]
    ) -> Scale:
        if name is None or self._function_of(axis)[0] != "degree":
            return super()._learn_scale(axis, name, measured)
        return length_scale(name, (0.5, self._settings["max_degree"]), True)

    def _describe(self, function: Any, name: str) -> Legend:
        if function[0] != "degree":
            return super()._describe(function, name)
        most = self._settings["max_degree"]
        return Legend(name, name, lambda v: np.clip(v, 0, most), falls=True)

    def _lay_out(self, sample: Any) -> Layout:
        if self._settings["metric"] != "precomputed":
            return super()._lay_out(sample)
        distances = read_distances(sample)
        return Layout("distances", distances.shape[:1], distances)
