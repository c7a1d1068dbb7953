from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..reduction.reusable import Reductions
from ..structures import CellArrays

def sweep_batch(
    cells: CellArrays,
    sizes: NDArray[np.intc],
    request: Any,
    ells: NDArray[np.intc],
    squares: bool,
    out: NDArray[np.floating],
    gradient: list[bytearray] | None = None,
    first_row: int = 0,
    known: Reductions | None = None,
    route: str = "auto",
) -> int: ...
