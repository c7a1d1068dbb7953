"""A recipe and its baselines, on one task's folds."""

from collections.abc import Iterable
from typing import Any

import baselines
import numpy as np
from no_homology import (
    CloudSummary,
    OfRecipe,
    OnlyPositions,
    flattened,
    local_binary_patterns,
)
from one_parameter import PixelLandscapes, RecipeDiagrams
from scipy.stats import percentileofscore
from sklearn.base import clone
from sklearn.dummy import DummyClassifier
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import RidgeClassifierCV
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from tasks import Task

from sklearn_gril import (
    AlphaBifiltration,
    CellCounts,
    CloudGRIL,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    ImageGRIL,
    TimeSeriesGRIL,
    make_classifier,
)

Scores = dict[str, list[float]]

TREES = ExtraTreesClassifier(200, min_samples_leaf=2, random_state=0)
RIDGE = make_classifier("ridge")
ROCKETS_RIDGE = make_pipeline(
    StandardScaler(), RidgeClassifierCV(np.logspace(-3, 3, 10))
)

ONE_PARAMETER = {
    "persistence images": baselines.persistence_images,
    "landscapes and Betti curves": baselines.landscapes_and_curves,
}
OF_THE_FIELD = [
    "raw values",
    "local binary patterns",
    "Weisfeiler-Lehman",
    "MiniRocket",
]


def take(samples: Any, indices: Iterable[int]) -> list[Any]:
    return [samples[i] for i in indices]


def cross_validate(models: dict[str, Any], task: Task, builder: Any = None) -> Scores:
    """Each model's score on each fold. They share the fold's fitted builder."""
    scores: Scores = {name: [] for name in models}
    for train, test in task.folds:
        known, unknown = take(task.X, train), take(task.X, test)
        if builder is not None:
            known, unknown = builder.fit_transform(known), builder.transform(unknown)
        for name, model in models.items():
            fitted = clone(model).fit(known, task.y[train])
            scores[name] += _measure(fitted, unknown, task.y[test], task.by_auc)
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


def _measure(model: Any, X: Any, y: Any, by_auc: bool) -> list[float]:
    """The accuracy; or a term for each positive sample, whose mean is the AUC."""
    if not by_auc:
        return [100 * model.score(X, y)]
    has_margin = hasattr(model, "decision_function")
    scores = model.decision_function(X) if has_margin else model.predict_proba(X)[:, 1]
    return percentileofscore(scores[y == 0], scores[y == 1], "mean").tolist()


def against_counts(task: Task, classifiers: dict[str, Any]) -> Scores:
    """The recipe, its control and their union. A classifier's key ends their names."""
    recipe, X, y = clone(task.recipe).set_params(dtype=np.float32), task.X, task.y
    by_dimension = isinstance(recipe, CloudGRIL | GraphGRIL)
    steps = {"cell counts": CellCounts(recipe, by_dimension=by_dimension)}
    steps["recipe"] = recipe
    scores: Scores = {}
    for train, test in task.folds:
        rows = {
            name: (step.fit_transform(take(X, train)), step.transform(take(X, test)))
            for name, step in steps.items()
        }
        rows["recipe and counts"] = tuple(
            map(np.hstack, zip(*rows.values(), strict=True))
        )
        for suffix, classifier in classifiers.items():
            for name, (known, unknown) in rows.items():
                model = clone(classifier).fit(known, y[train])
                found = _measure(model, unknown, y[test], task.by_auc)
                scores.setdefault(name + suffix, []).extend(found)
    return scores


def one_parameter(task: Task, classifier: Any) -> Scores:
    if isinstance(task.recipe, CloudGRIL | GraphGRIL):
        models = {key: after(classifier, f) for key, f in ONE_PARAMETER.items()}
        return cross_validate(models, task, RecipeDiagrams(task.recipe))
    recipe = clone(task.recipe).set_params(dtype=np.float32)
    model = make_pipeline(PixelLandscapes(recipe, task.has_shapes), classifier)
    return cross_validate({"landscapes and Betti curves": model}, task)


def _of_the_field(task: Task) -> dict[str, Any]:
    """The baselines that depend on the kind of sample."""
    recipe = task.recipe
    if isinstance(recipe, GraphGRIL):
        histograms = baselines.RecipeHistograms(recipe.node_attributes)
        return {
            "raw values": make_pipeline(histograms, TREES),
            "Weisfeiler-Lehman": baselines.WeisfeilerLehmanSVM(),
        }
    if isinstance(recipe, CloudGRIL):
        return {"raw values": make_pipeline(CloudSummary(recipe), TREES)}
    if isinstance(recipe, TimeSeriesGRIL):
        from aeon.transformations.collection.convolution_based import MiniRocket

        rocket = make_pipeline(MiniRocket(random_state=0), ROCKETS_RIDGE)
        return {
            "raw values": after(ROCKETS_RIDGE, flattened),
            "MiniRocket": after(rocket, np.array),
        }
    models = {"raw values": after(TREES, flattened)}
    if task.X[0].ndim == 2 or recipe.channel_axis is not None:
        models["local binary patterns"] = after(RIDGE, local_binary_patterns)
    return models


def _variants(recipe: Any) -> dict[str, Any]:
    """Of the recipes for clouds and graphs."""
    steps = {"recipe, ell = 1": clone(recipe).set_params(ell=1)}
    if isinstance(recipe, GraphGRIL):
        pooling = "count", "sum", "norm"
        steps["recipe, no attributes"] = GraphGRIL()
        steps["recipe, pooled"] = clone(recipe).set_params(pooling=pooling)
        steps["recipe, filled triangles"] = FilledTriangles(recipe)
    else:
        one_pair = OnlyPositions(recipe), AlphaBifiltration(), GRILVectorizer()
        steps["one pair, no pooling"] = make_pipeline(*one_pair)
    return {name: make_pipeline(step, TREES) for name, step in steps.items()}


def score(name: str, task: Task, with_variants: bool = False) -> Scores:
    """`name` tells the task apart in a cache."""
    classifiers = {"": TREES, ", ridge": RIDGE}
    if isinstance(task.recipe, ImageGRIL | TimeSeriesGRIL):
        classifiers = {"": RIDGE}
    plain = {"majority class": DummyClassifier()} | _of_the_field(task)
    return (
        cross_validate(plain, task)
        | one_parameter(task, classifiers[""])
        | cross_validate(_variants(task.recipe) if with_variants else {}, task)
        | against_counts(task, classifiers)
    )


def verdict(scores: Scores, rivals: Iterable[str]) -> str:
    """The recipe's lead over the best of them, with its standard error."""
    rivals = [name for name in rivals if name in scores]
    best = max(rivals, key=lambda name: np.mean(scores[name]))
    lead = np.subtract(scores["recipe"], scores[best])
    error = lead.std(ddof=1) / len(lead) ** 0.5
    is_clear = abs(lead.mean()) > max(1, 2 * error)
    word = ("**wins**" if lead.mean() > 0 else "**loses**") if is_clear else "ties"
    return f"{word}: {lead.mean():+.1f} ± {error:.1f}" + f" ({best})" * (
        len(rivals) > 1
    )
