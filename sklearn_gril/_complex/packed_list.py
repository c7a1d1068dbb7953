"""What builders return: a list that is quick to pickle, and so for joblib to hash.

Neighbours that are small and simplicial are stored as one disjoint union, and checked
as one. Anything else in the list is stored as it would be in any other.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils.flat_arrays import owners_of, runs, split, starts_of
from .._utils.public_names import Publishable
from .._utils.state import checking_state, open_state, seal_state
from . import stored_form
from .bifiltration import Bifiltration
from .cells import Cells
from .runs import assemble_run
from .simplicial import simplicial_cells

_Ids = NDArray[np.int64]

# Vertex v of sample i is i * 2**32 + v in the union.
_ID_BITS = 32
_MOST_ROWS = 2**12  # a larger sample gains nothing from being packed


class _BifiltrationList(list[Any], metaclass=Publishable):
    __slots__ = ()

    def __copy__(self) -> "_BifiltrationList":
        return type(self)(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (), self.__getstate__()

    def __getstate__(self) -> dict[str, Any]:
        parts: list[Any] = []
        for kind, group in groupby(self, _kind):
            items = list(group)
            if kind is None:
                parts.append(items)
            else:
                sizes = [item.n_simplices for item in items]
                parts += (_pack(items[run]) for run in runs(sizes))
        return seal_state({"parts": parts})

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = open_state(type(self), state)
        with checking_state(type(self)):
            for part in state["parts"]:
                self.extend(part if isinstance(part, list) else _unpack(part))


def _kind(item: Any) -> tuple[Any, ...] | None:
    """A key that items must share to be packed together. None if it cannot be."""
    if type(item) is not Bifiltration:
        return None
    (cells, _, positions, truncation), vertices = item._fields(), item._vertices
    if vertices is None or len(cells.joins) or not 0 < len(cells.values) <= _MOST_ROWS:
        return None
    return positions is None, truncation


def _pack(run: list[Bifiltration]) -> dict[str, Any] | list[Bifiltration]:
    cells, vertices, positions, truncations = zip(
        *(b._fields() for b in run), strict=True
    )
    indices = {
        "n_rows": np.array([len(own.values) for own in cells]),
        "sizes": np.concatenate([own.dimensions for own in cells]) + 1,
        "vertices": np.concatenate(vertices),
    }
    if indices["vertices"].max() >> _ID_BITS:
        return run
    if positions[0] is not None:
        indices["n_positions"] = np.array(list(map(len, positions)))
        indices["positions"] = np.concatenate(positions)
    values = np.concatenate([own.values for own in cells])
    return stored_form.write(indices, values, truncations[0])


def _unpack(state: dict[str, Any]) -> list[Bifiltration]:
    vertices = stored_form.read_indices(state, "vertices")
    start = starts_of(stored_form.read_counts(state, "sizes", 1, len(vertices)))
    rows = starts_of(stored_form.read_counts(state, "n_rows", 1, len(start) - 1))
    if vertices.max() >> _ID_BITS:
        raise stored_form.damaged("vertices")
    shifts = owners_of(start[rows]) << _ID_BITS
    vertices += shifts
    union = simplicial_cells(start, vertices, state["values"])
    vertices -= shifts
    complexes = zip(
        _split_cells(union, rows),
        split(vertices, start[rows]),
        _split_positions(state, np.maximum.reduceat(vertices, start[rows[:-1]])),
        repeat(stored_form.read_truncation(state)),
    )
    return assemble_run(complexes, union.values, rows)


def _split_cells(union: Cells, rows: _Ids) -> Iterator[Cells]:
    union.dimensions.setflags(write=False)
    slots = union.start[rows]
    faces = union.faces - rows[:-1].astype(np.intc).repeat(np.diff(slots))
    for first, stop, own_faces in zip(
        rows[:-1].tolist(), rows[1:].tolist(), split(faces, slots), strict=True
    ):
        start = union.start[first : stop + 1] - union.start[first]
        yield Cells(union.dimensions[first:stop], start, own_faces, union.values)


def _split_positions(
    state: dict[str, Any], last_vertices: _Ids
) -> Sequence[_Ids | None]:
    if "positions" not in state:
        return [None] * len(last_vertices)
    positions = stored_form.read_indices(state, "positions")
    counts = stored_form.read_counts(
        state, "n_positions", 1, len(positions), len(last_vertices)
    )
    if (counts <= last_vertices).any():
        raise stored_form.damaged("positions")
    return split(positions, starts_of(counts))
