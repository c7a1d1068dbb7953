import numpy as np
from numpy.typing import NDArray

def zigzag_barcode(
    start: NDArray[np.int64], facets: NDArray[np.intc], operations: NDArray[np.intc]
) -> NDArray[np.int64]: ...
def first_illegal_operation(
    start: NDArray[np.int64], facets: NDArray[np.intc], operations: NDArray[np.intc]
) -> int: ...
