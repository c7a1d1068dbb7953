"""GRIL without a grid."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sklearn_gril import Bifiltration, GRILVectorizer

from .. import complexes
from ..routes import general_sweep

pytestmark = pytest.mark.parametrize("family", complexes.FAMILIES)
ROUNDING = 1e-12


def gril(bifiltration, **params):
    defaults = {"ell": (1, 2, 3, 4), "homology_dimensions": (0, 1, 2)}
    vectorizer = GRILVectorizer(**{"grid_resolution": None} | defaults | params)
    return vectorizer.fit_transform([bifiltration]).reshape(vectorizer.feature_shape_)


def samples(family):
    return [complexes.generic(family, seed) for seed in range(20)]


@pytest.mark.slow
def test_routes_agree(family):
    for bifiltration in samples(family):
        values = gril(bifiltration)
        with general_sweep():
            assert_allclose(gril(bifiltration), values, rtol=0, atol=0)
        assert values.any()


def test_it_is_the_limit_of_grids_that_hold_every_grade(family):
    # Whole grades give multiples of 1 / 24 for every ell here: ten steps each.
    for seed in range(10):
        simplices, grades = complexes.draw(family, seed)
        whole = Bifiltration(simplices, grades)
        centers = np.random.default_rng(seed).integers(8, 22, (30, 2))
        exact = gril(whole, centers=centers)
        fine = gril(whole, centers=centers, grid_resolution=1 / 240)
        assert_allclose(exact, np.round(fine * 24) / 24, atol=ROUNDING)


@pytest.mark.slow
def test_stability(family):
    ratios = []
    for seed, before in enumerate(samples(family)):
        after = complexes.perturb(before, np.random.default_rng(seed), 0.03)
        moved = np.abs(gril(after) - gril(before)).max()
        ratios.append(moved / np.abs(after.values - before.values).max())
    assert 0.8 < max(ratios) <= 1 + ROUNDING


@pytest.mark.slow
def test_values_fall_as_k_or_ell_grows(family):
    values = np.array([gril(bifiltration) for bifiltration in samples(family)])
    for axis in 2, 3:
        change = np.diff(values, axis=axis)
        assert change.max() <= ROUNDING
        assert np.count_nonzero(change < -0.01) > 500


@pytest.mark.slow
@pytest.mark.parametrize("step", [0.05, 0.013])
def test_a_grid_is_within_one_step(family, step):
    centers = GRILVectorizer(grid_resolution=step).fit([]).centers_
    errors = [
        gril(b, centers=centers, grid_resolution=step) - gril(b, centers=centers)
        for b in samples(family)
    ]
    assert step / 2 < np.abs(errors).max() <= step + ROUNDING
