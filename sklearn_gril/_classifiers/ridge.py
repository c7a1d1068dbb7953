"""The classifier "ridge": a linear model of the features' square roots."""

from __future__ import annotations

from functools import partial
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.linear_model import RidgeClassifierCV
from sklearn.metrics import get_scorer
from sklearn.model_selection import StratifiedGroupKFold, check_cv
from sklearn.preprocessing import LabelEncoder
from sklearn.utils import Tags
from sklearn.utils.validation import validate_data

from .._utils.state import StoredEstimator, check_stored, restored_on_error
from .._utils.validation import check_real
from .roots import FLOOR, check_scales, read_roots, standardize, take_roots
from .targets import (
    accuracy,
    check_classes,
    check_weights,
    index_of_label,
    weights_of_classes,
    winners,
)

_Floats = NDArray[np.floating]

_ALPHAS_PER_FEATURE = np.logspace(-4, 1, 11)


class RootRidgeClassifier(ClassifierMixin, StoredEstimator):
    """A ridge classifier on the square roots of the features.

    This linear model suits the many features of :class:`ImageGRIL` and
    :class:`TimeSeriesGRIL`, and chooses its own penalty. It is what
    ``make_classifier("ridge")`` returns.

    It scales the features as :class:`RootScaler` does, and then fits
    :class:`~sklearn.linear_model.RidgeClassifierCV`. The features must not be negative,
    so put no scaler before it. Every pair of axes has the same say in it;
    :class:`GRILClassifier` learns a weight for each.

    Parameters
    ----------
    alphas : float or array-like of float, default=None
        The penalties to choose from. A larger penalty gives smaller weights. None means
        11 values, from 0.0001 to 10 times the number of features.
    floor : float, default=0.01
        The amount that is added to each standard deviation, so that a feature that is
        nearly always 0 is not magnified. Raising it gives less say to features that
        vary little. The default suits ``grid_resolution=0.01``: it is a tenth of the
        square root of that step.
    class_weight : dict or "balanced", default=None
        The weight of each label. "balanced" gives each class the same total weight.
    cv : int or splitter, default=None
        The folds on which the penalty is chosen. None leaves out one sample at a time,
        which costs no more than one fit.
    scoring : str or callable, default=None
        The score by which the penalty is chosen, such as ``"balanced_accuracy"``. None
        means the squared error if `cv` is None, and otherwise the accuracy. For a score
        such as ``"f1"``, the positive class is the label 1, or else the second label.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The labels, sorted.
    coef_ : ndarray of shape (1, n_features) or (n_classes, n_features)
        The weights of the standardised roots. With two classes there is one row, in
        which a positive weight favours the second class. For a saliency, use
        :meth:`saliency_weights` instead.
    intercept_ : ndarray of shape (1,) or (n_classes,)
        The constant terms.
    alpha_ : float
        The penalty that was chosen.
    mean_ : ndarray of shape (n_features,)
        The mean of each feature's root.
    scale_ : ndarray of shape (n_features,)
        The standard deviation of each feature's root, plus `floor`.
    n_features_in_ : int
        The number of features.
    feature_names_in_ : ndarray of str
        Their names, if they came as a table.

    Examples
    --------
    >>> from sklearn_gril import make_classifier
    >>> ridge = make_classifier("ridge").fit([[0], [1], [8], [9]], list("aabb"))
    >>> ridge.predict([[0.5], [7]]).tolist()
    ['a', 'b']
    """

    def __init__(
        self,
        alphas: ArrayLike | None = None,
        *,
        floor: float = FLOOR,
        class_weight: dict[Any, float] | str | None = None,
        cv: Any = None,
        scoring: Any = None,
    ) -> None:
        self.alphas = alphas
        self.floor = floor
        self.class_weight = class_weight
        self.cv = cv
        self.scoring = scoring

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> RootRidgeClassifier:
        """Learn the scale of each root, the penalty and the weights.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            Features that are not negative.
        y : array-like of shape (n_samples,)
            Labels of any one type.
        sample_weight : array-like of shape (n_samples,), default=None
            The weight of each sample, in the scales and in the ridge. A sample of
            weight 0 is left out.
        groups : array-like of shape (n_samples,), default=None
            Samples that `cv` keeps within one fold, such as those of one patient. With
            groups, ``cv=None`` means five folds.

        Returns
        -------
        self
        """
        floor = check_real("floor", self.floor, 0)
        with restored_on_error(self):
            roots, labels = validate_data(self, X, y, dtype=np.float64, copy=True)
            take_roots(self, roots)
            weights = check_weights(sample_weight, len(roots))
            is_kept = weights > 0
            encoder = LabelEncoder().fit(labels[is_kept])
            check_classes(encoder.classes_, is_kept.sum())
            folds = self._folds(roots, labels, groups, is_kept)
            if not is_kept.all():
                roots, labels, weights = (a[is_kept] for a in (roots, labels, weights))
            self.mean_, self.scale_ = standardize(roots, weights, floor)
            shown = self._labels_to_score(encoder.classes_)
            truth = shown[encoder.transform(labels)]
            ridge = self._make_ridge(encoder.classes_, shown, truth, folds)
            ridge.fit(roots, truth, None if sample_weight is None else weights)
            if np.isnan(ridge.best_score_):
                raise ValueError(
                    f"scoring={self.scoring!r} gave no score on these folds, "
                    "so no penalty can be chosen. Its warning has the cause."
                )
            self.classes_, self.alpha_ = encoder.classes_, float(ridge.alpha_)
            self.coef_ = np.atleast_2d(ridge.coef_)
            self.intercept_ = np.atleast_1d(ridge.intercept_)
        return self

    def decision_function(self, X: ArrayLike) -> _Floats:
        """Score each sample for each class.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            Features that are not negative.

        Returns
        -------
        ndarray of shape (n_samples,) or (n_samples, n_classes)
            With two classes, a positive score means the second.
        """
        roots = read_roots(self, X)
        roots -= self.mean_
        scores = roots @ (self.coef_ / self.scale_).T + self.intercept_
        return scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Give the label with the highest score.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            Features that are not negative.

        Returns
        -------
        ndarray of shape (n_samples,)
        """
        return winners(self.decision_function(X), self.classes_)

    def score(self, X: ArrayLike, y: ArrayLike, sample_weight: Any = None) -> float:
        """Compute the accuracy of the predictions.

        This also works for labels that scikit-learn's metrics refuse, such as 0.5 and
        1.5.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            Features that are not negative.
        y : array-like of shape (n_samples,)
            The true labels.
        sample_weight : array-like of shape (n_samples,), default=None
            The weight of each sample.

        Returns
        -------
        float
        """
        return accuracy(self.predict(X), y, sample_weight)

    def saliency_weights(self, features: ArrayLike, label: Any) -> _Floats:
        """Give the weights that share out one sample's score for one class.

        Pass them to :func:`~sklearn_gril.inspection.saliency`. `coef_` would mislead
        there, since it weighs the standardised roots and not the features. With these
        weights, ``weights @ features`` is the sample's score for the class, less the
        score of a sample whose features are all 0.

        Parameters
        ----------
        features : array-like of shape (n_features,) or (1, n_features)
            The sample's row, such as ``model[:-1].transform([sample])``.
        label : object
            One of `classes_`. A positive weight favours this class.

        Returns
        -------
        ndarray of shape (n_features,)
        """
        rows = np.reshape(features, (1, -1)) if np.ndim(features) == 1 else features
        roots = read_roots(self, rows)
        if len(roots) != 1:
            raise ValueError(f"Pass the features of one sample; got {len(roots)} rows.")
        index, coef = index_of_label(label, self.classes_.tolist()), self.coef_
        by_class = [-coef[0], coef[0]] if len(self.classes_) == 2 else coef
        roots[roots == 0] = np.inf  # a feature that is 0 has nothing to share
        return by_class[index] / self.scale_ / roots[0]

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = True
        return tags

    def _folds(self, X: _Floats, y: Any, groups: Any, is_kept: Any) -> Any:
        """As indices among the kept samples, or None to leave out one at a time."""
        cv = self.cv
        if groups is not None and cv is None:
            cv = min(5, len(np.unique(groups)))
            if cv < 2:
                raise ValueError("groups has only one group. Give at least two.")
        if groups is not None and isinstance(cv, Integral):
            cv = StratifiedGroupKFold(cv)
        if cv is None:
            return None
        codes = LabelEncoder().fit_transform(y)
        folds, place = check_cv(cv, codes, classifier=True), np.cumsum(is_kept) - 1
        kept = [
            [place[own][is_kept[own]] for own in fold]
            for fold in folds.split(X, codes, groups)
        ]
        return [(train, test) for train, test in kept if len(test)]

    def _labels_to_score(self, classes: NDArray[Any]) -> NDArray[Any]:
        """The labels, unless a named score would look in vain for the label 1."""
        has_one = classes.dtype.kind in "biu" and 1 in classes
        is_text = isinstance(classes[0], str)
        is_shown = callable(self.scoring) and (is_text or classes.dtype.kind in "biu")
        return classes if has_one or is_shown else np.arange(len(classes))

    def _make_ridge(
        self, classes: NDArray[Any], shown: NDArray[Any], truth: Any, folds: Any
    ) -> RidgeClassifierCV:
        alphas, weights, scoring = self.alphas, self.class_weight, self.scoring
        if alphas is None:
            alphas = self.n_features_in_ * _ALPHAS_PER_FEATURE
        if isinstance(weights, dict):
            by_class = weights_of_classes(weights, classes)
            weights = dict(zip(shown, by_class, strict=True))
        if scoring is not None and folds is None:
            scoring = partial(_score_left_out, get_scorer(scoring), shown, truth)
        alphas = np.unique(alphas)  # sorted, so that their order breaks no tie
        return RidgeClassifierCV(
            alphas, class_weight=weights, cv=folds, scoring=scoring
        )

    def _load(self) -> None:
        if not hasattr(self, "classes_"):
            return
        n_rows = 1 if len(self.classes_) == 2 else len(self.classes_)
        check_stored((n_rows, self.n_features_in_), self.coef_)
        check_stored((n_rows,), self.intercept_)
        check_scales(self)


class _Scores(ClassifierMixin, BaseEstimator):
    """Shows a scorer the ridge's scores as those of a classifier with true labels."""

    def __init__(self, labels: NDArray[Any]) -> None:
        self.labels = self.classes_ = labels

    def decision_function(self, scores: _Floats) -> _Floats:
        return scores.ravel() if len(self.labels) == 2 else scores

    def predict(self, scores: _Floats) -> NDArray[Any]:
        return winners(self.decision_function(scores), self.labels)


def _score_left_out(
    scorer: Any, labels: Any, truth: Any, ridge: Any, X: Any, _: Any, **weights: Any
) -> float:
    """With two classes, scikit-learn's own labels and predictions here are all 0."""
    weights = {k: w for k, w in weights.items() if w is not None and np.ptp(w)}
    try:
        return scorer(_Scores(labels), ridge.decision_function(X), truth, **weights)
    except AttributeError as error:
        raise ValueError(
            "With cv=None, scoring gets only the ridge's predictions and decision "
            "function. Choose a score of those, and not one of probabilities."
        ) from error
