import numpy as np
from numpy.typing import NDArray

def count_cubes_by_bin(
    bins: NDArray[np.uint8],
    shapes: NDArray[np.intc],
    pairs: NDArray[np.intc],
    n_bins: int,
) -> NDArray[np.int64]: ...
