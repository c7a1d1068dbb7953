import numpy as np
from numpy.typing import NDArray

def sweep_batch(
    bounds: NDArray[np.int64],
    start: NDArray[np.int64],
    facets: NDArray[np.intc],
    grades: NDArray[np.float64],
    centers: NDArray[np.float64],
    diagonal_of: NDArray[np.intc],
    position: NDArray[np.intc],
    dimensions: NDArray[np.intc],
    ells: NDArray[np.intc],
    k_max: int,
    squares: bool,
    resolution: float,
    out: NDArray[np.floating],
    origins: NDArray[np.int64] | None = None,
    slopes: NDArray[np.float64] | None = None,
    first_simplex: int = 0,
    general: bool = False,
) -> None: ...
