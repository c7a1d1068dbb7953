import numpy as np
from numpy.typing import NDArray

from ..structures import CellArrays

def bisect_widths(
    cells: CellArrays,
    centers: NDArray[np.float64],
    dimensions: NDArray[np.intc],
    ell: int,
    k_max: int,
    is_pooled: bool,
    squares: bool,
) -> NDArray[np.float64]: ...
