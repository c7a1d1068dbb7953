import io
import warnings

import ase.io
import numpy as np
import pytest
from ase import Atoms
from ase.build import bulk, make_supercell, molecule
from ase.data import atomic_numbers
from ase.spacegroup import crystal
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from scipy.stats import ortho_group

from sklearn_gril import CellCounts, CrystalGRIL, GRILRegressor, GRILVectorizer
from sklearn_gril._crystals.axes import _ELECTRONEGATIVITIES
from sklearn_gril.inspection import describe_features, explain, saliency

RNG = np.random.default_rng(0)
SALT = bulk("NaCl", "rocksalt", a=5.64)
SODALITE = crystal(
    ["Si", "O"], [(0.25, 0, 0.5), (0, 0.35, 0.35)], spacegroup=229, cell=[8.96] * 3
)
SIMPLE = [*map(bulk, ["Cu", "Fe", "Mg", "Si", "Bi"]), SALT, SODALITE]
SIMPLE += [bulk("CsCl", "cesiumchloride", a=4), bulk("ZnO", "wurtzite", a=3.25, c=5.2)]
FEW = [("electronegativity", "radius"), ("-density", "radius"), ("to.O", "radius")]


def disguised(atoms, digits=16):
    """In a skewed supercell, turned, moved, reordered and rounded."""
    other = make_supercell(atoms, [[1, 1, 0], [-1, 1, 0], [0, 3, 1]])
    fractions = other.get_scaled_positions() + RNG.random(3)
    other.cell = (other.cell @ ortho_group.rvs(3, random_state=RNG)).round(digits)
    other.set_scaled_positions(fractions.round(digits))
    return other[RNG.permutation(len(other))]


@pytest.mark.parametrize("digits", [16, 5])
@pytest.mark.parametrize("counts", [False, True])
def test_one_row_however_a_simple_crystal_is_written(digits, counts):
    recipe = CrystalGRIL(pairs=FEW)
    recipe = CellCounts(recipe, by_dimension=True) if counts else recipe
    rows = recipe.fit_transform(SIMPLE)
    assert len(np.unique(rows, axis=0)) == len(SIMPLE)
    others = [disguised(atoms, digits) for atoms in SIMPLE]
    assert_allclose(recipe.transform(others), rows, rtol=10.0 ** (2 - min(digits, 9)))


@pytest.mark.slow
@pytest.mark.parametrize("source", ["zeolites", "crafted_mofs"])
def test_real_files_stay_near_their_own_rows(data_folder, source):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="ase")  # on the crystal system
        X = list(map(ase.io.read, sorted((data_folder / "cif" / source).iterdir())))
    assert len(X) == 10
    recipe = CrystalGRIL(pairs=FEW).fit(X)
    rows = recipe.transform(X)
    assert_allclose(recipe.transform(list(map(disguised, X))), rows, atol=1e-6)
    rounded = recipe.transform([disguised(atoms, 5) for atoms in X])
    nearest = np.sort(cdist(rows, rows))[:, 1]
    assert (np.linalg.norm(rounded - rows, axis=1) < 0.1 * nearest).all()


@pytest.mark.parametrize(
    ("atoms", "cells"),
    [
        (bulk("Cu"), [1, 6, 8, 3]),  # two tetrahedra and an octahedron
        (bulk("Fe"), [1, 7, 12, 6]),
        (SALT, [2, 6, 6, 2]),  # cubes
    ],
)
def test_the_counts_are_of_delaunay_cells_in_a_cubic_angstrom(atoms, cells):
    counts = CellCounts(CrystalGRIL(pairs=FEW[:1]), n_bins=1, by_dimension=True)
    found = counts.fit_transform([atoms])[0, ::2]
    assert_allclose(found, np.array(cells) / atoms.get_volume())


def test_pooled_features_are_for_a_cubic_angstrom():
    recipe = CrystalGRIL(pairs=FEW).fit([SODALITE])
    names = "grid_resolution", "ell", "k_max", "pooling", "homology_dimensions"
    params = {name: getattr(recipe, name) for name in names}
    gril = GRILVectorizer(centers=recipe.centers_, **params)
    whole = gril.fit_transform(recipe.bifiltrations(SODALITE)).ravel()
    volume = SODALITE.get_volume() / 2
    divisors = {"count": volume, "sum": volume, "norm": volume**0.5}
    expected = whole / [divisors.get(k, 1) for k in describe_features(recipe)["k"]]
    assert_allclose(recipe.transform([SODALITE])[0], expected)
    columns = np.flatnonzero(expected)[::50]
    assert_allclose(recipe.select(columns).transform([SODALITE])[0], expected[columns])


