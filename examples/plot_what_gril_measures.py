"""
What GRIL measures
==================

A noisy circle among stray points is filtered by density along x and by radius along
y. Its loop lives in a region of that plane. GRIL at a centre is the width of the
widest worm there along which the loop persists.
"""

import matplotlib.pyplot as plt
import numpy as np

from sklearn_gril import AlphaBifiltration, GRILVectorizer
from sklearn_gril.plotting import plot_bifiltration, plot_landscapes, plot_worm

rng = np.random.default_rng(0)
angles = rng.uniform(0, 2 * np.pi, 250)
circle = np.column_stack([np.cos(angles), np.sin(angles)]) + rng.normal(
    0, 0.04, (250, 2)
)
cloud = np.vstack([circle, rng.uniform(-1.2, 1.2, (20, 2))])
(bifiltration,) = AlphaBifiltration(max_radius=1.0).fit_transform([cloud])
gril = GRILVectorizer(n_centers=50, k_max=1, homology_dimensions=1)
best = gril.fit_transform([bifiltration]).argmax()

_, axes = plt.subplots(1, 3, figsize=(11, 3.1), layout="constrained")
axes[0].scatter(*cloud.T, s=6)
axes[0].set(title="a point cloud", aspect="equal", xticks=[], yticks=[])
plot_worm(bifiltration, gril.centers_[best], dimension=1, ax=axes[1])
plot_landscapes(bifiltration, gril, ax=axes[2])
for ax, title in zip(axes[1:], ["one centre's widest worm", "GRIL"], strict=True):
    ax.set(title=title, xlabel="neighbour distance", ylabel="radius", ylim=(0.01, 1))

# %%
# The bifiltration itself is a grade for each simplex.
plot_bifiltration(bifiltration)
plt.show()
