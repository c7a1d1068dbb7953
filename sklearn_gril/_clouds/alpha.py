"""From point clouds to alpha complexes."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from .._complex.cells import Fields
from .._kinds.stored import rule
from .alpha_complex import alpha_cells, check_alpha_size
from .builder import CloudBuilder
from .builder_kind import BuiltClouds
from .cloud import Part
from .filters import alpha_filter


@dataclass(frozen=True)
class Alpha:
    ranks_simplices: ClassVar[bool] = True

    joins_ties: bool = rule("ties")

    def check_size(self, part: Part) -> None:
        check_alpha_size(*part.geometry.points.shape)

    def build(self, part: Part, x: NDArray[np.float64], kind: str) -> Fields:
        return alpha_filter(part, np.asarray, self.joins_ties, alpha_cells)(x)


class AlphaBifiltration(CloudBuilder):
    """Build a bifiltration of each point cloud from its alpha complex.

    This is a *builder*: it makes one :class:`Bifiltration` of each sample, which
    :class:`GRILVectorizer` then turns into features. The first axis, x, decides which
    points are present, by their density or by a measurement. The second, y, is the
    radius of balls around the points. Neighbouring points are joined by edges and
    triangles when their balls meet. This is the quickest builder for clouds in two or
    three dimensions. Beyond three it needs gudhi, which uses code under the GPL.

    A sample is an array, a DataFrame or an ``AnnData`` with a row for each point.
    Clouds may differ in their number of points. Duplicate points are merged, and keep
    the x that enters first.

    The result is not stable in the points' positions: a small move can change which
    points are neighbours, and so change a feature by much more than the move.
    :class:`DelaunayBifiltration` avoids that.

    Read more in the :doc:`User Guide </builders>`.

    Parameters
    ----------
    x : "density", column, DistanceTo or callable, default="builtin.density"
        The value that decides the order in which points enter, lowest first.
        ``"density"`` is the mean distance to the nearest neighbours, so points in dense
        regions enter first. It may also be a measurement on each point: a column's name
        or position, a :class:`DistanceTo`, or a function from the sample to one value
        for each row. A measurement is scaled by its quantiles over all vertices, edges
        and higher simplices of the training clouds.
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
        Whether the points with the highest x enter first. A scaled density v then
        becomes ``1 - v``.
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
    A simplex enters at the highest x of its vertices, and at the radius, not squared,
    at which it joins the alpha complex of all the points. Vertices are numbered in the
    sorted order of the distinct points, and a result's `positions` gives their rows in
    the sample.

    On a lattice, more points lie on one empty sphere than a simplex has vertices. All
    the simplices between such points enter with the last of them, so that the features
    do not depend on how the cloud is turned.

    Examples
    --------
    >>> from sklearn_gril import AlphaBifiltration
    >>> (pair,) = AlphaBifiltration(scale=None).fit_transform([[[0, 0], [6, 0]]])
    >>> pair.values[pair.simplices.index((0, 1))]
    array([6., 3.])
    """

    def _make_kind(self) -> BuiltClouds:
        return BuiltClouds(self._make_ruler(), Alpha())
