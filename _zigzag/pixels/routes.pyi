from typing import Any

import numpy as np
from numpy.typing import NDArray

def sweep_pixels(
    axes: NDArray[Any],
    shapes: NDArray[np.intc],
    pairs: NDArray[np.intc],
    request: Any,
    out: NDArray[np.floating],
    is_wide: bool = True,
    gradient: list[bytearray] | None = None,
    first_pixel: int = 0,
    joins_corners: bool = False,
) -> None: ...
