"""Periodic clouds: their complex, their lengths, and what refuses them."""

import pickle
from itertools import product

import gudhi
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from scipy.stats import ortho_group

from sklearn_gril import (
    AlphaBifiltration,
    CellCounts,
    CloudGRIL,
    DelaunayBifiltration,
    DistanceTo,
    GRILVectorizer,
    PeriodicCloud,
    RipsBifiltration,
    make_gril_pipeline,
    neighborhoods,
)
from sklearn_gril.inspection import explain, saliency

from .shapes import two_holes

RNG = np.random.default_rng(0)
SKEWED = {2: [[1, 0], [0.4, 0.9]], 3: [[1, 0, 0], [0.4, 0.9, 0], [-0.3, 0.2, 1.1]]}


def build(points, cell, **params):
    builder = AlphaBifiltration(scale=None, **params)
    return builder.fit_transform([PeriodicCloud(points, cell)])[0]


def betti_numbers(built):
    dimensions = range(built.dimension + 1)
    gril = GRILVectorizer(
        centers=[built.values.max(axis=0) + 1],
        grid_resolution=None,
        k_max=5,
        homology_dimensions=dimensions,
    )
    return (gril.fit_transform([built]).reshape(-1, 5) > 0).sum(axis=1).tolist()


def tiled(points, cell, reach):
    offsets = np.array([*product(range(-reach, reach + 1), repeat=len(cell))])
    return np.vstack((offsets @ cell)[:, None] + points), offsets.repeat(len(points), 0)


@st.composite
def periodic_clouds(draw):
    d, rng = draw(st.sampled_from([2, 3])), np.random.default_rng(draw(st.integers(0)))
    cubic, hexagonal = np.eye(d), np.linalg.cholesky((1 + np.eye(d)) / 2)
    cell = draw(st.sampled_from([cubic, hexagonal, rng.normal(size=(d, d))]))
    cell = (
        cell * np.array([draw(st.sampled_from([1, 1, 2, 30])) for _ in cell])[:, None]
    )
    n_points = draw(st.integers(1, 12))
    n_sites = draw(st.sampled_from([0, 1, 2, 3, 4]))  # along each side of a lattice
    fractions = rng.uniform(-2, 2, (n_points, d))
    if n_sites:
        fractions = np.rint(fractions * n_sites) / n_sites
    shear = np.triu(rng.integers(-9, 10, (d, d)), 1) + np.eye(d)
    turn = ortho_group.rvs(d, random_state=rng) if draw(st.booleans()) else cubic
    cell = cell @ turn * draw(st.sampled_from([1, 0.1, 1e-9, 1e7]))
    return fractions @ cell, (shear if draw(st.booleans()) else cubic) @ cell


@pytest.mark.slow
@settings(max_examples=300, deadline=None, derandomize=True)
@given(periodic_clouds())
def test_the_whole_complex_is_a_torus(cloud):
    built = build(*cloud)
    assert betti_numbers(built) == {2: [1, 2, 1], 3: [1, 3, 3, 1]}[len(cloud[1])]
    assert pickle.loads(pickle.dumps(built)) == built  # which checks the complex


@pytest.mark.parametrize(("d", "n_points"), [*product([2, 3], [1, 2, 7, 40])])
def test_the_radii_are_those_of_the_tiled_points(d, n_points):
    cell = np.array(SKEWED[d])
    points = RNG.random((n_points, d)) @ cell
    copies, offsets = tiled(points, cell, 3 if n_points < 40 else 2)
    tree = gudhi.AlphaComplex(points=copies).create_simplex_tree()
    expected = [
        (len(simplex) - 1, np.sqrt(value))
        for simplex, value in tree.get_simplices()
        if not offsets[min(simplex)].any()
    ]
    built = build(points, cell)
    found = zip(built.dimensions, built.values[:, 1], strict=True)
    assert_allclose(sorted(found), sorted(expected), atol=1e-9)


@pytest.mark.parametrize("sides", [[1, 1], [1, 90], [1, 1, 1], [0.1, 1, 2]])
@pytest.mark.parametrize(("n_points", "spread"), [(1, 1), (3, 1), (60, 1), (60, 0.05)])
def test_distances_wrap_around(sides, n_points, spread):
    cell = np.array(SKEWED[len(sides)]) * np.array(sides)[:, None]
    points = spread * RNG.random((n_points, len(cell))) @ cell
    reaches = np.ceil(max(sides) / np.array(sides)).astype(int) + 2
    offsets = np.array([*product(*(range(-r, r + 1) for r in reaches.clip(max=60)))])
    copies = np.vstack((offsets @ cell)[:, None] + points)
    to_first = cdist(points, copies[::n_points]).min(axis=1)
    nearest = np.partition(cdist(points, copies), 6)[:, :7]
    density = np.sort(nearest)[:, 1:6].mean(axis=1)

    table = np.column_stack([points, np.arange(n_points) == 0])
    coordinates = range(len(cell))
    for x, expected in ("density", density), (DistanceTo(-1, 1), to_first):
        built = build(table, cell, x=x, coordinates=coordinates)
        assert_allclose(
            built.values[:n_points, 0], expected[built.positions], atol=1e-9
        )


