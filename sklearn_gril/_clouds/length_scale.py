"""The one scale of a cloud's radii and neighbour distances."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]


def auto_radius(widths: Sequence[float], spacings: Sequence[_Floats]) -> float:
    """R. Only the points set it: a sliver triangle's radius can be anything."""
    widths = [w for w, own in zip(widths, spacings, strict=True) if w or own.any()]
    width, positive = np.median(widths) if widths else 0.0, _positive(spacings)
    spacing = np.median(positive) if len(positive) else 0.0
    return float(max(width / 6, 2 * spacing)) or 1.0


def least_radius(spacings: Sequence[_Floats], max_radius: float) -> float:
    """r, below which the log scale is flat."""
    positive = _positive(spacings)
    finest = np.quantile(positive, 0.02) / 2 if len(positive) else 0.0
    return float(np.clip(finest, max_radius / 1000, max_radius / 10))


def check_radii(min_radius: float, max_radius: float) -> None:
    if not 0 < min_radius < max_radius < np.inf:
        raise ValueError("Its radii are not positive, finite and in order.")


def scale_lengths(
    name: str, lengths: _Floats, min_radius: float, max_radius: float
) -> _Floats:
    least = min_radius / max_radius
    with np.errstate(over="ignore"):
        ratios = np.nan_to_num(lengths / max_radius)
    if name == "log":
        return 1 + np.log(np.maximum(ratios, least)) / -np.log(least)
    return np.sqrt(ratios) if name == "sqrt" else ratios


def unscale_lengths(
    name: str | None, levels: _Floats, min_radius: float, max_radius: float
) -> _Floats:
    levels = np.maximum(levels, 0)
    if name == "log":
        with np.errstate(over="ignore"):
            return max_radius * (min_radius / max_radius) ** (1 - levels)
    if name is None:
        return levels
    return max_radius * (levels**2 if name == "sqrt" else levels)


def _positive(lengths: Sequence[_Floats]) -> _Floats:
    joined = np.concatenate(lengths)
    return joined[joined > 0]
