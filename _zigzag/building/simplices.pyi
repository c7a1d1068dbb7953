import numpy as np
from numpy.typing import NDArray

def index_simplices(
    start: NDArray[np.int64], vertices: NDArray[np.int64]
) -> tuple[
    NDArray[np.intc], tuple[NDArray[np.intc], NDArray[np.int64], NDArray[np.intc]]
]: ...
def on_simplices(
    x: NDArray[np.float64], start: NDArray[np.int64], vertices: NDArray[np.int64]
) -> NDArray[np.float64]: ...
