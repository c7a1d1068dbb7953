"""Pixels that join by corners: the fast route, the general one, and gudhi."""

import pickle
from functools import partial

import numpy as np
import pytest
from gudhi import CubicalComplex
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

from sklearn_gril import (
    Bifiltration,
    CellCounts,
    GRILClassifier,
    GRILVectorizer,
    ImageBifiltration,
    ImageGRIL,
    Raster,
)
from sklearn_gril._gril.pictures import Pictures, compact, three_sided
from sklearn_gril._utils import limits
from sklearn_gril.inspection import describe_features, explain, saliency

RNG = np.random.default_rng(0)
PAIRS = [("-intensity", "row"), ("gradient", "intensity")]
FULL = partial(ImageGRIL, pairs=PAIRS, connectivity="full", n_centers=4)


def by_gudhi(x, y, inside, center, dimension):
    """The widths at one centre, from closed pixels along its diagonal."""
    levels = np.where(inside, np.maximum(x - center[0], y - center[1]), np.inf)
    # Debian's gudhi, the one for ARM, takes no other order under NumPy 2.
    cubes = CubicalComplex(top_dimensional_cells=np.asfortranarray(levels))
    cubes.compute_persistence(2)
    bars = cubes.persistence_intervals_in_dimension(dimension).reshape(-1, 2)
    widths = np.minimum(-bars[:, 0], bars[:, 1]).clip(min=0)
    return np.append(np.sort(widths)[::-1], np.zeros(3))[:3], widths.sum()


@settings(max_examples=150, deadline=None, database=None)
@given(
    shape=st.lists(st.integers(1, 6), min_size=2, max_size=3),
    n_levels=st.sampled_from([1, 3, 1000]),
    share_outside=st.sampled_from([0, 0.2]),
    seed=st.integers(0, 2**32 - 1),
)
def test_both_routes_give_gudhis_closed_pixels(shape, n_levels, share_outside, seed):
    rng = np.random.default_rng(seed)
    x, y = (rng.random((2, *shape)) * n_levels).round() / n_levels
    inside = rng.random(shape) >= share_outside
    inside.flat[0] = True
    sample = Raster(np.stack([x, y]), mask=inside)
    how = {"channel_axis": 0, "spatial_dims": len(shape), "connectivity": "full"}
    (built,) = ImageBifiltration(0, 1, scale=None, **how).fit_transform([sample])
    for resolution in 0.01, 0.004, None:  # in bytes, in whole numbers, and exactly
        gril = GRILVectorizer(
            grid_resolution=resolution,
            n_centers=3,
            ell=1,
            k_max=3,
            pooling="sum",
            homology_dimensions=(0, 1, 2),
        )
        (general,), plan = gril.fit_transform([built]), gril._fitted.plan
        steps = plan.in_steps(np.where(inside, [x, y], np.inf).reshape(2, -1))
        pictures = Pictures(compact(plan.request, steps), three_sided([shape]), True)
        fast = np.empty((1, 1, len(general)))
        pictures.fill(plan.request, [(0, 1)], fast)
        assert_allclose(fast.ravel(), general, atol=1e-12)
    for q, table in enumerate(general.reshape(3, 4, -1)):
        for center, found in zip(gril.centers_, table.T, strict=True):
            assert_allclose(
                found, np.append(*by_gudhi(x, y, inside, center, q)), atol=1e-12
            )


def some_samples(n_axes):
    """Of several shapes, with ties; then the same with masks."""
    shapes = [(5, 6, 7), (5, 6, 7), (6, 1, 5), (7, 5, 6)]
    X = [RNG.integers(4, size=shape[-n_axes:]) for shape in shapes]
    return X, [Raster(own, mask=RNG.random(own.shape) > 0.2) for own in X]


@pytest.mark.parametrize("n_axes", [2, 3])
@pytest.mark.parametrize("params", [{}, {"ell": (1, 2)}, {"grid_resolution": None}])
def test_the_recipe_is_its_bifiltrations_vectorized(n_axes, params):
    for X in some_samples(n_axes):
        recipe = FULL(spatial_dims=n_axes, **params)
        rows = recipe.fit_transform(X)
        for row, sample in zip(rows, X, strict=True):
            built = recipe.bifiltrations(sample)
            gril = GRILVectorizer(
                homology_dimensions=range(n_axes), centers=recipe.centers_
            )
            names = "grid_resolution", "ell", "k_max", "pooling"
            gril.set_params(**{name: getattr(recipe, name) for name in names})
            assert_allclose(row, gril.fit_transform(built).ravel(), atol=1e-12)
        stored = pickle.loads(pickle.dumps(recipe.set_params(connectivity=1)))
        assert_array_equal(stored.transform(X), rows)
        assert_allclose(stored.select(range(0, 99, 7)).transform(X), rows[:, :99:7])
        assert not np.array_equal(recipe.fit_transform(X), rows)


@pytest.mark.parametrize("ell", [1, 2])
def test_counts_are_those_of_the_cubes(ell):
    _, X = some_samples(2)
    model = GRILClassifier(FULL(ell=ell), max_pairs=None).fit(X, [0, 1, 0, 1])
    by_sides = CellCounts(FULL(connectivity=1)).fit_transform(X)
    assert_array_equal(CellCounts(FULL()).fit_transform(X), by_sides)
    sums = [saliency(model, sample, label=1).sum() for sample in X]
    assert np.ptp(model.decision_function(X) - sums) < 1e-6 * np.ptp(sums)


def test_a_thin_diamond_is_one_piece_and_one_loop():
    diamond = abs(np.indices((9, 9)) - 4).sum(axis=0) == 3
    assert ndimage.label(diamond)[1] == 12
    recipe = FULL(pairs=[("-intensity", "-intensity")], pooling="count", n_centers=8)
    (row,), about = recipe.fit_transform([diamond]), describe_features(recipe)
    for dimension in 0, 1:
        counts = row * (about.dimension == dimension) * (about.k == "count")
        assert counts.max() == 1
        found = explain(recipe, diamond, counts.argmax())
        assert_array_equal(found.members, np.flatnonzero(diamond))
    assert len(found.cycle) == 12
    assert recipe.set_params(connectivity=1).fit_transform([diamond]).max() == 12


@pytest.mark.parametrize("n_axes", [2, 3])
def test_saliency_adds_up_and_stays_inside_the_mask(n_axes):
    _, X = some_samples(n_axes)
    recipe = FULL(spatial_dims=n_axes).fit(X)
    (row,) = recipe.transform(X[:1])
    weights = RNG.normal(size=len(row))
    shares = saliency(recipe, X[0], weights)
    assert shares.sum() == pytest.approx(weights @ row)
    assert not shares[~X[0].mask].any()


@pytest.mark.parametrize("connectivity", [0, 2, 8, 1.0, True, "corners", None])
def test_an_unknown_connectivity(connectivity):
    for make in ImageGRIL, ImageBifiltration:
        with pytest.raises(ValueError, match=r"connectivity must be 1.*'full'"):
            make(connectivity=connectivity).fit([np.eye(3)])
    with pytest.raises(ValueError, match="connectivity must be"):
        Bifiltration.cubical(np.eye(3), np.eye(3), connectivity=connectivity)


def test_only_a_complex_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "TOUCHING", 100)
    X = [np.eye(5), np.eye(6)]
    assert FULL().fit_transform(X).any()
    with pytest.raises(ValueError, match=r"Sample 1: .* up to 25 pixels; got 36"):
        ImageBifiltration(connectivity="full").fit_transform(X)
    assert Bifiltration.cubical(*np.ones((2, 1, 5, 5)), connectivity="full").n_simplices
