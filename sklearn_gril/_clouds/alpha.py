"""From point clouds to alpha complexes."""

import numpy as np
from numpy.typing import NDArray

from .._base.kind import Measured
from .alpha_complex import check_alpha_size
from .builder import CloudBuilder
from .cloud import Part
from .filters import Filter, RadiusScale, alpha_filter


class AlphaBifiltration(CloudBuilder):
    """Filter each point cloud by density, or a mark, and by the alpha radius.

    A sample is an ``(n, d)`` array or DataFrame. Duplicate points are merged,
    and keep the mark that enters first. x is a lower star of a value on each
    point; y is the radius, not squared, at which a simplex joins the alpha
    complex. Beyond three dimensions that comes from gudhi, which uses GPL code.
    Vertex ids follow the sorted distinct points; a result's `positions` gives
    their rows.

    Where more points share an empty sphere than a simplex has, as on a lattice, all
    the simplices between them enter with the last of them. So no feature depends on
    the cloud's orientation. But the complex is not stable in the points' positions:
    noise that breaks such a tie can change a feature by much more than it moves a
    point. :class:`DelaunayBifiltration` is stable.

    Parameters
    ----------
    x : "density", column, DistanceTo or callable, default="density"
        ``"density"`` is the mean distance to the nearest neighbours, so dense
        points enter first. Anything else is a mark, scaled by its quantiles: a
        column's name or position, a :class:`DistanceTo`, or a function from the
        sample to one value a row.
    coordinates : sequence of columns, or str, default=None
        The columns of positions. By default they are those named x, y and z, with any
        common prefix or suffix; or else all numbers that no other argument names.
        Later tables are matched by name with those of training. Of an ``AnnData``, it
        is a key of ``obsm``, by default ``"spatial"``.
    subset : (column, value), default=None
        Only the rows with this value, or with any in a list of them, become points.
        x is still computed from the whole sample.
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
    check_units : bool, default=True
        Whether `transform` refuses samples that seem to be in other units than the
        training samples, as when millimetres follow metres.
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

    def _check_size(self, part: Part) -> None:
        check_alpha_size(*part.geometry.points.shape)

    def _complex(self, part: Part, scale: RadiusScale) -> Filter:  # type: ignore[override]
        return alpha_filter(part, scale, "ties" not in self._form["waived"])

    def _to_learn(
        self, measured: Measured, function: int, falls: bool
    ) -> NDArray[np.float64]:
        """The grades of all simplices."""
        return measured.values[1][0].values[:, function]
