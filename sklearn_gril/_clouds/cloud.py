"""One sample's points, and the lengths among them that its axes share."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._input.schema import Form
from .._utils.cache import recall
from .euclidean import Positions, first_to_enter
from .functions import Types
from .torus import Torus

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]


class Part(NamedTuple):
    """The rows that become the points of a complex."""

    rows: _Ids  # of the sample; at least one
    geometry: Any  # their `Positions` or `Torus`; or their distances to all rows


class Cloud:
    """One cloud, with a cache of the Euclidean distances that its axes share.

    Duplicate points count towards a density only if `counts_duplicates` is set.
    """

    def __init__(self, points: _Floats, table: Any, form: Form) -> None:
        self.points, self.table, self.form = points, table, form
        self.marks: dict[Any, _Floats] = {}  # of the columns that are marks
        self.names: list[Any] = []  # of the coordinates
        self.coordinates: Any = None  # as the argument of that name would give them
        self.origins: _Ids | None = None  # each row's index in a larger sample
        self.cell: _Floats | None = None  # by which it repeats
        self.counts_duplicates = False
        self._known: dict[Any, Any] = {}

    def rows(self, types: Types | None) -> _Ids:
        if types is None or len(self.points) == 0:
            return np.arange(len(self.points), dtype=np.int64)
        if ("rows", types) not in self._known:
            column = self.table.find(types.column)
            is_one = self.table.is_of_type(column, types.values, types.is_others)
            self._known["rows", types] = np.flatnonzero(is_one).astype(np.int64)
        return self._known["rows", types]

    def part(self, types: Types | None) -> Part:
        if ("part", types) not in self._known:
            rows = self.rows(types)
            if types is not None and len(rows) == len(self.points):
                return self.part(None)
            points = self.points.take(rows, axis=0)
            if self.cell is None:
                self._known["part", types] = Part(rows, recall(Positions.of, points))
            else:
                self._known["part", types] = Part(rows, Torus.of(points, self.cell))
        return self._known["part", types]

    def density(
        self,
        count: int,
        among: Types | None,
        rows: Types | None,
        counts: Collection[int],
    ) -> _Floats:
        """The mean distance to so many neighbours. One search serves all `counts`."""
        if ("density", among, count) not in self._known:
            counts = sorted({count, *counts})
            own = self.part(among).geometry
            found = recall(type(own).spacings, own, counts, self.counts_duplicates)
            for k, values in zip(counts, found, strict=True):
                self._known["density", among, k] = values
        values = self._known["density", among, count]
        return values if among == rows else values[self.rows(rows)]

    def distances(self, targets: Types, rows: Types | None) -> _Floats:
        """To the nearest target, or with none a length that spans the cloud."""
        if ("distances", targets) not in self._known:
            positions = self.part(None).geometry
            self._known["distances", targets] = positions.distances_to(
                self.rows(targets)
            )
        return self._known["distances", targets][self.rows(rows)]

    def extent(self, rows: Types | None) -> tuple[float, Any]:
        """The width of these rows, and an index of those that count as points."""
        positions = self.part(rows).geometry
        if self.counts_duplicates:
            return positions.width, slice(None)
        merged = positions.merged
        return positions.width, first_to_enter(np.zeros(len(merged)), merged)
