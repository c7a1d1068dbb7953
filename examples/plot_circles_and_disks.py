"""
Circles and disks
=================

The k-th landscape in H1 is large only where k loops persist. One circle has one, two
circles have two, and a circle beside a disk has one.
"""

import matplotlib.pyplot as plt
import numpy as np
from sklearn.pipeline import make_pipeline

from sklearn_gril import AlphaBifiltration, GRILVectorizer
from sklearn_gril.plotting import plot_landscapes

rng = np.random.default_rng(0)


def shape(center, filled=False):
    radii = np.sqrt(rng.random(300)) if filled else 1
    z = center + radii * np.exp(2j * np.pi * rng.random(300))
    return np.column_stack([z.real, z.imag]) + rng.normal(0, 0.02, (300, 2))


clouds = [
    shape(0),
    np.vstack([shape(0), shape(3)]),
    np.vstack([shape(0), shape(3, filled=True)]),
]
gril = GRILVectorizer(n_centers=50, k_max=2, homology_dimensions=1)
model = make_pipeline(AlphaBifiltration(), gril).fit(clouds)

_, axes = plt.subplots(3, 3, figsize=(8, 6.5), layout="constrained")
for row, cloud in zip(axes, clouds, strict=True):
    row[0].scatter(*cloud.T, s=3)
    row[0].set(aspect="equal", xlim=(-1.3, 4.3), xticks=[], yticks=[])
    plot_landscapes(cloud, model, ax=row[1:])
plt.show()
