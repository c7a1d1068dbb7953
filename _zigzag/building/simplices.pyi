import numpy as np
from numpy.typing import NDArray

def index_simplices(
    start: NDArray[np.int64], vertices: NDArray[np.int64]
) -> tuple[NDArray[np.intc], NDArray[np.intc]]: ...
