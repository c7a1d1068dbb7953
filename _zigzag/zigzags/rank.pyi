import numpy as np
from numpy.typing import NDArray

def interval_rank(
    start: NDArray[np.int64],
    facets: NDArray[np.intc],
    grades: NDArray[np.float64],
    minimal: NDArray[np.float64],
    maximal: NDArray[np.float64],
    dimension: int,
) -> int: ...
