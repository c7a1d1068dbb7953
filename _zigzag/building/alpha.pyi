import numpy as np
from numpy.typing import NDArray

_Boundary = tuple[NDArray[np.intc], NDArray[np.int64], NDArray[np.intc]]

def spanning_points(points: NDArray[np.float64]) -> list[int]: ...
def delaunay_simplices(
    points: NDArray[np.float64], corners: list[int], most: int
) -> tuple[NDArray[np.int64], _Boundary] | None: ...
def squared_alpha_radii(
    points: NDArray[np.float64],
    vertices: NDArray[np.int64],
    dimensions: NDArray[np.intc],
    faces: NDArray[np.intc],
) -> NDArray[np.float64]: ...
