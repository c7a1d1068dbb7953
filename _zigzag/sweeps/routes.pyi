import numpy as np
from numpy.typing import NDArray

from ..structures import CellArrays

def sweep_batch(
    cells: CellArrays,
    sizes: NDArray[np.intc],
    centers: NDArray[np.float64],
    diagonal_of: NDArray[np.intc],
    position: NDArray[np.intc],
    dimensions: NDArray[np.intc],
    ells: NDArray[np.intc],
    k_max: int,
    poolings: NDArray[np.intc],
    squares: bool,
    resolution: float,
    out: NDArray[np.floating],
    origins: NDArray[np.int64] | None = None,
    slopes: NDArray[np.float64] | None = None,
    first_row: int = 0,
    general: bool = False,
) -> None: ...
