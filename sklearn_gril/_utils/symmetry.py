"""How far the two halves of a symmetric matrix may differ by rounding."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]


def rounding_of(entries: _Floats, dtype: np.dtype[Any]) -> float:
    """From those off the diagonal. Dot products may cost them half their digits."""
    if dtype.kind not in "fO":
        return 0.0
    # Distinct, since one huge value may stand for most pairs, as "unreachable".
    sizes = np.unique(np.abs(entries))
    sizes = sizes[(sizes > 0) & (sizes < np.inf)]
    eps = float(np.finfo(dtype if dtype.kind == "f" else float).eps)
    typical = sizes[(len(sizes) - 1) // 2] if len(sizes) else 0.0
    return min(4 * eps**0.5, 0.002) * float(typical)


def are_uneven(entries: _Floats, mirrored: _Floats, rounding: float) -> NDArray[Any]:
    return ~np.isclose(entries, mirrored, rtol=1e-6, atol=rounding)
