"""
Time series of unequal lengths
==============================

Two classes have the same values and the same dips, early in one and late in the other.
One-parameter persistence cannot tell a series from its mirror image. Time as a second
parameter can.
"""

import matplotlib.pyplot as plt
import numpy as np
from sklearn.pipeline import make_pipeline

from sklearn_gril import GRILVectorizer, TimeSeriesBifiltration
from sklearn_gril.plotting import plot_class_means

rng = np.random.default_rng(0)


def recording(is_late):
    time = np.linspace(0, 1, rng.integers(150, 300))
    dips = np.exp(-(((time[:, None] - rng.normal([0.1, 0.25, 0.4], 0.02)) / 0.03) ** 2))
    series = rng.normal(0, 0.05, len(time)) - dips.sum(axis=1)
    return series[::-1] if is_late else series


y = np.array(["early", "late"] * 20)
X = [recording(label == "late") for label in y]

_, ax = plt.subplots(figsize=(6, 2), layout="constrained")
for series, label in zip(X[:2], y[:2], strict=True):
    ax.plot(series, label=label)
ax.legend()

# %%
# Where there is a second component.
model = make_pipeline(
    TimeSeriesBifiltration("value", "time", scale="minmax"),
    GRILVectorizer(n_centers=25, homology_dimensions=0),
)
plot_class_means(model.fit_transform(X), y, model, k=2, difference=True)
plt.show()
