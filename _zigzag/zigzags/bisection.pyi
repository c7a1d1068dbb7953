import numpy as np
from numpy.typing import NDArray

def bisect_widths(
    start: NDArray[np.int64],
    facets: NDArray[np.intc],
    grades: NDArray[np.float64],
    centers: NDArray[np.float64],
    dimensions: NDArray[np.intc],
    ell: int,
    k_max: int,
    squares: bool,
) -> NDArray[np.float64]: ...
