"""The atoms of a conformer or of an `ase.Atoms`, as the rows of a table."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._utils.validation import as_floats, is_instance
from .torus import Torus

_LEAST_DISTANCE = 0.1  # in angstroms; no bond is shorter than 0.7
_FULL = 1e-3  # files round an occupancy


def has_atoms(sample: Any) -> bool:
    return (
        is_instance(sample, "rdkit.Chem.rdchem", "Mol")
        or is_instance(sample, "ase", "Atoms")
        or hasattr(type(sample), "to_ase_atoms")
    )


class AtomTable(NamedTuple):
    """It has the methods of a `Frame` that a cloud needs."""

    data: NDArray[np.float64]  # the positions
    columns: dict[str, NDArray[Any]]
    cell: Any = None

    @classmethod
    def read(cls, sample: Any) -> "AtomTable":
        if is_instance(sample, "rdkit.Chem.rdchem", "Mol"):
            points, cell, arrays = _conformer_of(sample), None, {}
            elements = [atom.GetSymbol() for atom in sample.GetAtoms()]
        else:
            atoms = as_atoms(sample)
            points, elements = atoms.positions, atoms.get_chemical_symbols()
            cell = atoms.cell.array if atoms.pbc.all() else None
            arrays = {k: v for k, v in atoms.arrays.items() if v.ndim == 1}
        ours = dict(zip("xyz", points.T, strict=True))
        ours["element"] = np.array(elements, dtype=object)
        return cls(points, ours | arrays | ours, cell)

    @property
    def names(self) -> list[Any]:
        return list(self.columns)

    def numbers(self, what: str, positions: Iterable[int]) -> NDArray[np.float64]:
        names = [self.names[j] for j in positions]
        return np.array([as_floats(f"{what} {n!r}", self.columns[n]) for n in names])

    def is_categorical(self, position: int) -> bool:
        return False

    def present(
        self, position: int, keeps_nan: bool = False
    ) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        return self.columns[self.names[position]], np.ones(len(self.data), dtype=bool)


def _conformer_of(molecule: Any) -> NDArray[np.float64]:
    if molecule.GetNumConformers() == 0:
        raise ValueError(
            "The Mol has no conformer, so its atoms have no positions. Give it one "
            "with AllChem.EmbedMolecule, or use MoleculeGRIL, which needs none."
        )
    if molecule.GetNumConformers() > 1:
        raise ValueError(
            f"The Mol has {molecule.GetNumConformers()} conformers. Choose one with "
            "Chem.Mol(mol, confId=i)."
        )
    if not molecule.GetConformer().Is3D():
        raise ValueError(
            "The Mol's conformer is a flat drawing, and not its shape. Give it one "
            "with AllChem.EmbedMolecule; or, if it is meant so, call its Set3D(True)."
        )
    return molecule.GetConformer().GetPositions().reshape(-1, 3)


def as_atoms(sample: Any) -> Any:
    """An `ase.Atoms` with whole atoms, and a period in all directions or in none."""
    atoms = sample if is_instance(sample, "ase", "Atoms") else sample.to_ase_atoms()
    if atoms.pbc.any() and not atoms.pbc.all():
        raise ValueError(
            f"It has a period in only some directions, with pbc={atoms.pbc.tolist()}. "
            "For a slab or a wire, add empty space with atoms.center(vacuum, axis), "
            "and set atoms.pbc = True."
        )
    # ASE has these two places for them, from CIF and from PDB files.
    sites = atoms.info.get("occupancy", {})
    sites = sites if isinstance(sites, dict) else {}
    kinds = set(map(str, atoms.arrays.get("spacegroup_kinds", sites)))
    listed = [site for kind, site in sites.items() if str(kind) in kinds]
    shares = [share for site in listed for share in site.values()]
    shares += atoms.arrays.get("occupancy", np.ones(0)).tolist()
    known = [share for share in shares if not isinstance(share, str)]  # "." is 1
    if partial := [share for share in known if abs(share - 1) > _FULL]:
        raise ValueError(
            f"It has a site with the partial occupancy {partial[0]:g}. Choose one "
            "ordered arrangement of the atoms, and delete the entry 'occupancy' of its "
            "info or its arrays."
        )
    return atoms


def check_sites(torus: Torus) -> None:
    """Refuse two atoms on one site, which a file's symmetry or disorder can leave."""
    (distances,) = torus.spacings([1], False)
    distances[np.bincount(torus.merged)[torus.merged] > 1] = 0
    if distances.min() < _LEAST_DISTANCE:
        raise ValueError(
            f"It has two atoms on one site: atom {distances.argmin()} is "
            f"{distances.min():.2g} angstroms from another, or from its own copy. Drop "
            "one, as ase.geometry.get_duplicate_atoms can."
        )
