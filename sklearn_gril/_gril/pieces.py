"""Exact features with their gradient. `_zigzag/sweeps/pieces.pxd` explains a piece."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

PIECE = np.dtype(
    [
        ("feature", np.int64),  # counted through all the rows
        ("origins", np.int64, 2),  # of its x and of its y; -1 is none
        ("slope", np.float64),
        ("width", np.float64),
    ]
)


class Linearized(NamedTuple):
    """The features of some samples, and the linear pieces of their gradient.

    The *origins* of a piece are the cells or pixels whose x and y its width depends on.
    """

    rows: NDArray[np.float64]
    pieces: NDArray[np.void] = np.empty(0, PIECE)  # none, if no gradient is wanted

    @classmethod
    def join(cls, parts: Sequence["Linearized"]) -> "Linearized":
        """The origins must already count through all the parts."""
        if len(parts) == 1:
            return parts[0]
        rows, pieces = map(np.concatenate, zip(*parts, strict=True))
        firsts = np.cumsum([0, *(part.rows.size for part in parts[:-1])])
        pieces["feature"] += firsts.repeat([len(part.pieces) for part in parts])
        return cls(rows, pieces)

    def move_origins(self, axis: int, table: NDArray[np.integer]) -> None:
        """In place, origin i becomes `table[i]`."""
        origins = self.pieces["origins"][:, axis]
        origins[:] = np.append(table, -1)[origins]
