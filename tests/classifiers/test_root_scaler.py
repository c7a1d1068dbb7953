import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.utils.estimator_checks import check_estimator

from sklearn_gril import RootRidgeClassifier, RootScaler

X = np.random.default_rng(0).poisson([0.1, 3, 50], (20, 3)) / 7


@pytest.mark.slow
def test_scikit_learns_checks():
    check_estimator(RootScaler(), on_skip=None)


@pytest.mark.parametrize("floor", [0, 0.01, 2])
def test_it_is_the_ridges_scaling(floor):
    roots, scaler = np.sqrt(X), RootScaler(floor).fit(X)
    expected = (roots - roots.mean(axis=0)) / (roots.std(axis=0) + floor)
    assert_allclose(scaler.transform(X), expected)
    ridge = RootRidgeClassifier(floor=floor).fit(X, np.arange(20) % 2)
    assert_array_equal([scaler.mean_, scaler.scale_], [ridge.mean_, ridge.scale_])


def test_a_constant_is_exactly_zero_with_no_floor():
    assert not RootScaler(0).fit_transform(np.full((7, 2), 0.3)).any()


def test_bad_input():
    with pytest.raises(ValueError, match=r"RootScaler: the feature 1 is -1 in row 0"):
        RootScaler().fit([[0, -1]])
    with pytest.raises(ValueError, match="floor"):
        RootScaler(-1).fit(X)
