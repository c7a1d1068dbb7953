"""
Islets of the pancreas
======================

One long table has the cells of 36 images, from 12 donors. We test whether the healthy
and the diabetic ones differ, and then give each cell of one image a row of its own. The
cells are made up: in diabetes the beta cells die, and nothing else changes. See
:doc:`/tissue`.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.cluster import KMeans

from sklearn_gril import CloudGRIL, RootScaler, group_clouds, neighborhoods
from sklearn_gril.inspection import compare_groups, describe_features
from sklearn_gril.plotting import plot_explanation

rng = np.random.default_rng(0)


def make_image(image):
    """An islet has beta cells in its core, and alpha cells around them."""
    donor, stage = image // 3, "diabetic" if image % 6 < 3 else "healthy"
    cells = pd.DataFrame(rng.uniform(-200, 200, (700, 2)), columns=["x", "y"])
    distance = np.hypot(cells.x, cells.y) + rng.normal(0, 10, len(cells))
    cells["cell_type"] = np.select(
        [distance < 80, distance < 120], ["beta", "alpha"], "acinar"
    )
    is_lost = (cells.cell_type == "beta") & (rng.random(len(cells)) < 0.9)
    kept = cells[~is_lost] if stage == "diabetic" else cells
    return kept.assign(stage=stage, donor=donor, image=image)


cells = pd.concat(map(make_image, range(36)), ignore_index=True)
images = group_clouds(cells, ["stage", "donor", "image"])
stages, donors = (images.index.get_level_values(name) for name in ("stage", "donor"))

# %%
# How do the alpha cells lie around the beta cells? Images of one donor are alike, so
# the test exchanges the stages of whole donors.
recipe = CloudGRIL(types="cell_type", pairs=[("alpha.to.beta", "radius")])
features = recipe.fit_transform(images)
result = compare_groups(features, stages, groups=donors, random_state=0)
print(f"The stages differ with p = {result.pvalue:.3f}")

# %%
# But the beta cells die in this disease. Shuffling the types within each image keeps
# their numbers and destroys their arrangement. The stages still differ, so the test
# above is no evidence that the cells are arranged differently.
types = cells.groupby("image").cell_type.transform(rng.permutation)
shuffled = group_clouds(cells.assign(cell_type=types), ["stage", "donor", "image"])
control = clone(recipe).fit_transform(shuffled)
result = compare_groups(control, stages, groups=donors, random_state=0)
print(f"With shuffled types, p = {result.pvalue:.3f}")

# %%
# The most persistent ring of alpha cells in any image.
table = pd.DataFrame(describe_features(recipe))
loops = features * ((table.dimension == 1) & (table.k == 1)).to_numpy()
image = images.iloc[loops.max(axis=1).argmax()]
plot_explanation(recipe, image, loops.max(axis=0).argmax())

# %%
# Each cell of that image gets the features of the cells within 40 of it. Clusters of
# those rows are kinds of neighbourhood.
local = CloudGRIL(
    types="cell_type", pairs=[("density", "radius"), ("alpha.density", "radius")]
)
rows = RootScaler().fit_transform(local.fit_transform(neighborhoods(image, 40)))
niches = KMeans(3, n_init=1, random_state=0).fit_predict(rows)

_, ax = plt.subplots(layout="constrained")
for niche, own in image.groupby(niches):
    ax.scatter(own.x, own.y, s=12, linewidths=0, label=niche)
ax.set(xlabel="x", ylabel="y", aspect="equal")
ax.legend(title="neighbourhood", loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
plt.show()
