"""The time of molecules, crystals and periodic boxes, and how steady the rows are.

Name tables to run only those.
"""

import sys
from typing import Any

import numpy as np
from chemistry import read_crystals, read_molecules
from common import hardware, one_core, print_header, print_row, race
from rdkit import Chem
from rdkit.Chem.Descriptors import CalcMolDescriptors
from scipy.spatial.distance import cdist
from scipy.stats import ortho_group

from sklearn_gril import (
    AlphaBifiltration,
    CellCounts,
    CloudGRIL,
    CrystalGRIL,
    GRILRegressor,
    MoleculeGRIL,
    PeriodicCloud,
    make_gril_pipeline,
)


def molecules() -> None:
    """Both start from a `Mol`, and the model has not seen these molecules."""
    titles = "RDKit's descriptors", "pairs", "predict", "ratio", "with all pairs"
    print_header("Molecules a second", "data", *titles, "ratio")
    for name in "freesolv", "esol", "bace":
        table = read_molecules(name).sample(600, random_state=0)
        # A `Mol` remembers some of its descriptors, so each turn gets new ones.
        known = table[:450]
        new = [list(map(Chem.MolFromSmiles, table.smiles[450:])) for _ in range(9)]
        pruned, whole = (
            GRILRegressor(MoleculeGRIL(), max_pairs=own).fit(known.smiles, known.target)
            for own in ("auto", None)
        )
        peer, *ours = race(
            lambda new=new: list(map(CalcMolDescriptors, new.pop())),
            *(
                lambda own=own, new=new: own.predict(new.pop())
                for own in (pruned, whole)
            ),
            rounds=3,
        )
        cells = [text for t in ours for text in (f"{150 / t:.0f}", f"{peer / t:.1f}")]
        print_row(name, f"{150 / peer:.0f}", len(pruned.pairs_), *cells)


def frameworks() -> None:
    X = [own for own in read_crystals("crafted_mofs")[0] if 140 <= len(own) <= 160]
    print_header(f"{len(X)} frameworks of 140 to 160 atoms", "pairs", "ms each")
    for marks in (), ["initial_charges"]:
        recipe = CrystalGRIL(marks=marks).fit(X)
        (seconds,) = race(lambda own=recipe: own.transform(X), rounds=3)
        print_row(len(recipe.pairs_), f"{1000 * seconds / len(X):.0f}")


def boxes() -> None:
    print_header("100,000 points, s", "d", "step", "no period", "periodic", "ratio")
    steps = {
        "the builder": AlphaBifiltration(),
        "and the vectorizer": make_gril_pipeline(AlphaBifiltration())[:2],
        "CloudGRIL, one pair": CloudGRIL(pairs=[("density", "radius")]),
    }
    for d in 2, 3:
        points = np.random.default_rng(0).random((100_000, d))
        for name, step in steps.items():
            plain, periodic = race(
                *(
                    lambda step=step, own=own: step.fit_transform([own])
                    for own in (points, PeriodicCloud(points, [1] * d))
                ),
                rounds=2,
            )
            print_row(
                d, name, *(f"{t:.2f}" for t in (plain, periodic, periodic / plain))
            )


def rewritten(atoms: Any, digits: int, rng: Any) -> Any:
    other = atoms.repeat((1, 2, 1))
    fractions = other.get_scaled_positions() + rng.random(3)
    other.cell = (other.cell @ ortho_group.rvs(3, random_state=rng)).round(digits)
    other.set_scaled_positions(fractions.round(digits))
    return other[rng.permutation(len(other))]


def steadiness() -> None:
    """Each crystal is doubled, turned, moved and reordered, and then rounded too."""
    title = "The move of a row, over its distance to the nearest other"
    print_header(title, "data", "features", "digits", "median", "greatest", "over 0.1")
    for name in "crafted_mofs", "zeolites":
        X, rng = read_crystals(name)[0], np.random.default_rng(0)
        recipe = CrystalGRIL(marks=["initial_charges"] * (name != "zeolites"))
        for step in recipe, CellCounts(recipe, by_dimension=True):
            rows, drawn = step.fit_transform(X), rng.permutation(len(X))[:100]
            apart = cdist(rows[drawn], rows)
            # A set may list one crystal twice.
            nearest = apart.min(axis=1, where=apart > 0, initial=np.inf)
            for digits in 16, 5:
                others = step.transform([rewritten(X[i], digits, rng) for i in drawn])
                moves = np.linalg.norm(others - rows[drawn], axis=1) / nearest
                shown = (f"{own:.3f}" for own in (np.median(moves), moves.max()))
                print_row(name, type(step).__name__, digits, *shown, sum(moves > 0.1))


if __name__ == "__main__":
    print(hardware())
    tables = {own.__name__: own for own in (molecules, frameworks, boxes, steadiness)}
    for title in sys.argv[1:] or tables:
        with one_core():
            tables[title]()
