"""The scaling that suits GRIL features: standardised square roots."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import OneToOneFeatureMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from .._utils.state import StoredEstimator, check_stored, restored_on_error
from .._utils.validation import check_real
from .targets import check_weights

_Floats = NDArray[np.floating]

FLOOR = 0.01


def read_roots(estimator: Any, X: ArrayLike, dtype: Any = np.float64) -> _Floats:
    """Check features against those of training, and give their square roots."""
    check_is_fitted(estimator)
    features = validate_data(estimator, X, reset=False, dtype=dtype, copy=True)
    return take_roots(estimator, features)


def take_roots(estimator: Any, features: _Floats) -> _Floats:
    """In place."""
    if features.min() < 0:
        row, column = np.unravel_index(features.argmin(), features.shape)
        names = getattr(estimator, "feature_names_in_", range(features.shape[1]))
        raise ValueError(
            f"Negative values in data passed to {type(estimator).__name__}: the "
            f"feature {names[column]!r} is {features[row, column]:.3g} in row {row}, "
            "and a negative number has no square root. Put no scaler or PCA before it."
        )
    return np.sqrt(features, out=features)


def standardize(roots: _Floats, weights: _Floats, floor: float) -> tuple[Any, Any]:
    """Centre and scale each column in place. Return its mean and its divisor."""
    shares = weights / weights.sum()
    first = roots[weights.argmax()].copy()
    roots -= first  # which leaves a constant exactly 0
    roots -= (rest := shares @ roots)
    scale = np.sqrt(np.einsum("i,ij,ij->j", shares, roots, roots)) + floor
    scale[scale == 0] = 1
    roots /= scale
    return first + rest, scale


def check_scales(stored: Any) -> None:
    check_stored((stored.n_features_in_,), stored.mean_, stored.scale_)
    if not stored.scale_.all():
        raise ValueError("One of its scales is 0.")


class RootScaler(OneToOneFeatureMixin, TransformerMixin, StoredEstimator):
    """Scale GRIL features for methods that measure distances between samples.

    Put it between a recipe and nearest neighbours, k-means, PCA or a linear model. It
    needs no labels. It takes the square root of each feature, so that large counts do
    not drown small widths. It centres the roots, and divides each by its standard
    deviation plus `floor`. A ``StandardScaler`` would instead magnify the many features
    that are nearly always 0.

    Read more in the :doc:`User Guide </models>`.

    Parameters
    ----------
    floor : float, default=0.01
        The amount that is added to each standard deviation. Raising it gives less say
        to features that vary little. The default suits ``grid_resolution=0.01``: it is
        a tenth of the square root of that step.

    Attributes
    ----------
    mean_ : ndarray of shape (n_features,)
        The mean of each feature's root.
    scale_ : ndarray of shape (n_features,)
        The standard deviation of each feature's root, plus `floor`; or 1, if that is 0.
    n_features_in_ : int
        The number of features.
    feature_names_in_ : ndarray of str
        Their names, if they came as a table.

    Examples
    --------
    >>> from sklearn_gril import RootScaler
    >>> RootScaler(floor=1).fit_transform([[0], [4]]).tolist()
    [[-0.5], [0.5]]
    """

    def __init__(self, floor: float = FLOOR) -> None:
        self.floor = floor

    def fit(
        self, X: ArrayLike, y: Any = None, sample_weight: ArrayLike | None = None
    ) -> RootScaler:
        """Learn the mean and the scale of each feature's root.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            Features that are not negative.
        y : None
            Ignored.
        sample_weight : array-like of shape (n_samples,), default=None
            The weight of each sample.

        Returns
        -------
        self
        """
        floor = check_real("floor", self.floor, 0)
        with restored_on_error(self):
            roots = take_roots(
                self, validate_data(self, X, dtype=np.float64, copy=True)
            )
            weights = check_weights(sample_weight, len(roots))
            self.mean_, self.scale_ = standardize(roots, weights, floor)
        return self

    def transform(self, X: ArrayLike) -> _Floats:
        """Scale the features.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            Features that are not negative.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
        """
        roots = read_roots(self, X, [np.float64, np.float32])
        roots -= self.mean_
        roots /= self.scale_
        return roots

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags

    def _load(self) -> None:
        if hasattr(self, "mean_"):
            check_scales(self)
