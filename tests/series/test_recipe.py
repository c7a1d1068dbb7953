import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import TimeSeriesBifiltration, TimeSeriesGRIL
from sklearn_gril._pixels import kind

from ..recipes import by_pair, same_refusal, vectorized

RNG = np.random.default_rng(0)


def axis(name):
    """A function as the builder takes it."""
    channel, _, own = name.lstrip("-").rpartition(".")
    sigma = 0.7 * int(own[-1]) if own[-1].isdigit() else 0.7
    builder = TimeSeriesBifiltration(own.rstrip("39"), sigma=sigma, scale=None)

    def function(series):
        (built,) = builder.fit_transform(
            [series[int(channel[-1])] if channel else series]
        )
        return built.values[built.dimensions == 0, 0]

    return function


@pytest.mark.slow
@pytest.mark.parametrize(("channels", "n_pairs"), [((), 80), ((2,), 80)])
def test_each_pair_is_what_the_builder_gives(channels, n_pairs):
    X = [RNG.random((*channels, n)) for n in (30, 17, 9)]
    recipe = TimeSeriesGRIL(grid_resolution=None, n_centers=4)
    found = by_pair(recipe, recipe.fit_transform(X))
    assert len(found) == n_pairs
    for (x, y), rows in found.items():
        builder = TimeSeriesBifiltration(
            axis(x), axis(y), scale="foreground", reverse=(x[0] == "-", y[0] == "-")
        )
        built = builder.fit_transform(X)
        assert_allclose(rows, vectorized(recipe, built, 0), atol=1e-9)
        assert rows.any()


def test_padding_and_degenerate_series():
    recipe = TimeSeriesGRIL().fit([[1, 3, 2, 5], [7], [2, 2, 2]])
    padded = np.array([[1, 3, 2, 5], [7, np.nan, np.nan, np.nan]])
    assert_array_equal(recipe.transform(padded), recipe.transform([padded[0], [7]]))


@pytest.mark.parametrize(
    ("n_channels", "n_pairs"),
    [(4, 4 * 32 + 6 * 16), (5, 5 * 32 + 4 * 16), (60, 8 * 32 + 7 * 16)],
)
def test_the_width_is_bounded(n_channels, n_pairs):
    recipe = TimeSeriesGRIL(n_centers=1).fit(RNG.random((3, n_channels, 70)))
    assert len(recipe.pairs_) == n_pairs
    assert len(set(recipe.get_feature_names_out())) == n_pairs * 7


@pytest.mark.parametrize(
    "X", [np.arange(5.0), [[1, 2], [1, np.nan, 2]], [[1], []], [[np.nan]], [["a"]]]
)
def test_it_refuses_what_its_builder_does(X):
    same_refusal(TimeSeriesBifiltration(), TimeSeriesGRIL(), X)


def test_too_many_series_to_hold_are_measured_again_with_the_same_result(monkeypatch):
    seen = []

    def first_step(series):
        seen.append(int(series[0]))
        return series

    X = np.arange(300)[:, None] + RNG.random((300, 10))
    recipe = TimeSeriesGRIL(pairs=[(first_step, "time")], n_centers=2)
    rows = recipe.fit_transform(X)
    assert seen == list(range(300))
    monkeypatch.setattr(kind, "_HELD_VALUES", 300)
    assert_array_equal(recipe.fit_transform(X), rows)
    assert seen == 3 * list(range(300))
    X[299, 3] = np.inf
    with pytest.raises(ValueError, match="Sample 299"):
        recipe.fit(X)


@pytest.mark.slow
def test_long_series_among_short_ones_keep_their_rows():
    X = [RNG.random(n) for n in (5, 40_000, 9, 40_000, 7)]
    recipe = TimeSeriesGRIL(n_centers=1, pooling=()).fit(X[::2])
    rows = recipe.transform(X)
    assert_array_equal(rows[::2], recipe.transform(X[::2]))
    assert_array_equal(rows[3], recipe.transform([X[3]])[0])


def test_the_axes_of_known_series():
    def values(name, series):
        builder = TimeSeriesBifiltration(name, sigma=2, scale=None)
        (built,) = builder.fit_transform([series])
        return built.values[built.dimensions == 0, 0]

    steps = np.arange(41.0) - 20
    assert values("lagged1.5", steps)[:6].tolist() == [-20, -20, -20, -20, -19, -18]
    assert_allclose(values("jerk", steps**3)[10:-10], 6, rtol=0.01)
    assert_allclose(values("detail", steps**2)[8:-8], -4, rtol=0.01)
    assert not values("detail", 0.1 * steps)[8:-8].any()
    assert_allclose(
        values("roughness", steps + 3 * (-1) ** steps)[16:-16], 3, rtol=0.01
    )
