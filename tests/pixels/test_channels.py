"""Many channels or marks: pairs of their own, components, and saliency."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from sklearn.decomposition import PCA
from sklearn.linear_model import RidgeClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from sklearn_gril import CloudGRIL, ImageGRIL, TimeSeriesGRIL
from sklearn_gril.inspection import saliency

from ..recipes import by_pair

KINDS = ["images", "series", "clouds"]


def make(kind, n_channels, **arguments):
    """A recipe, two samples, and their 30 rows of correlated channels each."""
    rng = np.random.default_rng(0)
    tables = rng.normal(size=(2, 30, n_channels)) @ rng.normal(size=[n_channels] * 2)
    arguments = {"n_centers": 2, **arguments}
    if kind == "clouds":
        X = [np.hstack([table, rng.random((30, 2))]) for table in tables]
        return CloudGRIL(marks=range(n_channels), **arguments), X, tables
    if kind == "images":
        X = tables.reshape(2, 5, 6, n_channels)
        return ImageGRIL(channel_axis=-1, **arguments), X, tables
    return TimeSeriesGRIL(channel_axis=-1, **arguments), tables, tables


def name_of(kind, channel, is_component=False):
    if kind == "clouds":
        return f"mark.{'component' * is_component}{channel}"
    value = "intensity" if kind == "images" else "value"
    return f"{'component' if is_component else 'channel'}{channel}.{value}"


OTHER = {"images": "row", "series": "time", "clouds": "radius"}


@pytest.mark.parametrize(
    ("kind", "n_shared", "n_each"),
    [("images", 88, 28), ("series", -16, 48), ("clouds", 5, 2)],
)
@pytest.mark.parametrize("n_channels", [5, 16])
def test_up_to_16_channels_have_their_own_pairs(kind, n_shared, n_each, n_channels):
    recipe, X, _ = make(kind, n_channels)
    pairs = recipe.fit(X).pairs_
    assert recipe.components_ is None
    assert len(pairs) == n_shared + n_each * n_channels
    assert {(name_of(kind, c), OTHER[kind]) for c in range(n_channels)} <= set(pairs)


@pytest.mark.parametrize(
    ("kind", "cls"), [("images", ImageGRIL), ("series", TimeSeriesGRIL)]
)
def test_a_channel_has_the_features_that_it_has_alone(kind, cls):
    recipe, X, _ = make(kind, 5)
    found = by_pair(recipe, recipe.fit_transform(X))
    first = cls().fit(X[..., 4]).pairs_[: 24 if kind == "images" else 32]
    alone = cls(pairs=first, n_centers=2)
    places = "row", "column", "eccentricity", "time"

    def of_last(axis):
        sign, name = "-" * axis.startswith("-"), axis.removeprefix("-")
        return axis if name in places else f"{sign}channel4.{name}"

    for (x, y), rows in by_pair(alone, alone.fit_transform(X[..., 4])).items():
        assert_array_equal(found[of_last(x), of_last(y)], rows)


@pytest.mark.parametrize("kind", KINDS)
def test_more_channels_give_way_to_principal_components(kind):
    recipe, X, tables = make(kind, 17)
    found = by_pair(recipe, recipe.fit_transform(X))
    assert {(name_of(kind, c, True), OTHER[kind]) for c in range(8)} <= set(found)
    assert (name_of(kind, 0), OTHER[kind]) not in found

    scaler = StandardScaler().fit(np.vstack(tables))
    expected = PCA(8).fit(scaler.transform(np.vstack(tables))).components_
    assert_allclose(np.abs(recipe.components_ @ expected.T), np.eye(8), atol=1e-9)

    def third(sample):
        if kind == "series":  # a function gets time on the last axis
            sample = sample.T
        return (sample[..., :17] - scaler.mean_) / scaler.scale_ @ recipe.components_[2]

    own = make(kind, 17, pairs=[(third, OTHER[kind])])[0].fit_transform(X)
    assert_allclose(found[name_of(kind, 2, True), OTHER[kind]], own)


@pytest.mark.parametrize("kind", KINDS)
def test_any_channel_can_be_named(kind):
    def channel(sample):
        return sample[18] if kind == "series" else sample[..., 18]

    rows = []
    for axis in channel, 18, np.int64(18), name_of(kind, 18):
        recipe, X, _ = make(kind, 20, pairs=[(axis, OTHER[kind])], n_centers=4)
        rows.append(recipe.fit_transform(X))
        assert recipe.components_ is None
        assert_array_equal(rows[-1], rows[0])
    assert rows[0].any()


@pytest.mark.parametrize("kind", ["images", "series"])
def test_a_channel_counted_from_the_end_can_be_asked_for_again(kind):
    recipe, X, _ = make(kind, 3, pairs=[(-1, OTHER[kind])])
    rows = recipe.fit_transform(X)
    assert_array_equal(recipe.set_params(pairs=recipe.pairs_).fit_transform(X), rows)


@pytest.mark.parametrize("kind", ["images", "series"])
@pytest.mark.parametrize("axis", [3, "channel3", "component3"])
def test_a_channel_that_is_not_there(kind, axis):
    recipe, X, _ = make(kind, 3, pairs=[(axis, OTHER[kind])])
    with pytest.raises(ValueError, match=r"Pair \(.*(from 0 to 2|channel2)"):
        recipe.fit(X)


def test_the_weakest_of_nine_channels_is_not_lost():
    rng, y = np.random.default_rng(0), np.arange(60) % 2
    # Eight loud channels share four sources, and so make the first four components.
    loud = rng.normal(size=(60, 4, 40)).repeat(2, axis=1)
    loud += rng.normal(scale=0.3, size=loud.shape)
    weak = rng.normal(size=(60, 40))
    weak[y == 1] = ndimage.gaussian_filter1d(weak[y == 1], 2)
    weak /= 100 * weak.std(axis=1, keepdims=True)

    def score(X):
        recipe = TimeSeriesGRIL(n_centers=2, k_max=1, pooling="count")
        model = make_pipeline(recipe, StandardScaler(), RidgeClassifier())
        return model.fit(X[:26], y[:26]).score(X[26:], y[26:])

    alone = score(weak)
    assert alone > 0.9
    assert score(np.concatenate([loud, weak[:, None]], axis=1)) >= alone - 0.03


@pytest.mark.parametrize("axis", [0, -1])
@pytest.mark.parametrize(
    ("pair", "shares"),
    [
        (("channel2.gradient", "row"), [0, 0, 1]),
        ((0, -2), [0.5, 0.5, 0]),
        (("intensity", "-column"), [1 / 3] * 3),
        (("channel1.laplacian", "gradient"), [1 / 6, 2 / 3, 1 / 6]),
    ],
)
def test_saliency_goes_to_the_channels_of_a_pair(pair, shares, axis):
    X = [np.moveaxis(image, -1, axis) for image in make("images", 3)[1]]
    recipe = ImageGRIL(pairs=[pair], channel_axis=axis, n_centers=3)
    row = recipe.fit_transform(X)[0]
    weights = np.linspace(1, 2, len(row))
    found = saliency(recipe, X[0], weights, by_channel=True)
    assert found.shape == X[0].shape
    assert row.any()
    assert found.sum() == pytest.approx(weights @ row)
    expected = np.multiply.outer(shares, saliency(recipe, X[0], weights))
    assert_allclose(np.moveaxis(found, axis, 0), expected)


def test_saliency_of_a_component_goes_by_its_squared_weights():
    recipe, X, _ = make("series", 17, pairs=[("component1", "time")])
    row = recipe.fit_transform(X)[0]
    found = saliency(recipe, X[0], np.ones(len(row)), by_channel=True)
    assert row.any()
    assert_allclose(found.sum(axis=0), row.sum() * recipe.components_[1] ** 2)


def test_saliency_follows_the_columns_of_the_table_that_it_is_given():
    X = [pd.DataFrame(table, columns=list("abc")) for table in make("series", 3)[1]]
    recipe = TimeSeriesGRIL(pairs=[("a.slope", "time")], n_centers=3)
    row = recipe.fit_transform(X)[0]
    found = saliency(recipe, X[0][list("bca")], np.ones(len(row)), by_channel=True)
    assert row.any()
    assert_allclose(found.sum(axis=0), [0, 0, row.sum()])


def test_saliency_by_channel_needs_channels():
    X = make("images", 1)[1][..., 0]
    recipe = ImageGRIL(pairs=[("intensity", "row")]).fit(X)
    weights = np.ones(len(recipe.get_feature_names_out()))
    with pytest.raises(ValueError, match="by_channel needs"):
        saliency(recipe, X[0], weights, by_channel=True)
