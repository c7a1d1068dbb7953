import numpy as np
from numpy.typing import NDArray

def count_cubes_by_bin(
    steps: NDArray[np.uint8],
    shapes: NDArray[np.intc],
    pairs: NDArray[np.intc],
    n_bins: int,
    top: int,
) -> NDArray[np.int64]: ...
def write_counts(counts: NDArray[np.int64], out: NDArray[np.floating]) -> None: ...
