"""A new kind of input needs only the hooks below. Here a sample has one axis."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import Bifiltration, BifiltrationScaler, GRILVectorizer
from sklearn_gril._base.builder import Builder
from sklearn_gril._base.recipe import Measured, Pair, Recipe

SIGNALS = np.random.default_rng(0).random((300, 12))


def by_time(signal):
    return Bifiltration.cubical(signal, np.arange(len(signal)))


class SignalBifiltration(Builder):
    _sample_noun, _sample_axes = "signal", 1

    def __init__(self, n_jobs=None, verbose=0):
        self.n_jobs, self.verbose = n_jobs, verbose

    def _configure(self):
        return {"scales": ("quantile", "quantile")}

    def _build(self, batch):
        return batch.map(by_time)


class SignalGRIL(Recipe):
    _sample_noun, _sample_axes = "signal", 1
    grid_resolution, n_centers, ell, k_max, homology_dimensions = 0.01, 4, 2, 2, 0
    pooling, dtype, n_jobs, verbose = (), float, None, 0

    def _choose(self, samples):
        return samples

    def _measure(self, batch):
        return [Measured(path, path.values) for path in batch.map(by_time)]

    def _n_axes(self):
        return 2

    def _pairs(self):
        return [
            Pair("value_time", ("value", "time"), (0, 1)),
            Pair("time_value", ("time", "value"), (1, 0)),
        ]


@pytest.mark.parametrize(
    "container",
    [np.array, list, pd.DataFrame, lambda rows: pd.Series(list(rows))],
)
def test_the_rows_of_a_matrix_are_samples(container):
    expected = BifiltrationScaler().fit_transform([by_time(row) for row in SIGNALS])
    builder = SignalBifiltration()
    assert list(builder.fit_transform(container(SIGNALS))) == expected
    assert list(builder.transform(container(SIGNALS))) == expected


@pytest.mark.parametrize("cls", [SignalBifiltration, SignalGRIL])
def test_bad_samples(cls):
    for one in SIGNALS[0], pd.Series(SIGNALS[0]):
        with pytest.raises(TypeError, match="Wrap a single signal"):
            cls().fit(one)
    with pytest.raises(ValueError, match=f"{cls.__name__} needs at least one"):
        cls().fit([])
    for method in cls().fit, cls().fit(SIGNALS).transform:
        with pytest.raises(ValueError, match=r"Sample 300: Pixel \(1,\)"):
            method([*SIGNALS, [0, np.nan]])


def test_a_builder_gets_whole_batches():
    class Counting(SignalBifiltration):
        def _build(self, batch):
            seen.append((batch.first, len(batch)))
            return super()._build(batch)

    seen = []
    Counting().fit_transform(SIGNALS)
    assert seen == [(0, 256), (256, 44)]


def test_the_base_recipe_scales_fills_and_names():
    recipe = SignalGRIL().set_output(transform="pandas")
    frame = recipe.fit_transform(SIGNALS)
    assert_array_equal(recipe.transform(SIGNALS), frame)
    assert recipe.feature_shape_ == (2, 1, 1, 2, 16)
    gril = GRILVectorizer(n_centers=4, k_max=2, homology_dimensions=0)
    expected = gril.fit_transform(SignalBifiltration().fit_transform(SIGNALS))
    names = [f"value_time_{name}" for name in gril.get_feature_names_out()]
    assert_array_equal(frame[names], expected)
    mirrored = frame.to_numpy()[:, 32:].reshape(-1, 4, 4).swapaxes(1, 2)
    assert_array_equal(mirrored.reshape(expected.shape), expected)
    assert expected.any()


def test_plots_know_any_recipe():
    pytest.importorskip("matplotlib").use("agg")
    from matplotlib import pyplot as plt

    from sklearn_gril.plotting import plot_feature_map

    axes = plot_feature_map(np.arange(64), SignalGRIL().fit(SIGNALS))
    plt.close("all")
    assert (axes[0, 0].get_xlabel(), axes[0, 0].get_ylabel()) == ("time", "value")
