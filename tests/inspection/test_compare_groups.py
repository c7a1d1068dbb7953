import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import f_oneway

from sklearn_gril import TimeSeriesBifiltration, make_gril_pipeline
from sklearn_gril.inspection import compare_groups, describe_features

GROUPS = np.repeat(np.arange(12), [3, 5, 4] * 4)


def alarm_rate(y, group_effect, groups):
    """At the level 0.1, over 400 studies with 30 correlated features and no effect."""
    rng, alarms = np.random.default_rng(0), []
    for seed in range(400):
        X = rng.normal(size=(len(y), 30)) + rng.normal(size=(len(y), 1))
        X += group_effect * rng.normal(size=(12, 30))[GROUPS]
        result = compare_groups(
            X, y, groups=groups, n_permutations=49, random_state=seed
        )
        alarms.append(result.pvalue <= 0.1)
    return np.mean(alarms)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("y", "group_effect", "groups"),
    [
        (np.arange(48) % 3, 0, None),
        (GROUPS % 2, 2, GROUPS),
        ((np.arange(48) % 4 == 0) ^ (GROUPS < 5), 0.5, GROUPS),
    ],
    ids=["independent", "whole groups", "within groups"],
)
def test_false_alarms_come_at_the_level(y, group_effect, groups):
    # Three standard errors are 0.045.
    assert 0.055 < alarm_rate(y, group_effect, groups) < 0.145


@pytest.mark.slow
def test_ignoring_the_groups_would_raise_false_alarms():
    assert alarm_rate(GROUPS % 2, 2, None) > 0.9


def test_a_planted_dip_is_found_at_its_centres():
    rng = np.random.default_rng(0)
    X, y = rng.normal(0, 0.3, (40, 100)), np.arange(40) % 2
    X[:, 10:15] -= 3
    X[y == 1, 60:65] -= 3
    builder = TimeSeriesBifiltration(scale="minmax")
    model = make_gril_pipeline(builder, homology_dimensions=0, k_max=2)[:2]
    result = compare_groups(model.fit_transform(X), y, random_state=0)
    table = pd.DataFrame(describe_features(model))
    found = table[result.feature_pvalues <= 0.05]
    assert result.pvalue == 0.001
    assert len(found) > 10
    # The dip starts at the time 0.606, which a worm at 0.6 reaches.
    assert found.y.min() >= 0.6 and (found.k == 2).mean() > 0.7


def test_the_statistic_is_the_one_way_f():
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(20, 4)), np.array(["b", "a", "c", "a"] * 5)
    expected = f_oneway(*(X[y == label] for label in "abc")).statistic
    for scaled in X, X * 1e300, X * 1e-300, X + 1e6, pd.DataFrame(X):
        result = compare_groups(scaled, pd.Series(y), random_state=0)
        assert_allclose(result.statistic, expected, rtol=1e-6)
    assert result.pvalue == result.feature_pvalues[expected.argmax()]
    again = compare_groups(X, y, random_state=0)
    assert_array_equal(again.feature_pvalues, result.feature_pvalues)


def test_constant_and_perfect_features_and_ties():
    X = np.array([[0.1, 0.3], [0.1, 0.3], [0.1, 0.7], [0.1, 0.7]])
    result = compare_groups(X, [0, 0, 1, 1], n_permutations=2999, random_state=0)
    assert result.statistic.tolist() == [0, np.inf]
    assert_allclose(result.feature_pvalues, [1, 1 / 3], atol=0.03)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"y": [0, 0, 0, 0]}, "two or more classes"),
        ({"y": [0, 1, 2, 3]}, "fewer than its 4"),
        ({"y": [0, 1]}, "each of the 4 samples"),
        ({"y": [0, 1, np.nan, 1]}, "no label for the row 2"),
        ({"groups": ["a", None, "b", "b"]}, "groups has no label"),
        ({"n_permutations": 0}, "n_permutations"),
        ({"features": np.full((4, 2), np.nan)}, "NaN"),
        ({"features": np.ones(4)}, "2D"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        compare_groups(**{"features": np.eye(4), "y": [0, 0, 1, 1]} | change)
