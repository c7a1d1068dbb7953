"""The control for a recipe: counts of the same cells, with no homology."""

from __future__ import annotations

import math
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.utils.validation import check_is_fitted

from .._gril.arguments import check_feature_count
from .._gril.plan import Plan
from .._kinds.blocks import Block
from .._kinds.rows import compute_rows
from .._utils.batches import Jobs
from .._utils.samples import SampleTransformer, keeps_series_index
from .._utils.state import fitted_of, restored_on_error
from .._utils.validation import check_flag, check_integer
from .recipe import fit_clone

MAX_BINS = 100  # so that the bin of a pixel fits in a byte


class Counts(NamedTuple):
    """The `Output` of the cells in and below each bin, for each pair in turn."""

    grid: Plan  # on which a grade's step is the number of its bin, counted from 1
    shape: tuple[int, ...]  # as `CellCounts.feature_shape_`

    @classmethod
    def of(cls, fitted: Any, n_bins: int, by_dimension: bool) -> Counts:
        n_dimensions = [fitted.kind.top_dimension(fitted) + 1] if by_dimension else []
        shape = len(fitted.axes.pairs), *n_dimensions, 2, n_bins, n_bins
        return cls(Plan(np.ones((1, 2)), 1 / n_bins, (0,), (1,), 1), shape)

    def by_cell(self, weights: NDArray[np.float64]) -> NDArray[np.float64]:
        """What a cell adds to the weighted sum, by (pair, dimension, bin, bin)."""
        table = weights.reshape(self.shape[0], -1, *self.shape[-3:])
        from_above = table[:, :, 1, ::-1, ::-1].cumsum(2).cumsum(3)
        return table[:, :, 0] + from_above[..., ::-1, ::-1]

    def names(self, fitted: Any) -> list[str]:
        _, *n_dimensions, _, n_bins, _ = self.shape
        parts = [
            fitted.kind.prefixes(fitted.axes),
            *([f"dim{q}" for q in range(n)] for n in n_dimensions),
            ["in", "below"],
            *([f"{axis}{i}" for i in range(n_bins)] for axis in "xy"),
        ]
        return list(map("_".join, product(*parts)))

    @property
    def n_columns(self) -> int:
        return math.prod(self.shape)

    def write(self, block: Block, rows: NDArray[np.floating]) -> None:
        table = rows.reshape(len(rows), self.shape[0], -1, *self.shape[-3:])
        own = table[:, block.first_pair : block.first_pair + len(block.pairs)]
        block.fill_counts(self.grid, own)


