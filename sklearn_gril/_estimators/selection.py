"""Some of a fitted recipe's features, at the cost of only those."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.utils.validation import check_is_fitted

from .._gril.plan import Plan
from .._kinds.blocks import Block
from .._kinds.rows import compute_rows
from .._utils.batches import Jobs
from .._utils.samples import SampleTransformer, keeps_series_index
from .._utils.state import fitted_of, shallow_copy
from .._utils.validation import nearest_names

_Ids = NDArray[np.intp]


def find_columns(features: Any, recipe: Any) -> _Ids:
    """The numbers of the features that a mask, numbers or names pick."""
    check_is_fitted(recipe)
    n_features = math.prod(recipe.feature_shape_)
    is_one = isinstance(features, str) or not np.iterable(features)
    given = [features] if is_one else list(features)
    if given and all(isinstance(name, str) for name in given):
        return _check_columns(_find_names(given, recipe), n_features)
    if len({isinstance(own, bool | np.bool_) for own in given}) > 1:
        raise TypeError("features mixes True or False with numbers. Give only either.")
    columns = np.asarray(given)
    if columns.dtype == bool:
        if columns.shape != (n_features,):
            raise ValueError(
                f"A mask needs an entry for each of the {n_features:,} features; got "
                f"the shape {columns.shape}."
            )
        columns = np.flatnonzero(columns)
    return _check_columns(columns, n_features)


def _find_names(given: list[str], recipe: Any) -> _Ids:
    names = recipe.get_feature_names_out()
    number = {name: j for j, name in enumerate(names)}
    for name in given:
        if name not in number:
            raise ValueError(
                f"There is no feature {name!r}. The nearest names: "
                f"{nearest_names(name, names)}. get_feature_names_out lists them all."
            )
    return np.array([number[name] for name in given])


def _check_columns(columns: NDArray[Any], n_features: int) -> _Ids:
    if columns.size == 0:
        raise ValueError("No feature is selected. Select at least one.")
    if columns.dtype.kind not in "iu" or columns.ndim != 1:
        raise TypeError(
            "features must be a mask, a list of whole numbers or a list of names; got "
            f"{columns.dtype} of the shape {columns.shape}."
        )
    if len(outside := columns[(columns < -n_features) | (columns >= n_features)]):
        raise ValueError(
            f"There is no feature {outside[0]}: they are numbered from 0 to "
            f"{n_features - 1}."
        )
    columns = columns.astype(np.intp) % n_features
    if (counts := np.bincount(columns)).max() > 1:
        raise ValueError(
            f"The feature {counts.argmax()} is selected more than once. A mask must "
            "hold True and False, not 1 and 0."
        )
    return columns


class _Wanted(NamedTuple):
    """The selected features of one pair."""

    plan: Plan  # with only their dimensions, ells and centres
    features: _Ids  # among those of that plan
    columns: _Ids  # of the output


class _Selection(NamedTuple):
    """The `Output` of some features."""

    grid: Plan
    n_columns: int
    by_pair: list[_Wanted]

    def write(self, block: Block, rows: NDArray[np.floating]) -> None:
        wanted = self.by_pair[block.first_pair :]
        for pair, (plan, features, columns) in zip(block.pairs, wanted, strict=False):
            found = np.empty((len(rows), 1, plan.n_features), rows.dtype)
            block.fill(plan, [pair], found)
            rows[:, columns] = found[:, 0, features]


@keeps_series_index
class SelectedFeatures(SampleTransformer):
    """What a recipe's `select` returns.

    Parameters
    ----------
    recipe : transformer
        A fitted recipe. It needs only the scales of those features' axes.
    columns : ndarray of int
        The numbers of its features that are wanted.
    """

    def __init__(self, recipe: Any, columns: _Ids) -> None:
        self.recipe = recipe
        self.columns = columns

    def fit(self, X: Any = None, y: Any = None) -> SelectedFeatures:
        """Do nothing, since the recipe keeps its fit.

        Parameters
        ----------
        X, y : None
            Ignored.

        Returns
        -------
        self
        """
        return self

    def transform(self, X: Any) -> NDArray[np.floating]:
        """Compute the selected features.

        Parameters
        ----------
        X : sequence of samples
            In any form that the recipe accepts.

        Returns
        -------
        ndarray of shape (n_samples, n_selected)
        """
        recipe, fitted = self.recipe, fitted_of(self.recipe)
        pair, *place = np.unravel_index(self.columns, recipe.feature_shape_)
        pairs, plan = np.unique(pair).tolist(), fitted.plan
        wanted = [_narrow(plan, place, np.flatnonzero(pair == own)) for own in pairs]
        dimensions = sorted({q for own in wanted for q in own.plan.dimensions})
        plan = replace(plan, dimensions=tuple(dimensions))
        fitted = fitted.restricted(pairs)._replace(plan=plan)
        outputs, samples = [_Selection(plan, len(pair), wanted)], fitted.samples(X)
        return compute_rows(fitted, outputs, samples, recipe.dtype, Jobs.of(recipe))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Give the names that the features have in the recipe.

        Parameters
        ----------
        input_features : None
            Ignored.

        Returns
        -------
        ndarray of str
        """
        return self.recipe.get_feature_names_out()[self.columns]

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def __sklearn_clone__(self) -> SelectedFeatures:
        return shallow_copy(self).set_params(recipe=shallow_copy(self.recipe))

    def _load(self) -> None:
        self.columns = find_columns(self.columns, self.recipe)


def _narrow(plan: Plan, place: list[_Ids], columns: _Ids) -> _Wanted:
    q, ell, k, center = (own[columns] for own in place)
    (qs, q), (ells, ell), (centers, center) = (
        np.unique(own, return_inverse=True) for own in (q, ell, center)
    )
    narrow = replace(
        plan,
        dimensions=tuple(plan.dimensions[i] for i in qs),
        ells=tuple(plan.ells[i] for i in ells),
        centers=plan.centers[centers],
    )
    features = np.ravel_multi_index((q, ell, k, center), narrow.shape)
    return _Wanted(narrow, features, columns)
