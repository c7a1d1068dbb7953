"""The properties of a molecule's atoms, which RDKit computes."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._graphs.descriptors.base import EdgeDescriptor
from .._graphs.graph import Graph
from .._graphs.molecule import as_molecule, atoms_of, graph_of, standardize

_Floats = NDArray[np.float64]


class Molecule(Graph):
    """A graph that still has its `Mol`, whose hydrogens are implicit."""

    given: Any
    mol: Any

    @classmethod
    def read(cls, sample: Any) -> Molecule:
        mol, origins = as_molecule(sample), None
        if not isinstance(sample, str):
            mol, origins = standardize(mol)
            mol.UpdatePropertyCache(strict=False)  # if RDKit finds a valence odd
        if mol.GetNumAtoms() == 0:
            raise ValueError("The molecule has no atoms.")
        self = graph_of(cls, mol, origins)
        self.given, self.mol = sample, mol
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Molecule.read, (self.given,)

    def apply(self, function: Callable[[Any], Any]) -> Any:
        """A user's function gets a copy, since it may write to it."""
        return function(type(self.mol)(self.mol))

    @property
    def mass(self) -> _Floats:
        return np.array([atom.GetMass() for atom in atoms_of(self.mol)])

    @cached_property
    def _gasteiger(self) -> _Floats:
        """By atom, its charge and that of its hydrogens.

        The method has no parameters for most metals, and then fails for all that they
        are bonded to. Those atoms get their formal charges.
        """
        from rdkit.Chem.rdPartialCharges import ComputeGasteigerCharges

        ComputeGasteigerCharges(charged := type(self.mol)(self.mol))
        names = "_GasteigerCharge", "_GasteigerHCharge"
        atoms = atoms_of(charged)
        found = np.array([[atom.GetDoubleProp(n) for atom in atoms] for n in names])
        formal = np.outer([1, 0], self.node_data["charge"])
        return np.where(np.isfinite(found).all(axis=0), found, formal)

    @cached_property
    def _crippen(self) -> _Floats:
        """By atom with its hydrogens, so that they add up to the molecule's values."""
        from rdkit.Chem import AddHs, rdMolDescriptors

        # The hydrogens are added atom after atom.
        counts = [atom.GetTotalNumHs() for atom in atoms_of(self.mol)]
        own = np.arange(self.n_nodes)
        found = np.array(rdMolDescriptors._CalcCrippenContribs(AddHs(self.mol), True))
        owners = np.append(own, own.repeat(counts))
        return np.array([np.bincount(owners, values) for values in found.T])

    @property
    def partial_charge(self) -> _Floats:
        return self._gasteiger[0]

    @property
    def hydrogen_charge(self) -> _Floats:
        return self._gasteiger[1]

    @property
    def logp(self) -> _Floats:
        return self._crippen[0]

    @property
    def refractivity(self) -> _Floats:
        return self._crippen[1]

    @property
    def estate(self) -> _Floats:
        from rdkit.Chem.EState import EStateIndices

        return EStateIndices(self.mol)


class _BondOrder(EdgeDescriptor):
    node_values = "min"

    def __call__(self, graph: Any) -> _Floats:
        return graph.edge_data["bond_order"]


_OF_ATOMS = "mass partial_charge hydrogen_charge logp refractivity estate"
PROPERTIES: dict[str, Any] = {name: attrgetter(name) for name in _OF_ATOMS.split()}
PROPERTIES["bond_order"] = _BondOrder()
