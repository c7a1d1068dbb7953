"""A bifiltration's cells as plain arrays, for pickles. They are checked like input.

Simplices are stored by their vertices, each once, and other cells by their faces.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils.flat_arrays import starts_of
from .cells import Cells, read_values
from .chain_complex import checked_cells
from .multicritical import multicritical_cells
from .simplicial import last_vertex, simplicial_cells

_Ids = NDArray[np.int64]


def store(
    cells: Cells, vertices: _Ids | None, positions: _Ids | None
) -> dict[str, Any]:
    sizes = cells.dimensions[: len(cells.values)] + 1
    indices: dict[str, NDArray[np.integer]]
    if vertices is None:
        indices = {
            "dimensions": cells.dimensions,
            "n_faces": np.diff(cells.start),
            "faces": cells.faces,
        }
    elif len(cells.joins) == 0:
        indices = {"sizes": sizes, "vertices": vertices}
    else:
        is_first = np.ones(len(sizes), dtype=bool)
        is_first[cells.joins[:, 0]] = False
        indices = {
            "sizes": sizes[is_first],
            "vertices": vertices[is_first.repeat(sizes)],
            "n_grades": np.diff(np.flatnonzero(is_first), append=len(sizes)),
        }
    if positions is not None:
        indices["positions"] = positions
    return {
        key: array.astype(np.min_scalar_type(array.max(initial=0)))
        for key, array in indices.items()
    } | {"values": cells.values}


def restore(state: dict[str, Any]) -> tuple[Cells, _Ids | None, _Ids | None]:
    """The cells, their vertices and the positions."""
    values: Any = state["values"]
    if "faces" in state:
        dimensions, faces = _indices(state, "dimensions"), _indices(state, "faces")
        n_faces = _counts(state, "n_faces", 0, len(faces), len(dimensions))
        cells, vertices = checked_cells(dimensions, n_faces, faces, values), None
    else:
        vertices = _indices(state, "vertices")
        start = starts_of(_counts(state, "sizes", 1, len(vertices)))
        if "n_grades" in state:
            values = read_values(values, np.size(values) // 2, "grade")
            n_grades = _counts(state, "n_grades", 1, len(values), len(start) - 1)
            cells, vertices = multicritical_cells(start, vertices, n_grades, values)
        else:
            cells = simplicial_cells(start, vertices, values)
    if "positions" not in state:
        return cells, vertices, None
    positions = _indices(state, "positions")
    if len(positions) <= last_vertex(cells, vertices):
        raise _damaged("positions")
    return cells, vertices, positions


def _indices(state: dict[str, Any], key: str) -> _Ids:
    array = np.asarray(state[key])
    if array.ndim != 1 or array.dtype.kind not in "iu":
        raise _damaged(key)
    indices = array.astype(np.int64)
    if np.count_nonzero(indices < 0):
        raise _damaged(key)
    return indices


def _counts(
    state: dict[str, Any], key: str, least: int, total: int, length: int | None = None
) -> _Ids:
    counts = _indices(state, key)
    if (
        length not in (None, len(counts))
        or np.count_nonzero(counts < least)
        or counts.sum(dtype=np.float64) != total  # integers could wrap around
    ):
        raise _damaged(key)
    return counts


def _damaged(key: str) -> ValueError:
    return ValueError(f"Its {key!r} do not fit the rest.")
