"""The part of an image that counts: a box in it, and a mask within that box."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils.flat_arrays import starts_of
from .cells import Cells, Fields
from .cubical import ungraded_cubes
from .lower_star import on_cubes

_Ids = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Cutout:
    """A mask and its bounding box.

    Its axes are (plane, row, column), whatever their order in the user's array.
    """

    inside: NDArray[np.bool_]  # by pixel of the box, in C order
    corner: tuple[int, ...]  # of the box
    given_shape: tuple[int, ...]  # of the user's array
    order: tuple[int, ...]  # which axis of that array each of ours is
    flipped: tuple[int, ...]  # the axes of that array that run backwards in the box

    @cached_property
    def positions(self) -> _Ids:
        """By pixel of the box, its flat index in the user's array."""
        ends = zip(self.order, self.corner, self.inside.shape, strict=True)
        places = np.ix_(
            *(
                np.arange(first, first + side)[:: -1 if axis in self.flipped else 1]
                for axis, first, side in ends
            )
        )
        given = [places[i] for i in np.argsort(self.order)]
        return np.ravel_multi_index(given, self.given_shape).ravel().astype(np.int64)

    def locate(self, positions: Any) -> NDArray[np.intp]:
        """From flat indices in the user's array to those of an unflipped box."""
        places = np.unravel_index(positions, self.given_shape)
        return np.stack([places[axis] for axis in self.order], -1) - self.corner

    def stand_ins(self) -> tuple[_Ids, _Ids] | None:
        """If it has another grid: the user's pixels, and the position of each one's."""
        return None

    def spread(self, shares: NDArray[np.float64]) -> None:
        """If it has another grid, move each row's shares to all the user's pixels."""

    @cached_property
    def n_cubes(self) -> int:
        return int(np.count_nonzero(self._kept_cubes()))

    def _kept_cubes(self) -> NDArray[np.bool_]:
        """Which cubes of the box have all their pixels inside the mask."""
        outside: Any = ~self.inside[None, ..., None]
        return np.logical_not(on_cubes(outside)[:, 0])

    def complex(self) -> Fields:
        cubes, is_kept = ungraded_cubes(self.inside.shape), self._kept_cubes()
        renumbered = starts_of(is_kept).astype(np.intc)
        faces = renumbered[cubes.faces[is_kept.repeat(2 * cubes.dimensions)]]
        dimensions = cubes.dimensions[is_kept]
        cells = Cells(dimensions, starts_of(2 * dimensions), faces, cubes.values)
        return cells, None, self.positions[self.inside.ravel()], None

    def grades(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """From a row for each pixel inside to one for each cube."""
        box = np.zeros((*self.inside.shape, values.shape[1]))
        box[self.inside] = values
        return on_cubes(box[None])[self._kept_cubes()]
