"""What `GRILClassifier` and `GRILRegressor` share."""

from __future__ import annotations

from collections.abc import Iterator, ValuesView
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import is_classifier, is_regressor
from sklearn.utils import Bunch, check_random_state
from sklearn.utils.validation import check_is_fitted

from .._estimators.recipe import fit_clone, holding
from .._gril.arguments import check_dtype, check_feature_count
from .._utils.batches import Jobs, renumbering
from .._utils.data_frames import is_frame
from .._utils.samples import SampleTransformer, keeps_series_index, take_samples
from .._utils.state import fitted_of, shallow_copy
from .._utils.validation import check_choice, check_integer
from .covariates import Columns
from .features import PARTS, Features, Samples
from .heads import Own
from .predictor import Predictor
from .pruning import Choice
from .targets import Targets
from .training import Training

_Rows = NDArray[np.floating]

_OF_TABLES = (
    "If one column has the samples, and the others covariates, pass its name as column."
)


@keeps_series_index
class WeighingModel(SampleTransformer):
    recipe: Any
    features: str
    max_pairs: int | str | None
    column: Any
    estimator: Any
    n_jobs: int | None
    random_state: Any
    verbose: int

    def transform(self, X: Any) -> _Rows:
        """Compute the weighed features, which are what the `estimator` sees.

        They are the GRIL features of the pairs that are kept, then their counts, and
        then the covariates. On the training samples they are centred, and the rows
        have a mean squared length of 1. So their distances suit a search for samples
        that are alike in what matters for the target.

        Parameters
        ----------
        X : sequence of samples, or table
            As in `fit`.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
        """
        predictor, dtype, jobs = in_use(self)
        return predictor.weighed(predictor.samples(X), dtype, jobs)

    def fit_transform(self, X: Any, y: Any = None, **params: Any) -> _Rows:
        """Fit the model, and compute the weighed features of its training samples.

        Parameters
        ----------
        X : sequence of samples, or table
            As in `fit`.
        y : array-like
            As in `fit`.
        **params : dict
            The other arguments of `fit`.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
        """
        return super().fit_transform(_held(X), y, **params)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Get the name of each column of `transform`.

        The names are those of the recipe and of :class:`CellCounts`. A covariate has
        its own name, followed by that of a category if it has those.

        Parameters
        ----------
        input_features : None
            Ignored.

        Returns
        -------
        ndarray of str
        """
        features, names = fitted_of(self).features, list[str]()
        if "gril" in features.parts:
            names += self.recipe_.get_feature_names_out().tolist()
        if "counts" in features.parts:
            names += features.counts.names(features.fitted)
        names += [name for own in features.covariates for name in own.names]
        return np.array(names, dtype=object)

    def accept_edits(self) -> None:
        """Accept that a function of your own was edited after the fit.

        Call this if it still gives the same values, and otherwise fit again.
        """
        check_is_fitted(self)
        self.recipe_.accept_edits()

    def _fit(self, X: Any, targets: Targets, n_samples: int) -> None:
        parts = PARTS[check_choice("features", self.features, PARTS)]
        max_pairs, estimator = self._check_max_pairs(), self._check_estimator()
        seed = 0 if self.random_state is None else self.random_state
        seed = int(check_random_state(seed).randint(2**31 - 1))

        X, rows = _held(X), targets.rows
        drops_some = len(rows) < n_samples
        if is_frame(X) or drops_some:
            _check_length(len(X), n_samples)
        with renumbering(rows if drops_some else None):
            X = take_samples(X, rows) if drops_some else X
            columns = Columns.learn(X, self.column)
            given, covariates = columns.split(X)
            try:
                recipe, prepared = fit_clone(self.recipe, given, **_own_jobs(self))
            except (TypeError, ValueError) as error:
                if is_frame(given):
                    error.args = (f"{error} {_OF_TABLES}",)
                raise
        _check_length(len(prepared), len(rows))
        features = Features(fitted_of(recipe), parts, columns.covariates)
        check_feature_count(sum(features.widths), "the number of pairs")

        dtype, jobs = check_dtype(recipe.dtype), _jobs_of(self)
        samples = Samples(features.fitted.samples(given), covariates, rows)
        training = Training(max_pairs, estimator, dtype, jobs, seed)
        predictor, choice = training.run(columns, features, targets, samples, prepared)

        self._fitted, self.recipe_ = (
            predictor,
            holding(recipe, predictor.features.fitted),
        )
        self.pairs_, head = self.recipe_.pairs_, predictor.head
        self.estimator_ = head.estimator if isinstance(head, Own) else None
        self.pair_weights_, self.covariate_weights_ = _tables(features, choice)

    def _scores(self, X: Any) -> _Rows:
        predictor, dtype, jobs = in_use(self)
        return predictor.scores(predictor.samples(X), dtype, jobs)

    def _check_max_pairs(self) -> Any:
        if isinstance(self.max_pairs, str | None):
            return check_choice(
                "max_pairs, if no number,", self.max_pairs, ["auto", None]
            )
        return check_integer("max_pairs", self.max_pairs, 1)

    def _check_estimator(self) -> Any:
        estimator = self.estimator
        if isinstance(estimator, str | None):
            return check_choice(
                "estimator, if no estimator,", estimator, [None, "kernel"]
            )
        kind, is_kind = ("regressor", is_regressor)
        if is_classifier(self):
            kind, is_kind = "classifier", is_classifier
        is_instance = hasattr(estimator, "fit") and not isinstance(estimator, type)
        if not (is_instance and is_kind(estimator)):
            raise TypeError(f"estimator must be a {kind}; got {estimator!r}.")
        return estimator

    def _load(self) -> Predictor | None:
        return Predictor.from_state(vars(self)) if hasattr(self, "recipe_") else None


def recipe_in_use(model: Any) -> Any:
    """The fitted recipe. `check_units` is read anew, since it needs no new fit."""
    check_is_fitted(model)
    recipe = shallow_copy(model.recipe_)
    recipe.check_units = model.recipe.check_units
    return recipe


def in_use(model: Any) -> tuple[Predictor, np.dtype[Any], Jobs]:
    recipe, predictor = recipe_in_use(model), fitted_of(model)
    features = predictor.features._replace(fitted=fitted_of(recipe))
    return (
        predictor._replace(features=features),
        check_dtype(recipe.dtype),
        _jobs_of(model),
    )


def _held(X: Any) -> Any:
    """The samples are read more than once, and by their numbers."""
    return list(X) if isinstance(X, Iterator | ValuesView) else X


def _own_jobs(model: Any) -> dict[str, Any]:
    """What the model asks for, in place of what its recipe does."""
    asked = {"n_jobs": model.n_jobs, "verbose": model.verbose or None}
    return {name: value for name, value in asked.items() if value is not None}


def _jobs_of(model: Any) -> Jobs:
    return Jobs.of(model.recipe)._replace(name=type(model).__name__, **_own_jobs(model))


def _check_length(n_samples: int, n_targets: int) -> None:
    if n_samples != n_targets:
        raise ValueError(f"X has {n_samples} samples, but y has {n_targets} entries.")


def _tables(features: Features, choice: Choice) -> tuple[Bunch, dict[Any, float]]:
    shares = features.spread(choice.pairs, choice.shares)
    x, y = np.array(features.fitted.axes.pair_names(), dtype=object).T
    pairs = Bunch(x=x, y=y, gril=np.zeros(len(x)), counts=np.zeros(len(x)))
    pairs.update(zip(features.parts, features.by_part(shares), strict=True))
    others = shares[len(features.parts) * len(x) :].tolist()
    names = [own.name for own in features.covariates]
    return pairs, dict(zip(names, others, strict=True))
