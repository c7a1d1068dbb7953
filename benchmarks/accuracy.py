"""The paper's tables beside ours, with baselines on the same folds.

Every model, its scales included, is fitted on training folds alone. Name tables to
run only those. The immune cells are read from immune_cells.npz, beside the folder
$SKLEARN_GRIL_DATA.
"""

import argparse
import os
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import baselines
import numpy as np
import published
from common import GRAPH_SETS, hourglass_split, print_header, print_row
from sklearn.base import clone
from sklearn.dummy import DummyClassifier
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import GroupKFold, StratifiedKFold, StratifiedShuffleSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from sklearn_gril import (
    AlphaBifiltration,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    make_classifier,
    make_gril_pipeline,
)
from sklearn_gril.datasets import fetch_tu_dataset, make_orbits
from sklearn_gril.descriptors import NodeAttribute

FOLDS = StratifiedKFold(5, shuffle=True, random_state=0)
UNTUNED_SETS = ["IMDB-MULTI", "Cuneiform", "Fingerprint"]
Scores = dict[str, list[float]]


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


def on_graph_set(name: str, models: dict[str, Any], builder: Any = None) -> Scores:
    X, y = fetch_tu_dataset(name, return_X_y=True)
    return cross_validate(models, X, y, FOLDS.split(X, y), builder)


def report(
    title: str, columns: dict[str, Scores], paper: Any = None, mean: bool = True
) -> None:
    print_header(title, "model", *columns, *["mean"] * mean)
    for name in next(iter(columns.values())):
        scores = [column[name] for column in columns.values()]
        cells = [
            f"{np.mean(s):.1f}" + f" ± {np.std(s):.1f}" * (len(s) > 1) for s in scores
        ]
        print_row(name, *cells, *[f"{np.mean(np.concatenate(scores)):.1f}"] * mean)
    for name, row in (paper or {}).items():
        print_row(f"paper: {name}", *row, *[f"{np.mean(row):.1f}"] * mean)


def gril(classifier: str = "xgboost", **params: Any) -> Any:
    """The default pipeline, after its builder."""
    return make_gril_pipeline(classifier=classifier, random_state=0, **params)[1:]


def after(classifier: Any, *functions: Any) -> Any:
    return make_pipeline(*map(FunctionTransformer, functions), classifier)


def graph_baselines() -> dict[str, Any]:
    boosted, diagrams = (
        make_classifier("xgboost", random_state=0),
        baselines.graph_diagrams,
    )
    return {
        "majority class": DummyClassifier(),
        "histograms": after(boosted, baselines.histograms),
        "persistence images": after(boosted, diagrams, baselines.persistence_images),
        "persistence landscapes": after(
            boosted, diagrams, baselines.persistence_landscapes
        ),
    }


def hourglass() -> None:
    builder = GraphBifiltration(NodeAttribute("order"), "forman", scale="sample")
    models = graph_baselines() | {
        "GRIL, 4 x 4 centres, k <= 2": gril(n_centers=4, k_max=2),
        "GRIL, 10 x 10 centres, ell = 1": gril(ell=1),
        "GRIL, 10 x 10 centres": gril(),
    }
    models = {name: make_pipeline(builder, model) for name, model in models.items()}
    models["Weisfeiler-Lehman"] = baselines.WeisfeilerLehmanSVM("order")
    columns: dict[str, Scores] = {}
    for seed in range(5):
        train, tests = hourglass_split(seed)
        for name, model in models.items():
            fitted = clone(model).fit(*train)
            for size, test in tests.items():
                scores = columns.setdefault(size, {}).setdefault(name, [])
                scores.append(100 * fitted.score(*test))
    report("HourGlass, trained on [21,30]", columns, published.HOURGLASS, mean=False)


def graphs() -> None:
    models = graph_baselines() | {"GRIL, ell = 1": gril(ell=1), "GRIL": gril()}
    kernel = {"Weisfeiler-Lehman": baselines.WeisfeilerLehmanSVM()}
    columns = {
        name: on_graph_set(name, models, GraphBifiltration())
        | on_graph_set(name, kernel)
        for name in GRAPH_SETS
    }
    report("HKS-Ricci with XGBoost", columns, published.GRAPHS)


