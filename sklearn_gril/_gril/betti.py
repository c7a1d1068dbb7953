"""Betti numbers over a lattice of grades."""

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._complex.access import cells_of
from .._complex.bifiltration import Bifiltration


def betti_numbers(
    bifiltration: Bifiltration,
    dimension: int,
    xs: NDArray[np.float64],
    ys: NDArray[np.float64],
) -> NDArray[np.int64]:
    """The Betti number at each (xs[i], ys[j]); both must increase."""
    resolution = _kernels.resolve(cells_of(bifiltration), dimension)
    changes = np.zeros((len(xs) + 1, len(ys) + 1), dtype=np.int64)
    for sign, grades in zip((1, -1, 1), resolution, strict=True):
        x, y = grades.T
        np.add.at(changes, (xs.searchsorted(x), ys.searchsorted(y)), sign)
    return changes.cumsum(axis=0).cumsum(axis=1)[:-1, :-1]
