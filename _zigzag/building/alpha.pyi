import numpy as np
from numpy.typing import NDArray

_Boundary = tuple[NDArray[np.intc], NDArray[np.int64], NDArray[np.intc]]
_Table = tuple[NDArray[np.int64], NDArray[np.intc]]

def spanning_points(points: NDArray[np.float64]) -> list[int]: ...
def delaunay_simplices(
    points: NDArray[np.float64], corners: list[int], most: int
) -> tuple[NDArray[np.int64], _Boundary] | None: ...
def torus_simplices(
    points: NDArray[np.float64],
    corners: list[int],
    most: int,
    sites: NDArray[np.int64],
    offsets: NDArray[np.intc],
    fractions: NDArray[np.float64],
    duals: NDArray[np.float64],
    margins: NDArray[np.float64],
) -> tuple[NDArray[np.int64], list[_Table]] | float | None: ...
def squared_alpha_radii(
    points: NDArray[np.float64],
    vertices: NDArray[np.int64],
    dimensions: NDArray[np.intc],
    start: NDArray[np.int64],
    faces: NDArray[np.intc],
) -> NDArray[np.float64]: ...
