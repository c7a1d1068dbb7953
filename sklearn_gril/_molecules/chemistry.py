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
from .._utils import limits

_Floats = NDArray[np.float64]


class Molecule(Graph):
    """A graph that still has its `Mol`, whose hydrogens are implicit."""

    given: Any
    mol: Any

    @classmethod
    def read(cls, sample: Any) -> Molecule:
        mol, origins = as_molecule(sample), None
        if mol.HasQuery():
            raise ValueError("This is a pattern, such as a SMARTS, and no molecule.")
        if mol is sample or mol.GetNumHeavyAtoms() < mol.GetNumAtoms():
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

        The method fails on atoms for which it has no parameters, such as most metals,
        and each of its rounds spreads that by a bond. So those bonds are cut.
        """
        from rdkit.Chem import RWMol

        if not np.isfinite(found := _charges(RWMol(self.mol))).all():
            cut = RWMol(self.mol)
            has_failed = ~np.isfinite(_charges(RWMol(cut), n_rounds=2)[0])
            for atom in atoms_of(cut):
                atom.SetNumExplicitHs(atom.GetTotalNumHs())
                atom.SetNoImplicit(True)
            for ends in self.edges[has_failed[self.edges].all(axis=1)].tolist():
                cut.RemoveBond(*ends)
            cut.UpdatePropertyCache(strict=False)
            found = _charges(cut)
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

        if self.n_nodes > limits.ESTATE_ATOMS:
            raise ValueError(
                f"It has {self.n_nodes:,} atoms, and the limit for 'estate' is "
                f"{limits.ESTATE_ATOMS:,}. List pairs without that axis."
            )
        return EStateIndices(self.mol)


def _charges(mol: Any, n_rounds: int = 12) -> _Floats:
    from rdkit.Chem.rdPartialCharges import ComputeGasteigerCharges

    ComputeGasteigerCharges(mol, n_rounds)
    names, atoms = ("_GasteigerCharge", "_GasteigerHCharge"), atoms_of(mol)
    return np.array([[atom.GetDoubleProp(name) for atom in atoms] for name in names])


class _BondOrder(EdgeDescriptor):
    node_values = "min"

    def __call__(self, graph: Any) -> _Floats:
        return graph.edge_data["bond_order"]


_OF_ATOMS = "mass partial_charge hydrogen_charge logp refractivity estate"
PROPERTIES: dict[str, Any] = {name: attrgetter(name) for name in _OF_ATOMS.split()}
PROPERTIES["bond_order"] = _BondOrder()