@keeps_series_index
class CellCounts(SampleTransformer):
    """Make features without topology, to test whether topology helps on your data.

    This is a baseline for a *recipe*, such as :class:`ImageGRIL`. It uses the same
    pairs of axes, but measures only how much of the sample lies below two thresholds,
    and not how that part is connected. If it scores as well as the recipe does, the
    pieces and holes add nothing on your data.
    ``make_union(recipe, CellCounts(recipe))`` gives both sets of features.

    What it counts are *cells*: the vertices, edges, triangles, squares and so on from
    which the recipe builds its shapes. For each pair, the plane of the two scaled axes
    is cut into bins. Each bin gives two features: the number of cells that enter in it,
    and the number that have entered by its upper right corner.

    Read more in the :doc:`User Guide </choosing>`.

    Parameters
    ----------
    recipe : transformer
        The recipe to compare with, such as ``ImageGRIL()``. A clone of it is fitted,
        and reads the samples. Its `dtype`, `n_jobs` and `verbose` apply here too.
    n_bins : int, default=10
        The number of bins along each axis, up to 100. The number of features grows with
        its square. A bin includes its upper end, and the last one also takes all scaled
        values above 1.
    by_dimension : bool, default=False
        Whether vertices, edges and higher cells are counted separately, which
        multiplies the number of features. The counts then determine the Euler
        characteristic, so they are no longer free of topology. For images it is that of
        pixels that join by sides, whatever the recipe's `connectivity`.

    Attributes
    ----------
    recipe_ : transformer
        The fitted recipe.
    pairs_ : list of (str, str)
        The names of the axes x and y of each pair.
    feature_shape_ : tuple of int
        The shape to which one sample's features can be reshaped: (pair, 2, bin of x,
        bin of y). Along the second axis, the count in a bin comes before the count up
        to it. With `by_dimension`, an axis for the cells' dimension follows that of the
        pair.

    Examples
    --------
    >>> from sklearn_gril import CellCounts, TimeSeriesGRIL
    >>> counts = CellCounts(TimeSeriesGRIL(pairs=[("value", "time")]), n_bins=2)
    >>> counts.fit_transform([[0, 1, 3, 2]])  # four steps, and three edges between them
    array([[3., 1., 0., 3., 3., 4., 3., 7.]])
    """

    def __init__(
        self, recipe: Any, *, n_bins: int = 10, by_dimension: bool = False
    ) -> None:
        self.recipe = recipe
        self.n_bins = n_bins
        self.by_dimension = by_dimension

    def fit(self, X: Any, y: Any = None) -> CellCounts:
        """Choose the pairs, and learn the scale of each axis, as the recipe does.

        Parameters
        ----------
        X : sequence of samples
            In any form that the recipe accepts.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        self._fit(X)
        return self

    def transform(self, X: Any) -> NDArray[np.floating]:
        """Count the cells.

        Parameters
        ----------
        X : sequence of samples
            In any form that the recipe accepts.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            Each row reshapes to `feature_shape_`.
        """
        check_is_fitted(self)
        return self._rows(fitted_of(self.recipe_).samples(X))

    def fit_transform(self, X: Any, y: Any = None) -> NDArray[np.floating]:
        """Fit to the samples, and count their cells.

        This is quicker than `fit` followed by `transform`, since each axis is computed
        only once if memory allows.

        Parameters
        ----------
        X : sequence of samples
            In any form that the recipe accepts.
        y : None
            Ignored.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
        """
        with restored_on_error(self):
            return self._rows(self._fit(X))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Get the name of each feature.

        A name such as ``value_up_time_down_below_x3_y7`` gives the two axes with their
        directions, whether the count is ``in`` a bin or in it and all those ``below``
        it, and the bin's index along x and along y.

        Parameters
        ----------
        input_features : None
            Ignored.

        Returns
        -------
        ndarray of str
        """
        check_is_fitted(self)
        return np.array(self._counts().names(fitted_of(self.recipe_)), dtype=object)

    def _fit(self, X: Any) -> list[Any]:
        """Return the samples, in a form that is quick to count."""
        n_bins = check_integer("n_bins", self.n_bins, 1, MAX_BINS)
        by_dimension = check_flag("by_dimension", self.by_dimension)
        recipe, samples = fit_clone(self.recipe, X)
        shape = Counts.of(fitted_of(recipe), n_bins, by_dimension).shape
        check_feature_count(math.prod(shape), "n_bins, or use fewer pairs")
        self.recipe_, self.pairs_, self.feature_shape_ = recipe, recipe.pairs_, shape
        return samples

    def _counts(self) -> Counts:
        n_bins = check_integer("n_bins", self.feature_shape_[-1], 1, MAX_BINS)
        return Counts.of(fitted_of(self.recipe_), n_bins, len(self.feature_shape_) > 4)

    def _rows(self, samples: list[Any]) -> NDArray[np.floating]:
        fitted, jobs = fitted_of(self.recipe_), Jobs.of(self.recipe_)
        return compute_rows(fitted, [self._counts()], samples, self.recipe_.dtype, jobs)

    def _load(self) -> None:
        if hasattr(self, "recipe_") and (*self.feature_shape_,) != self._counts().shape:
            raise ValueError("Its pairs do not fit its features.")
