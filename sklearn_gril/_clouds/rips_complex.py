"""The Rips complex of given distances."""

import numpy as np
from numpy.typing import NDArray

from .._complex.flag import flag_simplices

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

_ADVICE = (
    "Points with no low-dimensional shape keep most of their edges. Use fewer "
    "points, project them as by PCA, or lower max_dimension."
)


def rips_simplices(
    distances: _Floats, x: _Floats, max_dimension: int, floor: float = -np.inf
) -> tuple[_Ids, _Ids, _Floats]:
    """As `flag_simplices`, for the lower star of x against half the longest edge."""
    edges = np.argwhere(np.triu(distances < np.inf, 1)).astype(np.int64, order="C")
    u, v = edges.T
    values = np.zeros((len(x) + len(edges), 2))
    values[:, 0] = np.concatenate([x, np.maximum(x[u], x[v])])
    values[len(x) :, 1] = distances[u, v] / 2
    return flag_simplices(edges, values, max_dimension + 1, _ADVICE, floor)
