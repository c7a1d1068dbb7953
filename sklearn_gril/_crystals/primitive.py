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

_SAME_MARK = 1e-3  # of the largest; computed charges are seldom exactly symmetric
_LEAST_VOLUME = 0.5  # of an atom, which has 5.7 in diamond


class Crystal(NamedTuple):
    """The primitive cell, with any repeats. Its atom i is point i of the torus."""

    torus: Torus
    rows: _Ids  # by atom: one of the user's that it is a copy of
    stand_ins: _Ids  # the same, by the user's atom
    given: Any  # the user's `Atoms`, with each mark averaged over the copies

    @classmethod
    def read(
        cls, sample: Any, marks: Sequence[str], symprec: float | None, repeats: int
    ) -> "Crystal":
        atoms = _check_crystal(sample, marks)
        cloud = read_cloud(Table(atoms), Columns([*"xyz"], [*marks], []))
        assert cloud.cell is not None
        check_alpha_size(len(atoms), 3)
        check_sites(whole := Torus.of(cloud.points, cloud.cell))
        if atoms.get_volume() < _LEAST_VOLUME * len(atoms):
            raise ValueError(
                f"Its cell has {atoms.get_volume() / len(atoms):.2g} cubic angstroms "
                "for each atom. Give its lengths in angstroms."
            )
        points, cell, stand_ins = cloud.points, cloud.cell, np.arange(len(atoms))
        if symprec is not None:
            labels = atoms.numbers, list(cloud.marks.values())
            points, cell, stand_ins = _find_primitive(whole, *labels, symprec)
        atoms, n_copies = atoms.copy(), np.bincount(stand_ins)[stand_ins]
        for name, values in cloud.marks.items():
            if (values != values[stand_ins]).any():
                atoms.arrays[name] = (
                    np.bincount(stand_ins, values)[stand_ins] / n_copies
                )

        rows, shifts = np.unique(stand_ins), np.indices([repeats] * 3).reshape(3, -1).T
        check_alpha_size(len(rows) * len(shifts), 3)
        copies = ((shifts @ cell)[:, None] + points[rows]).reshape(-1, 3)
        torus = Torus.of(copies, repeats * cell)
        order = torus.merged.argsort()
        torus = torus._replace(merged=np.arange(len(order)))
        return cls(torus, rows[order % len(rows)], stand_ins, atoms)

    @property
    def numbers(self) -> NDArray[np.integer]:
        return self.given.numbers[self.rows]

    @property
    def volume(self) -> float:
        return abs(np.linalg.det(self.torus.unit * self.torus.cell))

    def as_atoms(self) -> list[Any]:
        """A second `Atoms` has other copies of the atoms, if their arrays differ."""
        bare, others = self.given.copy(), np.arange(len(self.given))
        bare.set_constraint()
        for name, values in bare.arrays.items():
            differs = (values != values[self.stand_ins]).reshape(len(bare), -1)
            if name != "positions":
                (rows,) = differs.any(axis=1).nonzero()
                others[self.stand_ins[rows]] = rows
        choices = self.rows, others[self.rows]
        found = [bare[rows] for rows in choices[: 2 - np.array_equal(*choices)]]
        for atoms in found:
            atoms.cell = self.torus.unit * self.torus.cell
            atoms.positions = self.torus.unit * self.torus.points
        return found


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


def _find_primitive(
    whole: Torus, numbers: _Ids, marks: list[_Floats], symprec: float
) -> tuple[_Floats, _Floats, _Ids]:
    """The exact positions, the primitive cell, and a copy that stands for each atom."""
    # Near its tolerance spglib's answer depends on the order, so geometry sets that.
    order = np.lexsort([*marks, whole.spacings([12], False)[0].round(8), numbers])
    cell, fractions = whole.unit * whole.cell, whole.points @ whole.duals
    fractions = fractions[whole.merged[order]]
    found = _find_symmetry(cell, fractions, numbers[order], symprec)
    points, exact_cell = _made_exact(found, fractions)
    kinds = found.mapping_to_primitive
    for values in marks:
        kinds = _split(kinds, values[order])
    if kinds.max() > found.mapping_to_primitive.max():
        found = _find_symmetry(cell, fractions, kinds, symprec)
    _, first, copy_of = np.unique(found.mapping_to_primitive, True, True)
    multiples, back = (
        np.rint(cell @ np.linalg.inv(found.primitive_lattice)),
        order.argsort(),
    )
    primitive: Any = np.linalg.solve(multiples, exact_cell)
    return points[back], primitive, order[first[copy_of]][back]


def _split(kinds: _Ids, values: _Floats) -> _Ids:
    """Part each kind of atom at the gaps in its values."""
    order, labels = np.lexsort([values, kinds]), np.zeros_like(kinds)
    is_gap = np.diff(values[order]) > _SAME_MARK * np.abs(values).max()
    labels[order[1:]] = np.cumsum(is_gap | (np.diff(kinds[order]) > 0))
    return labels


def _find_symmetry(
    cell: _Floats, fractions: _Floats, kinds: Any, symprec: float
) -> Any:
    spglib = import_extra("spglib", "crystals", "CrystalGRIL")
    found = spglib.get_symmetry_dataset((cell, fractions, kinds), symprec)
    if found is None:
        raise ValueError("spglib could not find its primitive cell. Lower symprec.")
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
