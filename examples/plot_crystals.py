"""
Crystals: a property, a window and a cage
=========================================

ASE comes with the crystals of 71 elements, and their bulk modulus by density functional
theory (Lejaeghere et al. 2014). Each is predicted by a model that has not seen its
element. The baseline is a forest on the atomic number and the volume of an atom.
"""

import matplotlib.pyplot as plt
import numpy as np
from ase.collections import dcdft
from ase.spacegroup import crystal
from sklearn.ensemble import RandomForestRegressor
from sklearn.metrics import PredictionErrorDisplay, r2_score
from sklearn.model_selection import KFold, cross_val_predict

from sklearn_gril import CrystalGRIL, GRILRegressor
from sklearn_gril.inspection import describe_features
from sklearn_gril.plotting import plot_explanation

crystals = list(dcdft)
modulus = np.log10([dcdft.data[name]["wien2k_B"] for name in dcdft.names])
plain = [[atoms.numbers[0], atoms.get_volume() / len(atoms)] for atoms in crystals]
choices = {
    "number and volume": (RandomForestRegressor(random_state=0), plain),
    "CrystalGRIL": (GRILRegressor(CrystalGRIL(), estimator="kernel"), crystals),
}

folds = KFold(5, shuffle=True, random_state=0)
_, axes = plt.subplots(1, 2, figsize=(8, 4), sharey=True, layout="constrained")
for ax, (name, (model, X)) in zip(axes, choices.items(), strict=True):
    predicted = cross_val_predict(model, X, modulus, cv=folds)
    PredictionErrorDisplay.from_predictions(
        modulus, predicted, kind="actual_vs_predicted", ax=ax
    )
    ax.set_title(f"{name}: $R^2$ = {r2_score(modulus, predicted):.2f}")

# %%
# In the zeolite sodalite, the loop that is the last to close is a window of six oxygen
# atoms, and the last void is the cage. Ranks 1 to 3 run through the whole crystal.
sites = {"Si": (0.25, 0, 0.5), "O": (0, 0.35, 0.35)}
sodalite = crystal([*sites], [*sites.values()], spacegroup=229, cell=[8.96] * 3)
recipe = CrystalGRIL(pairs=[("atomic_number", "radius")], repeats=2)
(row,) = recipe.fit_transform([sodalite])
about = describe_features(recipe)

options = {"subplot_kw": {"projection": "3d"}, "layout": "constrained"}
_, axes = plt.subplots(1, 2, figsize=(10, 4.5), **options)
for ax, dimension in zip(axes, (1, 2), strict=True):
    is_own = (about["dimension"] == dimension) & (about["k"] == 4) & (row > 0)
    plot_explanation(recipe, sodalite, np.flatnonzero(is_own)[-1], ax=ax)
plt.show()
