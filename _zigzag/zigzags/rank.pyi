import numpy as np
from numpy.typing import NDArray

from ..structures import CellArrays

def interval_rank(
    cells: CellArrays,
    minimal: NDArray[np.float64],
    maximal: NDArray[np.float64],
    dimension: int,
) -> int: ...
