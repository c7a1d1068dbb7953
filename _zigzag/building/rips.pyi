import numpy as np
from numpy.typing import NDArray

def remove_dominated_rips_edges(
    n_older: NDArray[np.int64],
    edges: NDArray[np.int64],
    ranks: NDArray[np.int64],
    order: NDArray[np.int64],
    most_triangles: int,
) -> NDArray[np.bool_] | None: ...