def test_the_scales_do_not_depend_on_the_training_crystals():
    fitted = [CrystalGRIL(n_centers=3).fit([own]) for own in (SALT, SODALITE)]
    heavy = Atoms("Og", cell=[5, 5, 5], pbc=True)
    first, second = (own.transform([bulk("Au"), heavy]) for own in fitted)
    assert_array_equal(first, second)
    assert np.isfinite(first).all()
    known = {
        "H": 2.2,
        "F": 3.98,
        "Zn": 1.65,
        "I": 2.66,
        "Lu": 1.27,
        "Au": 2.54,
        "U": 1.38,
    }
    assert {s: _ELECTRONEGATIVITIES[atomic_numbers[s]] for s in known} == known


def test_marks_that_differ_keep_atoms_apart():
    aligned, opposed = bulk("Fe", cubic=True), bulk("Fe", cubic=True)
    aligned.set_initial_magnetic_moments([2, 2])
    opposed.set_initial_magnetic_moments([2, -2])
    recipe = CrystalGRIL(marks="initial_magmoms", n_centers=3).fit([aligned, opposed])
    assert recipe.pairs_[-1] == ("-abs.initial_magmoms", "radius")
    for atoms, n_atoms in (aligned, 1), (opposed, 2):
        other = disguised(atoms, 5)
        assert (recipe.bifiltrations(other)[0].dimensions == 0).sum() == n_atoms
        assert_allclose(*recipe.transform([atoms, other]), rtol=1e-3)
    opposed.arrays["initial_magmoms"] *= 1000
    with pytest.raises(ValueError, match="Sample 0: .*'initial_magmoms'.*other units"):
        recipe.transform([opposed])


def test_noise_in_a_mark_is_averaged_whatever_its_unit():
    salt = SALT.copy()
    salt.set_initial_charges([1.6e-19, -1.6e-19])
    noisy = salt.repeat(2)
    noisy.arrays["initial_charges"] *= RNG.normal(1, 1e-5, 16)
    recipe = CrystalGRIL(marks="initial_charges", pairs=FEW).fit([salt])
    assert_allclose(*recipe.transform([salt, noisy]))
    noisy.arrays["initial_charges"][0] /= 2
    assert (recipe.bifiltrations(noisy)[0].dimensions == 0).sum() == 16


@pytest.mark.parametrize("seed", range(8))
def test_the_order_of_atoms_has_no_say_near_the_tolerance(seed):
    atoms = bulk("NaCl", "rocksalt", a=5.64, cubic=True)
    atoms.rattle(0.003, seed=seed)
    assert_allclose(*CrystalGRIL(pairs=FEW).fit_transform([atoms, atoms[::-1]]))
    loose = CrystalGRIL(pairs=FEW, symprec=0.1)
    assert_allclose(*loose.fit_transform([atoms, SALT]))


def test_with_no_symprec_the_cell_is_taken_as_it_is():
    recipe = CrystalGRIL(pairs=FEW, symprec=None).fit([SALT])
    assert (recipe.bifiltrations(SALT.repeat(2))[0].dimensions == 0).sum() == 16


def test_a_function_must_not_read_what_differs_among_copies():
    atoms = bulk("Fe", cubic=True)
    atoms.set_initial_magnetic_moments([2, -2])
    recipe = CrystalGRIL(pairs=[(Atoms.get_initial_magnetic_moments, "radius")])
    with pytest.raises(ValueError, match="Sample 0: .*Name that array in marks"):
        recipe.fit([atoms])
    recipe.set_params(marks="initial_magmoms")
    assert_allclose(*recipe.fit_transform([atoms, atoms[::-1]]))


def test_a_disordered_site_may_be_deleted():
    rows = CrystalGRIL(pairs=FEW).fit_transform([from_cif(q)[:1] for q in (0.5, 1.0)])
    assert_array_equal(*rows)


def test_a_function_gets_the_primitive_cell():
    def numbers(atoms):
        assert atoms.get_volume() == pytest.approx(SALT.get_volume())
        return atoms.numbers

    pairs = [(numbers, "radius"), ("radius", "-numbers")]
    recipe = CrystalGRIL(marks=["numbers"], pairs=pairs).fit([SALT.repeat(2)])
    own, mark = recipe.bifiltrations(SALT)
    assert_allclose(own.values[:2, 0], 1 - mark.values[:2, 1])


def test_anything_with_to_ase_atoms():
    class Structure:
        def to_ase_atoms(self):
            return SALT.copy()

    recipe = CrystalGRIL(pairs=FEW).fit([Structure()])
    assert_array_equal(*recipe.transform([Structure(), SALT]))
    assert len(saliency(recipe, Structure(), recipe.transform([SALT]))) == 2


