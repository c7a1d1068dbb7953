"""From point clouds to function-Delaunay complexes."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._complex.cells import Cells, Fields
from .._complex.simplicial import trusted_cells
from .._utils import limits
from .._utils.flat_arrays import starts_of
from .builder import CloudBuilder
from .builder_kind import BuiltClouds
from .cloud import Part
from .euclidean import distinct, first_to_enter
from .periodic import no_period_in
from .torus import Torus

_Floats = NDArray[np.float64]

_FINEST_BIT = 200  # below it, the exact predicates could underflow
_GOLDEN_RATIO = (1 + 5**0.5) / 2


class DelaunayBifiltration(CloudBuilder):
    """Build a bifiltration of each point cloud from balls around its points.

    This is a *builder*: it makes one :class:`Bifiltration` of each sample, which
    :class:`GRILVectorizer` then turns into features. The first axis, x, decides which
    points are present, by their density or by a measurement. The second, y, is a
    radius. At (x, y), the result has exactly the pieces and holes of the union of the
    balls of radius y around the points whose value is at most x.

    Unlike that of :class:`AlphaBifiltration`, the result is stable in the points'
    positions: a small move changes the unpooled features only a little. But it is three
    to five times as large, and the clouds must have 1 to 3 dimensions.

    A sample is an array, a DataFrame or an ``AnnData`` with a row for each point.
    Clouds may differ in their number of points. Duplicate points count towards the
    density, and are then merged.

    Read more in the :doc:`User Guide </builders>`.

    Parameters
    ----------
    x : "density", column, DistanceTo or callable, default="builtin.density"
        The value that decides the order in which points enter, lowest first.
        ``"density"`` is the mean distance to the nearest neighbours, so points in dense
        regions enter first. It may also be a measurement on each point: a column's name
        or position, a :class:`DistanceTo`, or a function from the sample to one value
        for each row. A measurement is scaled by its quantiles over the points of the
        training clouds.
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
        Whether the points with the highest x enter first.
    n_neighbors : int, default=5
        The number of neighbours over which ``"density"`` is averaged, or all other
        points if there are fewer. More neighbours give a smoother density, and take
        longer to find.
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

    Notes
    -----
    This is the function-Delaunay bifiltration. Its vertices are numbered in their order
    of entry, and a result's `positions` gives their rows in the sample.

    References
    ----------
    Á. J. Alonso, M. Kerber, T. Lam and M. Lesnick, "Delaunay bifiltrations of
    functions on point clouds", 2024.

    Examples
    --------
    A marked point splits an edge, and the triangle says that nothing else changed:

    >>> from sklearn_gril import DelaunayBifiltration
    >>> line = [[0, 0.1], [6, 0.2], [2, 0.9]]
    >>> (built,) = DelaunayBifiltration(1, scale=None).fit_transform([line])
    >>> built.values[built.simplices.index((0, 1, 2))]
    array([0.9, 3. ])
    """

    def _make_kind(self) -> BuiltClouds:
        return BuiltClouds(self._make_ruler(counts_duplicates=True), Delaunay())


@dataclass(frozen=True)
class Delaunay:
    ranks_simplices: ClassVar[bool] = False

    def check_size(self, part: Part) -> None:
        if isinstance(part.geometry, Torus):
            raise no_period_in("DelaunayBifiltration")
        n_points, dimension = part.geometry.points.shape
        if dimension not in limits.DELAUNAY_POINTS:
            raise ValueError(
                f"DelaunayBifiltration takes 1 to 3 dimensions; got {dimension}. "
                "Choose the columns with coordinates, or use RipsBifiltration."
            )
        if n_points > limits.DELAUNAY_POINTS[dimension]:
            raise ValueError(
                f"The cloud has {n_points:,} points, and the limit in {dimension} "
                f"dimensions is {limits.DELAUNAY_POINTS[dimension]:,}. Use a random "
                "subset of them, or AlphaBifiltration."
            )

    def build(self, part: Part, x: _Floats, kind: str) -> Fields:
        rows, own = part
        extent = np.frexp(np.abs(own.points).max())[1]
        whole = np.rint(np.ldexp(own.points, _FINEST_BIT - extent))
        points, merged = distinct(np.ldexp(whole, -_FINEST_BIT))
        first = first_to_enter(x, merged[own.merged])
        # Ties are scattered: in sorted order they would make many more simplices.
        order = np.lexsort([np.arange(len(first)) * _GOLDEN_RATIO % 1, x[first]])
        cells, vertices = _function_delaunay(points[order], x[first[order]])
        cells.values[:, 1] = own.unit * np.ldexp(cells.values[:, 1], extent)
        return cells, vertices, rows[first[order]], None


def _function_delaunay(points: _Floats, x: _Floats) -> tuple[Cells, NDArray[np.int64]]:
    """Of distinct points within 1 of the origin on each axis, by increasing x.

    The corners of an enclosing simplex go in first, so that flat clouds need no care.
    They are so far off that their balls meet no other until all the others overlap.
    """
    dimension = points.shape[1]
    corners = 32 * np.eye(dimension + 1, dimension) - 8
    found = _kernels.function_delaunay(np.vstack([corners, points]), limits.SIMPLICES)
    if found is None:
        raise ValueError(
            "In the order of x, these points make too many simplices: the limit is "
            f"{limits.SIMPLICES:,}. Use a random subset of them, or AlphaBifiltration."
        )
    start, vertices = starts_of(found[0]), found[1]
    values = np.empty((len(start) - 1, 2))
    cells = trusted_cells(start, vertices, values)
    values[:, 0] = x[vertices[start[1:] - 1]]
    values[:, 1] = _kernels.enclosing_radii(
        points, vertices, cells.dimensions, cells.faces
    )
    return cells, vertices
