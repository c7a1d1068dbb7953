"""The control for a recipe: counts of the same cells, with no homology."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin, clone
from sklearn.utils.validation import check_is_fitted

from .._gril.arguments import check_dtype
from .._gril.plan import Plan
from .._kernels import count_cubes_by_bin
from .._utils.batches import Batch, fill_rows
from .._utils.samples import SequenceInputMixin, keeps_series_index
from .._utils.state import StoredEstimator, restored_on_error
from .._utils.validation import check_flag, check_integer
from .pixel_recipe import PixelRecipe
from .recipe import Recipe

_MAX_BINS = 100  # so that the bin of a pixel fits in a byte

# Consecutive samples, the first of consecutive pairs, and their counts by (sample,
# pair, dimension, bin of x, bin of y).
_Counted = Iterator[tuple[slice, int, NDArray[np.int64]]]


@keeps_series_index
class CellCounts(SequenceInputMixin, TransformerMixin, StoredEstimator):
    """Count the cells of a recipe's bifiltrations, to test whether topology helps.

    The cells of a complex are its vertices, edges, triangles, squares and so on. For
    each of the recipe's pairs, on the recipe's scales, the unit square is cut into
    bins. The features are the number of cells that enter in each bin, and the number
    that have entered by its upper right corner. They say how large each complex is, but
    not how it is connected. If they score as well as the recipe does, homology adds
    nothing on your data. ``make_union(recipe, CellCounts(recipe))`` gives both.

    Parameters
    ----------
    recipe : transformer
        A recipe, such as ``ImageGRIL()``. A clone of it is fitted, and reads the
        samples. Its `dtype`, `n_jobs` and `verbose` hold here too.
    n_bins : int, default=10
        The number of bins along each axis, up to 100. A bin includes its upper end, and
        the last one takes all values beyond 1 too.
    by_dimension : bool, default=False
        Whether vertices, edges and higher cells are counted apart. The counts then hold
        the Euler characteristic, which is topology, though it needs no homology.

    Attributes
    ----------
    recipe_ : transformer
        The fitted recipe.
    pairs_ : list of (str, str)
        The names of x and y in each bifiltration.
    feature_shape_ : tuple of int
        A row reshapes to this: (pair, in a bin or below it, bin of x, bin of y). With
        `by_dimension`, the cells' dimension comes after the pair.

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
        return self._rows(self.recipe_._later_samples(X))

    def fit_transform(self, X: Any, y: Any = None) -> NDArray[np.floating]:
        """Fit and transform. If memory allows, each axis is computed only once.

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
        """Name the features by their axes, as in ``value_up_time_down_below_x3_y7``.

        Parameters
        ----------
        input_features : None
            Ignored.

        Returns
        -------
        ndarray of str
        """
        check_is_fitted(self)
        _, *n_dimensions, _, n_bins, _ = self.feature_shape_
        parts = [
            self.recipe_._prefixes(),
            *([f"dim{q}" for q in range(n)] for n in n_dimensions),
            ["in", "below"],
            *([f"{axis}{i}" for i in range(n_bins)] for axis in "xy"),
        ]
        return np.array(list(map("_".join, product(*parts))), dtype=object)

    def _fit(self, X: Any) -> list[Any]:
        """Return the samples, in a form that is quick to count."""
        if not isinstance(self.recipe, Recipe):
            raise TypeError(
                "recipe must be one of ImageGRIL(), TimeSeriesGRIL(), CloudGRIL() and "
                f"GraphGRIL(), with any arguments; got {self.recipe!r}."
            )
        n_bins = check_integer("n_bins", self.n_bins, 1, _MAX_BINS)
        by_dimension = check_flag("by_dimension", self.by_dimension)
        recipe = clone(self.recipe)
        samples = recipe._fit(X, will_transform=False)
        n_dimensions = [recipe._top_dimension() + 1] if by_dimension else []
        self.recipe_, self.pairs_ = recipe, recipe.pairs_
        self.feature_shape_ = (len(self.pairs_), *n_dimensions, 2, n_bins, n_bins)
        return samples

    def _rows(self, samples: list[Any]) -> NDArray[np.floating]:
        recipe, shape = self.recipe_, self.feature_shape_
        fill, dtype = partial(_fill, recipe, shape), check_dtype(recipe.dtype)
        return fill_rows(fill, samples, math.prod(shape), dtype, recipe)

    def _restore_fit(self) -> None:
        if hasattr(self, "recipe_"):
            _, *n_dimensions, _, n_bins, _ = self.feature_shape_
            check_integer("n_bins", n_bins, 1, _MAX_BINS)
            own = [self.recipe_._top_dimension() + 1] if n_dimensions else []
            expected = len(self.recipe_.pairs_), *own, 2, n_bins, n_bins
            if tuple(self.feature_shape_) != expected:
                raise ValueError("Its pairs do not fit its features.")


def _fill(
    recipe: Recipe, shape: tuple[int, ...], batch: Batch, out: NDArray[np.floating]
) -> None:
    n_bins = shape[-1]
    # On this grid, a grade's step is the number of its bin, counted from 1.
    grid = replace(recipe._plan(), resolution=1 / n_bins, centers=np.ones((1, 2)))
    table = out.reshape(len(out), shape[0], -1, 2, n_bins, n_bins)
    count: Any = _count_cubes if isinstance(recipe, PixelRecipe) else _count_cells
    for samples, first, counts in count(recipe, grid, n_bins, batch):
        own = table[samples, first : first + counts.shape[1]]
        if len(shape) == 4:
            counts = counts.sum(axis=2, keepdims=True)
        counts = counts[:, :, : own.shape[2]]
        own[:, :, :, 0], own[:, :, :, 1] = counts, counts.cumsum(3).cumsum(4)


def _count_cubes(
    recipe: PixelRecipe, grid: Plan, n_bins: int, batch: Batch
) -> _Counted:
    for samples, first, pairs, (steps, shapes) in recipe._all_pictures(grid, batch):
        bins = steps.clip(1, n_bins + 1) - 1  # an absent pixel is past the last bin
        lines = np.array(pairs, dtype=np.intc)
        yield samples, first, count_cubes_by_bin(bins, shapes, lines, n_bins)


def _count_cells(recipe: Recipe, grid: Plan, n_bins: int, batch: Batch) -> _Counted:
    top = recipe._top_dimension()
    for block in recipe._blocks(batch):
        dimensions = [cells.dimensions for cells, *_ in block.complexes]
        owners = np.arange(len(dimensions)).repeat(list(map(len, dimensions)))
        shape = len(dimensions), top + 1, n_bins, n_bins
        bins = grid.in_steps(block.grades).clip(1, n_bins).astype(np.intp) - 1
        cells = owners, np.concatenate(dimensions).clip(max=top)
        for pair, (x, y) in enumerate(block.columns, block.first_pair):
            places = np.ravel_multi_index((*cells, bins[:, x], bins[:, y]), shape)
            counts = np.bincount(places, minlength=math.prod(shape))
            yield block.samples, pair, counts.reshape(shape)[:, None]
