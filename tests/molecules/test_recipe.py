import pickle

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config
from numpy.testing import assert_allclose, assert_array_equal
from rdkit import Chem
from rdkit.Chem import Crippen, EState

from sklearn_gril import GraphGRIL, GRILRegressor, MoleculeGRIL
from sklearn_gril._molecules.chemistry import Molecule
from sklearn_gril.descriptors import NodeAttribute
from sklearn_gril.inspection import explain, saliency

ASPIRIN, CAFFEINE = "CC(=O)Oc1ccccc1C(=O)O", "Cn1cnc2c1c(=O)n(C)c(=O)n2C"
SMILES = [ASPIRIN, CAFFEINE, "CCO", "C[C@H](N)C(=O)[O-]", "FC(F)/C=C/Cl", "c1cc[nH]c1"]
ODD = ["[Na+].[Cl-]", "[He]", "C", "[H][H]", "CC[Sn](CC)CC", "[Pt](Cl)(Cl)(N)N", "*C"]


@pytest.fixture(scope="module")
def recipe():
    return MoleculeGRIL(pairs=["auto", ("element", "closeness")], n_centers=4).fit(
        SMILES
    )


def rewritten(smiles):
    mol = Chem.MolFromSmiles(smiles)
    full, kekule = Chem.AddHs(mol), Chem.Mol(mol)
    Chem.Kekulize(kekule, clearAromaticFlags=True)
    order = np.random.default_rng(0).permutation(full.GetNumAtoms()).tolist()
    raw = Chem.MolFromSmiles(smiles, sanitize=False)
    texts = Chem.MolToSmiles(full), Chem.MolToSmiles(kekule), f" {smiles}\n"
    return [mol, kekule, raw, Chem.RWMol(mol), Chem.RenumberAtoms(full, order), *texts]


@pytest.mark.parametrize("smiles", SMILES)
def test_one_row_however_it_is_written(recipe, smiles):
    (row,) = recipe.transform([smiles])
    assert row.any()
    for other in recipe.transform(rewritten(smiles)):
        assert_array_equal(other, row)


@pytest.mark.parametrize("smiles", SMILES)
def test_the_properties_are_rdkits(smiles):
    mol, read = Chem.MolFromSmiles(smiles), Molecule.read(smiles)
    assert read.logp.sum() == pytest.approx(Crippen.MolLogP(mol))
    assert read.refractivity.sum() == pytest.approx(Crippen.MolMR(mol))
    charge = read.partial_charge.sum() + read.hydrogen_charge.sum()
    assert charge == pytest.approx(Chem.GetFormalCharge(mol), abs=1e-9)
    assert_allclose(read.estate, EState.EStateIndices(mol))


@pytest.mark.parametrize(
    "same", [("N=C(C)CC", "[H]/N=C(C)/CC"), ("CO", "[2H]C([2H])O"), ("CO", "[1H]OC")]
)
def test_hydrogens_that_rdkit_would_keep_are_implicit_too(recipe, same):
    assert_array_equal(*recipe.transform(same))


@pytest.mark.parametrize("other", ["[Se]C", "*", "[Sn](C)(C)C", "O[Na]"])
def test_an_atom_with_no_parameters_leaves_the_others_their_charges(other):
    found, plain = (Molecule.read("OC(=O)C(N)CC" + end) for end in (other, ""))
    assert_allclose(found.partial_charge[:5], plain.partial_charge[:5], atol=0.02)


def test_the_limit_on_size():
    with pytest.raises(ValueError, match="Sample 0: .*limit for 'estate' is 2,000"):
        MoleculeGRIL().fit(["C" * 2001])


def test_hydrogens_count_for_their_own_atom():
    methyl, _, hydroxyl = Molecule.read("CCO").logp
    assert (methyl, hydroxyl) == pytest.approx((0.1441 + 3 * 0.123, -0.2893 - 0.2677))


def test_salts_lone_atoms_metals_and_new_elements_get_finite_rows(recipe):
    rows = recipe.transform(ODD)
    assert np.isfinite(rows).all()
    assert len(np.unique(rows, axis=0)) == len(ODD)
    assert np.isfinite(MoleculeGRIL().fit_transform(ODD)).all()
    assert Molecule.read("C[Sn+](C)C").partial_charge[1] == 1


