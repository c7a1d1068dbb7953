"""The lattice by which a cloud repeats. A *cell* has its basis vectors as rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils import limits
from .._utils.validation import as_floats

_Floats = NDArray[np.float64]

_FLAT = 1e-12  # a volume, over that of a box with the same sides


def check_cell(given: Any, dimension: int) -> _Floats:
    if dimension not in (2, 3):
        raise ValueError(
            f"A periodic cloud needs 2 or 3 coordinates; got {dimension}. Choose them "
            "with coordinates."
        )
    if given is None:
        raise ValueError("It has no cell. Give the lattice vectors, or a box's sides.")
    cell = as_floats("The cell", given)
    if cell.shape not in ((dimension,), (dimension, dimension)):
        raise ValueError(
            f"For {dimension} coordinates, the cell must be {dimension} lattice "
            f"vectors as rows, or the {dimension} sides of a box; got the shape "
            f"{cell.shape}."
        )
    cell = np.diag(cell) if cell.ndim == 1 else cell
    sizes = np.abs(cell).max(axis=1, keepdims=True)
    if not (sizes <= 1e300).all():
        raise ValueError(
            f"The cell {cell.tolist()} must be finite, not NaN or inf: a period in "
            "only some directions is not supported."
        )
    if not sizes.all() or abs(np.linalg.det(cell / sizes)) <= _FLAT:
        raise ValueError(
            f"The cell {cell.tolist()} is flat or missing. It needs {dimension} "
            "independent lattice vectors, since the period must be in all directions."
        )
    return cell


def reduce_basis(cell: _Floats) -> _Floats:
    """Short and nearly orthogonal vectors for the same lattice, the shortest first."""
    unit = 2.0 ** np.frexp(np.abs(cell).max())[1]
    basis, is_reduced = cell / unit, False
    while not is_reduced:
        basis, is_reduced = basis[np.argsort(np.linalg.norm(basis, axis=1))], True
        for k in range(1, len(basis)):
            own, shorter = basis[k], basis[:k]
            steps = np.linalg.lstsq(shorter.T, own, rcond=None)[0]
            nearer = own - np.rint(steps) @ shorter
            if nearer @ nearer < (1 - 1e-9) * (own @ own):
                basis[k], is_reduced = nearer, False
                break
    sides = np.linalg.norm(basis, axis=1)
    if sides[-1] >= limits.CELL_ASPECT * sides[0]:
        raise ValueError(
            f"The cell is too thin: its shortest sides are {(unit * sides).tolist()}, "
            f"and the limit on their ratio is {limits.CELL_ASPECT:,}."
        )
    return basis * unit


def voronoi_reach(cell: _Floats) -> _Floats:
    """Along each vector, a bound on the fraction to the nearest copy of any point."""
    gram = cell @ cell.T
    return np.abs(np.linalg.inv(gram)) @ gram.diagonal() / 2
