import numpy as np
from numpy.typing import NDArray

from ..structures import CellArrays

def zigzag_barcode(
    cells: CellArrays, operations: NDArray[np.intc]
) -> NDArray[np.int64]: ...
def first_illegal_operation(cells: CellArrays, operations: NDArray[np.intc]) -> int: ...
