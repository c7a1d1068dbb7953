"""
Mend a broken membrane
======================

A predicted membrane has three gaps, a false wall and a stray speck. Few pixels are
wrong, but cells are merged and split. Descent on ``GRILLoss`` alone finds those pixels
and mends them. In training, the same gradient goes on to the weights of a network.
"""

import matplotlib.pyplot as plt
import numpy as np
import torch
from scipy import ndimage
from scipy.spatial import KDTree

from sklearn_gril.torch import GRILLoss

# The walls between nine cells.
rng = np.random.default_rng(0)
middles = 11 + 21 * np.argwhere(np.ones((3, 3))) + rng.uniform(-4, 4, (9, 2))
distances = KDTree(middles).query(np.indices((64, 64)).transpose(1, 2, 0), k=2)[0]
membrane = distances[..., 1] - distances[..., 0] < 2.5

broken = membrane.copy()
for first, second in (0, 1), (4, 7), (5, 8):
    row, column = (middles[first] + middles[second]).astype(int) // 2
    broken[row - 2 : row + 3, column - 2 : column + 3] = False
broken[54, :20] = broken[8:10, 55:57] = True

target = torch.tensor(membrane)[None, None]
logits = torch.tensor(4 * broken - 2 + rng.normal(0, 0.3, broken.shape))[None, None]
before = logits.sigmoid()[0, 0]
optimizer = torch.optim.Adam([logits.requires_grad_()], lr=0.3)
for _ in range(150):
    optimizer.zero_grad()
    GRILLoss()(logits.sigmoid(), target).backward()
    optimizer.step()

pictures = {"target": membrane, "before": before, "after": logits.sigmoid()[0, 0]}
_, axes = plt.subplots(1, 3, figsize=(10, 3.6), layout="constrained")
for ax, (title, picture) in zip(axes, pictures.items(), strict=True):
    picture = torch.as_tensor(picture).detach().numpy()
    n_pieces = ndimage.label(picture > 0.5)[1]
    n_cells = ndimage.label(picture <= 0.5, np.ones((3, 3)))[1]
    ax.imshow(picture, cmap="gray_r", vmin=0, vmax=1)
    ax.set(title=f"{title}: cells {n_cells}, pieces {n_pieces}", xticks=[], yticks=[])
plt.show()
