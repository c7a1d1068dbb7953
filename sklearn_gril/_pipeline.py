"""The ready-made pipeline."""

import math
from numbers import Real
from typing import Any

from sklearn.base import BaseEstimator, clone
from sklearn.pipeline import FeatureUnion, Pipeline
from sklearn.preprocessing import StandardScaler

from ._classifiers.by_name import make_classifier
from ._classifiers.ridge import RootRidgeClassifier
from ._estimators.counts import CellCounts
from ._estimators.recipe import Recipe
from ._estimators.selection import SelectedFeatures
from ._graphs.builder import GraphBifiltration
from ._gril.vectorizer import GRILVectorizer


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
    """Make a pipeline that goes from raw samples to predictions.

    The pipeline computes GRIL features, standardises them, and passes them to a
    classifier.

    Read more in the :doc:`User Guide </getting_started>`.

    Parameters
    ----------
    bifiltration : transformer, default=None
        The step that reads the samples. None means ``GraphBifiltration()``. It is one
        of these:

        - A transformer that gives features by itself: a recipe such as ``ImageGRIL()``,
          a :class:`CellCounts`, or a pipeline or union of those.
        - A builder such as ``ImageBifiltration()``, or a pipeline that ends in one. A
          :class:`GRILVectorizer` is then added after it.
        - ``"passthrough"``, if the samples are scaled bifiltrations already.
    classifier : str or estimator, default="svm"
        A name that :func:`make_classifier` knows, or any estimator, which may also be a
        regressor.
    memory : str or joblib.Memory, default=None
        Where the pipeline caches its fitted transformers. By default nothing is cached.
    n_jobs : int, default=None
        If given, the number of parallel jobs of the recipe or builder, the vectorizer
        and the classifier ``"xgboost"``. -1 means all cores.
    random_state : int or RandomState, default=None
        If given, the seed of the classifier.
    verbose : int, default=0
        If positive, the recipe or builder and the vectorizer show progress bars.
    **vectorizer_params : dict
        Parameters of the recipe, or else of the :class:`GRILVectorizer`, such as
        ``n_centers=20``.

    Returns
    -------
    sklearn.pipeline.Pipeline
        A pipeline with the steps ``"bifiltration"``, ``"gril"``, ``"scaler"`` and
        ``"classifier"``. A recipe is the step ``"gril"``, and there is then no step
        before it. ``"ridge"`` scales the features itself, so its ``"scaler"`` is
        ``"passthrough"``.

    Examples
    --------
    >>> from sklearn_gril import ImageGRIL, make_gril_pipeline
    >>> make_gril_pipeline(ImageGRIL(), "ridge", n_centers=4)["gril"]
    ImageGRIL(n_centers=4)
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
    first = _with_nested_params(bifiltration, n_jobs=n_jobs, verbose=verbose or None)
    _check_arguments(first, classifier, vectorizer_params)
    if _gives_features(first):
        if vectorizer_params:
            first = clone(first).set_params(**vectorizer_params)
        steps = [("gril", first)]
    else:
        vectorizer = GRILVectorizer(n_jobs=n_jobs, verbose=verbose, **vectorizer_params)
        steps = [("bifiltration", first), ("gril", vectorizer)]
    if isinstance(classifier, str):
        own: dict[str, Any] = {"xgboost": {"n_jobs": n_jobs}}
        own["ridge"] = _ridge_floor_for(steps[-1][1])
        classifier = make_classifier(classifier, **own.get(classifier, {}))
    takes_roots = any(isinstance(e, RootRidgeClassifier) for e in _nested(classifier))
    steps += [
        ("scaler", "passthrough" if takes_roots else StandardScaler()),
        ("classifier", _with_params(classifier, random_state=random_state)),
    ]
    return Pipeline(steps, memory=memory)


def _nested(step: Any) -> list[Any]:
    """The step and the values of all its parameters, at any depth."""
    is_estimator = isinstance(step, BaseEstimator)
    return [step, *(step.get_params().values() if is_estimator else ())]


def _gives_features(step: Any) -> bool:
    return any(isinstance(own, Recipe | GRILVectorizer) for own in _nested(step))


def _check_arguments(step: Any, classifier: Any, params: dict[str, Any]) -> None:
    """Refuse those that neither the recipe nor the vectorizer takes."""
    taker = step if _gives_features(step) else GRILVectorizer()
    is_ours = isinstance(taker, Recipe | GRILVectorizer)
    if unknown := [k for k in params if not (is_ours and k in taker.get_params())]:
        spelled = ", ".join(f"{key}=..." for key in unknown)
        own = f"{type(classifier).__name__}({spelled})"
        if isinstance(classifier, str):
            own = f"make_classifier({classifier!r}, {spelled})"
        raise TypeError(
            f"A {type(taker).__name__} does not take {', '.join(unknown)}. "
            + "Pass that to the recipe inside it. " * (not is_ours)
            + f"If it is meant for the classifier, pass classifier={own}."
        )


def _ridge_floor_for(step: Any) -> dict[str, float]:
    """The ridge's `floor`: a tenth of the root of one grid step, if there is a grid."""
    for own in _nested(step):
        resolution = getattr(own, "grid_resolution", None)
        if isinstance(resolution, Real) and float(resolution) > 0:
            return {"floor": math.sqrt(resolution) / 10}
    return {}


def _with_nested_params(step: Any, **params: Any) -> Any:
    """Like `_with_params`, but it reaches into pipelines, unions and wrappers."""
    if all(value is None for value in params.values()):
        return step
    if isinstance(step, CellCounts | SelectedFeatures):
        own = {f"recipe__{key}": v for key, v in params.items() if v is not None}
        return clone(step).set_params(**own)
    for cls, key in (Pipeline, "steps"), (FeatureUnion, "transformer_list"):
        if isinstance(step, cls):
            parts = [
                (n, _with_nested_params(part, **params))
                for n, part in getattr(step, key)
            ]
            return clone(step).set_params(**{key: parts})
    return _with_params(step, **params)


def _with_params(step: Any, **params: Any) -> Any:
    """The step, or a clone with those of the parameters that it has and are given."""
    known = step.get_params(deep=False) if hasattr(step, "get_params") else {}
    given = {key: v for key, v in params.items() if v is not None and key in known}
    return clone(step).set_params(**given) if given else step
