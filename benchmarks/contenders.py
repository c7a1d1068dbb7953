"""A recipe and its baselines, on one task's folds and with one classifier."""

from collections.abc import Iterable
from typing import Any

import baselines
import numpy as np
from no_homology import (
    CloudSummary,
    JointHistograms,
    OfRecipe,
    OnlyPositions,
    flattened,
)
from one_parameter import RecipeDiagrams
from sklearn.base import clone
from sklearn.dummy import DummyClassifier
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import RidgeClassifierCV
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from tasks import Task

from sklearn_gril import (
    AlphaBifiltration,
    CloudGRIL,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    TimeSeriesGRIL,
)

Scores = dict[str, list[float]]

TREES = ExtraTreesClassifier(200, min_samples_leaf=2, random_state=0)
RIDGE = make_pipeline(StandardScaler(), RidgeClassifierCV(np.logspace(-3, 3, 10)))

PLAIN = ["raw values", "joint histograms", "Weisfeiler-Lehman", "MiniRocket"]
ONE_PARAMETER = {
    "persistence images": baselines.persistence_images,
    "landscapes and Betti curves": baselines.landscapes_and_curves,
}


def take(samples: Any, indices: Iterable[int]) -> list[Any]:
    return [samples[i] for i in indices]


def cross_validate(
    models: dict[str, Any], X: Any, y: Any, folds: Any, builder: Any = None
) -> Scores:
    """Each model's accuracy on each fold. They share the fold's fitted builder."""
    scores: Scores = {name: [] for name in models}
    for train, test in folds:
        fit, score = take(X, train), take(X, test)
        if builder is not None:
            fit, score = builder.fit_transform(fit), builder.transform(score)
        for name, model in models.items():
            accuracy = clone(model).fit(fit, y[train]).score(score, y[test])
            scores[name].append(100 * accuracy)
    return scores


def after(classifier: Any, *functions: Any) -> Any:
    return make_pipeline(*map(FunctionTransformer, functions), classifier)


class FilledTriangles(OfRecipe):
    """`GraphGRIL`'s pairs, each on the graph with its triangles filled."""

    def fit(self, X: list[Any], y: Any = None) -> "FilledTriangles":
        recipe = clone(self.recipe).fit(X)
        gril = GRILVectorizer(n_centers=8, k_max=3)
        builders = [GraphBifiltration(*p, clique_dimension=2) for p in recipe.pairs_]
        self.union_ = make_union(*(make_pipeline(b, gril) for b in builders)).fit(X)
        return self

    def transform(self, X: list[Any]) -> Any:
        return self.union_.transform(X)


def _own_features(recipe: Any) -> dict[str, Any]:
    """Those that depend on the kind of sample."""
    if isinstance(recipe, GraphGRIL):
        return {
            "raw values": baselines.RecipeHistograms(recipe.node_attributes),
            "recipe, no attributes": GraphGRIL(),
            "recipe, pooled": clone(recipe).set_params(
                pooling=("count", "sum", "norm")
            ),
            "recipe, filled triangles": FilledTriangles(recipe),
        }
    if isinstance(recipe, CloudGRIL):
        alpha = AlphaBifiltration()
        one_pair = make_pipeline(OnlyPositions(recipe), alpha, GRILVectorizer())
        return {"raw values": CloudSummary(recipe), "one pair, no pooling": one_pair}
    features = {"raw values": FunctionTransformer(flattened)}
    if isinstance(recipe, TimeSeriesGRIL):
        from aeon.transformations.collection.convolution_based import MiniRocket

        rocket = MiniRocket(random_state=0)
        features["MiniRocket"] = make_pipeline(features["raw values"], rocket)
    return features


def score(name: str, task: Task) -> Scores:
    recipe, *data = task
    classifier = RIDGE if isinstance(recipe, TimeSeriesGRIL) else TREES
    other_ell = 2 if recipe.ell == 1 else 1
    features = _own_features(recipe) | {
        "joint histograms": JointHistograms(recipe),
        f"recipe, ell = {other_ell}": clone(recipe).set_params(ell=other_ell),
        "recipe": recipe,
    }
    models = {key: make_pipeline(step, classifier) for key, step in features.items()}
    models["majority class"] = DummyClassifier()
    if isinstance(recipe, GraphGRIL):
        models["Weisfeiler-Lehman"] = baselines.WeisfeilerLehmanSVM()
    of_diagrams = {key: after(classifier, f) for key, f in ONE_PARAMETER.items()}
    diagrams = RecipeDiagrams(recipe, with_shape=name == "digits")
    scores = cross_validate(of_diagrams, *data, diagrams) | cross_validate(
        models, *data
    )
    order = "majority class", *PLAIN, *ONE_PARAMETER
    return {key: scores[key] for key in order if key in scores} | scores
