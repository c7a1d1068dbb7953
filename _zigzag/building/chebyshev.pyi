import numpy as np
from numpy.typing import NDArray

def fill_squared_series(
    begins: NDArray[np.int64],
    ends: NDArray[np.int64],
    start: NDArray[np.int64],
    neighbors: NDArray[np.intc],
    shares: NDArray[np.float64],
    coefficients: NDArray[np.float64],
    diagonal: NDArray[np.float64],
) -> None: ...
