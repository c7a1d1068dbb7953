from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from ..structures import CellArrays

def lasting_cycles(
    cells: CellArrays,
    dimension: int,
    ell: int,
    squares: bool,
    on_grid: bool,
    requests: Iterable[tuple[float, float, int]],
) -> Iterator[tuple[list[list[int]], NDArray[np.intc]]]: ...
