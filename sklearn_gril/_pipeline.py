"""Ready-made classifiers and pipelines."""

from typing import Any

from sklearn.base import BaseEstimator, clone
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from . import _logistic
from ._graphs.builder import GraphBifiltration
from ._gril.vectorizer import GRILVectorizer
from ._utils.validation import check_choice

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
}


def make_classifier(name: str, **params: Any) -> BaseEstimator:
    """Make a classifier with defaults that suit standardised GRIL features.

    Each accepts any labels, and has its upstream estimator's parameters.

    Parameters
    ----------
    name : {"xgboost", "svm", "logistic", "mlp"}
        For ``XGBClassifier``, ``SVC``, ``LogisticRegression`` or
        ``MLPClassifier``. The first needs the ``xgboost`` extra.
    **params : dict
        Parameters of that estimator. From scikit-learn 1.10 on, ``"logistic"`` takes
        either ``C`` or ``alpha = 1 / C``, here and in a search.

    Returns
    -------
    estimator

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
        return _logistic.LogisticRegression(**_DEFAULTS[name]).set_params(**params)
    params = _DEFAULTS[name] | params
    if name == "xgboost":
        from ._xgboost import XGBoostClassifier

        return XGBoostClassifier(**params)
    upstream = {"svm": SVC, "logistic": LogisticRegression, "mlp": MLPClassifier}
    return upstream[name](**params)


def make_gril_pipeline(
    bifiltration: BaseEstimator | None = None,
    classifier: str | BaseEstimator = "svm",
    *,
    memory: Any = None,
    n_jobs: int | None = None,
    random_state: Any = None,
    verbose: int = 0,
    **vectorizer_params: Any,
) -> Pipeline:
    """Chain a builder, GRIL, standardisation and a classifier.

    Parameters
    ----------
    bifiltration : transformer, default=None
        The builder, or a pipeline that ends in one. None means
        ``GraphBifiltration()``.
    classifier : str or estimator, default="svm"
        A name for :func:`make_classifier`, or any estimator, a regressor too.
    memory : str or joblib.Memory, default=None
        Where the pipeline caches its fitted transformers.
    n_jobs : int, default=None
        If given, for the builder, the vectorizer and ``"xgboost"``.
    random_state : int or RandomState, default=None
        If given, for the classifier.
    verbose : int, default=0
        If positive, the builder and the vectorizer show progress bars.
    **vectorizer_params : dict
        Parameters of :class:`GRILVectorizer`.

    Returns
    -------
    sklearn.pipeline.Pipeline
        With the steps ``"bifiltration"``, ``"gril"``, ``"scaler"`` and
        ``"classifier"``.

    Examples
    --------
    >>> from sklearn_gril import make_gril_pipeline
    >>> make_gril_pipeline(classifier="logistic", ell=3)["gril"]
    GRILVectorizer(ell=3)
    """
    if bifiltration is None:
        bifiltration = GraphBifiltration()
    elif isinstance(bifiltration, str) and bifiltration != "passthrough":
        raise TypeError(
            f"bifiltration must be a builder, such as GraphBifiltration(); got "
            f"{bifiltration!r}. Did you mean classifier={bifiltration!r}?"
        )
    if isinstance(classifier, str):
        threads = {"n_jobs": n_jobs} if classifier == "xgboost" else {}
        classifier = make_classifier(classifier, **threads)
    builder = _share_with(bifiltration, n_jobs=n_jobs, verbose=verbose or None)
    vectorizer = GRILVectorizer(n_jobs=n_jobs, verbose=verbose, **vectorizer_params)
    steps = [
        ("bifiltration", builder),
        ("gril", vectorizer),
        ("scaler", StandardScaler()),
        ("classifier", _with_params(classifier, random_state=random_state)),
    ]
    return Pipeline(steps, memory=memory)


def _share_with(builder: Any, **params: Any) -> Any:
    """`_with_params`, for each step if the builder is a pipeline."""
    if not isinstance(builder, Pipeline) or all(v is None for v in params.values()):
        return _with_params(builder, **params)
    steps = [(name, _share_with(step, **params)) for name, step in builder.steps]
    return clone(builder).set_params(steps=steps)


def _with_params(step: Any, **params: Any) -> Any:
    """The step, or a clone with those of the parameters that it has and are given."""
    known = step.get_params(deep=False) if hasattr(step, "get_params") else {}
    given = {key: v for key, v in params.items() if v is not None and key in known}
    return clone(step).set_params(**given) if given else step