def test_the_cage_of_sodalite_is_among_the_users_atoms():
    atoms = disguised(SODALITE, 5)
    recipe = CrystalGRIL(pairs=FEW[:1], repeats=2, homology_dimensions=2).fit([atoms])
    (row,) = recipe.transform([atoms]) * (describe_features(recipe)["k"] == 4)
    found = explain(recipe, atoms, np.flatnonzero(row)[-1])
    corners = atoms.positions[np.array(found.cycle)] + found.offsets @ atoms.cell.array
    points, copies = np.unique(corners.reshape(-1, 3).round(2), True, True, axis=0)[::2]
    distances = np.linalg.norm(points - points.mean(axis=0), axis=1)
    assert 4.3 < distances.min() <= distances.max() < 5.1
    sides = np.sort(copies.reshape(-1, 3))[:, [[0, 1], [0, 2], [1, 2]]].reshape(-1, 2)
    assert (np.unique(sides, axis=0, return_counts=True)[1] % 2 == 0).all()
    assert set(np.ravel(found.cycle)) <= set(found.members)


@pytest.mark.slow
def test_the_saliency_of_a_model_adds_up_over_the_users_atoms():
    X = [bulk(s, a=a) for s in ("Cu", "Fe", "Si") for a in np.linspace(3, 6, 8)]
    y = np.array([atoms.get_volume() / len(atoms) for atoms in X])
    model = GRILRegressor(CrystalGRIL(pairs=FEW[:2], n_centers=4)).fit(X, y)
    for atoms in X[3].repeat((1, 2, 3)), X[-1]:
        shares = saliency(model, atoms)
        assert shares.sum() == pytest.approx(model.predict([atoms])[0] - y.mean(), 1e-4)
    assert np.ptp(saliency(model, X[3].repeat(2))) == 0


def changed(**attributes):
    atoms = SALT.copy()
    for name, value in attributes.items():
        setattr(atoms, name, value)
    return atoms


def from_cif(occupancy):
    sides = "".join(f"_cell_length_{side} 4\n" for side in "abc")
    angles = "".join(f"_cell_angle_{own} 90\n" for own in ("alpha", "beta", "gamma"))
    columns = "label", "fract_x", "fract_y", "fract_z", "occupancy"
    header = "".join(f"_atom_site_{name}\n" for name in columns)
    sites = f"Cs 0 0 0 1.0\nCl 0.5 0.5 0.5 {occupancy}\n"
    group = "_symmetry_space_group_name_H-M 'P 1'\n"
    text = f"data_\n{sides}{angles}{group}loop_\n{header}{sites}"
    return ase.io.read(io.StringIO(text), format="cif")


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        (changed(pbc=False), "no period"),
        (molecule("H2O"), "no period"),
        (changed(pbc=[1, 1, 0]), "only some directions"),
        (changed(cell=[0, 0, 0]), "flat or missing"),
        (changed(cell=[5, 5, 0]), "flat or missing"),
        (changed(cell=[5, 5, 1e6]), "too thin"),
        (changed(positions=[[0, 0, 0], SALT.cell[1]]), "two atoms on one site"),
        (changed(positions=[[0, 0, 0], [0, 0, 0.02]]), "two atoms on one site"),
        (changed(positions=[[0, 0, 0], [0, 0, np.nan]]), "finite"),
        (bulk("NaCl", "rocksalt", a=0.564), "lengths in angstroms"),
        (from_cif(0.5), "partial occupancy 0.5"),
        (Atoms(cell=[1, 1, 1], pbc=True), "no atoms"),
        ("salt.cif", "ase.io.read"),
    ],
)
def test_what_is_no_crystal_names_its_sample(sample, message):
    recipe = CrystalGRIL(pairs=FEW).fit([from_cif(1.0)])
    for method in recipe.transform, recipe.fit:
        with pytest.raises((TypeError, ValueError), match=f"Sample 1: .*{message}"):
            method([SALT, sample])


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"marks": ["charge"]}, "Sample 0: It has no array 'charge'"),
        ({"marks": [len]}, "Put a function in pairs"),
        ({"repeats": 0}, "repeats"),
        ({"pairs": [("density", "to.O")]}, "must be 'radius'"),
        ({"pairs": [("density", "-radius")]}, "cannot be reversed"),
        ({"pairs": [("to.Xy", "radius")]}, "such as 'to.Zn'"),
        ({"pairs": [(lambda atoms: [0], "radius")]}, "Sample 0: Pair.*2 primitive"),
    ],
)
def test_bad_arguments(params, message):
    with pytest.raises((TypeError, ValueError), match=message):
        CrystalGRIL(**params).fit([SALT])