def test_a_valence_that_rdkit_doubts_is_still_read(recipe):
    mol = Chem.MolFromSmiles("c1ccccc1N(C)(C)(C)C", sanitize=False)
    assert recipe.transform([mol]).any()


def test_the_axes_of_graphs_and_functions_of_the_mol():
    def charges(mol):
        return [atom.GetFormalCharge() for atom in mol.GetAtoms()]

    mols = list(map(Chem.MolFromSmiles, SMILES))
    params = {"n_centers": 5, "ell": 1, "k_max": 2, "pooling": ("count", "sum")}
    same = [
        (NodeAttribute("charge"), "forman"),
        ("node.element.0", "edge.bond_order.0"),
    ]
    expected = GraphGRIL(pairs=same, **params).fit_transform(mols)
    for pairs in same, [(charges, "forman"), ("element", "bond_order")]:
        assert_array_equal(MoleculeGRIL(pairs=pairs).fit_transform(SMILES), expected)
    with pytest.raises(ValueError, match="'estate'.*'degree'.*of a Mol"):
        MoleculeGRIL(pairs=[("weight", "mass")]).fit(SMILES)


def test_containers(recipe, tmp_path):
    (tmp_path / "own.smi").write_text("".join(f"{own} name\n" for own in SMILES))
    supplier = Chem.SmilesMolSupplier(str(tmp_path / "own.smi"), titleLine=False)
    column = pd.Series(SMILES, name="smiles")
    for X in np.array(SMILES), column, column.to_frame(), tuple(SMILES), supplier:
        assert_array_equal(recipe.transform(X), recipe.transform(SMILES))
    with pytest.raises(TypeError, match="Wrap a single molecule"):
        recipe.transform("CCO")


@pytest.mark.slow
def test_workers_in_other_processes(recipe):
    twin = pickle.loads(pickle.dumps(recipe)).set_params(n_jobs=2)
    with parallel_config("loky"):
        assert_array_equal(twin.fit_transform(SMILES), recipe.transform(SMILES))


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        ("C1CC", "cannot parse the SMILES 'C1CC': its syntax"),
        ("C C", "cannot parse"),
        ("CCO\nCCC", "cannot parse"),
        (Chem.MolFromSmarts("[C,N]C[OH]"), "a pattern"),
        ("CCO\N{SUBSCRIPT TWO}", "cannot parse"),
        ("CN(C)(C)(C)C", "valence"),
        ("", "no atoms"),
        (None, "RDKit gives None"),
        (np.nan, "Mol or a SMILES string; got nan"),
    ],
)
def test_what_is_no_molecule_names_its_sample(recipe, sample, message):
    for method in recipe.transform, MoleculeGRIL().fit:
        with pytest.raises((TypeError, ValueError), match=f"Sample 1: .*{message}"):
            method(["C", sample])


def test_explanations_have_the_indices_of_the_users_mol(recipe):
    mol = rewritten(ASPIRIN)[4]
    (row,), names = recipe.transform([mol]), recipe.get_feature_names_out()
    found = explain(recipe, mol, (row * ["h1_ell1_k1" in n for n in names]).argmax())
    assert found.members.tolist() == [a.GetIdx() for a in mol.GetAromaticAtoms()]
    assert all(mol.GetBondBetweenAtoms(*bond) for bond in found.cycle)


@pytest.mark.slow
def test_a_model_finds_the_halogens():
    heads, tails = ["C", "CC", "OC", "NC", "c1ccccc1", "CCCC"], ["C", "O", "N", "Br"]
    X = [f"{head}C({a})C{b}" for head in heads for a in tails for b in tails]
    y = np.array([smiles.count("Br") for smiles in X], dtype=float)
    table = pd.DataFrame({"smiles": X, "noise": np.sin(range(len(X)))})
    model = GRILRegressor(MoleculeGRIL(n_centers=3), column="smiles")
    assert model.fit(table[16:], y[16:]).score(table[:16], y[:16]) > 0.9
    assert saliency(model, "CCCC(O)CBr").argmax() == 6
