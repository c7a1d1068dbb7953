"""
What GRIL measures
==================

A noisy circle among stray points is filtered by density along x and by radius along
y. Its loop lives in a region of that plane. GRIL at a centre is the width of the
widest worm there along which the loop persists.
"""

import matplotlib.pyplot as plt
import numpy as np
from sklearn.pipeline import make_pipeline

from sklearn_gril import AlphaBifiltration, GRILVectorizer
from sklearn_gril.plotting import (
    plot_bifiltration,
    plot_explanation,
    plot_landscapes,
    plot_worm,
)

rng = np.random.default_rng(0)
angles = rng.uniform(0, 2 * np.pi, 250)
circle = np.column_stack([np.cos(angles), np.sin(angles)]) + rng.normal(
    0, 0.04, (250, 2)
)
cloud = np.vstack([circle, rng.uniform(-1.2, 1.2, (20, 2))])
gril = GRILVectorizer(n_centers=50, k_max=1, homology_dimensions=1)
model = make_pipeline(AlphaBifiltration(max_radius=1.0), gril)
widths = model.fit_transform([cloud])[0]
best = model.get_feature_names_out()[widths.argmax()]

_, axes = plt.subplots(1, 3, figsize=(11.5, 3.2), layout="constrained")
plot_explanation(model, cloud, best, ax=axes[0])
plot_worm(cloud, best, model=model, ax=axes[1])
plot_landscapes(cloud, model, ax=axes[2])
for ax, title in zip(axes, ["a loop", "its widest worm", "GRIL"], strict=True):
    ax.set_title(title)
axes[2].plot(*gril.centers_[widths.argmax()], "o", color="orangered")

# %%
# The bifiltration itself is a grade for each simplex.
plot_bifiltration(cloud, model=model)
plt.show()
