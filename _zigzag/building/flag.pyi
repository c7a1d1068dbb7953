import numpy as np
from numpy.typing import NDArray

def rank_edges(
    grades: NDArray[np.float64],
) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
def remove_dominated_edges(
    n_nodes: int,
    edges: NDArray[np.int64],
    grades: NDArray[np.float64],
    order: NDArray[np.int64],
    most_triangles: int,
) -> NDArray[np.bool_] | None: ...
def list_cliques(
    n_nodes: int,
    edges: NDArray[np.int64],
    grades: NDArray[np.float64],
    dimension: int,
    floor: float,
    most: int,
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]] | None: ...
