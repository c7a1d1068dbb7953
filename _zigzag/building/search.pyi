import numpy as np
from numpy.typing import NDArray

_Ids = NDArray[np.int64]

def split_components(
    n_nodes: int, edges: _Ids
) -> tuple[_Ids, _Ids, _Ids, NDArray[np.intc]]: ...
def harmonic_closeness(
    bounds: _Ids, start: _Ids, neighbors: NDArray[np.intc]
) -> NDArray[np.float64]: ...
def nearest_distances(
    points: NDArray[np.float64], count: int
) -> NDArray[np.float64]: ...
