"""
Move points into two rings of given marks
=========================================

Scattered points have one of two marks, 0.1 or 0.5. We ask for two large loops: one
that is there as soon as the points of the first mark have entered, and another that
needs the second mark. ``AlphaGRILLayer`` passes the gradient on to the coordinates.

The wish is written as the features of a model cloud, which says nothing about where
the rings should lie.
"""

import matplotlib.pyplot as plt
import torch

from sklearn_gril.torch import AlphaGRILLayer

N = 40
marks = torch.tensor([0.1, 0.5]).repeat_interleave(N)
angles = torch.arange(N) * 2 * torch.pi / N
ring = 0.6 * torch.stack([angles.cos(), angles.sin()], dim=1)
sides = torch.tensor([[-0.8, 0], [0.8, 0]]).repeat_interleave(N, dim=0)

# A row of centres after each mark has entered, at radii up to that of a ring.
centers = torch.cartesian_prod(torch.tensor([0.45, 1]), torch.linspace(0.02, 0.6, 30))
layer = AlphaGRILLayer(centers=centers, k_max=3, pooling=(), homology_dimensions=1)
wish = layer(ring.repeat(2, 1) + sides, marks)

torch.manual_seed(0)
before = sides + 0.3 * torch.randn(2 * N, 2)
points = before.clone().requires_grad_()
optimizer = torch.optim.Adam([points], lr=0.01)
losses = []
for _ in range(400):
    optimizer.zero_grad()
    loss = (layer(points, marks) - wish).square().sum()
    loss.backward()
    optimizer.step()
    losses.append(loss.item())

_, axes = plt.subplots(1, 3, figsize=(11, 3), layout="constrained")
for ax, title, cloud in zip(axes, ["before", "after"], [before, points], strict=False):
    ax.scatter(*cloud.detach().T, c=marks, s=12, cmap="coolwarm")
    ax.set(aspect="equal", title=title)
axes[2].semilogy(losses)
axes[2].set(xlabel="step", ylabel="loss")
plt.show()
