"""Bifiltrations that lie beyond the centres, so that their features would be 0."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._complex.bifiltration import Bifiltration
from .plan import MAX_EXACT

_Floats = NDArray[np.float64]

# A worm whose lower end stays above 0 reaches at most twice as far as its centre.
_REACH = 2
_FAR = 20  # a scaled sample may be unusual, but does not come this far


def check_reach(
    samples: Sequence[Bifiltration], centers: _Floats, are_given: bool
) -> None:
    """Refuse training samples that lie mostly beyond the centres.

    A user's own centres may be meant for a small part, so they are judged leniently.
    """
    reach = _REACH * np.maximum(centers.max(axis=0), 1)
    _refuse_beyond(samples, 200, reach, 1.0 if are_given else 0.51)


def check_unit_square(samples: Sequence[Bifiltration]) -> None:
    """In `transform`, refuse only samples that were plainly never scaled."""
    for sample in samples[:: len(samples) // 5 + 1]:
        values = sample.values
        if values.size and values.item(values.argmax()) > _FAR:
            return _refuse_beyond(samples, 5, np.full(2, _FAR), 0.51)


def check_vertices(samples: Sequence[_Floats], centers: _Floats) -> None:
    """Refuse a layer's input if it lies beyond the centres.

    Each sample has one row with its vertices' x, and one with their y.
    """
    top = np.maximum(centers.max(axis=0), 1)[:, None]
    for index, lines in enumerate(samples):
        if lines.size == 0 or -MAX_EXACT <= lines.min() <= lines.max() <= top.min():
            continue
        # A background at 0 may have most of the pixels, but has only one of the values.
        is_unscaled = any(
            line.max() > far and np.mean(np.unique(line) > far) >= 0.5
            for line, (far,) in zip(lines, _FAR * top, strict=True)
        )
        if is_unscaled or (lines > top).any(axis=0).all() or lines.min() < -MAX_EXACT:
            raise ValueError(
                f"Sample {index} has values from {lines.min():.4g} to "
                f"{lines.max():.4g}. They lie beyond the reach of the centres, so the "
                "features would ignore them. Scale them to about 0 to 1, or pass "
                "centers in the data's own units."
            )


def check_edge_radii(clouds: Sequence[Bifiltration], centers: _Floats) -> None:
    """Refuse clouds whose points are too far apart to join near any centre.

    Their vertices cannot show that, since they enter at the radius 0 in any unit.
    """
    radii = np.concatenate([[], *(b.values[b.dimensions == 1, 1] for b in clouds)])
    top = max(centers[:, 1].max(), 1)
    if len(radii) and np.mean(radii > _REACH * top) > 0.75:
        raise ValueError(
            f"Neighbouring points join at a radius of about {np.median(radii):.4g}. "
            "That lies beyond the reach of the centres, so the features would see only "
            "lone points. Scale the points down, or pass centers in their own units."
        )


def _refuse_beyond(
    samples: Sequence[Bifiltration], n_spread: int, reach: _Floats, share: float
) -> None:
    step = len(samples) // n_spread + 1
    tables = [b.values[b.dimensions == 0] for b in samples[::step]]
    vertices = np.concatenate([np.empty((0, 2)), *tables])
    is_beyond = vertices > reach
    if not is_beyond.any():
        return
    # A background at 0 may have most of the pixels, but has only one of the values.
    shares = [np.mean(np.unique(v) > r) for v, r in zip(vertices.T, reach, strict=True)]
    if max(is_beyond.any(axis=1).mean(), *shares) >= share:
        index = next(i for i, table in enumerate(tables) if (table > reach).any())
        x, y = tables[index].max(axis=0)
        raise ValueError(
            f"Sample {index * step} has vertices up to x = {x:.4g} and y = {y:.4g}. "
            "Most lie beyond the reach of the centres, so the features would ignore "
            "them. Scale them to about the unit square, as BifiltrationScaler() does, "
            "or pass centers in the data's own units."
        )
