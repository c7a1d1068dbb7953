"""A bifiltration's cells as plain arrays, for pickles. They are checked like input.

Simplices are stored by their vertices, each once, and other cells by their faces.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils.flat_arrays import starts_of
from .._utils.validation import check_integer
from .cells import Cells, Fields, Truncation, read_values
from .chain_complex import checked_cells, checked_complex
from .multicritical import multicritical_cells, resolve_staircases, unresolve
from .simplicial import last_vertex, simplicial_cells

_Ids = NDArray[np.int64]


def store(
    cells: Cells,
    vertices: _Ids | None,
    positions: _Ids | None,
    truncation: Truncation | None,
) -> dict[str, Any]:
    indices: dict[str, NDArray[np.integer]] = {}
    if len(cells.joins):
        cells, vertices, indices["n_grades"] = unresolve(cells, vertices)
    if vertices is None:
        n_faces = np.diff(cells.start)
        indices.update(dimensions=cells.dimensions, n_faces=n_faces, faces=cells.faces)
    else:
        indices.update(sizes=cells.dimensions + 1, vertices=vertices)
    if positions is not None:
        indices["positions"] = positions
    return write(indices, cells.values, truncation)


def write(
    indices: dict[str, NDArray[np.integer]],
    values: NDArray[np.float64],
    truncation: Truncation | None,
) -> dict[str, Any]:
    state: dict[str, Any] = {
        key: array.astype(np.min_scalar_type(array.max(initial=0)))
        for key, array in indices.items()
    }
    state["values"] = values
    if truncation is not None:
        state["truncation"] = tuple(truncation)
    return state


def restore(state: dict[str, Any]) -> Fields:
    """Check a stored state, and return the arguments that `store` was given."""
    if "faces" in state:
        cells, vertices = _restore_cells(state), None
    else:
        cells, vertices = _restore_simplices(state)
    positions = None
    if "positions" in state:
        positions = read_indices(state, "positions")
        if len(positions) <= last_vertex(cells, vertices):
            raise damaged("positions")
    return cells, vertices, positions, read_truncation(state)


def read_truncation(state: dict[str, Any]) -> Truncation | None:
    if "truncation" not in state:
        return None
    dimension, argument = state["truncation"]
    return Truncation(check_integer("A dimension", dimension, 0), argument)


def _restore_cells(state: dict[str, Any]) -> Cells:
    dimensions, faces = read_indices(state, "dimensions"), read_indices(state, "faces")
    n_faces = read_counts(state, "n_faces", 0, len(faces), len(dimensions))
    if "n_grades" not in state:
        return checked_cells(dimensions, n_faces, faces, state["values"])
    name = "Cell {}".format
    ungraded = checked_complex(dimensions, n_faces, faces, name)
    return resolve_staircases(ungraded, *_staircases(state, len(dimensions)), name)


def _restore_simplices(state: dict[str, Any]) -> tuple[Cells, _Ids | None]:
    vertices = read_indices(state, "vertices")
    start = starts_of(read_counts(state, "sizes", 1, len(vertices)))
    if "n_grades" not in state:
        return simplicial_cells(start, vertices, state["values"]), vertices
    return multicritical_cells(start, vertices, *_staircases(state, len(start) - 1))


def _staircases(state: dict[str, Any], n_cells: int) -> tuple[_Ids, NDArray[Any]]:
    values = read_values(state["values"], np.size(state["values"]) // 2, "grade")
    return read_counts(state, "n_grades", 1, len(values), n_cells), values


def read_indices(state: dict[str, Any], key: str) -> _Ids:
    array = np.asarray(state[key])
    if array.ndim != 1 or array.dtype.kind not in "iu":
        raise damaged(key)
    indices = array.astype(np.int64)
    if np.count_nonzero(indices < 0):
        raise damaged(key)
    return indices


def read_counts(
    state: dict[str, Any], key: str, least: int, total: int, length: int | None = None
) -> _Ids:
    counts = read_indices(state, key)
    if (
        length not in (None, len(counts))
        or np.count_nonzero(counts < least)
        or counts.sum(dtype=np.float64) != total  # integers could wrap around
    ):
        raise damaged(key)
    return counts


def damaged(key: str) -> ValueError:
    return ValueError(f"Its {key!r} do not fit the rest.")
