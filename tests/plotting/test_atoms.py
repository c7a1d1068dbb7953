"""Pictures of molecules, crystals and periodic clouds."""

import numpy as np
import pytest
from ase.build import bulk, molecule
from numpy.testing import assert_allclose
from rdkit import Chem
from scipy.spatial.distance import pdist

from sklearn_gril import CloudGRIL, CrystalGRIL, GraphGRIL, MoleculeGRIL, PeriodicCloud
from sklearn_gril.plotting import plot_explanation, plot_saliency

from ..clouds.shapes import two_holes

PHENOL = Chem.MolFromSmiles("Oc1ccccc1")


def largest(recipe, sample, part):
    names = recipe.fit([sample]).get_feature_names_out()
    return (recipe.transform([sample])[0] * [part in name for name in names]).argmax()


@pytest.mark.parametrize(
    ("recipe", "sample"),
    [
        (MoleculeGRIL(), "Oc1ccccc1"),
        (MoleculeGRIL(), Chem.AddHs(PHENOL)),
        (GraphGRIL(), PHENOL),
    ],
)
def test_a_ring_is_marked_on_rdkits_picture(recipe, sample):
    ax = plot_explanation(recipe, sample, largest(recipe, sample, "h1"))
    ax.figure.canvas.draw()
    ring, ink = np.array(ax.collections[-1].get_offsets()), ax.images[0].get_array()
    sides = np.sort(pdist(ring))[:6]
    assert_allclose(sides, sides[0], rtol=0.01)
    for x, y in np.rint(ring).astype(int):
        assert ink[y - 2 : y + 3, x - 2 : x + 3, 3].max() > 0.5


@pytest.mark.parametrize("smiles", ["[He]", "[Na+].[Cl-]", "CCO"])
def test_the_saliency_of_a_smiles_needs_no_model(smiles):
    values = np.arange(Chem.MolFromSmiles(smiles).GetNumAtoms()) + 1.0
    ax = plot_saliency(smiles, values)
    ax.figure.canvas.draw()
    assert ax.images
    assert_allclose(ax.collections[-1].get_array(), values)


def test_a_loop_of_a_periodic_cloud_is_drawn_in_one_piece():
    points = two_holes()
    cloud, recipe = PeriodicCloud(points, [1, 1]), CloudGRIL(k_max=3)
    ax = plot_explanation(recipe, cloud, largest(recipe, cloud, "h1_ell2_k3"))
    loop = np.array(ax.collections[-1].get_offsets())
    assert 0.39 < pdist(loop).max() < 0.7
    assert len(ax.collections[0].get_offsets()) == len(points)
    assert len(ax.lines) == 4


@pytest.mark.parametrize(
    "part", ["h0_ell1_k1", "h1_ell1_k4", "h2_ell1_k4", "h2_ell1_sum"]
)
def test_a_crystal_has_its_elements_and_its_cell(part):
    salt = bulk("NaCl", "rocksalt", a=5.64, cubic=True)
    recipe = CrystalGRIL(pairs=[("atomic_number", "radius")], repeats=2)
    ax = plot_explanation(recipe, salt, largest(recipe, salt, part))
    ax.figure.canvas.draw()
    assert {text.get_text() for text in ax.get_legend().texts} == {"Na", "Cl"}
    assert len(ax.lines) == 12


@pytest.mark.parametrize("atoms", [bulk("Si"), molecule("H2O")])
def test_the_saliency_of_atoms_needs_no_model(atoms):
    ax = plot_saliency(atoms, np.ones(len(atoms)))
    ax.figure.canvas.draw()
    assert ax.name == "3d"
    assert len(ax.collections[-1].get_array()) == len(atoms)
