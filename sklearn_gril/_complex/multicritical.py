"""Cells with several grades, resolved into cells with one.

A cell's minimal grades form a *staircase*: x rises along it, and y falls. The cell
gets a *copy* at each, and a *link*, one dimension up, at the join of each two
neighbours. Let f send a copy to a copy of each face that is no later, and a link to
its two copies. For a sum with an even number of copies of each cell, let h give the
links that join them in pairs. Then f + h f f is a boundary, and the homology modules
are those of the given complex.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils.flat_arrays import owners_of, ranges, starts_of
from .._utils.validation import as_floats
from .cells import Cells, Namer, check_finite
from .chain_complex import matrix_of, multiply
from .simplicial import name_simplex, ungraded_complex

_Floats = NDArray[np.float64]
_Integers = NDArray[np.int64]


def read_multicritical(
    start: _Integers, vertices: _Integers, grades: Sequence[Any]
) -> tuple[Cells, _Integers]:
    """`multicritical_cells`, from any grades of each simplex."""
    if len(grades) != len(start) - 1:
        raise ValueError(
            f"grades must have an entry for each of the {len(start) - 1} simplices; "
            f"got {len(grades)}."
        )
    name = partial(name_simplex, start, vertices)
    tables = [_read_grades(given, cell, name) for cell, given in enumerate(grades)]
    points = np.concatenate([np.empty((0, 2)), *tables])
    owners = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    check_finite(points, lambda row: name(owners[row]))
    kept = minimal_points(points, owners)
    return multicritical_cells(start, vertices, np.bincount(owners[kept]), points[kept])


def _read_grades(given: Any, cell: int, name: Namer) -> _Floats:
    try:
        table = as_floats("they", given)
    except ValueError as error:
        raise ValueError(f"{name(cell)} has invalid grades: {error}") from None
    if table.shape[1:] != (2,) or len(table) == 0:
        raise ValueError(
            f"{name(cell)} has grades of the shape {table.shape}, where (k, 2) with "
            "k >= 1 belongs. Write one grade as [[x, y]], and leave out what never "
            "enters."
        )
    return table


def minimal_points(points: _Floats, owners: NDArray[np.integer]) -> NDArray[np.intp]:
    """The rows with no other of the same owner below them, by owner and then by x."""
    order = np.lexsort([points[:, 1], points[:, 0], owners])
    height = _keys(points[order, 1], -owners[order])
    is_minimal = np.ones(len(points), dtype=bool)
    is_minimal[1:] = height[1:] < np.minimum.accumulate(height[:-1])
    return order[is_minimal]


def _keys(coordinates: _Floats, owners: NDArray[np.integer]) -> _Integers:
    """Integers that compare as the pairs (owner, coordinate) do."""
    ranks = np.unique(coordinates, return_inverse=True)[1]
    return owners.astype(np.int64) * len(ranks) + ranks


def multicritical_cells(
    start: _Integers, vertices: _Integers, n_grades: _Integers, values: _Floats
) -> tuple[Cells, _Integers]:
    """The resolution of these simplices, and the vertices of each copy."""
    ungraded = ungraded_complex(start, vertices)
    name = partial(name_simplex, start, vertices)
    cells = resolve_staircases(ungraded, n_grades, values, name)
    return cells, vertices_of_copies(start, vertices, n_grades)


def vertices_of_copies(
    start: _Integers, vertices: _Integers, n_grades: _Integers
) -> _Integers:
    sizes = np.diff(start).repeat(n_grades)
    return vertices[ranges(start[:-1].repeat(n_grades), sizes)]


def unresolve(
    cells: Cells, vertices: _Integers | None
) -> tuple[Cells, _Integers | None, _Integers]:
    """Undo `resolve_staircases`.

    Return the cells, each once but with all the values; their vertices; and the number
    of grades of each.
    """
    n_rows = len(cells.values)
    is_first = np.ones(n_rows, dtype=bool)
    is_first[cells.joins[:, 0]] = False
    cell_of, (firsts,) = is_first.cumsum() - 1, is_first.nonzero()
    sizes = np.diff(cells.start)[firsts]
    faces = cells.faces[ranges(cells.start[firsts], sizes)]
    is_copy = faces < n_rows
    once = Cells(
        cells.dimensions[firsts],
        starts_of(is_copy)[starts_of(sizes)],
        cell_of[faces[is_copy]].astype(np.intc),
        cells.values,
    )
    if vertices is not None:
        vertices = vertices[is_first.repeat(cells.dimensions[:n_rows] + 1)]
    return once, vertices, np.bincount(cell_of)


def resolve_staircases(
    ungraded: Cells, n_grades: _Integers, values: _Floats, name: Namer
) -> Cells:
    """The copies, then the links. A staircase may have flat steps, as scales leave."""
    cell_of = owners_of(starts_of(n_grades))
    check_finite(values, lambda row: name(cell_of[row]))
    (left,) = np.nonzero(cell_of[:-1] == cell_of[1:])  # the first copy of each link
    (x, y), (next_x, next_y) = values[left].T, values[left + 1].T
    is_step = (x <= next_x) & (y >= next_y)
    if not is_step.all():
        raise ValueError(
            f"{name(cell_of[left[is_step.argmin()]])} has unsorted grades."
        )

    n_faces, faces = _choose_faces(ungraded, cell_of, values, name)
    n_cells = len(values) + len(left)
    f = matrix_of(
        starts_of(np.concatenate([n_faces, np.full(len(left), 2)])),
        np.concatenate([faces, np.column_stack([left, left + 1]).ravel()]),
        n_cells,
    )
    # In a sorted row of f f, each two copies in turn belong to one cell.
    ff = multiply(f, f)
    first, last = ff.indices.reshape(-1, 2).T
    links = len(values) + ranges(first - cell_of[first], last - first)
    boundary = f + matrix_of(starts_of(last - first)[ff.indptr // 2], links, n_cells)

    dimensions = ungraded.dimensions[cell_of]
    return Cells(
        np.concatenate([dimensions, dimensions[left] + 1]),
        boundary.indptr.astype(np.int64),
        boundary.indices.astype(np.intc),
        values,
        np.column_stack([left + 1, left]).astype(np.intc),
    )


def _choose_faces(
    ungraded: Cells, cell_of: NDArray[np.intp], values: _Floats, name: Namer
) -> tuple[_Integers, NDArray[np.intp]]:
    """The map f of the module's docstring, on each copy.

    Of the copies of a face that have no greater x, the last one has the least y.
    """
    n_faces = np.diff(ungraded.start)[cell_of]
    copies = owners_of(starts_of(n_faces))
    faces = ungraded.faces[ranges(ungraded.start[cell_of], n_faces)]
    keys = _keys(values[:, 0], cell_of)
    wanted = keys[copies] + (faces - cell_of[copies]) * len(keys)
    chosen = keys.searchsorted(wanted, side="right") - 1
    is_late = (chosen < 0) | (cell_of[chosen] != faces)
    is_late |= values[chosen, 1] > values[copies, 1]
    if is_late.any():
        copy, face = copies[is_late.argmax()], faces[is_late.argmax()]
        raise ValueError(
            f"{name(cell_of[copy])} enters at {values[copy].tolist()}, earlier than "
            f"its face {name(face).partition(' ')[2]} which has no grade at or below "
            "that. Raise it to at least one of that face's grades."
        )
    return n_faces, chosen
