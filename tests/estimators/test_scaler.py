import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import Bifiltration, BifiltrationScaler
from sklearn_gril._axes import scales

from .. import complexes


def points(*x):
    return Bifiltration([[i] for i in range(len(x))], np.column_stack([x, x]))


def scaled(scale, train, *x):
    return BifiltrationScaler(scale).fit(train).transform([points(*x)])[0].values[:, 0]


def test_quantile_goes_through_the_mid_ranks():
    train = [points(0, 0), points(1, 5)]
    expected = [0.25, 0.25, 0.625, 0.75, 0.875, 0.875]
    assert_allclose(scaled("quantile", train, -9, 0, 1, 3, 5, 9), expected)


def test_minmax_is_not_clipped():
    assert_allclose(scaled("minmax", [points(2), points(6)], 0, 3, 10), [-0.5, 0.25, 2])


def test_sample_ignores_the_training_set():
    assert_allclose(scaled("sample", [points(2, 6)], 10, 11, 14), [0, 0.25, 1])


def test_each_axis_has_its_own_scale():
    (result,) = BifiltrationScaler((None, "sample")).fit_transform([points(3, 7)])
    assert_array_equal(result.values, [[3, 0], [7, 1]])


@pytest.mark.parametrize(
    ("scale", "level"), [("quantile", 0.5), ("minmax", 0), ("sample", 0)]
)
@pytest.mark.parametrize("values", [(0, 0), (0.3, 0.1 + 0.2), (-1e9, -1e9 - 1e-6)])
def test_an_axis_constant_but_for_rounding(scale, level, values):
    assert_array_equal(scaled(scale, [points(*values)], *values), level)


@pytest.mark.parametrize("scale", ["quantile", "minmax", "sample"])
def test_rounding_is_not_magnified_in_a_narrow_range(scale):
    low, middle, high = 0.3, 0.3 + 1e-9, 0.3 + 2e-9
    noisy = [v + e for v in (low, middle, high) for e in (0, 1e-16)]
    result = scaled(scale, [points(*noisy)], *noisy)
    assert_array_equal(result[::2], result[1::2])
    assert np.diff(result[::2]).min() > 0.3


@pytest.mark.parametrize("scale", ["quantile", "minmax", "sample"])
@pytest.mark.parametrize("unit", [1e-200, 1e-15, 1e15, 5e307])
def test_the_unit_does_not_matter(scale, unit):
    x = np.array([-3, -1, 0, 2, 3.0])
    actual = scaled(scale, [points(*x * unit)], *x * unit)
    assert_allclose(actual, scaled(scale, [points(*x)], *x))


def test_an_outlier_does_not_blur_the_rest():
    x = (0.1, 0.2, 0.3, 1e300)
    assert_allclose(scaled("quantile", [points(*x)], *x), [0.125, 0.375, 0.625, 0.875])


def test_very_many_values_are_thinned_evenly(monkeypatch):
    monkeypatch.setattr(scales, "_MAX_SORTED", 500)
    x = np.random.default_rng(0).permutation(10_001)
    train = [points(*part) for part in np.array_split(x, 70)] + [points()]
    assert_allclose(scaled("minmax", train, 0, 2500, 10_000), [0, 0.25, 1])
    assert_allclose(scaled("quantile", train, 2500, 9000), [0.25, 0.9], atol=0.01)


def test_knots_are_bounded_and_keep_common_values():
    x = np.concatenate([np.random.default_rng(0).random(50_000), np.full(50_000, 0.5)])
    scaler = BifiltrationScaler().fit([points(*x)])
    assert len(pickle.dumps(scaler)) < 200_000
    levels = scaler.transform([points(0.25, 0.5, 0.75)])[0].values[:, 0]
    assert_allclose(levels, [0.125, 0.5, 0.875], atol=0.005)


@pytest.mark.parametrize("scale", ["quantile", "minmax", "sample", None])
def test_results_are_bifiltrations(scale):
    samples = [Bifiltration(*complexes.draw(complexes.band, s)) for s in range(10)]
    samples.append(Bifiltration([], []))
    for train in samples[:5], samples[-1:]:
        for result in BifiltrationScaler(scale).fit(train).transform(samples):
            assert Bifiltration(result.simplices, result.values) == result


@pytest.mark.parametrize("scale", ["standard", ("minmax", 3), ("minmax",) * 3])
def test_unknown_scale(scale):
    with pytest.raises(ValueError, match="scale must be"):
        BifiltrationScaler(scale).fit([points(1)])


@pytest.mark.parametrize("scale", ["quantile", "minmax", "sample", None])
def test_only_the_cells_up_to_max_dimension_set_the_scale(scale):
    simplices = [[0], [1], [2], [0, 1], [0, 2], [1, 2], [0, 1, 2]]
    values = np.array([[0, 0], [1, 0], [2, 0], [1, 1], [2, 2], [2, 4], [6, 8]])
    scaler = BifiltrationScaler(scale, max_dimension=1)
    (scaled,) = scaler.fit_transform([Bifiltration(simplices, values)])
    (graph,) = BifiltrationScaler(scale).fit_transform(
        [Bifiltration(simplices[:-1], values[:-1])]
    )
    assert scaled.values[:-1].tolist() == graph.values.tolist()
    beyond = {"quantile": graph.values.max(axis=0).tolist(), None: [6, 8]}
    assert scaled.values[-1].tolist() == beyond.get(scale, [3, 2])
    assert scaler.transform([Bifiltration([], [])])[0].n_simplices == 0


def test_an_axis_that_max_dimension_would_flatten():
    edge = Bifiltration([[0], [1], [0, 1]], [[0, 0], [1, 0], [1, 1]])
    with pytest.raises(ValueError, match="y varies only.*Raise max_dimension"):
        BifiltrationScaler(max_dimension=0).fit([edge])
    with pytest.raises(ValueError, match="max_dimension == -1, must be >= 0"):
        BifiltrationScaler(max_dimension=-1).fit([edge])
