"""
A periodic signal is a loop
===========================

The sliding windows of a wave lie on a loop. Glitches throw some of them into its
middle, but those are sparse, so at a high density the loop stays open.
"""

import matplotlib.pyplot as plt
import numpy as np
from sklearn.pipeline import make_pipeline

from sklearn_gril import AlphaBifiltration, DelayEmbedding, GRILVectorizer
from sklearn_gril.plotting import plot_worm

rng = np.random.default_rng(0)
wave = np.sin(np.arange(400) / 4) + rng.normal(0, 0.05, 400)
wave[rng.integers(400, size=15)] *= rng.random(15)

model = make_pipeline(
    DelayEmbedding(dimension=2, delay=6),
    AlphaBifiltration(max_radius=1.0),
    GRILVectorizer(),
).fit([wave])
(cloud,) = model[0].transform([wave])

_, axes = plt.subplots(1, 3, figsize=(11, 3.2), layout="constrained")
axes[0].plot(wave[:150])
axes[1].scatter(*cloud.T, s=6)
axes[1].set_aspect("equal")
plot_worm(wave, [0.45, 0.55], dimension=1, model=model, ax=axes[2])
plt.show()
