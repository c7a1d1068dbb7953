"""What to compute for each bifiltration, and the calls that compute it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cache, cached_property, partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._complex.access import cells_of, is_simplicial, source_of
from .._complex.bifiltration import Bifiltration
from .._complex.cells import Cells
from .._complex.cubical import find_pixels, ungraded_cubes
from .._utils.cache import recall_by
from .._utils.flat_arrays import runs
from .pictures import Pictures, compact, three_sided
from .pieces import PIECE, Linearized
from .request import POOLINGS, Request, make_request

# Within these, 2 ell times a sum of two coordinates is exact, or at least finite.
MAX_ELL = 1000
MAX_STEPS = 2.0**39
MAX_EXACT = 1e300

# 0.07 / 0.01 is just above 7, and must still be the seventh step.
GRID_TOLERANCE = 1e-9

_POWERS: dict[Any, float] = {"count": 1.0, "sum": 1.0, "norm": 0.5}

FEW_CUBES = 600  # with fewer, recognising an image takes longer than it saves

# Concatenated complexes, and a (2, n) array with each one's numbers of rows and joins.
JoinedCells = tuple[Cells, NDArray[np.intc]]


def join_cells(records: Sequence[Cells]) -> JoinedCells:
    """Concatenate complexes, so that one call of a kernel serves them all."""
    each: Any = Cells._make(zip(*records, strict=True))
    sizes = np.array([[*map(len, each.dimensions)], [*map(len, each.joins)]], np.intc)
    sizes[0] -= sizes[1]
    return Cells._make(map(np.concatenate, each)) if records[1:] else records[0], sizes


@dataclass
class Plan:
    """What to compute for each bifiltration. Estimators store its fields, by name."""

    centers: NDArray[np.float64]
    resolution: float | None
    dimensions: tuple[int, ...]
    ells: tuple[int, ...]
    k_max: int
    worm: str = "staircase"
    algorithm: str = "auto"
    pooling: tuple[str, ...] = ()

    @property
    def ks(self) -> list[int | str]:
        """What lies along the k axis: the ranks, and then the poolings."""
        return [*range(1, self.k_max + 1), *self.pooling]

    @property
    def shape(self) -> tuple[int, int, int, int]:
        n_ks = self.k_max + len(self.pooling)
        return len(self.dimensions), len(self.ells), n_ks, len(self.centers)

    @property
    def n_features(self) -> int:
        return math.prod(self.shape)

    @property
    def is_norm(self) -> NDArray[np.bool_]:
        """For each feature, whether it is a pooled norm."""
        by_k = np.array([k == "norm" for k in self.ks])
        return np.broadcast_to(by_k[:, None], self.shape).ravel()

    def per_volume(self, volume: float) -> NDArray[np.float64]:
        """For each feature, the factor that keeps it from growing with the volume."""
        powers = np.array([_POWERS.get(k, 0) for k in self.ks])
        return np.broadcast_to(volume ** -powers[:, None], self.shape).ravel()

    @property
    def suits_pixels(self) -> bool:
        """Whether an image's features need only its pixels, and no complex."""
        return tuple(self.ells) == (1,) and self.algorithm == "auto"

    def to_state(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def feature_names(self) -> list[str]:
        ks = [f"k{k}" if isinstance(k, int) else k for k in self.ks]
        axes = product(self.dimensions, self.ells, ks, range(len(self.centers)))
        return [f"h{q}_ell{ell}_{k}_c{c}" for q, ell, k, c in axes]

    @cached_property
    def _centers_in_steps(self) -> NDArray[np.float64]:
        if self.resolution is None:
            return self.centers
        return np.rint(self.centers / self.resolution)

    @cached_property
    def request(self) -> Request:
        return make_request(
            self._centers_in_steps,
            self.resolution,
            self.dimensions,
            self.k_max,
            self.pooling,
        )

    def in_steps(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        # No worm of non-zero rank reaches the cap, so it changes no value.
        if self.resolution is None:
            return np.minimum(values, 4 * MAX_EXACT)
        cap = 4 * MAX_STEPS * self.resolution
        is_high = not values.max(initial=0) <= cap  # which is quicker than to cap
        steps = (np.minimum(values, cap) if is_high else values) / self.resolution
        steps -= GRID_TOLERANCE
        return np.ceil(steps, out=steps)

    def thresholds(self, n_steps: int) -> NDArray[np.float64]:
        """The greatest value that rounds to each of the first grid steps."""
        assert self.resolution is not None
        return (np.arange(n_steps) + GRID_TOLERANCE) * self.resolution

    def fill(self, batch: Sequence[Bifiltration], out: NDArray[np.floating]) -> None:
        """Write a row of `out`, which is C-contiguous, for each bifiltration."""
        if self.algorithm == "zigzag":
            for bifiltration, row in zip(batch, out, strict=True):
                row[:] = self._bisect(bifiltration).ravel()
            return
        # With no grid, the last bit of a width would depend on the presentation.
        if self.resolution is not None and any(map(source_of, batch)):
            for bifiltration, row in zip(batch, out, strict=True):
                known = self._reductions(bifiltration)
                self._sweep(*self._end_to_end([bifiltration]), row, known=known)
            return
        cubes_of = cache(ungraded_cubes)
        for run in runs([b.n_simplices for b in batch]):
            pictures = map(partial(self.picture, cubes_of=cubes_of), batch[run])
            found = list(filter(None, pictures)) if self.suits_pixels else []
            if len(found) < len(out[run]):
                self._sweep(*self._end_to_end(batch[run]), out=out[run])
                continue
            for picture, row in zip(found, out[run], strict=True):
                picture.fill(self.request, [(0, 1)], row[None, None])

    def _reductions(self, bifiltration: Bifiltration) -> _kernels.Reductions | None:
        if (source := source_of(bifiltration)) is None:
            return None
        cells = cells_of(bifiltration).with_values(source.values)
        asked = tuple(self.request.dimensions.tolist()), self.worm != "squares"
        return recall_by((source.key, *asked), _kernels.Reductions, cells, *asked)

    def picture(
        self, bifiltration: Bifiltration, cubes_of: Any = ungraded_cubes
    ) -> Pictures | None:
        """The bifiltration as pixels, if it is an image and that route is quicker."""
        if (
            not self.suits_pixels
            or bifiltration.n_simplices < FEW_CUBES
            or is_simplicial(bifiltration)
        ):
            return None
        pixels = find_pixels(cells_of(bifiltration), cubes_of)
        if pixels is None:
            return None
        steps = compact(self.request, self.in_steps(pixels.reshape(-1, 2).T))
        return Pictures(steps, three_sided([pixels.shape[:-1]]))

    def fill_pairs(
        self,
        complexes: JoinedCells,
        grades: NDArray[np.float64],
        pairs: Sequence[tuple[int, int]],
        out: NDArray[np.floating],
    ) -> None:
        """Write `out`, by (complex, pair). A pair is two columns of `grades`."""
        cells, sizes = complexes
        rows = np.empty_like(out[:, 0], order="C")
        for i, pair in enumerate(pairs):
            steps = self.in_steps(grades.take(pair, axis=1))
            self._sweep(cells.with_values(steps), sizes, out=rows)
            out[:, i] = rows

    def is_below(self, bifiltration: Bifiltration, center: int) -> NDArray[np.bool_]:
        """Which rows are in the complex at a centre."""
        steps = self.in_steps(bifiltration.values)
        return (steps <= self._centers_in_steps[center]).all(axis=1)

    def lasting_cycles(
        self,
        bifiltration: Bifiltration,
        dimension: int,
        ell: int,
        n_wanted: Mapping[int, int],
    ) -> Iterator[tuple[list[list[int]], NDArray[np.intc]]]:
        """At each centre in `n_wanted`, a cycle for each of up to so many ranks.

        A cycle is a list of rows of the bifiltration. In H0 each row's component comes
        with them, which is 0 unless the row is a vertex at the centre.
        """
        steps = self._centers_in_steps
        return _kernels.lasting_cycles(
            self._end_to_end([bifiltration])[0],
            min(dimension, bifiltration.dimension + 2),
            ell,
            self.worm == "squares",
            self.resolution is not None,
            [(steps[c, 0], steps[c, 1], n) for c, n in n_wanted.items()],
        )

    def differentiate(
        self, batch: Sequence[Bifiltration], first_row: int = 0
    ) -> Linearized:
        """The features and their gradient.

        The pieces' origins number the cells of the whole batch, from `first_row` on.
        """
        rows, found = np.empty((len(batch), self.n_features)), list[bytearray]()
        self._sweep(*self._end_to_end(batch), rows, first_row=first_row, gradient=found)
        return Linearized(rows, np.frombuffer(found[0], PIECE))

    def _end_to_end(self, batch: Sequence[Bifiltration]) -> JoinedCells:
        """Concatenate the bifiltrations, with their values in grid steps."""
        cells, sizes = join_cells([cells_of(b) for b in batch])
        return cells.with_values(self.in_steps(cells.values)), sizes

    def _sweep(
        self, cells: Cells, sizes: NDArray[np.intc], out: NDArray[Any], **options: Any
    ) -> None:
        shape = sizes.shape[1], len(self.dimensions), len(self.ells), -1
        _kernels.sweep_batch(
            cells,
            sizes,
            self.request,
            np.array(self.ells, dtype=np.intc),
            self.worm == "squares",
            out.reshape(shape),
            **options,
        )

    def _bisect(self, bifiltration: Bifiltration) -> NDArray[np.float64]:
        assert self.resolution is not None
        # Any dimension above the complex's has no homology; one of them will do.
        dimensions = np.minimum(self.dimensions, bifiltration.dimension + 1)
        cells, _ = self._end_to_end([bifiltration])
        steps = [
            _kernels.bisect_widths(
                cells,
                self._centers_in_steps,
                dimensions.astype(np.intc),
                ell,
                self.k_max,
                bool(self.pooling),
                self.worm == "squares",
            )
            for ell in self.ells
        ]
        ranks, powers = np.split(np.stack(steps, axis=1), [self.k_max], axis=2)
        if not self.pooling:
            return ranks * self.resolution
        count, total, squares = np.split(powers, 3, axis=2)
        pooled = count, total * self.resolution, np.sqrt(squares) * self.resolution
        chosen = [pooled[POOLINGS.index(name)] for name in self.pooling]
        return np.concatenate([ranks * self.resolution, *chosen], axis=2)
