import numpy as np
from numpy.typing import NDArray

from ..structures import CellArrays

def resolve(
    cells: CellArrays, dimension: int
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]: ...
