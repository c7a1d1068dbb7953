import numpy as np
from numpy.typing import NDArray

def count_triangles(n_nodes: int, edges: NDArray[np.int64]) -> NDArray[np.int64]: ...
