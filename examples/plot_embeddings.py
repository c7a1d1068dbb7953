"""
Embeddings in many dimensions
=============================

A Rips complex needs only distances, so it takes any dimension and any metric. These
sets of 50-dimensional vectors lie along a closed or an open curve, among strays.
"""

import matplotlib.pyplot as plt
import numpy as np
from sklearn.pipeline import make_pipeline

from sklearn_gril import GRILVectorizer, RipsBifiltration
from sklearn_gril.plotting import plot_class_means

rng = np.random.default_rng(0)


def embeddings(turn):
    angles = rng.uniform(0, 2 * np.pi * turn, 120)
    curve = np.column_stack([np.cos(angles), np.sin(angles)])
    plane = np.linalg.qr(rng.normal(size=(50, 2)))[0].T
    near = curve @ plane + rng.normal(0, 0.03, (120, 50))
    return np.vstack([near, rng.normal(size=(20, 50))])


y = np.array(["closed", "open"] * 10)
X = [embeddings(1 if label == "closed" else 0.6) for label in y]

builder = RipsBifiltration(metric="cosine", max_radius=0.8)
built = builder.fit_transform(X)
print(f"{built[0].n_simplices:,} simplices stand for {140 + 9_730 + 447_580:,}")
gril = GRILVectorizer(n_centers=25, homology_dimensions=1)
plot_class_means(gril.fit_transform(built), y, make_pipeline(builder, gril))
plt.show()
