import numpy as np
from numpy.typing import NDArray

def list_rips_triangles(
    x_ranks: NDArray[np.int64],
    edges: NDArray[np.int64],
    ranks: NDArray[np.int64],
    most: int,
) -> NDArray[np.int64] | None: ...
