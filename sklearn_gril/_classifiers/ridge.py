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
from sklearn.utils.validation import (
    check_consistent_length,
    check_is_fitted,
    column_or_1d,
    validate_data,
)

from .._utils.state import StoredEstimator, restored_on_error
from .._utils.validation import as_floats, check_real

_Floats = NDArray[np.float64]

_ALPHAS_PER_FEATURE = np.logspace(-4, 1, 11)


class RootRidgeClassifier(ClassifierMixin, StoredEstimator):
    """A ridge classifier on the square roots of the features.

    This linear model suits the many features of :class:`ImageGRIL` and
    :class:`TimeSeriesGRIL`, and chooses its own penalty. It is what
    ``make_classifier("ridge")`` returns.

    It takes the square root of each feature, so that large counts do not drown small
    ones. It centres the roots, and divides each by its standard deviation plus `floor`.
    Then it fits :class:`~sklearn.linear_model.RidgeClassifierCV`. The features must not
    be negative, so put no scaler before it.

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
        floor: float = 0.01,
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
            self._take_roots(roots)
            weights = _check_weights(sample_weight, len(roots))
            is_kept = weights > 0
            encoder = _check_classes(LabelEncoder().fit(labels[is_kept]), is_kept.sum())
            folds = self._folds(roots, labels, groups, is_kept)
            if not is_kept.all():
                roots, labels, weights = (a[is_kept] for a in (roots, labels, weights))
            shares = weights / weights.sum()
            self.mean_ = shares @ roots
            roots -= self.mean_
            self.scale_ = np.sqrt(np.einsum("i,ij,ij->j", shares, roots, roots)) + floor
            self.scale_[self.scale_ <= 1e-12 * self.mean_] = 1  # constant, no floor
            roots /= self.scale_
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
        roots = self._roots_of(X)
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
        scores = self.decision_function(X)
        return _winners(scores, self.classes_)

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
        predicted, labels = self.predict(X), column_or_1d(y)
        check_consistent_length(predicted, labels)
        if isinstance(labels[0], str) != isinstance(predicted[0], str):
            raise ValueError(
                f"The labels are like {labels[0]!r}, but those of training were like "
                f"{predicted[0]!r}. Give both the same type."
            )
        return float(np.average(predicted == labels, weights=sample_weight))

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
        roots = self._roots_of(rows)
        if len(roots) != 1:
            raise ValueError(f"Pass the features of one sample; got {len(roots)} rows.")
        labels = self.classes_.tolist()
        if np.ndim(label) or label not in labels:
            raise ValueError(f"label must be one of {labels}; got {label!r}.")
        by_class = [-self.coef_[0], self.coef_[0]] if len(labels) == 2 else self.coef_
        roots[roots == 0] = np.inf  # a feature that is 0 has nothing to share
        return by_class[labels.index(label)] / self.scale_ / roots[0]

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = True
        return tags

    def _roots_of(self, X: ArrayLike) -> _Floats:
        """Check features against those of training, and give their square roots."""
        check_is_fitted(self)
        roots = validate_data(self, X, reset=False, dtype=np.float64, copy=True)
        self._take_roots(roots)
        return roots

    def _take_roots(self, features: _Floats) -> None:
        """Replace the features by their square roots, in place."""
        if features.min() < 0:
            row, column = np.unravel_index(features.argmin(), features.shape)
            name = getattr(self, "feature_names_in_", range(features.shape[1]))[column]
            raise ValueError(
                f"Negative values in data passed to the classifier 'ridge': the "
                f"feature {name!r} is {features[row, column]:.3g} in row {row}, and a "
                "negative number has no square root. Put no scaler or PCA before this "
                "classifier, or choose another."
            )
        np.sqrt(features, out=features)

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
            shown_as = dict(zip(classes, shown, strict=True))
            strays = [label for label in weights if label not in shown_as]
            if strays and shown_as.keys() - weights.keys():  # a fold may lack a class
                raise ValueError(f"class_weight has {strays}, which are no labels.")
            weights = {own: weights.get(label, 1) for label, own in shown_as.items()}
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
        shapes = self.intercept_.shape + self.mean_.shape, (n_rows, *self.scale_.shape)
        if {self.coef_.shape, *shapes} != {(n_rows, self.n_features_in_)}:
            raise ValueError("Its weights do not fit its features and classes.")
        arrays = self.coef_, self.intercept_, self.mean_, self.scale_
        if not (all(np.isfinite(own).all() for own in arrays) and self.scale_.all()):
            raise ValueError("Its weights are not finite.")


class _Scores(ClassifierMixin, BaseEstimator):
    """Shows a scorer the ridge's scores as those of a classifier with true labels."""

    def __init__(self, labels: NDArray[Any]) -> None:
        self.labels = self.classes_ = labels

    def decision_function(self, scores: _Floats) -> _Floats:
        return scores.ravel() if len(self.labels) == 2 else scores

    def predict(self, scores: _Floats) -> NDArray[Any]:
        return _winners(self.decision_function(scores), self.labels)


def _winners(scores: _Floats, labels: NDArray[Any]) -> NDArray[Any]:
    best = scores > 0 if scores.ndim == 1 else scores.argmax(axis=1)
    return labels[best.astype(np.intp)]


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


def _check_weights(given: Any, n_samples: int) -> _Floats:
    weights = as_floats("sample_weight", 1 if given is None else given)
    weights = weights if weights.ndim else np.full(n_samples, weights)
    if weights.shape != (n_samples,):
        raise ValueError(
            f"sample_weight must have a number for each of the {n_samples} samples; "
            f"got the shape {weights.shape}."
        )
    if not (np.isfinite(weights).all() and weights.min() >= 0 < weights.max()):
        raise ValueError(
            "sample_weight must be finite, not negative, and not all zero."
        )
    return weights


def _check_classes(encoder: LabelEncoder, n_samples: int) -> LabelEncoder:
    classes = encoder.classes_
    if any(label is None for label in classes):
        raise ValueError("y contains None. Drop the samples that have no label.")
    if len(classes) < 2:
        raise ValueError(f"y has only one class, {classes[0]}. Give at least two.")
    has_fractions = classes.dtype.kind == "f" and (classes % 1).any()
    if has_fractions and 2 * len(classes) > n_samples:
        raise ValueError(
            f"Unknown label type: y is continuous, with {len(classes)} values for "
            f"{n_samples} samples. To predict an amount, use a regressor."
        )
    return encoder
