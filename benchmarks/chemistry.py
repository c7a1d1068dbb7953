"""Molecules and crystals: the models beside the field's descriptors in a forest.

The model is the ridge for molecules, and the one with a Gaussian kernel for crystals.
Name data sets to run only those. $SCORES works as in accuracy.py, and $JOBS limits the
number of folds that run at once.
"""

import os
import sys
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from ase import Atoms
from common import print_header, print_row
from contenders import take
from joblib import Memory, Parallel, delayed
from rdkit import Chem
from rdkit.Chem.Descriptors import CalcMolDescriptors
from sklearn.base import clone
from sklearn.ensemble import ExtraTreesClassifier, ExtraTreesRegressor
from sklearn.metrics import r2_score, roc_auc_score, root_mean_squared_error
from sklearn.model_selection import GroupKFold
from tasks import FOLDER

from sklearn_gril import CrystalGRIL, GRILClassifier, GRILRegressor, MoleculeGRIL

CACHE = Memory(os.environ.get("SCORES"), verbose=0)
FOLDS = GroupKFold(5, shuffle=True, random_state=0)
UPTAKES = "co2_uptake_0p1bar co2_uptake_1bar co2_uptake_10bar n2_uptake_1bar"
TARGETS = {
    "crafted_mofs": UPTAKES.split(),
    "zeolites": ["h2_77K_1bar", "h2_77K_30bar", "h2_276K_30bar", "ar_87K_1atm"],
}
PORES = "lcd", "pld", "lfpd", "density", "void_fraction", "asa", "nasa", "volume"


class Study(NamedTuple):
    X: list[Any]
    y: Any
    groups: Any
    descriptors: Any
    model: Any
    one_parameter: list[Any]  # pairs that vary along one axis alone
    measure: str


def read_molecules(name: str) -> pd.DataFrame:
    return pd.read_csv(FOLDER / "molecules" / f"{name}.csv.gz")


@CACHE.cache
def rdkit_descriptors(name: str) -> Any:
    molecules = map(Chem.MolFromSmiles, read_molecules(name).smiles)
    table = pd.DataFrame(map(CalcMolDescriptors, molecules)).to_numpy()
    return np.nan_to_num(table).clip(-1e30, 1e30)


def molecules(name: str) -> Study:
    table, recipe = read_molecules(name), MoleculeGRIL()
    axes = dict.fromkeys(x for pair in clone(recipe).fit(["CO"]).pairs_ for x in pair)
    model = (GRILClassifier if name == "bace" else GRILRegressor)(recipe)
    columns = list(table.smiles), table.target.to_numpy(), table.scaffold.to_numpy()
    alone, measure = [(x, x) for x in axes], "AUC" if name == "bace" else "RMSE"
    return Study(*columns, rdkit_descriptors(name), model, alone, measure)


def read_crystals(name: str) -> tuple[list[Atoms], dict[str, Any]]:
    data = dict(np.load(FOLDER / f"{name}.npz"))
    rows = np.split(np.arange(len(data["points"])), np.cumsum(data["sizes"])[:-1])
    crystals = [
        Atoms(data["numbers"][own], data["points"][own], cell=cell, pbc=True)
        for own, cell in zip(rows, data["cells"], strict=True)
    ]
    for atoms, own in zip(crystals, rows, strict=True):
        if "charges" in data:
            atoms.set_initial_charges(data["charges"][own])
    return crystals, data


def is_not(symbols: str, atoms: Atoms) -> Any:
    return ~np.isin(atoms.get_chemical_symbols(), symbols.split())


def _composition(atoms: Atoms) -> list[float]:
    charges = atoms.get_initial_charges()
    spread = charges.std(), np.abs(charges).mean(), charges.min(), charges.max()
    return [*np.bincount(atoms.numbers, minlength=119) / len(atoms), *spread]


def crystals(name: str) -> Study:
    X, data = read_crystals(name)
    pores = [data[key] for key in data if set(PORES) & {key, *key.split("_")}]
    descriptors = np.column_stack([*pores, list(map(_composition, X))])
    recipe = CrystalGRIL(marks=["initial_charges"] * ("charges" in data))
    # The radius on all atoms, and on those of one element or on all others.
    alone = [(partial(is_not, own), "radius") for own in ("H", "C", "N", "O")]
    y = np.column_stack([data[key] for key in TARGETS[name]])
    model = GRILRegressor(recipe, estimator="kernel")
    groups = data.get("family", data["names"])
    return Study(X, y, groups, descriptors, model, alone, "R2")


STUDIES = dict.fromkeys(["esol", "freesolv", "bace"], molecules)
STUDIES |= dict.fromkeys(TARGETS, crystals)
VARIANTS = "descriptors", "one parameter", "counts", "model", "other estimator"


@CACHE.cache
def score(name: str, variant: str, fold: int) -> list[float]:
    """By target, and then the number of pairs that were kept."""
    X, y, groups, descriptors, model, alone, measure = STUDIES[name](name)
    train, test = list(FOLDS.split(y, y, groups))[fold]
    by_groups = {"groups": groups[train]}
    if variant == "descriptors":
        forest = ExtraTreesClassifier if measure == "AUC" else ExtraTreesRegressor
        X, model, by_groups = descriptors, forest(300, random_state=0), {}
    elif variant == "one parameter":
        model.set_params(recipe__pairs=alone, features="gril")
    elif variant == "counts":
        model.set_params(features="counts")
    elif variant == "other estimator":
        model.set_params(estimator=None if model.estimator else "kernel")
    # The forest would weigh several targets by their units.
    unit = y[train].std(axis=0) if y.ndim == 2 else 1
    model.fit(take(X, train), y[train] / unit, **by_groups)
    new, kept = take(X, test), len(getattr(model, "pairs_", ()))
    if measure == "AUC":
        return [roc_auc_score(y[test], model.predict_proba(new)[:, 1]), kept]
    metric = r2_score if measure == "R2" else root_mean_squared_error
    return [*metric(y[test], unit * model.predict(new), multioutput="raw_values"), kept]


def report(name: str) -> None:
    measure, targets = STUDIES[name](name).measure, TARGETS.get(name, [])
    print_header(f"{name}: {measure}", "features", *targets, "mean", "pairs")
    for variant in VARIANTS:
        jobs = (delayed(score)(name, variant, fold) for fold in range(5))
        found = Parallel(int(os.environ.get("JOBS", -1)))(jobs)
        *scores, kept = np.mean(found, axis=0)
        shown = [*scores[: len(targets)], np.mean(scores)]
        print_row(variant, *(f"{own:.3f}" for own in shown), f"{kept:.0f}")


if __name__ == "__main__":
    for name in sys.argv[1:] or STUDIES:
        report(name)
