"""The recipes beside their baselines, and the paper's tables beside ours.

Every model, its scales included, is fitted on training folds alone. Name tables to
run only those. The recipes' tables take hours: to resume a run, set $SCORES to a
folder that keeps each set's scores, and empty it when the code changes.
"""

import argparse
import os
import time
from functools import cache, partial
from typing import Any

import baselines
import numpy as np
import published
import tasks
from common import GRAPH_SETS, hourglass_split, print_header, print_row
from contenders import (
    OF_THE_FIELD,
    ONE_PARAMETER,
    Scores,
    after,
    cross_validate,
    score,
    verdict,
)
from joblib import Memory, Parallel, delayed
from sklearn.base import clone
from sklearn.dummy import DummyClassifier
from sklearn.pipeline import make_pipeline

from sklearn_gril import GraphBifiltration, make_classifier, make_gril_pipeline
from sklearn_gril.descriptors import NodeAttribute

UNTUNED_SETS = ["IMDB-MULTI", "Cuneiform", "Fingerprint"]
KINDS = {
    "clouds": tasks.CLOUDS,
    "rips": tasks.RIPS,
    "images": tasks.IMAGES,
    "series": tasks.SERIES,
    "channels": tasks.CHANNELS,
    "graphs": {name: partial(tasks.graph_set, name) for name in GRAPH_SETS},
    "untuned": {name: partial(tasks.graph_set, name) for name in UNTUNED_SETS},
}


def on_graph_set(name: str, models: dict[str, Any], builder: Any = None) -> Scores:
    return cross_validate(models, tasks.graph_set(name), builder)


def _mean_and_spread(scores: list[float]) -> str:
    are_folds = 1 < len(scores) <= 10  # more are the terms of one AUC
    spread = f" ± {np.std(scores):.1f}" if are_folds else ""
    return f"{np.mean(scores):.1f}{spread}" if scores else ""


def report(
    title: str,
    columns: dict[str, Scores],
    paper: Any = None,
    mean: bool = True,
    rows: str = "model",
) -> None:
    print_header(title, rows, *columns, *["mean"] * mean)
    for name in next(iter(columns.values())):
        scores = [column.get(name, []) for column in columns.values()]
        means = [f"{np.mean(np.concatenate(scores)):.1f}"] * mean
        print_row(name, *map(_mean_and_spread, scores), *means)
    for name, row in (paper or {}).items():
        print_row(f"paper: {name}", *row, *[f"{np.mean(row):.1f}"] * mean)


def gril(classifier: str = "xgboost", **params: Any) -> Any:
    """The default pipeline, after its builder."""
    return make_gril_pipeline(classifier=classifier, random_state=0, **params)[1:]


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


def _on_hourglass(models: dict[str, Any], **of_graphs: Any) -> dict[str, Scores]:
    """Scores by size, in five draws. All but `of_graphs` come after the builder."""
    builder = GraphBifiltration(NodeAttribute("order"), "forman", scale="sample")
    models = {name: make_pipeline(builder, model) for name, model in models.items()}
    columns: dict[str, Scores] = {}
    for seed in range(5):
        train, tests = hourglass_split(seed)
        for name, model in (models | of_graphs).items():
            fitted = clone(model).fit(*train)
            for size, test in tests.items():
                scores = columns.setdefault(size, {}).setdefault(name, [])
                scores.append(100 * fitted.score(*test))
    return columns


def hourglass() -> None:
    models = graph_baselines() | {
        "GRIL, 4 x 4 centres, k <= 2": gril(n_centers=4, k_max=2),
        "GRIL, 10 x 10 centres, ell = 1": gril(ell=1),
        "GRIL, 10 x 10 centres": gril(),
    }
    kernel = {"Weisfeiler-Lehman": baselines.WeisfeilerLehmanSVM("order")}
    columns = _on_hourglass(models, **kernel)
    report("HourGlass, trained on [21,30]", columns, published.HOURGLASS, mean=False)


def hourglass_classifiers() -> None:
    """The other classifiers on GRIL, and with its scaler on the two best baselines."""
    models = {}
    for name in "svm", "logistic", "ridge":
        models[f"{name}, GRIL"] = gril(name)
        for own in baselines.persistence_images, baselines.persistence_landscapes:
            label = f"{name}, {own.__name__.replace('_', ' ')}"
            models[label] = after(gril(name)[1:], baselines.graph_diagrams, own)
    report("Classifiers on HourGlass", _on_hourglass(models), mean=False)


def hks_ricci() -> None:
    models = graph_baselines() | {"GRIL, ell = 1": gril(ell=1), "GRIL": gril()}
    kernel = {"Weisfeiler-Lehman": baselines.WeisfeilerLehmanSVM()}
    columns = {
        name: on_graph_set(name, models, GraphBifiltration())
        | on_graph_set(name, kernel)
        for name in GRAPH_SETS
    }
    report("HKS-Ricci with XGBoost", columns, published.GRAPHS)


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


def _load_and_score(name: str, load: Any, with_variants: bool) -> Scores | None:
    try:
        task = load()
    except FileNotFoundError as error:
        print(f"\n{name} is left out: {error}")
        return None
    kept = Memory(os.environ.get("SCORES"), verbose=0).cache(score, ignore=["task"])
    return kept(name, task, with_variants)


@cache
def scores_of(kind: str) -> dict[str, Scores]:
    with_variants = kind in ("clouds", "graphs", "untuned")
    jobs = (
        delayed(_load_and_score)(*own, with_variants) for own in KINDS[kind].items()
    )
    results = zip(KINDS[kind], Parallel(n_jobs=-1)(jobs), strict=True)
    return {name: scores for name, scores in results if scores}


def of_kind(kind: str) -> None:
    if not (columns := scores_of(kind)):
        print(f"\nNo {kind} were found in {tasks.FOLDER}.")
    elif kind in ("series", "channels"):  # too many sets to be columns
        models = next(iter(columns.values()))
        by_model = {m: {name: s[m] for name, s in columns.items()} for m in models}
        report(kind, by_model, mean=False, rows="set")
        print_row("mean", *(f"{np.mean([*s.values()]):.1f}" for s in by_model.values()))
    else:
        report(kind, columns, mean=kind == "graphs")


def verdicts() -> None:
    """The recipe's lead over the best baseline of each sort."""
    rows = scores_of("clouds") | scores_of("rips") | scores_of("images")
    for kind in "series", "channels", "graphs", "untuned":
        if sets := list(scores_of(kind).values()):
            rows[kind] = {model: [np.mean(s[model]) for s in sets] for model in sets[0]}
    sorts = {
        "over one parameter": ONE_PARAMETER,
        "over cell counts": ["cell counts"],
        "over the field's baseline": OF_THE_FIELD,
    }
    print_header("Verdicts", "data", "recipe", *sorts)
    for name, scores in rows.items():
        cells = [verdict(scores, rivals) for rivals in sorts.values()]
        print_row(name, f"{np.mean(scores['recipe']):.1f}", *cells)


if __name__ == "__main__":
    others = [verdicts, hks_ricci, classifiers, subgrid, worms]
    others += [hourglass, hourglass_classifiers]
    tables: dict[str, Any] = {kind: partial(of_kind, kind) for kind in KINDS}
    tables |= {table.__name__: table for table in others}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(tables)}")
    for name in parser.parse_args().tables or tables:
        start = time.perf_counter()
        tables[name]()
        print(f"\n({time.perf_counter() - start:.0f} s)", flush=True)
