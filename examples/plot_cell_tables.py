"""
A table of typed cells
======================

Pathology tools export one long table, with a row for each cell. In half of these
generated images the T cells are shut out of the tumour. Filtered by their distance
to it, the nearest then close a ring, which the others do not fill.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from sklearn.pipeline import make_pipeline

from sklearn_gril import DelaunayBifiltration, DistanceTo, GRILVectorizer, group_clouds
from sklearn_gril.plotting import plot_class_means

rng = np.random.default_rng(0)


def section(name, state):
    cells = pd.DataFrame(rng.uniform(-500, 500, (900, 2)), columns=["u", "v"])
    is_inside = np.hypot(cells.u, cells.v) < 250
    is_immune = (rng.random(900) < 0.35) & ~(is_inside & (state == "excluded"))
    kinds = np.select([is_immune, is_inside], ["T cell", "tumour"], "stroma")
    return cells.assign(kind=kinds, image=name)


states = pd.Series(["excluded", "infiltrated"] * 8).rename("slide {}".format)
table = pd.concat([section(name, state) for name, state in states.items()])

clouds = group_clouds(table, "image")
_, axes = plt.subplots(1, 2, figsize=(7, 3.3), layout="constrained")
for ax, (name, cloud) in zip(axes, clouds.iloc[:2].items(), strict=True):
    for kind, cells in cloud.groupby("kind"):
        ax.scatter(cells.u, cells.v, s=6, label=kind)
    ax.set(title=states[name], aspect="equal")
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))

# %%
builder = DelaunayBifiltration(
    DistanceTo("kind", "tumour"), subset=("kind", "T cell"), max_radius=300
)
gril = GRILVectorizer(n_centers=25, homology_dimensions=1)
model = make_pipeline(builder, gril)
plot_class_means(
    model.fit_transform(clouds), states[clouds.index], model, difference=True
)
plt.show()
