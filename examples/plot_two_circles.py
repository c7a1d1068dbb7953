"""
Move points onto two circles
============================

The paper's experiment. Noisy points are filtered by density and by edge length, and
Adam moves them to maximise the squared norms of the first two landscapes in H1. The
paper's ``1 - exp(d)`` lacks a minus sign, which is restored here.

A wider hole always scores more, so the circles grow as well as clear. The distance
from two circles is therefore measured relative to their radii.
"""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import torch
from scipy.optimize import least_squares
from scipy.spatial import Delaunay

from sklearn_gril.torch import GRILLayer, lower_star

rng = np.random.default_rng(0)
CENTERS = np.array([[-0.7, 0], [0.7, 0]])
radii = np.concatenate([rng.normal(0.5, 0.02, 160), 0.5 * np.sqrt(rng.random(40))])
angles = rng.uniform(0, 2 * np.pi, 200)
before = CENTERS[np.arange(200) % 2] + (radii * [np.cos(angles), np.sin(angles)]).T


def bifiltration(points):
    triangles = np.sort(Delaunay(points.detach()).simplices).tolist()
    simplices = sorted(
        {f for t in triangles for n in (1, 2, 3) for f in combinations(t, n)}
    )
    distances = torch.cdist(points, points, compute_mode="donot_use_mm_for_euclid_dist")
    spacing = distances.topk(6, largest=False).values[:, 1:].mean(dim=1)
    x = lower_star(simplices, spacing[:, None].expand(-1, 2))[:, 0]
    corners = torch.tensor(
        [(*simplex, *simplex, *simplex)[:3] for simplex in simplices]
    )
    longest_edge = distances[corners, corners.roll(1, dims=1)].amax(dim=1)
    return simplices, 1 - torch.exp(-torch.stack([x, longest_edge], dim=1))


def distance_from_two_circles(points):
    """The root mean square distance to the best pair, in units of their radii."""

    def residuals(p):
        ratios = np.linalg.norm(points[:, None] - p[:4].reshape(2, 2), axis=2) / p[4:]
        return np.abs(ratios - 1).min(axis=1)

    fit = least_squares(residuals, [*CENTERS.ravel(), 0.5, 0.5])
    return np.sqrt(np.mean(fit.fun**2))


layer = GRILLayer(n_centers=20, k_max=2, homology_dimensions=1)
points = torch.tensor(before, requires_grad=True)
optimizer = torch.optim.Adam([points], lr=0.01)
losses = []
for _ in range(200):
    optimizer.zero_grad()
    loss = -layer(*bifiltration(points)).square().sum()
    loss.backward()
    optimizer.step()
    losses.append(loss.item())
after = points.detach().numpy()

_, axes = plt.subplots(1, 3, figsize=(11, 3), layout="constrained")
for ax, title, cloud in zip(axes, ["before", "after"], [before, after], strict=False):
    ax.scatter(*cloud.T, s=8)
    ax.set(
        aspect="equal", title=f"{title}: off by {distance_from_two_circles(cloud):.3f}"
    )
axes[2].plot(losses)
axes[2].set(xlabel="epoch", ylabel="loss")
print(f"loss: {losses[0]:.3f} to {losses[-1]:.3f}")
plt.show()
