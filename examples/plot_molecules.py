"""
The potency of molecules, and the atoms behind it
=================================================

RDKit comes with about a thousand compounds from ChEMBL and their measured potency. They
are close relatives, so the scores are higher than they would be on new chemistry. The
baseline is a forest on Morgan fingerprints.
"""

import matplotlib.pyplot as plt
import pandas as pd
from rdkit import Chem, RDConfig
from rdkit.Chem.rdFingerprintGenerator import GetMorganGenerator
from sklearn.ensemble import RandomForestRegressor
from sklearn.metrics import PredictionErrorDisplay, r2_score
from sklearn.model_selection import train_test_split

from sklearn_gril import GRILRegressor, MoleculeGRIL
from sklearn_gril.inspection import saliency
from sklearn_gril.plotting import plot_saliency

stem = f"{RDConfig.RDContribDir}/FreeWilson/data/CHEMBL2321810"
table = pd.read_csv(f"{stem}.smi", sep=" ", names=["smiles", "Name"])
table = table.merge(pd.read_csv(f"{stem}_act.csv"))
known, new = train_test_split(table, train_size=400, test_size=200, random_state=0)


def fingerprints(column):
    generator = GetMorganGenerator(radius=2)
    return [generator.GetFingerprintAsNumPy(Chem.MolFromSmiles(s)) for s in column]


model = GRILRegressor(MoleculeGRIL()).fit(known["smiles"], known["Act"])
forest = RandomForestRegressor(max_features=0.3, random_state=0)
forest.fit(fingerprints(known["smiles"]), known["Act"])
predictions = {
    "fingerprints": forest.predict(fingerprints(new["smiles"])),
    "MoleculeGRIL": model.predict(new["smiles"]),
}

_, axes = plt.subplots(1, 2, figsize=(8, 4), sharey=True, layout="constrained")
for ax, (name, predicted) in zip(axes, predictions.items(), strict=True):
    PredictionErrorDisplay.from_predictions(
        new["Act"], predicted, kind="actual_vs_predicted", ax=ax
    )
    ax.set_title(f"{name}: $R^2$ = {r2_score(new['Act'], predicted):.2f}")

# %%
# This is the compound with the highest prediction. Red atoms raise it.
best = new["smiles"].iloc[predictions["MoleculeGRIL"].argmax()]
plot_saliency(best, saliency(model, best))
plt.show()
