"""
Lung nodules in CT
==================

Each nodule comes as a scanner and a radiologist give it: voxels, a mask, and the size
of a voxel, which differs from scan to scan. :class:`~sklearn_gril.Raster` holds the
three together. See :doc:`/scans`.

The data are crops from LIDC-IDRI (Armato et al. 2011, CC BY 3.0), whose radiologists
drew the masks and rated the nodules. They do not come with the package:
:doc:`/accuracy` describes the file, and has the scores on all 500 nodules. The file is
read from the folder above ``$SKLEARN_GRIL_DATA``, or else from the working one.
"""

import os
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GroupKFold, cross_val_predict
from sklearn.pipeline import make_pipeline

from sklearn_gril import ImageGRIL, Raster
from sklearn_gril.inspection import describe_features, saliency
from sklearn_gril.plotting import plot_explanation, plot_saliency

folder = Path(os.environ.get("SKLEARN_GRIL_DATA", ".")).parent
data = dict(np.load(folder / "nodules.npz"))
stops = data["shapes"].prod(axis=1).cumsum()
voxels, masks = (np.split(data[name], stops) for name in ("voxels", "masks"))

some = range(200)  # and few pairs, to be quick
nodules = [
    Raster(
        voxels[i].reshape(data["shapes"][i]),
        mask=masks[i].reshape(data["shapes"][i]),
        spacing=data["spacing"][i],
    )
    for i in some
]
labels, patients = data["labels"][some], data["patient"][some]

# %%
# A patient's nodules stay within one fold. The diameter alone is a strong baseline.
pairs = [("-intensity", "-depth"), ("intensity", "-depth")]
forest = ExtraTreesClassifier(200, min_samples_leaf=2, random_state=0)
model = make_pipeline(ImageGRIL(pairs=pairs, homology_dimensions=(0, 1, 2)), forest)
risks = cross_val_predict(
    model, nodules, labels, groups=patients, cv=GroupKFold(3), method="predict_proba"
)
print(f"AUC of GRIL:     {roc_auc_score(labels, risks[:, 1]):.3f}")
print(f"AUC of diameter: {roc_auc_score(labels, data['diameter'][some]):.3f}")

# %%
# The loop that the forest uses most, in the nodule where it is strongest; and where in
# that nodule all its loops lie. The mask is outlined, and positions are in millimetres.
model.fit(nodules, labels)
table = pd.DataFrame(describe_features(model))
of_loops = (table.dimension == 1) * forest.feature_importances_
best = of_loops[table.k == 1].idxmax()
nodule = nodules[model[0].select([best]).transform(nodules).argmax()]
plot_explanation(model, nodule, best)
plot_saliency(nodule, saliency(model, nodule, of_loops))
plt.show()
