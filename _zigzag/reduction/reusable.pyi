from collections.abc import Sequence

from ..structures import CellArrays

class Reductions:
    def __init__(
        self, cells: CellArrays, dimensions: Sequence[int], by_duality: bool
    ) -> None: ...
    @property
    def nbytes(self) -> int: ...
