"""The scales that a cloud's radii share with its neighbour distances.

They run from a least radius r to a greatest R, both of which `fit` chooses.
"""

import sys
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

LENGTH_SCALES = "sqrt_log", "sqrt", "linear", "log"
# "sqrt_log" is the root up to this level, and then a logarithm with this factor. So it
# leaves small holes their room, and brings the largest within the centres' reach.
_KNEE, _SLOPE = 0.7, 0.45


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


def scale_lengths(name: str, radii: Sequence[float], lengths: _Floats) -> _Floats:
    least = radii[0] / radii[1]
    with np.errstate(over="ignore"):
        ratios = lengths / radii[1]
    ratios[ratios == np.inf] = sys.float_info.max
    if name == "log":
        return 1 + np.log(np.maximum(ratios, least)) / -np.log(least)
    if name == "sqrt_log":
        roots = np.sqrt(ratios)
        (bent,) = (roots > _KNEE).nonzero()
        roots[bent] = _KNEE + _SLOPE * np.log(roots[bent] / _KNEE)
        return roots
    return np.sqrt(ratios) if name == "sqrt" else ratios


def unscale_lengths(name: str, radii: Sequence[float], levels: _Floats) -> _Floats:
    levels = np.maximum(levels, 0)
    if name == "log":
        with np.errstate(over="ignore"):
            return radii[1] * (radii[0] / radii[1]) ** (1 - levels)
    if name == "sqrt_log":
        with np.errstate(over="ignore"):
            growth = np.exp(np.maximum(levels - _KNEE, 0) / _SLOPE)
            return radii[1] * (np.minimum(levels, _KNEE) * growth) ** 2
    return radii[1] * (levels**2 if name == "sqrt" else levels)


def _positive(lengths: Sequence[_Floats]) -> _Floats:
    joined = np.concatenate(lengths)
    return joined[joined > 0]
