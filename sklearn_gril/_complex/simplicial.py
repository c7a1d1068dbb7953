"""Simplicial complexes. Simplex i is vertices[start[i]:start[i + 1]]."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._kernels import index_simplices
from .._utils import limits
from .._utils.flat_arrays import (
    first_repeat,
    flatten_indices,
    holds_indices,
    ranges,
    starts_of,
)
from .._utils.validation import as_floats, is_instance
from .cells import Cells, Namer, check_faces_come_first, check_finite, read_values

_Ids = NDArray[np.int64]


def flatten(simplices: Sequence[Any], noun: str = "Simplex") -> tuple[_Ids, _Ids]:
    """`start` and `vertices`. An error calls the entry at fault `noun`."""
    flat = flatten_indices(simplices)
    if flat is not None and flat[0].all():
        return starts_of(flat[0]), flat[1]
    are_simplices = [holds_indices(s) and len(s) > 0 for s in simplices]
    index = int(np.argmin(are_simplices))
    raise ValueError(
        f"{noun} {index}: {simplices[index]!r} is not a non-empty list of integer "
        "vertex ids from 0 to 2**63 - 1. Write a vertex as [v]."
    )


def _simplex_at(start: _Ids, vertices: _Ids, index: Any) -> tuple[int, ...]:
    return tuple(vertices[start[index] : start[index + 1]].tolist())


def name_simplex(start: _Ids, vertices: _Ids, index: Any) -> str:
    return f"Simplex {index}, {_simplex_at(start, vertices, index)},"


def find_faces(
    start: _Ids, vertices: _Ids, noun: str = "Simplex"
) -> tuple[NDArray[np.intc], Cells]:
    """Sort each simplex in place. Give its first mention, and cells with no values.

    A face that is not listed is -1.
    """
    first, boundaries = index_simplices(start, vertices)
    index = first_repeat(start, vertices)
    if index is not None:
        raise ValueError(
            f"{noun} {index}: {_simplex_at(start, vertices, index)} repeats a vertex. "
            "List each vertex once."
        )
    return first, Cells(*boundaries, np.empty((0, 2)))


def with_all_faces(start: _Ids, vertices: _Ids) -> tuple[_Ids, _Ids]:
    """Append the faces that are not listed, by falling dimension."""
    sizes = np.diff(start)
    if 2.0 ** min(sizes.max(initial=0), 64) > limits.SIMPLICES:
        raise ValueError(
            f"Simplex {sizes.argmax()} has {sizes.max()} vertices, and so more faces "
            f"than the limit of {limits.SIMPLICES:,}. List lower simplices."
        )
    while True:
        cells = find_faces(start, vertices)[1]
        (slots,) = np.nonzero(cells.faces < 0)
        if len(slots) == 0:
            return start, vertices
        owners = cells.start.searchsorted(slots, side="right") - 1
        size = sizes[owners].max()
        slots, owners = slots[sizes[owners] == size], owners[sizes[owners] == size]
        is_kept = np.arange(size) != (slots - cells.start[owners])[:, None]
        faces = vertices[start[owners, None] + np.arange(size)][is_kept]
        faces = np.unique(faces.reshape(-1, size - 1), axis=0)
        sizes = np.append(sizes, np.full(len(faces), size - 1))
        start, vertices = starts_of(sizes), np.append(vertices, faces)


def ungraded_complex(start: _Ids, vertices: _Ids, name: Namer | None = None) -> Cells:
    """Sort each simplex in place, and check that they form a complex."""
    name = name or partial(name_simplex, start, vertices)
    first, cells = find_faces(start, vertices)
    is_repeat = first != np.arange(len(first))
    if is_repeat.any():
        index = is_repeat.argmax()
        raise ValueError(
            f"{name(index)} repeats {name(first[index]).lower().rstrip(',')}. List "
            "each simplex once; Bifiltration.multicritical takes several grades."
        )
    if cells.faces.min(initial=0) < 0:
        slot = cells.faces.argmin()
        index = cells.start.searchsorted(slot, side="right") - 1
        missing = list(_simplex_at(start, vertices, index))
        del missing[slot - cells.start[index]]
        raise ValueError(
            f"{name(index)} lacks its face {tuple(missing)}. List every face as a "
            "simplex of its own."
        )
    return cells


def simplicial_cells(start: _Ids, vertices: _Ids, values: Any) -> Cells:
    """Sort each simplex in place, and check that they form a bifiltration."""
    table = read_values(values, len(start) - 1, "simplex")
    cells = ungraded_complex(start, vertices).with_values(table)
    name = partial(name_simplex, start, vertices)
    check_finite(table, name)
    check_faces_come_first(cells, name)
    return cells


def trusted_cells(start: _Ids, vertices: _Ids, values: NDArray[np.float64]) -> Cells:
    """Cells from simplices that a kernel listed, unchecked. Each is sorted in place."""
    return Cells(*index_simplices(start, vertices)[1], values)


def tree_cells(tree: Any, vertex_values: Any) -> tuple[Cells, _Ids]:
    """The lower star of `vertex_values` against a gudhi tree's values; the vertices."""
    # Keeping a list for each simplex would set off the garbage collector.
    sizes, listed, y = [], [], []
    for simplex, value in tree.get_simplices():
        sizes.append(len(simplex))
        listed += simplex
        y.append(value)
    start, vertices = starts_of(np.array(sizes, np.int64)), np.array(listed, np.int64)
    if vertices.min(initial=0) < 0:
        raise ValueError(f"Vertex ids must not be negative; got {vertices.min()}.")
    x = maximum_over_vertices(start, vertices, vertex_values, ())
    return simplicial_cells(start, vertices, np.column_stack([x, y])), vertices


