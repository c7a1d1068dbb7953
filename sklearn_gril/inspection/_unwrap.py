"""A cycle on the torus, laid out in space so that it hangs together."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from .._complex.access import cells_of, corners_of
from .._complex.bifiltration import Bifiltration
from .._input.layout import Layout
from .._utils.flat_arrays import group_indices
from ._cells import Lists

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]


def unwrap(bifiltration: Bifiltration, rows: _Ids) -> _Floats:
    """The points of the corners of some cells of one dimension, end to end.

    Each cell is moved to touch one that shares a face with it. A cycle that winds
    around the torus cannot close, and ends a period away from where it began.
    """
    corners, cells = corners_of(bifiltration), cells_of(bifiltration)
    assert corners is not None
    if len(rows) == 0:
        return corners.points[:0]
    copies = Lists(corners.start, corners.copies).take(rows).entries
    copies = copies.reshape(len(rows), -1)
    points, vertices = corners.points[copies], corners.vertices[copies]
    start, faces = Lists(cells.start, cells.faces).take(rows)
    shape = len(rows), len(cells.dimensions)
    boundary = sparse.csr_matrix((np.ones(len(faces)), faces, start), shape)
    touching, is_placed = boundary @ boundary.T, np.zeros(len(rows), dtype=bool)
    for first in range(len(rows) if len(faces) else 0):
        if is_placed[first]:
            continue
        order, parents = breadth_first_order(touching, first)
        is_placed[order] = True
        for cell in order[1:]:
            # Of the moves that match a corner, the one that matches the most.
            i, j = np.nonzero(vertices[parents[cell], :, None] == vertices[cell])
            moves = points[parents[cell], i] - points[cell, j]
            votes = (moves[:, None] == moves).all(axis=2).sum(axis=1)
            points[cell] += moves[votes.argmax()]
    return points.reshape(-1, points.shape[2])


def among_users_points(
    layout: Layout, stand_ins: Any, positions: _Ids, points: _Floats
) -> tuple[_Ids, _Ids]:
    """The row of the sample that each point is a copy of, and its whole offset.

    The points are moved together, so that their middle is in the user's cell.
    """
    assert layout.cell is not None and layout.values is not None
    duals = np.linalg.inv(layout.cell)
    wanted, given, rows = points @ duals, layout.values @ duals, positions.copy()
    if stand_ins and len(rows):
        alike = group_indices(stand_ins[1], len(given))
        for i, position in enumerate(positions):
            gaps = wanted[i] - given[alike[position]]
            rows[i] = alike[position][np.abs(gaps - np.rint(gaps)).sum(axis=1).argmin()]
    wanted -= np.floor(wanted.mean(axis=0)) if len(rows) else 0
    return rows, np.rint(wanted - given[rows]).astype(np.int64)
