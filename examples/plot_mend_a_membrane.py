"""
Mend a broken membrane
======================

A predicted membrane has three gaps and a false wall. Few pixels are wrong, but cells
are merged and split. Descent on ``GRILLoss`` alone closes each gap and cuts the wall,
and changes no more than that takes. In training, the same gradient goes on to the
weights of a network, and cross-entropy removes the rest of the wall.
"""

import matplotlib.pyplot as plt
import numpy as np
import torch
from scipy import ndimage
from scipy.spatial import KDTree

from sklearn_gril.torch import GRILLoss

# The walls around nine cells.
rng = np.random.default_rng(0)
middles = 11 + 21 * np.argwhere(np.ones((3, 3))) + rng.uniform(-4, 4, (9, 2))
distances = KDTree(middles).query(np.indices((64, 64)).transpose(1, 2, 0), k=2)[0]
membrane = distances[..., 1] - distances[..., 0] < 2.5
membrane[[0, -1]] = membrane[:, [0, -1]] = True

broken = membrane.copy()
for first, second in (0, 1), (4, 7), (5, 8):
    row, column = (middles[first] + middles[second]).astype(int) // 2
    broken[row - 2 : row + 3, column - 2 : column + 3] = False
broken[54, :20] = True

target = torch.tensor(membrane)[None, None]
logits = torch.tensor(4 * broken - 2 + rng.normal(0, 0.3, broken.shape))[None, None]
before = logits.sigmoid()[0, 0]
optimizer = torch.optim.SGD([logits.requires_grad_()], lr=20)
for _ in range(150):
    optimizer.zero_grad()
    GRILLoss(spatial_dims=2)(logits.sigmoid(), target).backward()
    optimizer.step()

pictures = {"target": membrane, "before": before, "after": logits.sigmoid()[0, 0]}
_, axes = plt.subplots(1, 3, figsize=(10, 3.6), layout="constrained")
for ax, (title, picture) in zip(axes, pictures.items(), strict=True):
    picture = torch.as_tensor(picture).detach().numpy()
    n_cells = ndimage.label(picture <= 0.5, np.ones((3, 3)))[1]
    ax.imshow(picture, cmap="gray_r", vmin=0, vmax=1)
    ax.set(title=f"{title}: {n_cells} cells", xticks=[], yticks=[])
plt.show()
