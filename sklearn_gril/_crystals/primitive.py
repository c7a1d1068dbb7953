"""From a user's crystal to its primitive cell, with its symmetry made exact."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._clouds.alpha_complex import check_alpha_size
from .._clouds.atoms import as_atoms, check_sites, has_atoms
from .._clouds.reading import Columns, read_cloud
from .._clouds.table import Table
from .._clouds.torus import Torus
from .._utils.validation import import_extra, is_instance

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

# In angstroms. Files round fractions to four or five digits, of sides up to 50 or so.
_TOLERANCE = 0.01


class Crystal(NamedTuple):
    """The primitive cell, with any repeats. Its atom i is point i of the torus."""

    torus: Torus
    rows: _Ids  # by atom: the first of the user's that it is a copy of
    stand_ins: _Ids  # the same, by the user's atom
    given: Any  # the user's `Atoms`

    @classmethod
    def read(cls, sample: Any, marks: Sequence[str], repeats: int) -> "Crystal":
        atoms = _check_crystal(sample, marks)
        cloud = read_cloud(Table(atoms), Columns([*"xyz"], [*marks], []))
        assert cloud.cell is not None
        check_alpha_size(len(atoms), 3)
        check_sites(whole := Torus.of(cloud.points, cloud.cell))
        cell, kinds = whole.unit * whole.cell, atoms.numbers
        fractions = whole.points[whole.merged] @ whole.duals
        # Computed charges seldom have the exact symmetry that the positions have.
        found = _find_symmetry(cell, fractions, kinds)
        points, exact_cell = _made_exact(found, fractions)
        labels = np.column_stack([found.mapping_to_primitive, *cloud.marks.values()])
        distinct, kinds = np.unique(labels.round(8), axis=0, return_inverse=True)
        if len(distinct) > found.mapping_to_primitive.max() + 1:
            found = _find_symmetry(cell, fractions, kinds.ravel())

        _, rows, copy_of = np.unique(
            found.mapping_to_primitive, return_index=True, return_inverse=True
        )
        multiples = np.rint(cell @ np.linalg.inv(found.primitive_lattice))
        primitive: Any = np.linalg.solve(multiples, exact_cell)
        shifts = np.indices([repeats] * 3).reshape(3, -1).T @ primitive
        check_alpha_size(len(rows) * len(shifts), 3)
        torus = Torus.of(np.vstack(shifts[:, None] + points[rows]), repeats * primitive)
        order = torus.merged.argsort()
        torus = torus._replace(merged=np.arange(len(order)))
        return cls(torus, rows[order % len(rows)], rows[copy_of], atoms)

    @property
    def numbers(self) -> NDArray[np.integer]:
        return self.given.numbers[self.rows]

    @property
    def volume(self) -> float:
        return abs(np.linalg.det(self.torus.unit * self.torus.cell))

    def to_atoms(self) -> Any:
        bare = self.given.copy()
        bare.set_constraint()
        atoms = bare[self.rows]
        atoms.cell = self.torus.unit * self.torus.cell
        atoms.positions = self.torus.unit * self.torus.points
        return atoms


def _check_crystal(sample: Any, marks: Sequence[str]) -> Any:
    import_extra("ase", "crystals", "CrystalGRIL")
    if not has_atoms(sample) or is_instance(sample, "rdkit.Chem.rdchem", "Mol"):
        raise TypeError(
            "A crystal must be an ase.Atoms, or have to_ase_atoms(); got "
            f"{type(sample).__name__}. ase.io.read(path) reads one from a file."
        )
    atoms = as_atoms(sample)
    if len(atoms) == 0:
        raise ValueError("The crystal has no atoms.")
    if not atoms.pbc.any():
        raise ValueError(
            "It has no period. Give it a cell, and set its pbc to True; or for a "
            "molecule or a cluster, use CloudGRIL."
        )
    known = [name for name, values in atoms.arrays.items() if values.ndim == 1]
    if lacking := [name for name in marks if name not in known]:
        raise ValueError(
            f"It has no array {lacking[0]!r} with one value for each atom, but only "
            f"{known}. Add it with atoms.set_array."
        )
    return atoms


def _find_symmetry(cell: _Floats, fractions: _Floats, kinds: Any) -> Any:
    spglib = import_extra("spglib", "crystals", "CrystalGRIL")
    found = spglib.get_symmetry_dataset((cell, fractions, kinds), _TOLERANCE)
    if found is None:
        raise ValueError("spglib could not find its primitive cell.")
    return found


def _made_exact(found: Any, fractions: _Floats) -> tuple[_Floats, _Floats]:
    """The positions and the cell, as spglib idealizes them, in the user's frame.

    Atoms that symmetry puts on one sphere then stay there, however they were rounded.
    """
    matrix, shift = found.transformation_matrix, found.origin_shift
    lattice = found.std_lattice @ found.std_rotation_matrix
    _, first = np.unique(found.std_mapping_to_primitive, return_index=True)
    sites = found.std_positions[first][found.mapping_to_primitive]
    # In a standard cell, the copies of an atom are halves or thirds apart.
    steps = np.rint(6 * (fractions @ matrix.T + shift - sites)) / 6
    return (sites + steps - shift) @ lattice, matrix.T @ lattice
