"""From bifiltrations to GRIL features."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray
from scipy import sparse

from .._complex.access import as_bifiltrations, check_bifiltration
from .._complex.bifiltration import Bifiltration
from .._utils.batches import Jobs, fill_rows
from .._utils.samples import SampleTransformer, keeps_series_index
from .._utils.state import fitted_of
from .._utils.validation import check_flag
from .arguments import check_dimensions, check_dtype, check_range, load_plan, make_plan
from .jacobian import jacobian
from .plan import Plan
from .reach import check_each, check_training_set


class FittedVectorizer(NamedTuple):
    plan: Plan
    expects_unit_square: bool  # as it does with no centres of the user's own

    def samples(self, X: Any) -> list[Bifiltration]:
        samples = as_bifiltrations(X)
        check_dimensions(self.plan, samples)
        check_range(self.plan, samples)
        return samples

    def lay_out(self, sample: Any) -> None:
        """A bifiltration is drawn as its complex."""

    def to_state(self) -> dict[str, Any]:
        plan, expects = self.plan.to_state(), self.expects_unit_square
        return {"_plan_state": plan, "_expects_unit_square": expects}


@keeps_series_index
class GRILVectorizer(SampleTransformer):
    """Turn bifiltrations into GRIL features.

    Use this after a builder such as :class:`ImageBifiltration`, or on bifiltrations of
    your own. To go from raw data to features in one step, use :class:`ImageGRIL`,
    :class:`TimeSeriesGRIL`, :class:`CloudGRIL` or :class:`GraphGRIL` instead.

    A :class:`Bifiltration` is a shape that grows as two thresholds, x and y, rise. It
    is examined at a lattice of points (x, y), the *centres*. Around each centre a
    region, the *worm*, is widened for as long as k pieces or holes last over all of it.
    The *width* that it reaches is a feature. The widths for all centres and all k are
    the Generalized Rank Invariant Landscape (GRIL).

    Nothing is learned from the data. The values of x and y should lie between about 0
    and 1, where the builders and :class:`BifiltrationScaler` put them. Data far outside
    that range is refused, unless you pass `centers` in its units.

    Read more in the :doc:`User Guide </what_gril_measures>`.

    Parameters
    ----------
    grid_resolution : float or None, default=0.01
        The step of the grid to which values are rounded up, called rho in the paper.
        Widths are then whole numbers of steps. A smaller step shows finer differences,
        and can take longer. None gives exact values, and is several times slower.
    n_centers : int or (int, int), default=10
        The number of centres along each axis, or along x and along y. More centres
        catch narrower structures, but take longer, and doubling the number on both axes
        gives four times as many features. With the numbers nx and ny, the centres are
        ``(i / nx, j / ny)`` for i from 1 to nx and j from 1 to ny, and x varies
        slowest.
    centers : array-like of shape (m, 2), default=None
        The (x, y) of each centre, in place of the lattice that `n_centers` gives.
    ell : int or sequence of int, default=2
        The length of the *worm*, the region around a centre over which a piece or hole
        must last. With 1 it is a square. With more it is a band from the upper left to
        the lower right, which is harder to last over. Each length in a sequence gives
        its own set of features. With 1, GRIL is the multiparameter persistence
        landscape.
    k_max : int, default=5
        The highest *rank*. The feature of rank k is the width over which k pieces or
        holes last together, so rank 1 describes the most prominent one. Each further
        rank adds as many features as the first.
    pooling : str or sequence of str, default=()
        Summaries of the widths of all ranks at a centre, including those above `k_max`:
        how many are positive (``"count"``), their ``"sum"``, or the root of the sum of
        their squares (``"norm"``). They describe samples with many small pieces or
        holes. Each adds as many features as one rank, and on large samples pooling
        takes a few times as long. Unlike single widths, pooled features are not stable:
        a little noise can change them a lot.
    homology_dimensions : int or sequence of int, default=(0, 1)
        What is measured: 0 for connected pieces, 1 for loops and 2 for voids. Each
        dimension gives its own set of features.
    worm : {"staircase", "squares"}, default="staircase"
        The exact outline of the worm. ``"staircase"`` is the paper's definition.
        ``"squares"`` is the shape in its authors' program, and is there for comparison
        with that. It needs a grid and ``ell <= 2``.
    algorithm : {"auto", "zigzag"}, default="auto"
        How the widths are computed. Both choices give the same output. ``"zigzag"`` is
        the paper's algorithm, which is much slower and needs a grid.
    dtype : {np.float64, np.float32}, default=np.float64
        The type of the output. ``np.float32`` halves its memory.
    n_jobs : int, default=None
        The number of jobs to run in parallel, which are threads by default. None means
        1, unless a joblib context says otherwise, and -1 means all cores.
    verbose : int, default=0
        If positive, show a progress bar.

    Attributes
    ----------
    centers_ : ndarray of shape (m, 2)
        The (x, y) of each centre, rounded to the nearest grid step, with halves rounded
        up.
    feature_shape_ : tuple of int
        The shape to which one sample's features can be reshaped: (homology dimension,
        ell, rank, centre). Pooled features follow the ranks, in the order of `pooling`.

    Notes
    -----
    The exact widths are *stable*: if no value of x or y moves by more than t, no width
    changes by more than t. On a grid, add one step to that bound. It does not hold for
    pooled features: a sum can change by t for each piece or hole, and a count jumps.

    References
    ----------
    C. Xin, S. Mukherjee, S. N. Samaga and T. K. Dey, "GRIL: A 2-parameter
    persistence based vectorization for machine learning", 2023.

    Examples
    --------
    >>> from sklearn_gril import Bifiltration, GRILVectorizer
    >>> point = Bifiltration([[0]], [[0.1, 0.1]])
    >>> gril = GRILVectorizer(centers=[[0.5, 0.5]], k_max=2, homology_dimensions=0)
    >>> gril.fit_transform([point])
    array([[0.2, 0. ]])
    """

    def __init__(
        self,
        *,
        grid_resolution: float | None = 0.01,
        n_centers: int | tuple[int, int] = 10,
        centers: ArrayLike | None = None,
        ell: int | tuple[int, ...] = 2,
        k_max: int = 5,
        pooling: str | tuple[str, ...] = (),
        homology_dimensions: int | tuple[int, ...] = (0, 1),
        worm: str = "staircase",
        algorithm: str = "auto",
        dtype: DTypeLike = np.float64,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.grid_resolution = grid_resolution
        self.n_centers = n_centers
        self.centers = centers
        self.ell = ell
        self.k_max = k_max
        self.pooling = pooling
        self.homology_dimensions = homology_dimensions
        self.worm = worm
        self.algorithm = algorithm
        self.dtype = dtype
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> GRILVectorizer:
        """Check the parameters, and place the centres.

        Parameters
        ----------
        X : sequence of Bifiltration
            The training samples. Nothing is learned from them. They are only checked,
            for instance that their values lie near enough to the centres.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        plan = make_plan(
            grid_resolution=self.grid_resolution,
            n_centers=self.n_centers,
            centers=self.centers,
            ell=self.ell,
            k_max=self.k_max,
            homology_dimensions=self.homology_dimensions,
            worm=self.worm,
            algorithm=self.algorithm,
            pooling=self.pooling,
        )
        check_dtype(self.dtype)
        if isinstance(X, Iterator):  # `fit_transform` would find it used up
            raise TypeError("Expected a sequence; got an iterator. Pass list(X).")
        samples = as_bifiltrations(X)
        check_dimensions(plan, samples)
        check_training_set(samples, plan.centers, are_given=self.centers is not None)
        self._fitted = FittedVectorizer(plan, self.centers is None)
        self.centers_, self.feature_shape_ = plan.centers.copy(), plan.shape
        return self

    def transform(self, X: Any) -> NDArray[np.floating]:
        """Compute the features of each bifiltration.

        Parameters
        ----------
        X : sequence of Bifiltration
            The samples.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            The features. Each row can be reshaped to `feature_shape_`.
        """
        plan, expects_unit_square = fitted = fitted_of(self)
        samples = fitted.samples(X)
        if expects_unit_square:
            check_each(samples)
        dtype = check_dtype(self.dtype)
        return fill_rows(plan.fill, samples, plan.n_features, dtype, Jobs.of(self))

    def jacobian(self, bifiltration: Bifiltration) -> sparse.csr_array:
        """Compute the derivatives of one sample's features with respect to its values.

        This needs ``grid_resolution=None``, since on a grid the features are step
        functions. Each width depends linearly on the x of at most one cell and the y of
        at most one. Where values tie, the result is the derivative of one of the linear
        pieces that meet there. The derivative of a ``"count"`` is 0, and so is that of
        a ``"norm"`` whose value is 0.

        Read more in the :doc:`User Guide </gradients>`.

        Parameters
        ----------
        bifiltration : Bifiltration
            The sample.

        Returns
        -------
        scipy.sparse.csr_array of shape (n_features, 2 * n_simplices)
            The derivatives, with a row for each feature and a column for each number in
            ``bifiltration.values.ravel()``.
        """
        plan = fitted_of(self).plan
        if plan.resolution is not None:
            raise ValueError(
                "On a grid, GRIL is a step function. For its jacobian, fit with "
                "grid_resolution=None."
            )
        check_bifiltration(bifiltration)
        return jacobian(plan, *self._fitted.samples([bifiltration]))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Get the name of each feature.

        A name such as ``h0_ell2_k1_c17`` or ``h1_ell2_sum_c17`` gives the homology
        dimension, the worm's length, the rank or the pooling, and the index of the
        centre in `centers_`.

        Parameters
        ----------
        input_features : None
            Ignored.

        Returns
        -------
        ndarray of str
        """
        return np.array(fitted_of(self).plan.feature_names(), dtype=object)

    def _load(self) -> FittedVectorizer | None:
        if not {"_plan_state", "centers_"} & (state := self.__dict__).keys():
            return None
        expects = check_flag("_expects_unit_square", state["_expects_unit_square"])
        return FittedVectorizer(load_plan(state), expects)
