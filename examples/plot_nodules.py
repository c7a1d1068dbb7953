"""
Nodules in CT
=============

Each nodule comes as a scanner and a radiologist would give it: voxels, a mask, and the
size of a voxel, which differs from scan to scan. :class:`~sklearn_gril.Raster` holds
the three together. These nodules are made up, and half of them have a small cavity.
See :doc:`/scans`; :doc:`/accuracy` has scores on real ones.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.ndimage import gaussian_filter
from sklearn.metrics import roc_auc_score

from sklearn_gril import GRILClassifier, ImageGRIL, Raster
from sklearn_gril.inspection import saliency
from sklearn_gril.plotting import plot_saliency

rng = np.random.default_rng(0)


def make_nodule(has_cavity):
    spacing = rng.choice([1.0, 1.5, 2.0]), 1.0, 1.0
    places = np.stack(np.mgrid[-14 : 14 : spacing[0], -14:14, -14:14], axis=-1)
    rough = gaussian_filter(rng.normal(size=places.shape[:3]), 2)
    mask = np.linalg.norm(places, axis=-1) + 25 * rough < rng.uniform(8, 12)
    cavity = np.linalg.norm(places - rng.uniform(-2, 2, 3), axis=-1) < 3
    density = gaussian_filter(mask - 0.6 * has_cavity * cavity, 0.7)
    values = 900 * density - 850 + rng.normal(0, 40, mask.shape)
    return Raster(values, mask=mask, spacing=spacing)


labels = np.tile([0, 1], 40)
nodules = list(map(make_nodule, labels))

# %%
# The mean value inside the mask is the baseline. A cavity lowers it a little.
recipe = ImageGRIL(pairs=[("-intensity", "-depth"), ("intensity", "-depth")])
model = GRILClassifier(recipe).fit(nodules[:50], labels[:50])
scores = {
    "GRIL": model.decision_function(nodules[50:]),
    "the mean": [-own.values[own.mask].mean() for own in nodules[50:]],
}
for name, own in scores.items():
    print(f"AUC of {name}: {roc_auc_score(labels[50:], own):.2f}")

# %%
# The evidence for a cavity in one nodule. Its mask is outlined, and positions are in
# millimetres.
plot_saliency(nodules[-1], saliency(model, nodules[-1], label=1))
plt.show()