def recognize_simplices(cells: Cells) -> tuple[Cells, _Ids | None]:
    """The cells; and if they form a simplicial complex, the rows of their vertices.

    A cycle of d + 1 different simplices of dimension d - 1 can only bound a simplex.
    """
    dimensions = cells.dimensions
    if (np.diff(cells.start) != np.where(dimensions > 0, dimensions + 1, 0)).any():
        return cells, None
    start = starts_of(dimensions + 1)
    vertices = np.repeat(np.arange(len(dimensions), dtype=np.int64), dimensions + 1)
    for d in range(1, dimensions.max(initial=0) + 1):
        (rows,) = np.nonzero(dimensions == d)
        two_faces = cells.faces[cells.start[rows, None] + np.arange(2)]
        both = np.sort(
            vertices[start[two_faces, None] + np.arange(d)].reshape(-1, 2 * d)
        )
        is_new = np.diff(both, prepend=-1) > 0
        if (is_new.sum(axis=1) != d + 1).any():
            return cells, None
        vertices[ranges(start[rows], dimensions[rows] + 1)] = both[is_new]
    first, simplices = find_faces(start, vertices)
    if (first != np.arange(len(first))).any():
        return cells, None
    return simplices.with_values(cells.values), vertices


def last_vertex(cells: Cells, vertices: _Ids | None) -> int:
    """The greatest vertex id, or -1. Without simplices, a vertex's id is its row."""
    ids = np.flatnonzero(cells.dimensions == 0) if vertices is None else vertices
    return int(ids.max(initial=-1))


def maximum_over_vertices(
    start: _Ids, vertices: _Ids, vertex_values: Any, shape: tuple[int, ...]
) -> NDArray[np.float64]:
    """The lower star of `vertex_values`, each of which has the given shape."""
    if len(vertices) == 0:
        return np.empty((0, *shape))
    if isinstance(vertex_values, Mapping) or is_instance(
        vertex_values, "pandas", "Series"
    ):
        ids, vertices = np.unique(vertices, return_inverse=True)
        for vertex in ids.tolist():
            if vertex not in vertex_values:
                raise ValueError(f"vertex_values has no entry for vertex {vertex}.")
        vertex_values = [vertex_values[vertex] for vertex in ids.tolist()]
    table = as_floats("vertex_values", vertex_values)
    if table.ndim == 0 or table.shape[1:] != shape:
        wanted = "an (x, y)" if shape else "one number"
        raise ValueError(
            f"vertex_values must hold {wanted} for each vertex; got the shape "
            f"{table.shape}."
        )
    if vertices.max() >= len(table):
        raise ValueError(
            f"vertex_values has {len(table)} rows, so none for vertex "
            f"{vertices.max()}. For ids with gaps, pass a mapping."
        )
    return np.maximum.reduceat(table[vertices], start[:-1])
