"""A recipe: from each sample to the features of many pairs of axes."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from copy import deepcopy
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray
from sklearn.base import clone

from .._complex.bifiltration import Bifiltration
from .._gril.arguments import check_dtype, make_plan
from .._kinds.kind import Fitted, RecipeKind
from .._kinds.rows import Landscapes, compute_rows
from .._pixels.sharing import has_spare_workers, share_out_pairs
from .._utils.batches import Batch, Jobs
from .._utils.samples import SampleTransformer, keeps_series_index
from .._utils.state import fitted_of, restored_on_error, shallow_copy
from .._utils.validation import check_choice
from .kind_mixin import KindMixin
from .selection import SelectedFeatures, find_columns

_Self = TypeVar("_Self", bound="Recipe")


@keeps_series_index
class Recipe(KindMixin, SampleTransformer):
    pairs: Any
    grid_resolution: float | None
    n_centers: int | tuple[int, int]
    ell: int | tuple[int, ...]
    k_max: int
    pooling: str | tuple[str, ...]
    homology_dimensions: int | tuple[int, ...] | str
    dtype: DTypeLike
    scale: str  # only if it `_takes_scale`
    _takes_scale: ClassVar[bool] = False  # a user's subclass may have its own `scale`

    @abstractmethod
    def _make_kind(self) -> RecipeKind: ...

    def fit(self: _Self, X: Any, y: Any = None) -> _Self:
        """Choose the pairs of axes, and learn how to scale each axis.

        Parameters
        ----------
        X : sequence of samples
            The training samples, in any form that the description of this class lists.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted transformer.
        """
        self._fit(X)
        return self

    def transform(self, X: Any) -> NDArray[np.floating]:
        """Compute the features of each sample.

        Parameters
        ----------
        X : sequence of samples
            Samples of the same kind and in the same units as those seen in `fit`.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            The features. Each row can be reshaped to `feature_shape_`.
        """
        return self._rows(fitted_of(self).samples(X))

    def fit_transform(self, X: Any, y: Any = None) -> NDArray[np.floating]:
        """Fit to the samples, and compute their features.

        This is quicker than `fit` followed by `transform`, since each axis is computed
        only once if memory allows.

        Parameters
        ----------
        X : sequence of samples
            The training samples, in any form that the description of this class lists.
        y : None
            Ignored.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            The features. Each row can be reshaped to `feature_shape_`.
        """
        with restored_on_error(self):
            return self._rows(self._fit(X, will_transform=True))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Get the name of each feature.

        A name such as ``intensity_down_row_up_h1_ell1_k1_c34`` gives the two axes with
        their directions, the homology dimension, the worm's length, the rank or the
        pooling, and the index of the centre in `centers_`.

        Parameters
        ----------
        input_features : None
            Ignored.

        Returns
        -------
        ndarray of str
            One name for each column of the output.
        """
        kind, _, axes, plan, _ = fitted_of(self)
        prefixes, suffixes = kind.prefixes(axes), plan.feature_names()
        names = [f"{prefix}_{suffix}" for prefix in prefixes for suffix in suffixes]
        return np.array(names, dtype=object)

    def bifiltrations(self, sample: Any) -> list[Bifiltration]:
        """Build the bifiltrations from which one sample's features are computed.

        Use this to plot them, or to pass them to another program. Their values are
        already scaled. A :class:`GRILVectorizer` with ``centers=centers_``, and with
        this transformer's other settings, turns them into the sample's features, one
        pair after another.

        Parameters
        ----------
        sample : object
            One sample.

        Returns
        -------
        list of Bifiltration
            One for each of `pairs_`.
        """
        fitted = fitted_of(self)
        return fitted.convert(Batch(fitted.samples([sample])))

    def select(self, features: Any) -> SelectedFeatures:
        """Make a transformer that computes only some of the features.

        Use this after feature selection, to save the time and memory that the other
        features would take.

        Parameters
        ----------
        features : array-like of bool, int or str
            The features to compute. Give a boolean mask with an entry for each feature,
            such as a selector's ``get_support()``, or give their indices or names in
            the order in which you want them.

        Returns
        -------
        transformer
            A fitted transformer, which `fit` and ``clone`` leave as it is. It has this
            one's `dtype` and `n_jobs`, which you can change as in
            ``set_params(recipe__n_jobs=2)``. It keeps only the scales of the axes that
            those features use, so it cannot compute or explain those of other axes.
        """
        columns, twin = find_columns(features, self), shallow_copy(self)
        pairs = np.unique(columns // self._fitted.plan.n_features).tolist()
        twin._fitted = twin._fitted._replace(axes=twin._fitted.axes.scaling_only(pairs))
        return SelectedFeatures(twin, columns)

    def __sklearn_clone__(self: _Self) -> _Self:
        """Copy `pairs` as a whole, so that a function in two pairs stays one object."""
        twin = super().__sklearn_clone__()
        twin.pairs = deepcopy(self.pairs)
        return twin

    def _fit(self, X: Any, will_transform: bool = False) -> list[Any]:
        """Return the samples, in a form that is quick to transform."""
        given = self.homology_dimensions
        is_auto = isinstance(given, str) and given == "auto"
        plan = make_plan(
            grid_resolution=self.grid_resolution,
            n_centers=self.n_centers,
            centers=None,
            ell=self.ell,
            k_max=self.k_max,
            pooling=self.pooling,
            homology_dimensions=0 if is_auto else given,
        )
        dtype = check_dtype(self.dtype)
        scale = self.scale if self._takes_scale else "quantile"
        if isinstance(self.pairs, Iterator):  # a second fit would find it used up
            raise TypeError("pairs must be a list; got an iterator. Pass list(pairs).")
        samples = self._fit_kind(
            X,
            pairs=self.pairs,
            scales=[check_choice("scale", scale, ("foreground", "quantile"))],
            plan=plan,
            n_centers=self.n_centers,
            has_auto_dimensions=is_auto,
            dtype=dtype if will_transform else None,
        )
        self._list_pairs()
        return samples

    def _list_pairs(self) -> None:
        plan, self.pairs_ = self._fitted.plan, self._fitted.axes.pair_names()
        self.centers_ = plan.centers.copy()
        self.feature_shape_ = (len(self.pairs_), *plan.shape)

    def _rows(self, samples: list[Any]) -> NDArray[np.floating]:
        fitted, jobs = fitted_of(self), Jobs.of(self)
        if has_spare_workers(fitted, samples, jobs):
            return share_out_pairs(fitted, samples, check_dtype(self.dtype), jobs)
        landscapes = Landscapes(fitted.plan, len(fitted.axes.pairs))
        return compute_rows(fitted, [landscapes], samples, self.dtype, jobs)


def fit_clone(recipe: Any, X: Any, **changes: Any) -> tuple[Any, list[Any]]:
    """Also return the samples, in a form that is quick to transform."""
    if not isinstance(recipe, Recipe):
        raise TypeError(
            "recipe must be one of ImageGRIL(), TimeSeriesGRIL(), CloudGRIL(), "
            "GraphGRIL(), MoleculeGRIL() and CrystalGRIL(), with any arguments; got "
            f"{recipe!r}."
        )
    twin = clone(recipe).set_params(**changes)
    return twin, twin._fit(X)


def holding(recipe: _Self, fitted: Fitted) -> _Self:
    """A copy of a fitted recipe, with only the pairs that `fitted` has left."""
    twin = shallow_copy(recipe)
    twin._fitted = fitted.accepting_edits()  # which forgets the other pairs' functions
    twin._list_pairs()
    return twin