def _recipe_scores(name: str) -> Scores:
    data = fetch_tu_dataset(name).data[0].node_data
    structure = GraphGRIL().fit(fetch_tu_dataset(name).data[:1]).descriptors_
    as_amounts = [NodeAttribute("label")] if "label" in data else []
    amounts = [key for key in data if key != "label"]
    features = {
        "histograms": baselines.RecipeHistograms(list(data)),
        "GraphGRIL, ell = 1": GraphGRIL(node_attributes=list(data), ell=1),
        "GraphGRIL, no attributes": GraphGRIL(),
        "GraphGRIL, labels as amounts": GraphGRIL(
            structure + as_amounts, node_attributes=amounts
        ),
        "GraphGRIL": GraphGRIL(node_attributes=list(data)),
    }
    if name in UNTUNED_SETS:
        features = {key: features[key] for key in ("histograms", "GraphGRIL")}
    trees = ExtraTreesClassifier(200, min_samples_leaf=2, random_state=0)
    models = {
        "majority class": DummyClassifier(),
        "Weisfeiler-Lehman": baselines.WeisfeilerLehmanSVM(),
    } | {key: make_pipeline(step, trees) for key, step in features.items()}
    return on_graph_set(name, models)


def recipe() -> None:
    report("GraphGRIL with ExtraTrees", {n: _recipe_scores(n) for n in GRAPH_SETS})


def untuned() -> None:
    report("The same on other sets", {n: _recipe_scores(n) for n in UNTUNED_SETS})


def _ablation(title: str, sets: list[str], rows: dict[str, tuple[Any, Any]]) -> None:
    """Each row is our model and the paper's figures."""
    models = {"majority class": DummyClassifier()} | {k: v[0] for k, v in rows.items()}
    columns = {name: on_graph_set(name, models, GraphBifiltration()) for name in sets}
    report(title, columns, {key: value[1] for key, value in rows.items()})


def subgrid() -> None:
    rows = {f"{n} x {n}": (gril(n_centers=n), p) for n, p in published.SUBGRID.items()}
    _ablation("The number of centres", GRAPH_SETS, rows)


def worms() -> None:
    rows = {
        f"resolution {rho}, ell = {ell}": (
            gril(n_centers=50, grid_resolution=rho, ell=ell),
            p,
        )
        for (rho, ell), p in published.WORMS.items()
    }
    _ablation("Grid resolution and ell, at 50 x 50 centres", ["MUTAG", "COX2"], rows)


def classifiers() -> None:
    rows = {name: (gril(name), p) for name, p in published.CLASSIFIERS.items()}
    _ablation("Classifiers", GRAPH_SETS, rows)


def _cloud_scores(X: Any, y: Any, splits: Any, scale: str) -> Scores:
    splits, trees = list(splits), ExtraTreesClassifier(500, random_state=0)
    plain = {
        "majority class": DummyClassifier(),
        "size and spacing": after(trees, baselines.size_and_spacing),
    }
    one_parameter = {
        "alpha persistence images": after(trees, baselines.persistence_images),
        "alpha persistence landscapes": after(trees, baselines.persistence_landscapes),
    }
    two_parameter = {
        "GRIL, ell = 1": make_pipeline(GRILVectorizer(ell=1), trees),
        "GRIL": make_pipeline(GRILVectorizer(), trees),
    }
    diagrams = [baselines.alpha_diagrams(cloud) for cloud in X]
    return (
        cross_validate(plain, X, y, splits)
        | cross_validate(one_parameter, diagrams, y, splits, baselines.DiagramScaler())
        | cross_validate(two_parameter, X, y, splits, AlphaBifiltration(scale=scale))
    )


def clouds() -> None:
    X, y = make_orbits(700, random_state=0)
    columns = {"700 orbits": _cloud_scores(X, y, FOLDS.split(X, y), "sqrt")}
    X, y = make_orbits(5000, random_state=0)
    holdout = StratifiedShuffleSplit(1, test_size=0.3, random_state=0)
    columns["ORBIT5K, 70/30"] = _cloud_scores(X, y, holdout.split(X, y), "sqrt")
    path = Path(os.environ.get("SKLEARN_GRIL_DATA", ".")).parent / "immune_cells.npz"
    if path.exists():
        cells = np.load(path)
        X = np.split(cells["points"], np.cumsum(cells["sizes"])[:-1])
        by_tumour = GroupKFold(5).split(X, groups=cells["tumour"])
        columns["immune cells"] = _cloud_scores(X, cells["cell_type"], by_tumour, "log")
        print(f"\nGRIL on immune cells: {np.mean(columns['immune cells']['GRIL']):.2f}")
    else:
        print(f"\nThe immune cells are left out: there is no {path}.")
    report("Point clouds with ExtraTrees", columns, mean=False)


if __name__ == "__main__":
    every = [hourglass, graphs, recipe, untuned, subgrid, worms, classifiers, clouds]
    tables = {table.__name__: table for table in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(tables)}")
    for name in parser.parse_args().tables or tables:
        start = time.perf_counter()
        tables[name]()
        print(f"\n({time.perf_counter() - start:.0f} s)", flush=True)
