from collections.abc import Iterable

from ..structures import CellArrays

def lasting_cycles(
    cells: CellArrays,
    dimension: int,
    ell: int,
    squares: bool,
    on_grid: bool,
    requests: Iterable[tuple[float, float, int]],
) -> list[list[list[int]]]: ...
