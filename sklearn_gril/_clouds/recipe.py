"""The recommended features of point clouds, as one transformer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._estimators.recipe import Recipe
from .._utils.validation import check_choice
from .functions import is_column
from .kind import Clouds
from .reader import CloudReader
from .reading import check_coordinates
from .ruler import Ruler

Mark = str | int | Callable[[Any], ArrayLike]


class CloudGRIL(Recipe):
    """Turn point clouds into features of their clusters and holes.

    The points may carry measurements (*marks*) and categories (*types*), as the cells
    in a section of tissue do. The default features ignore where a cloud lies and how it
    is turned. To predict from them, give this recipe to :class:`GRILClassifier` or
    :class:`GRILRegressor`.

    A sample is an array, a DataFrame or an ``AnnData`` with a row for each point.
    Clouds may differ in their number of points.

    The features come from *pairs* of *axes*. One axis is the radius of balls that grow
    around the points, and the other is a function that decides which points are
    present. The shapes for all thresholds on both axes are a *bifiltration*. It is
    examined at a lattice of points in the plane of the two thresholds, the *centres*.
    At each centre, a feature is the *width* of the largest region around it over which
    a piece or a hole lasts.

    By default the radius is paired with each of these functions:

    - ``"density"``, the mean distance to the 5 nearest neighbours;
    - ``"density20"``, the mean distance to the 20 nearest neighbours;
    - ``"eccentricity"``, the distance from the cloud's mean, relative to the cloud's
      size;
    - each mark. Beyond 16 marks, 8 principal components take their place.

    All but the first are used twice, from low to high and from high to low. With
    `types`, the points of each type also form a cloud of their own, in which the radius
    is paired with their density and with their distance to each other type. The pairs
    and their scales are chosen in `fit` and stored, so a saved model gives the same
    features after an upgrade.

    Read more in the :doc:`User Guide </clouds>`, and about types in :doc:`/tissue`.

    Parameters
    ----------
    pairs : "auto" or list of (x, y), default="auto"
        The pairs of axes. Each gives one bifiltration, so the time and the number of
        features grow with the number of pairs. ``"auto"`` takes the pairs described
        above, and may also be an entry of the list, to add your own pairs to those. One
        axis of each pair must be ``"radius"``, or the radius around the points of one
        type, such as ``"beta.radius"`` for the type beta. The other is a name such as
        ``"density"``, a column, a :class:`DistanceTo`, or a function from the sample to
        one value for each row. An :class:`Axis` gives any of those a name or reverses
        it. Low values enter first, unless a minus sign stands before the name. The
        radius cannot be reversed. :doc:`/axes` lists the names, and :doc:`/own_axes`
        has examples.
    marks : sequence of columns or callables, default=()
        Measurements on the points, such as the strength of a stain. Each is a column's
        name or position, or a function from the sample to one value for each row. Each
        adds two pairs to those of ``"auto"``.
    types : column, default=None
        The name or position of a column that holds each point's category, such as its
        cell type. A point with no type belongs only to the whole cloud.
    categories : "auto" or sequence, default="auto"
        The types that get a cloud of their own. All the rest share one cloud, which is
        called ``others``. ``"auto"`` takes every type if there are at most 5, and
        otherwise the 4 commonest. The number of pairs grows with the square of the
        number of types.
    coordinates : sequence of columns, or str, default=None
        The columns that hold the points' positions. By default these are the columns
        named x, y and z, perhaps with a word for a position or a unit, as in
        ``centroid_x``; or all columns of numbers that no other parameter names, if they
        are alike, as those of an array are. Other tables need this parameter:
        :doc:`/checks` has the rules. For an ``AnnData``, give a key of ``obsm``; the
        default is ``"spatial"``.
    complex : {"auto", "alpha", "rips"}, default="auto"
        How nearby points are joined into a shape. The alpha complex is small and quick
        in two or three dimensions. The Rips complex works in any dimension, but is much
        larger. ``"auto"`` takes alpha up to three dimensions, and Rips beyond them.
        In four or five dimensions ``"alpha"`` is much quicker and takes larger clouds,
        but needs gudhi.
    grid_resolution : float or None, default=0.005
        The step to which values and widths are rounded, on axes that run from 0 to 1. A
        smaller step shows finer differences, and can take longer. None gives exact
        values, and is several times slower.
    n_centers : int or (int, int), default=(4, 16)
        The number of centres along each axis, or along x and along y. In the default
        pairs, y is the radius. More centres catch narrower structures, but take longer,
        and doubling the number on both axes gives four times as many features.
    ell : int or sequence of int, default=2
        The length of the *worm*, the region around a centre over which a piece or hole
        must last. With 1 it is a square. With more it is a band from the upper left to
        the lower right, which is harder to last over. Each length in a sequence gives
        its own set of features.
    k_max : int, default=2
        The highest *rank*. The feature of rank k is the width over which k pieces or
        holes last together, so rank 1 describes the most prominent one. Each further
        rank adds as many features as the first.
    pooling : str or sequence of str, default=("count", "sum", "norm")
        Summaries of the widths of all ranks at a centre, including those above `k_max`:
        how many are positive (``"count"``), their ``"sum"``, or the root of the sum of
        their squares (``"norm"``). They describe samples with many small pieces or
        holes. Each adds as many features as one rank, and on large samples pooling
        takes a few times as long. Unlike single widths, pooled features are not stable:
        a little noise can change them a lot. Pass ``()`` to have none.
    homology_dimensions : int, sequence of int or "auto", default="auto"
        What is measured: 0 for connected pieces, 1 for loops and 2 for voids.
        ``"auto"`` is 0 for points on a line, 0 and 1 in the plane, all three in space,
        and 0 and 1 in more than three dimensions.
    dtype : {np.float64, np.float32}, default=np.float64
        The type of the output. ``np.float32`` halves its memory.
    check_units : bool, default=True
        Whether `transform` raises an error for samples that seem to be in other units
        than the training samples, as when millimetres follow metres. Set it to False if
        such samples are intended; that needs no new fit.
    n_jobs : int, default=None
        The number of jobs to run in parallel, which are threads by default. None means
        1, unless a joblib context says otherwise, and -1 means all cores.
    verbose : int, default=0
        If positive, show progress bars.

    Attributes
    ----------
    coordinates_ : list, str or None
        The columns that held the positions in `fit`, or their key in ``obsm``. It is
        None if no training sample had any.
    complex_ : {"alpha", "rips"}
        The complex in use.
    types_ : list
        The types that have a cloud of their own, in the order of `categories`, or else
        from the commonest to the rarest.
    components_ : ndarray of shape (8, n_marks) or None
        The weights of the standardised marks in each principal component, or None if no
        axis uses the components.
    max_radius_, min_radius_ : float
        The lengths that are scaled to 1 and to 0, in the units of the clouds. The
        radius and ``"density"`` share a logarithmic scale between them. Holes that are
        much larger than `max_radius_` are still found, but all look alike.
    pairs_ : list of (str, str)
        The names of the axes x and y of each pair. A minus sign marks an axis whose
        highest values enter first.
    centers_ : ndarray of shape (m, 2)
        The (x, y) of each centre, on the scaled axes that run from 0 to 1.
    feature_shape_ : tuple of int
        The shape to which one sample's features can be reshaped: (pair, homology
        dimension, ell, rank, centre). Pooled features follow the ranks.

    Examples
    --------
    >>> from sklearn_gril import CloudGRIL
    >>> cells = [[0, 0, "B"], [3, 4, "T"], [0, 9, "T"]]
    >>> CloudGRIL(types=2).fit([cells]).pairs_[5:8]
    [('T.density', 'T.radius'), ('T.to.B', 'T.radius'), ('-T.to.B', 'T.radius')]
    """

    def __init__(
        self,
        *,
        pairs: str | Sequence[Any] = "auto",
        marks: Sequence[Mark] = (),
        types: str | int | None = None,
        categories: str | Sequence[Any] = "auto",
        coordinates: Sequence[str | int] | str | None = None,
        complex: str = "auto",
        grid_resolution: float | None = 0.005,
        n_centers: int | tuple[int, int] = (4, 16),
        ell: int | tuple[int, ...] = 2,
        k_max: int = 2,
        pooling: str | tuple[str, ...] = ("count", "sum", "norm"),
        homology_dimensions: int | tuple[int, ...] | str = "auto",
        dtype: DTypeLike = np.float64,
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.pairs = pairs
        self.marks = marks
        self.types = types
        self.categories = categories
        self.coordinates = coordinates
        self.complex = complex
        self.grid_resolution = grid_resolution
        self.n_centers = n_centers
        self.ell = ell
        self.k_max = k_max
        self.pooling = pooling
        self.homology_dimensions = homology_dimensions
        self.dtype = dtype
        self.check_units = check_units
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _make_kind(self) -> Clouds:
        given: Any = self.marks
        marks = (
            [given] if isinstance(given, str) or not np.iterable(given) else [*given]
        )
        if not all(is_column(mark) or callable(mark) for mark in marks):
            raise TypeError(
                f"marks must list columns or functions; got {given!r}. For distances "
                "between types of points, name their column in types."
            )
        if not (self.types is None or is_column(self.types)):
            raise TypeError(f"types must be one column, or None; got {self.types!r}.")
        ruler = Ruler(CloudReader(check_coordinates(self.coordinates)), marks)
        name = check_choice("complex", self.complex, ("auto", "alpha", "rips"))
        return Clouds(ruler, self.types, self.categories, name)
