"""The scale that a background cannot swallow."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import ImageBifiltration, ImageGRIL, TimeSeriesGRIL
from sklearn_gril._axes.scales import apply_scale, check_learned, learn_scale

RNG = np.random.default_rng(0)
OBJECT = RNG.uniform(0.2, 1, 3000)


def levels(values, name="foreground"):
    scale = learn_scale(name, [values])
    check_learned([scale], 1)
    return apply_scale(scale, values)


@pytest.mark.slow
@pytest.mark.parametrize("noise", [0, 0.01])
@pytest.mark.parametrize("times", [9, 99])
@pytest.mark.parametrize("unit", [1, -1, 1e-300, 1.7e308])
def test_the_object_gets_most_of_the_scale(unit, times, noise):
    values = np.append(OBJECT, RNG.uniform(0, noise, times * len(OBJECT))) * unit
    assert np.ptp(levels(values, "quantile")[: len(OBJECT)]) < 0.11
    least = {(0, 9): 0.95, (0, 99): 0.95, (0.01, 9): 0.6, (0.01, 99): 0.1}
    assert np.ptp(levels(values)[: len(OBJECT)]) > least[noise, times]


def test_a_value_weighs_the_root_of_its_distance_from_the_background():
    values = np.repeat([-4.0, 0, 1, 4], [1, 96, 2, 1])
    weights = 0.98 * np.array([2, 0, 2, 2]) / 6 + 0.02 * np.array([1, 96, 2, 1]) / 100
    assert_allclose(np.unique(levels(values)), weights.cumsum() - weights / 2)


@pytest.mark.parametrize(
    "values",
    [
        RNG.normal(size=9000),
        RNG.exponential(size=9000),
        np.append(OBJECT, np.zeros(4000)),
        np.append(OBJECT, [1e30, 1e9]),
        np.append(OBJECT, np.full(300, -9999)),
        np.full(9, 7.0),
    ],
    ids=["normal", "skewed", "a small background", "outliers", "a marker", "constant"],
)
def test_with_no_background_it_is_the_quantile_scale(values):
    assert_array_equal(levels(values), levels(values, "quantile"))


def test_it_is_the_default_of_the_recipes_and_an_option_of_the_builders():
    images = np.pad(RNG.uniform(0.2, 1, (4, 6, 6)), [(0, 0), (9, 9), (9, 9)])
    for scale, extent in ("foreground", 0.9), ("quantile", 0.1):
        params = {} if scale == "foreground" else {"scale": scale}
        recipe = ImageGRIL(pairs=[("intensity", "row")], **params).fit(images)
        built = [recipe.bifiltrations(image)[0] for image in images]
        assert built == ImageBifiltration(y="row", scale=scale).fit_transform(images)
        x = np.array([own.values[own.dimensions == 0, 0] for own in built])
        assert np.ptp(x[images.reshape(4, -1) > 0]) == pytest.approx(extent, abs=0.1)
    assert TimeSeriesGRIL().scale == "foreground"
    with pytest.raises(ValueError, match="'foreground', 'quantile'"):
        TimeSeriesGRIL(scale="sample").fit(images[0])
