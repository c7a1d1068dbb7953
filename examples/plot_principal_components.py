"""
Principal components of the landscapes
======================================

As in the paper's last appendix: a sample of each class, and the first two principal
axes of H0 and of H1 drawn as maps. Give a TU data set's name as an argument to see it
in place of the generated graphs.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline

from sklearn_gril import GraphBifiltration, GRILVectorizer
from sklearn_gril.datasets import fetch_tu_dataset, make_hourglass
from sklearn_gril.descriptors import NodeAttribute
from sklearn_gril.plotting import plot_feature_map, plot_landscapes

if len(sys.argv) > 1:
    graphs, y = fetch_tu_dataset(sys.argv[1], return_X_y=True)
    builder = GraphBifiltration()
else:
    graphs, y = make_hourglass(200, random_state=0)
    builder = GraphBifiltration(NodeAttribute("order"), "forman", scale="sample")
bifiltrations = builder.fit_transform(graphs)

model = make_pipeline(builder, GRILVectorizer(n_centers=50, k_max=3).fit(bifiltrations))
for label, first in zip(*np.unique(y, return_index=True), strict=True):
    axes = plot_landscapes(graphs[first], model)
    axes[0, 0].figure.suptitle(f"A graph of class {label}")

# %%
# Each row is a principal axis, for k = 1 to 3; beside them, the graphs along the two.
for dimension in 0, 1:
    gril = GRILVectorizer(n_centers=50, k_max=3, homology_dimensions=dimension)
    pca = PCA(2, random_state=0)
    scores = pca.fit_transform(gril.fit_transform(bifiltrations))
    model = make_pipeline(builder, gril)
    left, right = plt.figure(figsize=(11, 4.4), layout="constrained").subfigures(
        1, 2, width_ratios=[2, 1]
    )
    for i, row in enumerate(left.subplots(2, 3, sharex=True, sharey=True)):
        plot_feature_map(pca.components_[i], model, label=f"axis {i + 1}", ax=row)
    ax = right.subplots()
    ax.legend(
        *ax.scatter(*scores.T, c=y, s=12, cmap="Dark2").legend_elements(), title="class"
    )
    ax.set(xlabel="axis 1", ylabel="axis 2")
plt.show()
