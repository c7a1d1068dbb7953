"""RDKit's molecules as graphs."""

import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import Graph, GraphBifiltration, GraphGRIL
from sklearn_gril.descriptors import EdgeAttribute, NodeAttribute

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
    with pytest.raises(TypeError, match="Wrap a single graph"):
        GraphBifiltration().fit(water)
