"""From point clouds to function-Delaunay complexes."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._complex.cells import Cells, Fields
from .._complex.simplicial import trusted_cells
from .._utils import limits
from .._utils.flat_arrays import starts_of
from .builder import CloudBuilder
from .cloud import Cloud, Part
from .euclidean import distinct, first_to_enter
from .filters import Filter, RadiusScale

_Floats = NDArray[np.float64]

_FINEST_BIT = 200  # below it, the exact predicates could underflow
_GOLDEN_RATIO = (1 + 5**0.5) / 2


class DelaunayBifiltration(CloudBuilder):
    """Filter each cloud by density, or a mark, and grow balls around what has entered.

    At (x, y) the complex has the homology of the union of the balls of radius y
    around the points whose value is at most x. Unlike :class:`AlphaBifiltration` it is
    stable in the points' positions, and needs no gudhi; but it has three to five times
    as many simplices, and takes only 1 to 3 dimensions.

    Duplicate points count for the density, and are then merged. Vertex ids follow
    the order of entry; a result's `positions` gives their rows.

    Parameters
    ----------
    x : "density", column, DistanceTo or callable, default="density"
        As in :class:`AlphaBifiltration`, but a mark's quantiles are those of the
        points alone.
    coordinates : sequence of columns, or str, default=None
        The columns of positions. By default they are those named x, y and z, with any
        common prefix or suffix; or else all numbers that no other argument names.
        Later tables are matched by name with those of training. Of an ``AnnData``, it
        is a key of ``obsm``, by default ``"spatial"``.
    subset : (column, value), default=None
        Only the rows with this value, or with any in a list of them, become points.
        x is still computed from the whole sample.
    reverse : bool, default=False
        Whether the highest x enters first.
    n_neighbors : int, default=5
        For the density.
    max_radius : float or "auto", default="auto"
        The length that is scaled to 1, as in :class:`AlphaBifiltration`.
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

    def _read(self, sample: Any) -> Cloud:
        cloud = super()._read(sample)
        cloud.counts_duplicates = True
        return cloud

    def _check_size(self, part: Part) -> None:
        _check_size(*part.geometry.points.shape)

    def _complex(self, part: Part, scale: RadiusScale) -> Filter:  # type: ignore[override]
        return partial(_delaunay_filter, part, scale)


def _delaunay_filter(part: Part, scale: RadiusScale, x: _Floats) -> Fields:
    rows, own = part
    extent = np.frexp(np.abs(own.points).max())[1]
    whole = np.rint(np.ldexp(own.points, _FINEST_BIT - extent))
    points, merged = distinct(np.ldexp(whole, -_FINEST_BIT))
    first = first_to_enter(x, merged[own.merged])
    # Ties are scattered: in sorted order they would make many more simplices.
    order = np.lexsort([np.arange(len(first)) * _GOLDEN_RATIO % 1, x[first]])
    cells, vertices = _function_delaunay(points[order], x[first[order]])
    cells.values[:, 1] = scale(own.unit * np.ldexp(cells.values[:, 1], extent))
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


def _check_size(n_points: int, dimension: int) -> None:
    if dimension not in limits.DELAUNAY_POINTS:
        raise ValueError(
            f"DelaunayBifiltration takes 1 to 3 dimensions; got {dimension}. Choose "
            "the columns with coordinates, or use RipsBifiltration."
        )
    if n_points > limits.DELAUNAY_POINTS[dimension]:
        raise ValueError(
            f"The cloud has {n_points:,} points, and the limit in {dimension} "
            f"dimensions is {limits.DELAUNAY_POINTS[dimension]:,}. Use a random subset "
            "of them, or AlphaBifiltration."
        )
