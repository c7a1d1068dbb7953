import numpy as np
from numpy.typing import NDArray

def resolve(
    start: NDArray[np.int64],
    facets: NDArray[np.intc],
    grades: NDArray[np.float64],
    dimension: int,
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]: ...
