"""RDKit's molecules as graphs."""

import sys
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from .._utils.validation import import_extra, is_instance
from .graph import Graph, bare_graph

_Graph = TypeVar("_Graph", bound=Graph)


def is_molecule(sample: Any) -> bool:
    return is_instance(sample, "rdkit.Chem.rdchem", "Mol")


def as_molecule(sample: Any) -> Any:
    """A `Mol`, from one or from a SMILES."""
    chem = import_extra("rdkit.Chem", "chemistry", "MoleculeGRIL")
    if is_molecule(sample):
        return sample
    if not isinstance(sample, str):
        raise TypeError(
            f"A molecule must be an RDKit Mol or a SMILES string; got {sample!r:.60}."
            + " RDKit gives None for what it cannot parse." * (sample is None)
        )
    options = chem.SmilesParserParams()
    options.parseName = False  # or "C C" would be methane, with the name C
    # RDKit would drop a second line, and other characters at the ends.
    text = sample.strip()
    text = text if text.isascii() and text.isprintable() else "?"
    if (molecule := chem.MolFromSmiles(text, options)) is not None:
        return molecule
    options.sanitize = options.removeHs = False
    raw = chem.MolFromSmiles(text, options)
    problems = () if raw is None else chem.DetectChemistryProblems(raw)
    cause = problems[0].Message().strip() if problems else "its syntax is wrong"
    raise ValueError(f"RDKit cannot parse the SMILES {str(sample)!r:.200}: {cause}.")


def standardize(molecule: Any) -> tuple[Any, NDArray[np.int64] | None]:
    """With aromatic rings, and with implicit hydrogens whatever their isotope.

    If that drops atoms, also return the index that each of the others had.
    """
    chem = sys.modules["rdkit.Chem"]
    quietly = chem.RemoveHsParameters()
    quietly.showWarnings = False
    quietly.removeIsotopes = quietly.removeDummyNeighbors = True
    quietly.removeDefiningBondStereo = quietly.removeNontetrahedralNeighbors = True
    standard = chem.RemoveHs(molecule, quietly, sanitize=False)
    chem.SanitizeMol(standard, catchErrors=True)
    if standard.GetNumAtoms() == molecule.GetNumAtoms():
        return standard, None
    numbered = chem.Mol(molecule)
    for atom in numbered.GetAtoms():
        atom.SetIntProp("origin", atom.GetIdx())
    kept = chem.RemoveHs(numbered, quietly, sanitize=False).GetAtoms()
    return standard, np.array([atom.GetIntProp("origin") for atom in kept], np.int64)


def atoms_of(molecule: Any) -> list[Any]:
    """Several times as quick as `GetAtoms`."""
    return list(map(molecule.GetAtomWithIdx, range(molecule.GetNumAtoms())))


def graph_of(cls: type[_Graph], molecule: Any, origins: Any = None) -> _Graph:
    atoms = atoms_of(molecule)
    bonds = list(map(molecule.GetBondWithIdx, range(molecule.GetNumBonds())))
    ends = [(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in bonds]
    edges = np.sort(np.array(ends, np.int64).reshape(-1, 2))  # RDKit has no repeats
    graph = cast(_Graph, bare_graph(len(atoms), edges, cls))
    graph.node_data = {
        "element": np.array([atom.GetSymbol() for atom in atoms], dtype=str),
        "charge": np.array([atom.GetFormalCharge() for atom in atoms], dtype=int),
    }
    graph.edge_data = {"bond_order": np.array([b.GetBondTypeAsDouble() for b in bonds])}
    graph._origins = origins
    return graph
