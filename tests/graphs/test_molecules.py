"""RDKit's molecules as graphs."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import Graph, GraphBifiltration, GraphGRIL
from sklearn_gril.descriptors import EdgeAttribute, NodeAttribute
from sklearn_gril.inspection import saliency

Chem = pytest.importorskip("rdkit.Chem")

ATTRIBUTES = {"node_attributes": ["element", "charge"], "edge_attributes": "bond_order"}


def test_atoms_and_bonds():
    molecules = [Chem.MolFromSmiles(text) for text in ("CC(=O)[O-]", "[Na+]", "")]
    acetate = {"element": ["C", "C", "O", "O"], "charge": [0, 0, 0, -1]}
    graphs = [
        Graph(4, [(0, 1), (1, 2), (1, 3)], acetate, {"bond_order": [1.0, 2.0, 1.0]}),
        Graph(1, [], {"element": ["Na"], "charge": [1]}, {"bond_order": []}),
        Graph(0, [], {"element": [], "charge": []}, {"bond_order": []}),
    ]
    recipe = GraphGRIL(["degree"], n_centers=3, **ATTRIBUTES)
    assert_array_equal(recipe.fit_transform(molecules), recipe.fit_transform(graphs))
    assert NodeAttribute("charge")(Chem.RWMol(molecules[0])).tolist() == [0, 0, 0, -1]
    assert_array_equal(EdgeAttribute("bond_order")(Chem.MolFromSmiles("c1ccccc1")), 1.5)


def test_what_is_no_list_of_molecules():
    water = Chem.MolFromSmiles("O")
    with pytest.raises(TypeError, match="Sample 1.*None for what it cannot parse"):
        GraphBifiltration().fit([water, Chem.MolFromSmiles("no molecule")])
    with pytest.raises(TypeError, match="wrap it in a list"):
        GraphBifiltration().fit(water)
    with pytest.raises(
        ValueError, match="Ricci curvatures are 'forman' and 'ollivier'"
    ):
        GraphBifiltration("hks", "ricci").fit([water])


def rewritten(molecule):
    kekulized, with_hydrogens = Chem.Mol(molecule), Chem.AddHs(molecule)
    Chem.Kekulize(kekulized, clearAromaticFlags=True)
    order = list(range(with_hydrogens.GetNumAtoms()))[::-1]
    return [kekulized, with_hydrogens, Chem.RenumberAtoms(with_hydrogens, order)]


def test_one_row_however_a_molecule_is_written():
    texts = "Cc1ccccn1", "CC=O", "Oc1ccccc1C(=O)[O-]", "c1cc[nH]c1"
    molecules = list(map(Chem.MolFromSmiles, texts))
    recipe = GraphGRIL(n_centers=4, **ATTRIBUTES)
    rows = recipe.fit_transform(molecules)
    for others in zip(*map(rewritten, molecules), strict=True):
        before = list(map(Chem.MolToMolBlock, others))
        assert_array_equal(recipe.fit_transform(others), rows)
        assert list(map(Chem.MolToMolBlock, others)) == before


def test_positions_are_the_users_atoms():
    molecule = Chem.MolFromSmiles("OCc1ccccn1")
    recipe = GraphGRIL(pairs=[("node.element.0", "degree")], homology_dimensions=1)
    (row,) = recipe.fit_transform([molecule])
    expected = np.pad(saliency(recipe, molecule, row), (0, 7))
    assert expected[2:8].all()
    assert_array_equal(saliency(recipe, rewritten(molecule)[2], row), expected[::-1])


@pytest.mark.slow
def test_the_halogens_of_esol(tu_zip):
    path = Path(os.environ["SKLEARN_GRIL_DATA"]).parent / "molecules" / "esol.csv.gz"
    recipe = GraphGRIL(node_attributes="element", edge_attributes="bond_order")
    recipe.fit(list(map(Chem.MolFromSmiles, pd.read_csv(path).smiles)))
    benzenes = [Chem.MolFromSmiles(f"{x}c1ccccc1") for x in ("F", "Cl", "Br", "I", "P")]
    assert len(np.unique(recipe.transform(benzenes), axis=0)) == 5
