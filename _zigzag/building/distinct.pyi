import numpy as np
from numpy.typing import NDArray

def distinct_by_list(
    values: NDArray[np.float64], start: NDArray[np.int64]
) -> tuple[NDArray[np.float64], NDArray[np.int64], NDArray[np.int64]]: ...
