import numpy as np
from numpy.typing import NDArray

def function_delaunay(
    points: NDArray[np.float64], most: int
) -> tuple[NDArray[np.int64], NDArray[np.int64]] | None: ...
def enclosing_radii(
    points: NDArray[np.float64],
    vertices: NDArray[np.int64],
    dimensions: NDArray[np.intc],
    faces: NDArray[np.intc],
) -> NDArray[np.float64]: ...
