"""
What a model uses
=================

These generated sections all have gaps of the same sizes. In one class the cells that
line a gap are stained, and in the other a patch elsewhere. A forest learns that, and
its most important loop leads back to the stained lining.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.pipeline import make_pipeline

from sklearn_gril import CloudGRIL
from sklearn_gril.inspection import compare_groups, describe_features, saliency
from sklearn_gril.plotting import plot_class_means, plot_explanation, plot_saliency

rng = np.random.default_rng(0)


def section(label):
    angles = rng.uniform(0, 2 * np.pi) + np.arange(3) * 2 * np.pi / 3
    cells = rng.uniform(-500, 500, (600, 2))
    distances = cdist(cells, 270 * np.column_stack([np.cos(angles), np.sin(angles)]))
    is_kept = distances[:, :2].min(axis=1) > 120
    away = (
        distances[is_kept, 0] - 120 if label == "lining" else distances[is_kept, 2] / 2
    )
    stain = 200 * np.exp(-away / 70) + rng.gamma(4, 5, is_kept.sum())
    return pd.DataFrame(cells[is_kept], columns=["x", "y"]).assign(stain=stain)


y = np.array(["lining", "patch"] * 20)
X = [section(label) for label in y]
model = make_pipeline(CloudGRIL(marks=["stain"]), ExtraTreesClassifier(random_state=0))
importances = model.fit(X, y)[-1].feature_importances_

table = pd.DataFrame(describe_features(model)).assign(importance=importances)
loops = table[(table.dimension == 1) & (table.k == 1)].nlargest(3, "importance")
print(loops[["name", "x_name", "x", "x_reversed", "y_name", "y"]].round().to_string())

# %%
# The first of those in a new section, and the first loops of all centres at once.
new = section("lining")
_, axes = plt.subplots(1, 3, figsize=(12, 3.5), layout="constrained")
dots = axes[0].scatter(new.x, new.y, c=new.stain, s=20, cmap="magma_r", linewidths=0)
plt.colorbar(dots, label="stain", shrink=0.8)
axes[0].set(title="a section", xlabel="x", ylabel="y", aspect="equal")
plot_explanation(model, new, loops.name.iloc[0], ax=axes[1])
weights = importances * (table.dimension == 1) * (table.k == 1)
plot_saliency(new, saliency(model, new, weights), ax=axes[2])
axes[2].set_title("all first loops, by importance")

# %%
# Do the classes differ, and at which centres?
features = model[0].transform(X)
print("p =", compare_groups(features, y, random_state=0).pvalue)
plot_class_means(features, y, model, pair=loops.pair.iloc[0], difference=True)
plt.show()