@pytest.mark.parametrize("d", [2, 3])
@pytest.mark.parametrize("is_lattice", [False, True])
def test_a_row_ignores_the_origin_the_basis_and_the_order(d, is_lattice):
    cell = np.array(SKEWED[d]) if not is_lattice else 1.07 * np.eye(d)
    fractions = RNG.random((30, d))
    if is_lattice:
        fractions = np.indices([3] * d).reshape(d, -1).T[1:] / 3
    points, turn = fractions @ cell, ortho_group.rvs(d, random_state=0)
    moved = points + RNG.normal(size=d) + RNG.integers(-3, 4, points.shape) @ cell
    basis = (np.tril(np.full((d, d), 7), -1) + np.eye(d)) @ cell
    other = PeriodicCloud(RNG.permutation(moved) @ turn, basis @ turn)
    recipe = CloudGRIL().fit([PeriodicCloud(points, cell)])
    assert not any("eccentricity" in x for x, _ in recipe.pairs_)
    first, second = recipe.transform([PeriodicCloud(points, cell), other])
    assert first.any()
    assert_allclose(first, second)


def test_points_on_opposite_sides_of_the_box_are_one():
    grid = np.indices([4, 4]).reshape(2, -1).T * 0.1
    assert build(grid, [0.3, 0.3]).dimensions.tolist().count(0) == 9


def test_tables_marks_types_and_functions():
    table = pd.DataFrame(RNG.random((50, 3)), columns=["x", "y", "stain"])
    table["type"] = RNG.choice(["a", "b"], 50)
    cloud = PeriodicCloud(table, [1, 1])
    recipe = CloudGRIL(marks=["stain"], types="type", n_centers=3)
    own = CloudGRIL(marks=[lambda c: c.points.stain * c.cell[0, 0]], types="type")
    rows = recipe.fit_transform([cloud])
    assert_array_equal(own.set_params(n_centers=3).fit_transform([cloud]), rows)
    assert_array_equal(recipe.transform([table, cloud])[1], rows[0])
    assert (recipe.transform([table]) != rows).any()
    assert CellCounts(recipe).fit_transform([cloud]).any()
    assert_array_equal(recipe.transform(pickle.loads(pickle.dumps([cloud]))), rows)


@pytest.mark.parametrize("is_recipe", [False, True])
def test_a_loop_across_the_corner_of_the_box_closes(is_recipe):
    points = two_holes()
    cloud, params = PeriodicCloud(points, [1, 1]), {"k_max": 3, "pooling": ()}
    model = make_gril_pipeline(AlphaBifiltration(n_jobs=2))[:2]
    model.set_params(**{f"{model.steps[1][0]}__{k}": v for k, v in params.items()})
    model = CloudGRIL(**params) if is_recipe else model
    (row,) = model.fit_transform([cloud])
    row = row * ["h1_ell2_k3" in name for name in model.get_feature_names_out()]
    found = explain(model, cloud, np.flatnonzero(row)[-1])
    ends = points[np.array(found.cycle)] + found.offsets
    _, counts = np.unique(ends.reshape(-1, 2).round(9), axis=0, return_counts=True)
    assert (counts == 2).all()
    middle = np.rint(ends.mean(axis=(0, 1)))
    assert np.linalg.norm(ends - middle, axis=2).max() < 0.35
    assert len(np.unique(np.sign(ends - middle).reshape(-1, 2), axis=0)) == 4
    assert saliency(model, cloud, row > 0).sum() == pytest.approx(row.sum())


POINTS = RNG.random((5, 3))


@pytest.mark.parametrize(
    ("points", "cell", "message"),
    [
        (POINTS, None, "no cell"),
        (POINTS, [1, 1, 0], "flat or missing"),
        (POINTS, [[1, 0, 0], [0, 1, 0], [1, 1, 0]], "flat or missing"),
        (POINTS, [1, 1, np.inf], "only some directions"),
        (POINTS, [1, 1, np.nan], "finite"),
        (POINTS, [1, 1], r"3 sides of a box; got the shape \(2,\)"),
        (POINTS[:, :1], [1], "2 or 3 coordinates"),
        (POINTS, [1, 1, 1e-5], "too thin.*10,000"),
        (POINTS * 1e12, [1, 1, 1], "same units"),
        (RNG.random((300_000, 3)), [1e3] * 3, "thin or empty.*2,000,000"),
    ],
)
def test_a_bad_cell_names_its_sample(points, cell, message):
    X = [[], PeriodicCloud(points, cell)]
    with pytest.raises(ValueError, match=f"Sample 1: .*{message}"):
        AlphaBifiltration(lambda own: np.zeros(len(own))).fit(X)


@pytest.mark.parametrize(
    ("estimator", "name"),
    [
        (RipsBifiltration(), "Rips"),
        (RipsBifiltration(metric="precomputed"), "Rips"),
        (CloudGRIL(complex="rips"), "Rips"),
        (DelaunayBifiltration(), "DelaunayBifiltration"),
    ],
)
def test_other_complexes_refuse_a_period(estimator, name):
    with pytest.raises(TypeError, match=f"Sample 0: .*{name}.* periodic cloud"):
        estimator.fit([PeriodicCloud(POINTS, [1, 1, 1])])


def test_nothing_ignores_a_period():
    cloud = PeriodicCloud(POINTS, [1, 1, 1])
    with pytest.raises(TypeError, match="no period"):
        neighborhoods(cloud, 0.5)
    with pytest.raises(ValueError, match="Sample 1: A periodic cloud has no middle"):
        CloudGRIL().fit([POINTS]).transform([POINTS, cloud])
    with pytest.raises(TypeError, match="Wrap a single cloud"):
        CloudGRIL().fit(cloud)
    with pytest.raises(ValueError, match="other units"):
        CloudGRIL().fit([cloud]).transform([PeriodicCloud(1e3 * POINTS, [1e3] * 3)])
