"""A conformer or an `ase.Atoms` is a table with the column "element"."""

import numpy as np
import pandas as pd
import pytest
from ase.build import bulk, molecule
from numpy.testing import assert_allclose, assert_array_equal
from rdkit import Chem
from rdkit.Chem import AllChem

from sklearn_gril import AlphaBifiltration, CloudGRIL, PeriodicCloud, RipsBifiltration


def table(points, elements):
    return pd.DataFrame(points, columns=[*"xyz"]).assign(element=elements)


def embedded(n_conformers):
    mol = Chem.AddHs(Chem.MolFromSmiles("OCC(N)c1ccccc1"))
    AllChem.EmbedMultipleConfs(mol, n_conformers, randomSeed=1)
    return mol


def cases():
    mol, gas = embedded(1), molecule("CH3CH2OH")
    salt = bulk("NaCl", "rocksalt", a=5.64, cubic=True)
    symbols = [atom.GetSymbol() for atom in mol.GetAtoms()]
    periodic = table(salt.positions, salt.get_chemical_symbols())
    return [
        (mol, table(mol.GetConformer().GetPositions(), symbols)),
        (gas, table(gas.positions, gas.get_chemical_symbols())),
        (salt, PeriodicCloud(periodic, salt.cell)),
    ]


@pytest.mark.parametrize(("atoms", "same"), cases())
@pytest.mark.parametrize("types", [None, "element"])
def test_the_row_is_that_of_the_table(atoms, same, types):
    recipe = CloudGRIL(types=types, n_centers=3)
    rows = recipe.fit_transform([atoms])
    assert rows.any()
    assert_array_equal(recipe.transform([same]), rows)
    assert_array_equal(recipe.fit_transform([same]), rows)


def test_builders_read_arrays_and_give_functions_a_copy():
    gas = molecule("CH3CH2OH")
    gas.set_initial_charges(np.arange(9.0))
    builder = AlphaBifiltration("initial_charges", subset=("element", "C"), scale=None)
    assert builder.fit_transform([gas])[0].values[:, 0].max() == 1

    def scrambling(atoms):
        atoms.positions[:] = 0
        return atoms.get_masses()

    built = RipsBifiltration(scrambling, scale=None).fit_transform([gas])[0]
    assert built.values[:, 0].max() == pytest.approx(16, abs=0.01)
    assert gas.positions.any()


def test_the_cell_follows_the_order_of_the_coordinates():
    X = [bulk("ZnO", "wurtzite", a=3.25, c=5.2)]
    recipes = CloudGRIL(n_centers=3), CloudGRIL(n_centers=3, coordinates=[*"zxy"])
    assert_allclose(*(own.fit_transform(X) for own in recipes))
    with pytest.raises(ValueError, match="must be x, y and z"):
        CloudGRIL(coordinates=["x", "y", "numbers"]).fit(X)


def test_what_has_no_single_set_of_positions():
    drawn = Chem.MolFromSmiles("CCO")
    AllChem.Compute2DCoords(drawn)
    slab = bulk("Cu")
    slab.pbc = True, True, False
    for sample, message in [
        (Chem.MolFromSmiles("O"), "no conformer"),
        (embedded(2), "2 conformers"),
        (drawn, "flat drawing"),
        (slab, "only some directions"),
        (bulk("Cu") + bulk("Cu"), "two atoms on one site"),
    ]:
        with pytest.raises(ValueError, match=f"Sample 1: .*{message}"):
            CloudGRIL().fit([embedded(1), sample])
    with pytest.raises(TypeError, match="wrap it in a list"):
        CloudGRIL().fit(bulk("Cu"))
