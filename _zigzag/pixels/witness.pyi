from typing import Any

import numpy as np
from numpy.typing import NDArray

def share_among_pixels(
    axes: NDArray[Any],
    shape: NDArray[np.intc],
    request: Any,
    weights: NDArray[np.float64],
) -> NDArray[np.float64]: ...
def pixel_cycles(
    axes: NDArray[Any],
    shape: NDArray[np.intc],
    request: Any,
    dimension: int,
    diagonal: int,
    center: int,
    n_wanted: int,
) -> list[list[int]]: ...
