"""`GRILClassifier` and `GRILRegressor`, beside the recipe with the plain ridge.

Name tables to run only those. $SCORES works as in accuracy.py, and $JOBS limits the
number of folds that run at once.
"""

import os
import sys
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import tasks
from common import GRAPH_SETS, print_header, print_row
from contenders import RIDGE, TREES, take
from joblib import Memory, Parallel, delayed, parallel_config
from scans import load_nodules, patient_folds
from scipy import ndimage
from sklearn.base import clone
from sklearn.calibration import CalibratedClassifierCV
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.metrics import log_loss, r2_score, roc_auc_score
from sklearn.model_selection import KFold
from tasks import FOLDER, Loaders

from sklearn_gril import GRILClassifier, GRILRegressor, ImageGRIL

CACHE = Memory(os.environ.get("SCORES"), verbose=0)
SETS: dict[str, Loaders] = {
    "images": {"digits in one channel of nine": tasks.digits_among_noise}
    | {name: load for name, load in tasks.IMAGES.items() if name != "vessels"},
    "clouds": {name: load for name, load in tasks.CLOUDS.items() if name != "ORBIT5K"},
    "series": tasks.SERIES,
    "channels": tasks.CHANNELS,
    "graphs": {name: partial(tasks.graph_set, name) for name in GRAPH_SETS},
}
Figures = dict[str, float]


def _fold(kind: str, name: str, fold: int) -> tuple[Any, ...]:
    recipe, X, y, folds, *_ = SETS[kind][name]()
    return recipe, *((take(X, own), y[own]) for own in folds[fold])


@CACHE.cache
def baselines(kind: str, name: str, fold: int) -> Figures:
    recipe, (X, y), (new, new_y) = _fold(kind, name, fold)
    rows, new = (
        recipe.set_params(dtype=np.float32).fit_transform(X, y),
        recipe.transform(new),
    )
    rivals = {"ridge": RIDGE} | (
        {"forest": TREES} if kind in ("clouds", "graphs") else {}
    )
    n_folds = int(np.unique(y, return_counts=True)[1].min().clip(2, 5))
    chances = CalibratedClassifierCV(RIDGE, cv=n_folds).fit(rows, y).predict_proba(new)
    return {
        "pairs": len(recipe.pairs_),
        **{k: 100 * clone(v).fit(rows, y).score(new, new_y) for k, v in rivals.items()},
        "ridge's log loss": log_loss(new_y, chances, labels=np.unique(y)),
    }


@CACHE.cache
def models(kind: str, name: str, fold: int) -> Figures:
    """None is told of the groups."""
    recipe, known, (new, new_y) = _fold(kind, name, fold)
    model = GRILClassifier(recipe).fit(*known)
    chances = model.predict_proba(new)
    variants = {"counts": {"features": "counts"}}
    variants |= {"kernel": {"estimator": "kernel"}} if kind == "graphs" else {}
    return {
        "kept": len(model.pairs_),
        "model": 100 * np.mean(model.classes_[chances.argmax(axis=1)] == new_y),
        **{
            title: 100 * GRILClassifier(recipe, **params).fit(*known).score(new, new_y)
            for title, params in variants.items()
        },
        "model's log loss": log_loss(new_y, chances, labels=model.classes_),
    }


def classes(kind: str) -> None:
    by_name = {}
    for name, load in SETS[kind].items():
        folds = range(len(load().folds))
        jobs = (delayed(f)(kind, name, i) for f in (models, baselines) for i in folds)
        by_name[name] = pd.DataFrame(Parallel()(jobs)).mean()
    table = pd.DataFrame(by_name).T
    table.loc["mean"] = table.mean()
    print_header(f"Accuracy in %, on {kind}", "data", *table.columns)
    for name, row in table.iterrows():
        print_row(name, *(f"{v:.{3 if 'loss' in k else 1}f}" for k, v in row.items()))


def morphology(pores: Any) -> list[float]:
    """The porosity, the surface, and the pieces and depths of pores and solid."""
    sides = [np.diff(pores, axis=axis).mean() for axis in (0, 1)]
    pieces = [ndimage.label(own)[1] for own in (pores, ~pores)]
    depths = [ndimage.distance_transform_edt(own)[own] for own in (pores, ~pores)]
    quantiles = [np.quantile(own, np.linspace(0.1, 1, 10)) for own in depths]
    return [pores.mean(), *sides, *pieces, *np.concatenate(quantiles)]


def permeability() -> None:
    data = np.load(FOLDER / "permeability_qsgs.npz")
    X, y = data["images"][:, ::2, ::2], np.log(data["permeability"])
    others = "row", "-row", "column", "-column", "smoothed3", "-smoothed3"
    by_depth = ImageGRIL(
        pairs=[(x, own) for x in ("depth", "-depth") for own in others]
    )
    forest = ExtraTreesRegressor(200, min_samples_leaf=2, random_state=0)
    print_header("R2 of the logarithm, at half the resolution", "model", "R2", "kept")
    for name, model, samples in [
        ("morphology, in a forest", forest, np.array(list(map(morphology, X)))),
        ("the model", GRILRegressor(by_depth), X),
        ("counts alone", GRILRegressor(by_depth, features="counts"), X),
    ]:
        folds = KFold(5, shuffle=True, random_state=0).split(y)
        job = delayed(CACHE.cache(_regress))
        r2, kept = np.mean(
            Parallel()(job(model, samples, y, *f) for f in folds), axis=0
        )
        print_row(name, f"{r2:.3f}", f"{kept:.0f}")


def _regress(model: Any, X: Any, y: Any, train: Any, test: Any) -> tuple[float, int]:
    fitted = clone(model).fit(X[train], y[train])
    return r2_score(y[test], fitted.predict(X[test])), len(
        getattr(fitted, "pairs_", ())
    )


def covariates() -> None:
    """The marker is generated: the label plus noise, for an expected AUC of 0.985."""
    nodules, data = load_nodules()
    y, folds, rng = data["labels"], patient_folds(data), np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(len(y), 6)), columns=["marker", *"abcde"])
    table = table.assign(marker=table.marker + 3.07 * y, scan=nodules)
    print_header("AUC by patient", "model", "AUC", "the marker's weight")
    alone = [roc_auc_score(y[test], table.marker[test]) for _, test in folds]
    print_row("the marker alone", f"{np.mean(alone):.3f}", "")
    for title, columns in ("scans", ["scan"]), ("scans and covariates", table.columns):
        for features in "both", "counts":
            model = GRILClassifier(ImageGRIL(), features=features, column="scan")
            job = partial(delayed(_rank), model, table[columns], y, data["patient"])
            auc, weight = np.mean(Parallel()(job(*fold) for fold in folds), axis=0)
            print_row(f"{title}, {features}", f"{auc:.3f}", f"{weight:.2f}")


def _rank(model: Any, X: Any, y: Any, groups: Any, train: Any, test: Any) -> Any:
    fitted = clone(model).fit(X.iloc[train], y[train], groups=groups[train])
    auc = roc_auc_score(y[test], fitted.decision_function(X.iloc[test]))
    return auc, fitted.covariate_weights_.get("marker", 0)


if __name__ == "__main__":
    tables = {kind: partial(classes, kind) for kind in SETS}
    tables |= {"permeability": permeability, "covariates": covariates}
    for title in sys.argv[1:] or tables:
        with parallel_config(n_jobs=int(os.environ.get("JOBS", -1))):
            tables[title]()
