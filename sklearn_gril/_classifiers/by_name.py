"""Classifiers by name, with defaults that suit GRIL features."""

from typing import Any

from sklearn.base import BaseEstimator
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier
from sklearn.svm import SVC

from .._utils.validation import check_choice
from . import logistic
from .ridge import RootRidgeClassifier

# GRIL features are many and strongly correlated, and data sets are small: so
# shallow trees on a share of the columns, and firm penalties.
_DEFAULTS: dict[str, dict[str, Any]] = {
    "xgboost": {
        "n_estimators": 200,
        "learning_rate": 0.1,
        "max_depth": 4,
        "colsample_bytree": 0.3,
    },
    "svm": {},
    "logistic": {"C": 0.1, "max_iter": 5000},
    "mlp": {"hidden_layer_sizes": (64, 64), "alpha": 0.1, "max_iter": 1000},
    "ridge": {},
}


def make_classifier(name: str, **params: Any) -> BaseEstimator:
    """Make a classifier with defaults that suit GRIL features.

    GRIL features are many and strongly correlated, so the defaults favour shallow trees
    and firm penalties. Every classifier accepts strings as labels. ``"ridge"`` takes
    the features as they are, and the others expect them to be standardised.
    :func:`make_gril_pipeline` takes care of that.

    Parameters
    ----------
    name : {"xgboost", "svm", "logistic", "mlp", "ridge"}
        The kind of classifier. The names stand for ``XGBClassifier``, ``SVC``,
        ``LogisticRegression``, ``MLPClassifier`` and :class:`RootRidgeClassifier`. The
        first needs the ``xgboost`` extra.
    **params : dict
        Parameters of that classifier, which override the defaults. From scikit-learn
        1.10 on, ``"logistic"`` takes either ``C`` or ``alpha = 1 / C``, here and in a
        search.

    Returns
    -------
    estimator
        The classifier, not yet fitted.

    Examples
    --------
    >>> from sklearn_gril import make_classifier
    >>> make_classifier("svm", C=10)
    SVC(C=10)
    """
    check_choice("The classifier's name", name, _DEFAULTS)
    if name == "logistic" and "alpha" in LogisticRegression().get_params():
        if {"C", "alpha"} <= params.keys():
            raise ValueError("Give either C or alpha, which is 1 / C, and not both.")
        return logistic.LogisticRegression(**_DEFAULTS[name]).set_params(**params)
    params = _DEFAULTS[name] | params
    if name == "xgboost":
        from .xgboost import XGBoostClassifier

        return XGBoostClassifier(**params)
    classes = {
        "svm": SVC,
        "logistic": LogisticRegression,
        "mlp": MLPClassifier,
        "ridge": RootRidgeClassifier,
    }
    return classes[name](**params)
