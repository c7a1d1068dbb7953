"""From point clouds or distances to Rips complexes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .._complex.cells import Fields, Truncation
from .._utils import limits
from .._utils.validation import check_integer
from .builder import CloudBuilder
from .builder_kind import BuiltClouds
from .cloud import Part
from .degree_rips import degree_rips_cells
from .filters import rips_cells, rips_simplices
from .functions import CloudAxis


@dataclass(frozen=True)
class Rips:
    ranks_simplices: ClassVar[bool] = False

    max_dimension: int
    max_degree: int

    def check_size(self, part: Part) -> None:
        """Do nothing: the size was checked before the distances were computed."""

    def build(self, part: Part, x: NDArray[np.float64], kind: str) -> Fields:
        (rows, to_all), top = part, self.max_dimension
        among = to_all if len(rows) == to_all.shape[1] else to_all[:, rows]
        if kind == "degree":
            reaches = np.sort(to_all)[:, : self.max_degree + 1] / 2
            # Once every point has the highest degree, this is a plain Rips complex.
            start, vertices, values = rips_simplices(among, x, top, reaches.max())
            cells, vertices = degree_rips_cells(start, vertices, values[:, 1], reaches)
        else:
            cells, vertices = rips_cells(among, x, top)
        return cells, vertices, rows, Truncation(top, "max_dimension")


class RipsBifiltration(CloudBuilder):
    """Build a bifiltration of each point cloud from the distances between its points.

    This is a *builder*: it makes one :class:`Bifiltration` of each sample, which
    :class:`GRILVectorizer` then turns into features. Use it for clouds in many
    dimensions, for a metric other than the Euclidean one, or if you have only
    distances. It is much slower than :class:`AlphaBifiltration`, and takes at most
    3,000 points in a cloud.

    The first axis, x, decides which points are present, by their density or by a
    measurement. The second, y, is a radius, as in the other builders. So two points are
    joined by an edge when y reaches *half* their distance, and a triangle is filled as
    soon as its three edges are there. This is the Rips complex.

    A sample is an array, a DataFrame or an ``AnnData`` with a row for each point.
    Clouds may differ in their number of points. Duplicate points are not merged.

    Read more in the :doc:`User Guide </builders>`.

    Parameters
    ----------
    x : "density", "degree", column, DistanceTo or callable, default="builtin.density"
        The value that decides the order in which points enter, lowest first.
        ``"density"`` is the mean distance to the nearest neighbours, so points in dense
        regions enter first. It may also be a measurement on each point: a column's name
        or position, a :class:`DistanceTo`, or a function from the sample to one value
        for each row. A measurement is scaled by its quantiles over the points of the
        training clouds.

        With ``"degree"``, a point is present if enough other points lie within the
        distance 2y of it, and x sets how many. Unscaled, x is minus that number.
        Scaled, it is ``1 - degree / max_degree``.
    metric : str or callable, default="euclidean"
        How all distances are measured. It may be any metric of
        :func:`sklearn.metrics.pairwise_distances`. With ``"precomputed"``, each sample
        is a symmetric matrix of distances, in which 0 is an edge of no length and inf
        is no edge. `x` must then be ``"density"``, ``"degree"`` or a function of that
        matrix.
    metric_params : dict, default=None
        The metric's own arguments, such as ``{"p": 3}``.
    max_dimension : int, default=1
        The highest homology dimension that the vectorizer may ask for: 0 for connected
        pieces, 1 for loops and 2 for voids. Edges and higher simplices that cannot
        affect those are left out. Time and memory grow steeply with it.
    max_degree : int, default=20
        With ``x="degree"``, the highest number of neighbours that is told apart from
        more. Raising it makes the bifiltration larger.
    coordinates : sequence of columns, or str, default=None
        The columns that hold the points' positions. By default these are the columns
        named x, y and z, perhaps with a word for a position or a unit, as in
        ``centroid_x``; or all columns of numbers that no other parameter names, if they
        are alike, as those of an array are. Other tables need this parameter:
        :doc:`/checks` has the rules. For an ``AnnData``, give a key of ``obsm``; the
        default is ``"spatial"``.
    subset : (column, value), default=None
        Use only the rows that have this value in this column as points, as in
        ``("type", "T cell")``. The value may be a list of several. x is still computed
        from the whole sample.
    reverse : bool, default=False
        Whether the points with the highest x enter first. ``"degree"`` cannot be
        reversed.
    n_neighbors : int, default=5
        The number of neighbours over which ``"density"`` is averaged, or all other
        points if there are fewer. More neighbours give a smoother density, and take
        longer to find. An infinite distance counts as the longest finite one.
    max_radius : float or "auto", default="auto"
        The length near which the centres end, in the units of the cloud. Set it to the
        radius of the largest hole of interest: much larger holes are still found, but
        all look alike. ``"auto"`` follows the training clouds' width and spacing, as
        :doc:`/parameters` explains.
    scale : {"sqrt_log", "sqrt", "linear", "log", None}, default="sqrt_log"
        How a length v, which is a radius or a distance to neighbours, is scaled. With R
        for `max_radius_` and r for `min_radius_`, the last three names give
        ``sqrt(v / R)``, ``v / R`` and ``log(max(v, r) / r) / log(R / r)``. The default
        is that root s up to 0.7, and then ``0.7 + 0.45 * log(s / 0.7)``, so it tells
        apart holes up to a few times R. ``"log"`` suits clouds whose density varies by
        orders of magnitude. None leaves both axes in their own units.
    check_units : bool, default=True
        Whether `transform` raises an error for samples that seem to be in other units
        than the training samples, as when millimetres follow metres. Set it to False if
        such samples are intended; that needs no new fit.
    n_jobs : int, default=None
        The number of jobs to run in parallel, which are threads by default. None means
        1, unless a joblib context says otherwise, and -1 means all cores.
    verbose : int, default=0
        If positive, show a progress bar.

    Attributes
    ----------
    coordinates_ : list, str or None
        The columns that held the positions in `fit`, or their key in ``obsm``. It is
        None if no training sample had any.
    max_radius_ : float
        The length R of the scale.
    min_radius_ : float
        The length that the log scale maps to 0. It is half the 2% quantile of the
        training points' distances to neighbours, but no less than a thousandth and no
        more than a tenth of `max_radius_`.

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

    def __init__(
        self,
        x: CloudAxis = "builtin.density",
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
        scale: str | None = "sqrt_log",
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

    def _make_kind(self) -> BuiltClouds:
        if not (isinstance(self.metric, str) or callable(self.metric)):
            raise TypeError(
                f"metric must be a name or a function; got {self.metric!r}."
            )
        if not isinstance(self.metric_params, Mapping | None):
            raise TypeError(
                f"metric_params must be a dict; got {self.metric_params!r}."
            )
        top = limits.CLIQUE_DIMENSION - 1
        top = check_integer("max_dimension", self.max_dimension, 0, top)
        most = check_integer("max_degree", self.max_degree, 1)
        params = dict(self.metric_params or {})
        ruler = self._make_ruler(most, metric=self.metric, metric_params=params)
        return BuiltClouds(ruler, Rips(top, most))
