"""
Molecules in a DataFrame, beside other features
===============================================

A column of RDKit molecules goes through a ``ColumnTransformer`` like any other. They
are put together from fragments, and the target is RDKit's own estimate of logP, so
this shows the plumbing and is no chemical result.
"""

from itertools import product

import matplotlib.pyplot as plt
import pandas as pd
from rdkit import Chem
from rdkit.Chem import Descriptors
from sklearn.compose import make_column_transformer
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.metrics import PredictionErrorDisplay, r2_score
from sklearn.model_selection import KFold, cross_val_predict
from sklearn.pipeline import make_pipeline

from sklearn_gril import GraphGRIL

heads = ["C", "O", "N", "Cl", "CCCC", "OC(=O)"]
cores = ["CC", "C1CCC(CC1)", "c1ccc(cc1)", "c1cnc(cn1)", "c1ccc2cc(ccc2c1)"]
tails = ["C", "O", "C#N", "C(=O)N", "c3ccccc3"]
smiles = ["".join(parts) for parts in product(heads, cores, tails)]
molecules = pd.Series([Chem.MolFromSmiles(text) for text in smiles], index=smiles)
table = pd.DataFrame(
    {"molecule": molecules, "weight": molecules.map(Descriptors.MolWt)}
)
logp = molecules.map(Descriptors.MolLogP)

weight = ("passthrough", ["weight"])
gril = GraphGRIL(
    ["degree"], node_attributes=["element"], edge_attributes=["bond_order"]
)
trees = ExtraTreesRegressor(max_features=0.3, random_state=0)
folds = KFold(5, shuffle=True, random_state=0)

_, axes = plt.subplots(1, 2, figsize=(8, 4), sharey=True, layout="constrained")
choices = {"weight alone": [weight], "weight and GRIL": [weight, (gril, "molecule")]}
for ax, (name, columns) in zip(axes, choices.items(), strict=True):
    model = make_pipeline(make_column_transformer(*columns), trees)
    predicted = cross_val_predict(model, table, logp, cv=folds)
    PredictionErrorDisplay.from_predictions(
        logp, predicted, kind="actual_vs_predicted", ax=ax
    )
    ax.set_title(f"{name}: $R^2$ = {r2_score(logp, predicted):.2f}")
plt.show()
