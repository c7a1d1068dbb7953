"""A small U-Net for membranes and vessels, and the scores of its masks."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import ndimage
from skimage.metrics import variation_of_information
from torch import Tensor, nn
from torch.nn import functional

PATCH, BATCH = 64, 8
FIRST_STEPS, LAST_STEPS = 1500, 500

Loss = Callable[[Tensor, Tensor], Tensor]


def convolutions(n_in: int, n_out: int) -> nn.Sequential:
    layers = []
    for n in n_in, n_out:
        layers += nn.Conv2d(n, n_out, 3, padding=1), nn.BatchNorm2d(n_out), nn.ReLU()
    return nn.Sequential(*layers)


class UNet(nn.Module):
    def __init__(self, widths: tuple[int, ...] = (8, 16, 32, 64)) -> None:
        super().__init__()
        self.down = nn.ModuleList(map(convolutions, (1, *widths), widths))
        self.up = nn.ModuleList(convolutions(3 * n, n) for n in widths[-2::-1])
        self.last = nn.Conv2d(widths[0], 1, 1)
        self.to(memory_format=torch.channels_last)

    def forward(self, images: Tensor) -> Tensor:
        skips = [self.down[0](images)]
        for block in self.down[1:]:
            skips.append(block(functional.max_pool2d(skips[-1], 2)))
        features = skips.pop()
        for block in self.up:
            finer = functional.interpolate(features, scale_factor=2)
            features = block(torch.cat([finer, skips.pop()], dim=1))
        return self.last(features)


def read_sections(path: Path) -> Tensor:
    """By (section; image, mask or field of view; row; column), in multiples of 8."""
    data = np.load(path)
    seen = data.get("field_of_view", np.ones_like(data["masks"]))
    sections = np.stack([data["images"] / 255, data["masks"], seen], axis=1)
    n_rows, n_columns = np.array(sections.shape[-2:]) // 8 * 8
    return torch.tensor(sections[..., :n_rows, :n_columns]).float()


def draw_patches(sections: Tensor, rng: np.random.Generator) -> Tensor:
    patches = []
    for _ in range(BATCH):
        row, column = rng.integers(np.array(sections.shape[-2:]) - PATCH + 1)
        section = sections[rng.integers(len(sections))]
        patch = section[:, row : row + PATCH, column : column + PATCH]
        patch = patch.rot90(int(rng.integers(4)), (1, 2))
        patches.append(patch.flip(1) if rng.integers(2) else patch)
    return torch.stack(patches)


def train(
    network: UNet,
    sections: Tensor,
    seed: int,
    n_steps: int,
    topological: Loss | None = None,
    weight: float = 0.0,
) -> None:
    """By cross-entropy and Dice. The patches depend on the seed and the steps alone."""
    rng = np.random.default_rng([seed, n_steps])
    optimizer = torch.optim.Adam(network.train().parameters(), 3e-3)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, n_steps)
    for _ in range(n_steps):
        images, masks = draw_patches(sections[:, :2], rng).chunk(2, dim=1)
        logits = network(images)
        probabilities = logits.sigmoid()
        loss = functional.binary_cross_entropy_with_logits(logits, masks)
        loss += 1 - 2 * (probabilities * masks).sum() / (probabilities + masks).sum()
        if topological is not None:
            loss += weight * topological(probabilities, masks)
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
        schedule.step()


def betti_numbers(mask: NDArray[np.bool_]) -> list[int]:
    """Pieces and loops by sides, and then by corners. The rest joins the other way."""
    rest, ways = np.pad(~mask, 1, constant_values=True), [None, np.ones((3, 3))]
    return [
        count
        for own, other in (ways, ways[::-1])
        for count in (ndimage.label(mask, own)[1], ndimage.label(rest, other)[1] - 1)
    ]


def betti_of_patches(mask: NDArray[np.bool_]) -> NDArray[np.int64]:
    patches = sliding_window_view(mask, (PATCH, PATCH))[:: PATCH // 2, :: PATCH // 2]
    return np.array([betti_numbers(patch) for row in patches for patch in row])


def cells(mask: NDArray[np.bool_]) -> NDArray[np.int32]:
    """The label of each pixel's cell. A membrane's pixels go to the nearest one."""
    nearest = ndimage.distance_transform_edt(mask, return_indices=True)[1]
    return ndimage.label(~mask, np.ones((3, 3)))[0][tuple(nearest)]


def score(network: UNet, sections: Tensor) -> NDArray[np.float64]:
    """Dice, the Betti errors by sides and by corners, and the VOI."""
    scores = []
    for section in sections:
        with torch.no_grad():
            logits = network.eval()(section[None, :1])[0]
        found, true = (
            (own * section[2]).numpy() > 0 for own in (logits[0], section[1])
        )
        dice = 200 * (found & true).sum() / (found.sum() + true.sum())
        errors = abs(betti_of_patches(found) - betti_of_patches(true)).mean(axis=0)
        information = variation_of_information(cells(true)[~true], cells(found)[~true])
        scores.append([dice, *errors.reshape(2, 2).sum(axis=1), information.sum()])
    return np.mean(scores, axis=0)
