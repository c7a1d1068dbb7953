"""Any chain complex over Z/2. The kernels trust all that is checked here."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._utils import limits
from .._utils.flat_arrays import (
    first_repeat,
    flatten_indices,
    holds_indices,
    owners_of,
    starts_of,
)
from .cells import Cells, Namer, check_faces_come_first, check_finite, read_values

_Integers = NDArray[np.int64]


def read_cells(dimensions: Sequence[Any], faces: Sequence[Any], values: Any) -> Cells:
    if len(faces) != len(dimensions):
        raise ValueError(
            f"There are {len(dimensions)} dimensions and {len(faces)} lists of faces. "
            "Give both for every cell; a vertex has the faces []."
        )
    flat_dimensions, flat_faces = flatten_indices([dimensions]), flatten_indices(faces)
    if flat_dimensions is None:
        cell = int(np.argmin([holds_indices([d]) for d in dimensions]))
        raise _bad_dimension(f"Cell {cell}", dimensions[cell])
    if flat_faces is None:
        cell = int(np.argmin([holds_indices(listed) for listed in faces]))
        raise ValueError(
            f"Cell {cell} has the faces {faces[cell]!r}, which must be a list of "
            f"cells, by their integer positions from 0 to {len(faces) - 1}."
        )
    return checked_cells(flat_dimensions[1], *flat_faces, values)


def checked_cells(
    dimensions: _Integers, n_faces: _Integers, faces: _Integers, values: Any
) -> Cells:
    table, name = read_values(values, len(dimensions), "cell"), "Cell {}".format
    cells = checked_complex(dimensions, n_faces, faces, name).with_values(table)
    check_finite(table, name)
    check_faces_come_first(cells, name)
    return cells


def checked_complex(
    dimensions: _Integers, n_faces: _Integers, faces: _Integers, name: Namer
) -> Cells:
    """Cells with no values, and with their faces sorted.

    No integer may be negative, and `n_faces` must add up.
    """
    n_cells, start = len(dimensions), starts_of(n_faces)
    cofaces = owners_of(start)
    if dimensions.max(initial=0) > limits.CELL_DIMENSION:
        raise _bad_dimension(name(dimensions.argmax()), int(dimensions.max()))
    if faces.max(initial=-1) >= n_cells:
        raise ValueError(
            f"Cell {cofaces[faces.argmax()]} has the face {faces.max()}, which is out "
            f"of range: the cells are numbered from 0 to {n_cells - 1}."
        )
    is_misplaced = dimensions[faces] != dimensions[cofaces] - 1
    if is_misplaced.any():
        cell, face = cofaces[is_misplaced.argmax()], faces[is_misplaced.argmax()]
        raise ValueError(
            f"Cell {cell}, of dimension {dimensions[cell]}, has the face {face}, of "
            f"dimension {dimensions[face]}. List only faces one dimension down."
        )
    boundary = matrix_of(start, faces, n_cells).sorted_indices()
    if (repeating := first_repeat(start, boundary.indices)) is not None:
        raise ValueError(
            f"{name(repeating)} repeats a face. Coefficients are in Z/2, so leave out "
            "faces that cancel in pairs."
        )
    twice = multiply(boundary, boundary)
    if twice.nnz:
        raise ValueError(
            f"{name(np.diff(twice.indptr).nonzero()[0][0])} has a boundary whose "
            f"boundary is not zero: {name(twice.indices[0]).lower()} is in an odd "
            "number of its faces. Is a face missing?"
        )
    faces_in_order = boundary.indices.astype(np.intc)
    return Cells(dimensions.astype(np.intc), start, faces_in_order, np.empty((0, 2)))


def _bad_dimension(cell: str, dimension: Any) -> ValueError:
    return ValueError(
        f"{cell} has the dimension {dimension!r}, which must be an integer from "
        f"0 to {limits.CELL_DIMENSION}."
    )


def matrix_of(
    start: _Integers, entries: NDArray[np.integer], n_columns: int
) -> sparse.csr_array:
    """The matrix over Z/2 whose row i has entries[start[i]:start[i + 1]]."""
    ones = np.ones(len(entries), dtype=np.uint8)
    return sparse.csr_array((ones, entries, start), shape=(len(start) - 1, n_columns))


def multiply(left: sparse.csr_array, right: sparse.csr_array) -> sparse.csr_array:
    """The product over Z/2, with sorted rows."""
    product = left @ right  # bytes wrap around, which keeps their parity
    product.data &= 1
    product.eliminate_zeros()
    product.sort_indices()
    return product
