"""The complex of a sample, before it has grades.

The methods take a run of samples at once, since most samples are small. Values and
grades are tables with the rows of those samples end to end.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._utils.flat_arrays import split, starts_of
from .access import assemble
from .bifiltration import Bifiltration
from .cells import Fields
from .corners import cliques_of, touching
from .cubical import check_cube_count, ungraded_cubes
from .cutout import Cutout
from .lower_star import on_cubes
from .runs import graph_complexes
from .simplicial import trusted_cells

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]


class Grid(NamedTuple):
    """The cubes between the pixels of an array. Only those inside have values."""

    shape: tuple[int, ...]
    cutout: Cutout | None = None

    @property
    def n_cells(self) -> int:
        if self.cutout:
            return self.cutout.n_cubes
        return math.prod(2 * side - 1 for side in self.shape)

    @staticmethod
    def spread(run: Sequence["Grid"], values: NDArray[Any], outside: Any) -> Any:
        """Expand the last axis from the pixels inside the masks to all pixels."""
        inside = np.concatenate(
            [
                cutout.inside.ravel() if cutout else np.ones(math.prod(shape), bool)
                for shape, cutout in run
            ]
        )
        spread = np.full((*values.shape[:-1], len(inside)), outside, values.dtype)
        spread[..., inside] = values
        return spread

    @staticmethod
    def complexes(run: Sequence["Grid"]) -> list[Fields]:
        return list(map(cache(_cubes), run))  # samples of one shape share their cells

    @staticmethod
    def grades(run: Sequence["Grid"], values: _Floats) -> _Floats:
        tables, stop = [], 0
        for (shape, cutout), alike in groupby(run):
            if cutout:
                for _ in alike:
                    start, stop = stop, stop + int(cutout.inside.sum())
                    tables.append(cutout.grades(values[start:stop]))
                continue
            start, stop = stop, stop + len(list(alike)) * math.prod(shape)
            images = values[start:stop].reshape(-1, *shape, values.shape[1])
            tables.append(on_cubes(images))
        return np.concatenate(tables) if tables[1:] else tables[0]

    @staticmethod
    def by_corners(run: Sequence["Grid"], values: _Floats) -> Iterator[Bifiltration]:
        """From each pixel's (x, y), if pixels that share a corner are neighbours."""
        stop = 0
        for (shape, cutout), alike in groupby(run):
            inside = cutout.inside if cutout else np.ones(shape, bool)
            positions = cutout.positions[inside.ravel()] if cutout else None
            edges = touching(inside)
            for _ in alike:
                start, stop = stop, stop + int(inside.sum())
                yield assemble(*cliques_of(edges, values[start:stop]), positions)


def _cubes(grid: Grid) -> Fields:
    check_cube_count(grid.shape)
    if grid.cutout:
        return grid.cutout.complex()
    n_pixels = math.prod(grid.shape)
    if n_pixels > max(grid.shape):
        return ungraded_cubes(grid.shape), None, None, None
    # The cubes of a single row are simplices.
    steps = np.arange(n_pixels, dtype=np.int64).repeat(2)[1:-1].reshape(-1, 2)
    return next(graph_complexes([(n_pixels, steps)]))


class Network(NamedTuple):
    """A graph, whose axes have values on its nodes and then on its edges."""

    n_nodes: int
    edges: _Ids
    triangles: _Ids | None = None  # of a mesh, each as three rows of `edges`
    origins: _Ids | None = None  # of the nodes, unless each is its own
    filled: Fields | None = None  # its cliques, where a builder wants them

    @property
    def n_cells(self) -> int:
        return self.n_nodes + len(self.edges)

    @staticmethod
    def complexes(run: Sequence["Network"]) -> list[Fields]:
        plain = graph_complexes([(own.n_nodes, own.edges) for own in run])
        return [
            fields if own.triangles is own.origins is None else own._completed(fields)
            for own, fields in zip(run, plain, strict=True)
        ]

    def _completed(self, graph: Fields) -> Fields:
        cells, vertices, *_ = graph
        if self.triangles is not None and isinstance(vertices, np.ndarray):
            corners = np.sort(self.edges[self.triangles].reshape(-1, 6))[:, ::2]
            vertices = np.append(vertices, corners)
            sizes = np.append(cells.dimensions + 1, np.full(len(corners), 3))
            cells = trusted_cells(starts_of(sizes), vertices, cells.values)
        return cells, vertices, self.origins, None

    @staticmethod
    def grades(run: Sequence["Network"], values: _Floats) -> _Floats:
        if all(own.triangles is None for own in run):
            return values
        tables, start = [], starts_of(np.array([own.n_cells for own in run]))
        for own, table in zip(run, split(values, start), strict=True):
            tables.append(table)
            if own.triangles is not None:
                tables.append(table[own.n_nodes + own.triangles].max(axis=1))
        return np.concatenate(tables)
