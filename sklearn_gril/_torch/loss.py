"""The distance between the landscapes of a prediction and of its target, by place.

doc/gradients.md gives the method and its reasons.
"""

import math
from functools import partial, reduce
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from .._gril.pictures import Pictures, three_sided
from .._gril.pieces import Linearized
from .._gril.plan import Plan
from .._utils.batches import Batch, Jobs, map_batches
from .gradient import width_changes
from .values import read_finite

_Floats = NDArray[np.float64]

# What the target settles lies this far beyond 0 or 1. So a loop that the prediction
# lacks altogether still lasts for a while, and has a gradient.
MARGIN = 0.5
_CENTERS = np.arange(-1, 10, 2).repeat(2).reshape(-1, 2) / 8  # on one diagonal


class Windows(NamedTuple):
    """Overlapping boxes of one shape that cover an image."""

    pixels: NDArray[np.int64]  # by (window, *place in it), an index in the flat image
    y: _Floats  # the same; it rises to nearly 1 where a window cuts the image

    @classmethod
    def covering(cls, shape: tuple[int, ...], side: int | None) -> "Windows":
        pixels, y = [], []
        for axis, length in enumerate(shape):
            indices, own = _cover_axis(length, side or length)
            spread = [1] * (2 * len(shape))
            spread[axis], spread[len(shape) + axis] = indices.shape
            pixels.append(indices.reshape(spread) * math.prod(shape[axis + 1 :]))
            y.append(own.reshape(spread))
        flat, highest = reduce(np.add, pixels), reduce(np.maximum, y)
        by_window = -1, *flat.shape[len(shape) :]
        return cls(flat.reshape(by_window), highest.reshape(by_window))

    def n_meeting(self, inside: NDArray[np.bool_] | None) -> NDArray[np.int64]:
        """For each sample and channel, how many have a pixel inside; at least 1."""
        if inside is None:
            return np.array([len(self.y)])
        by_image = inside.reshape(math.prod(inside.shape[:2]), -1)
        pixels = self.pixels.reshape(len(self.y), -1)
        return by_image[:, pixels].any(axis=2).sum(axis=1).clip(min=1)


def _cover_axis(length: int, side: int) -> tuple[NDArray[np.int64], _Floats]:
    """Neighbours overlap by a quarter or more, and y takes that long to rise."""
    side = min(side, length)
    overlap = side // 4
    n_windows = math.ceil((length - side) / (side - overlap)) + 1
    starts = np.linspace(0, length - side, n_windows).round().astype(np.int64)[:, None]
    places = np.arange(side)
    from_cut = np.minimum(
        np.where(starts > 0, places + 1, np.inf),
        np.where(starts + side < length, side - places, np.inf),
    )
    return starts + places, np.maximum(1 - from_cut / (overlap + 1), -MARGIN)


def distances(
    probabilities: Tensor,
    target: Tensor,
    inside: NDArray[np.bool_] | None,
    window: int | None,
    joins_corners: bool,
    jobs: Jobs,
) -> Tensor:
    """The loss of each sample and channel, over the windows with any pixel inside."""
    n_samples, n_channels, *shape = probabilities.shape
    x = torch.stack([_levels(probabilities, target), _levels(target, target)])
    if n_samples == 0:
        return x.flatten(4).sum(dim=(0, 1, 4))
    windows = Windows.covering(tuple(shape), window)
    # Every width is a piece of a sum, so no rank is left out.
    plan = Plan(_CENTERS, None, tuple(range(len(shape))), (1,), 1, pooling=("sum",))
    images = list(read_finite("x", x).reshape(-1, math.prod(shape)))
    sweep = partial(_sweep, plan, windows, joins_corners)
    found = Linearized.join(map_batches(sweep, images, jobs))
    is_sum = found.pieces["feature"] // len(_CENTERS) % 2 == 1
    differences, features = _subtract_by_rank(found.pieces[is_sum], found.rows.size, x)
    owners = features // (len(windows.y) * plan.n_features) % (n_samples * n_channels)
    totals = x.new_zeros(n_samples * n_channels)
    totals = totals.index_add(0, torch.from_numpy(owners), differences.abs())
    n_windows = torch.from_numpy(windows.n_meeting(inside))
    return (totals / n_windows).reshape(n_samples, n_channels)


def _levels(probabilities: Tensor, target: Tensor) -> Tensor:
    """The x of the part within the target, and that of the union with the target."""
    within = 1 - torch.minimum(probabilities, target) + MARGIN * (1 - target)
    union = 1 - torch.maximum(probabilities, target) - MARGIN * target
    return torch.stack([within, union])


def _sweep(
    plan: Plan, windows: Windows, joins_corners: bool, images: Batch
) -> list[Linearized]:
    """A row for each window. The origins of x count the pixels of all images."""
    pixels, y, parts = windows.pixels.ravel(), windows.y.ravel(), []
    for run in images.runs(len):  # small images go together, to share the overhead
        n_images, size = len(run), len(run[0])
        places = (size * np.arange(n_images)[:, None] + pixels).ravel()
        steps = np.array([np.concatenate(run)[places], np.tile(y, n_images)])
        shapes = three_sided([windows.y.shape[1:]]).repeat(n_images * len(windows.y), 0)
        pictures = Pictures(steps, shapes, joins_corners)
        parts.append(pictures.differentiate(plan.request, plan.n_features))
        parts[-1].move_origins(0, run.first * size + places)
    return parts


def _subtract_by_rank(
    pieces: NDArray[np.void], n_features: int, x: Tensor
) -> tuple[Tensor, NDArray[np.int64]]:
    """The prediction's widths minus the target's, and the feature of each difference.

    The prediction has the first half of the features. At each centre, its k-th widest
    is matched with the target's k-th widest, or with 0 if there is none.
    """
    pieces = pieces[np.lexsort([-pieces["width"], pieces["feature"]])]
    features = np.ascontiguousarray(pieces["feature"])
    ranks = np.arange(len(pieces)) - features.searchsorted(features)
    n_ranks = np.bincount(features, minlength=n_features).reshape(2, -1).max(axis=0)
    is_second, features = np.divmod(features, len(n_ranks))
    slots = (n_ranks.cumsum() - n_ranks)[features] + ranks
    widths = torch.from_numpy(pieces["width"].copy()) + width_changes(pieces, x)
    differences = x.new_zeros(int(n_ranks.sum())).index_add(
        0, torch.from_numpy(slots), widths * torch.from_numpy(1 - 2 * is_second)
    )
    return differences, np.arange(len(n_ranks)).repeat(n_ranks)
