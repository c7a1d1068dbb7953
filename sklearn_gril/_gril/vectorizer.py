"""From bifiltrations to GRIL features."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray
from scipy import sparse

from .._complex.access import as_bifiltrations, check_bifiltration
from .._complex.bifiltration import Bifiltration
from .._utils.batches import fill_rows
from .._utils.samples import keeps_series_index
from .arguments import check_dimensions, check_dtype, check_range, make_plan
from .jacobian import jacobian
from .landscape_transformer import LandscapeTransformer
from .reach import check_reach, check_unit_square


@keeps_series_index
class GRILVectorizer(LandscapeTransformer):
    """Turn bifiltrations into their Generalized Rank Invariant Landscapes.

    GRIL at a centre is the width of the widest worm around it over which at
    least k homology classes persist. Nothing is learned from the data, which
    should lie in about the unit square: the builders and
    :class:`BifiltrationScaler` put it there. Data that lies far outside it is refused,
    unless `centers` are given in its units.

    Parameters
    ----------
    grid_resolution : float or None, default=0.01
        The step of the grid, the paper's rho. Values are rounded up to the
        grid, and widths are whole steps. None gives exact values, with no grid.
    n_centers : int or (int, int), default=10
        Centres at ``(i / nx, j / ny)`` for i = 1..nx and j = 1..ny, with x
        varying slowest.
    centers : array-like of shape (m, 2), default=None
        Centres to use instead.
    ell : int or sequence of int, default=2
        The worm's length, in widths. 1 gives the multiparameter landscape.
    k_max : int, default=5
        The ranks are 1 to `k_max`.
    pooling : str or sequence of str, default=()
        Summaries of the widths at a centre over *every* rank, whatever `k_max` is:
        ``"count"``, the number that are positive; ``"sum"``; and ``"norm"``, the root
        of the sum of their squares. They follow the ranks along the k axis, in the
        order given. GRIL's stability bound does not hold for them: a sum moves by up
        to the count times as much as one width, and a count jumps.
    homology_dimensions : int or sequence of int, default=(0, 1)
        0 counts components, 1 loops and 2 voids.
    worm : {"staircase", "squares"}, default="staircase"
        The paper's definition, or the shape in its authors' program, which
        needs a grid and ``ell <= 2``.
    algorithm : {"auto", "zigzag"}, default="auto"
        The sweep, or the paper's much slower algorithm, which needs a grid.
        Their outputs are identical.
    dtype : {np.float64, np.float32}, default=np.float64
        The type of the output.
    n_jobs : int, default=None
        The number of joblib workers, by default threads. -1 uses all cores.
    verbose : int, default=0
        If positive, show a progress bar.

    Attributes
    ----------
    centers_ : ndarray of shape (m, 2)
        The centres, after rounding to the grid. Halves go up.
    feature_shape_ : tuple of int
        A row reshapes to this: (dimension, ell, k, centre).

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
        """Check the arguments and place the centres.

        Parameters
        ----------
        X : sequence of Bifiltration
            Only checked, as for being in the centres' reach.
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
        check_reach(samples, plan.centers, are_given=self.centers is not None)
        self._expects_unit_square = self.centers is None
        self._keep(plan)
        return self

    def transform(self, X: Any) -> NDArray[np.floating]:
        """Compute the landscapes.

        Parameters
        ----------
        X : sequence of Bifiltration
            The samples.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            Each row reshapes to `feature_shape_`.
        """
        plan = self._plan()
        samples = as_bifiltrations(X)
        check_dimensions(plan, samples)
        check_range(plan, samples)
        if self._expects_unit_square:
            check_unit_square(samples)
        dtype = check_dtype(self.dtype)
        return fill_rows(plan.fill, samples, plan.n_features, dtype, self)

    def jacobian(self, bifiltration: Bifiltration) -> sparse.csr_array:
        """Differentiate one sample's features by its values.

        This needs ``grid_resolution=None``. Each width is linear in the x of at
        most one row of values and the y of at most one. Where values tie, the result is
        the derivative of one of the linear pieces that meet there. That of a count is
        0, as is that of a norm of no widths.

        Parameters
        ----------
        bifiltration : Bifiltration
            The sample.

        Returns
        -------
        scipy.sparse.csr_array of shape (n_features, 2 * n_simplices)
            The derivatives by ``bifiltration.values.ravel()``.
        """
        plan = self._plan()
        if plan.resolution is not None:
            raise ValueError(
                "On a grid, GRIL is a step function. For its jacobian, fit with "
                "grid_resolution=None."
            )
        check_bifiltration(bifiltration)
        check_dimensions(plan, [bifiltration])
        check_range(plan, [bifiltration])
        return jacobian(plan, bifiltration)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name the features, as in ``h0_ell2_k1_c17`` or ``h1_ell2_sum_c17``.

        The last number indexes `centers_`.

        Parameters
        ----------
        input_features : None
            Ignored.

        Returns
        -------
        ndarray of str
        """
        return np.array(self._plan().feature_names(), dtype=object)
