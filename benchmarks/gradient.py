"""What the backward pass adds to the forward pass of the PyTorch layers."""

from collections.abc import Callable

import numpy as np
import torch
from common import hardware, one_core, print_header, print_row, race
from scipy.ndimage import gaussian_filter
from torch import Tensor

from sklearn_gril import AlphaBifiltration
from sklearn_gril.datasets import fetch_tu_dataset
from sklearn_gril.torch import (
    AlphaGRILLayer,
    CubicalGRILLayer,
    GraphGRILLayer,
    GRILLayer,
)


def compare(name: str, forward: Callable[[Tensor], Tensor], values: Tensor) -> None:
    leaf = values.clone().requires_grad_()
    alone, both = race(
        torch.no_grad()(lambda: forward(values).sum()),
        lambda: forward(leaf).sum().backward(),
        rounds=15,
    )
    print_row(name, f"{1000 * alone:.1f}", f"{1000 * both:.1f}", f"{both / alone:.2f}")


def graphs(name: str, n_centers: int) -> None:
    chosen = fetch_tu_dataset(name).data[:128]
    sizes = [graph.n_nodes for graph in chosen]
    offsets = np.cumsum([0, *sizes[:-1]])
    edges = np.vstack([g.edges + i for g, i in zip(chosen, offsets, strict=True)])
    structure = torch.tensor(edges.T), torch.tensor(np.repeat(range(128), sizes))
    layer = GraphGRILLayer(n_centers=n_centers, learn_centers=True)
    compare(
        f"128 graphs of {name}, {n_centers} x {n_centers} centres",
        lambda values: layer(values, *structure),
        torch.rand(sum(sizes), 2),
    )


def images() -> None:
    noise = np.random.default_rng(0).random((1, 2, 256, 256))
    blurred = gaussian_filter(noise, (0, 0, 2, 2))
    blurred = (blurred - blurred.min()) / np.ptp(blurred)
    for name, batch in ("noise", noise), ("blurred noise", blurred):
        compare(f"256 x 256, {name}", CubicalGRILLayer(), torch.tensor(batch))


def threads() -> None:
    values = torch.rand(16, 2, 256, 256, requires_grad=True)
    one, two = race(
        lambda: CubicalGRILLayer()(values).sum().backward(),
        lambda: CubicalGRILLayer(n_jobs=2)(values).sum().backward(),
    )
    print(f"With n_jobs=2, a batch of 16 such images is {one / two:.2f} times faster.")


if __name__ == "__main__":
    torch.manual_seed(0)
    torch.set_num_threads(1)
    print_header(
        f"Gradients by values and centres, on one core of: {hardware()}",
        *("input", "forward alone, ms", "forward and backward, ms", "ratio"),
    )
    (cloud,) = AlphaBifiltration().fit_transform(
        np.random.default_rng(0).random((1, 1000, 2))
    )
    simplices, layer = cloud.simplices, GRILLayer(learn_centers=True)
    with one_core():
        graphs("MUTAG", 10)
        graphs("MUTAG", 50)
        graphs("PROTEINS", 10)
        compare(
            "1,000 planar points, 10 x 10 centres",
            lambda values: layer(simplices, values),
            torch.tensor(cloud.values),
        )
        marks, alpha = torch.rand(1000), AlphaGRILLayer()
        compare(
            "1,000 planar points, by their coordinates",
            lambda points: alpha(points, marks),
            10 * torch.rand(1000, 2),
        )
        images()
    threads()
