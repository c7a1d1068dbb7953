"""Time series, as paths and as clouds of windows."""

from datetime import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.pipeline import make_pipeline

from sklearn_gril import (
    DelayEmbedding,
    GRILVectorizer,
    RipsBifiltration,
    TimeSeriesBifiltration,
    make_gril_pipeline,
)

from .. import naive

X = np.random.default_rng(0).normal(size=(3, 2, 11))
EITHER = pytest.mark.parametrize("cls", [TimeSeriesBifiltration, DelayEmbedding])


def build(X, *axes, **params):
    return TimeSeriesBifiltration(*axes, **{"scale": None} | params).fit_transform(X)


def steps(series, axis, **params):
    (built,) = build([series], axis, **params)
    return built.values[built.dimensions == 0, 0]


@pytest.mark.answers
def test_the_oracle():
    found = 0
    for seed in range(10):
        rng = np.random.default_rng(seed)
        series = rng.random((2, 14))
        x = -series.mean(axis=0)
        y, values = ("time", np.arange(14) / 13) if seed % 2 else (1, series[1])
        path = [s for s in naive.subsets(14, 1) if s[-1] - s[0] <= 1]
        grades = {s: [(x[list(s)].max(), values[list(s)].max())] for s in path}
        (built,) = build([series], "value", y, reverse=(True, False))
        assert sorted(built.simplices) == sorted(path)
        found += naive.compare(built, grades, (0,), rng)
    assert found.min() >= 50


@pytest.mark.parametrize("sigma", [0, 0.3, "auto", 3])
def test_derivatives(sigma):
    time = np.arange(200)
    wave, inside = 1e5 + np.sin(time / 9), slice(20, -20)
    slope, curvature = (
        steps(wave, a, sigma=sigma)[inside] for a in ("slope", "curvature")
    )
    assert_allclose(9 * slope, np.cos(time / 9)[inside], atol=0.06)
    assert_allclose(81 * curvature, -np.sin(time / 9)[inside], atol=0.06)


def test_sigma_follows_the_length():
    noise = np.random.default_rng(0).random(300)
    assert_array_equal(steps(noise, "slope"), steps(noise, "slope", sigma=3))
    assert_array_equal(steps(noise[:9], "slope"), steps(noise[:9], "slope", sigma=0.7))


def test_containers_and_channels():
    expected = build(list(X[:, 0]))
    frames = pd.DataFrame(X[:, 0]), pl.DataFrame(X[:, 0]), X[:, 0], X[:, :1]
    for given in *frames, list(map(pd.Series, X[:, 0])), pd.Series(list(X[:, 0])):
        assert list(build(given)) == expected
    assert build(X, 0) == build(X, lambda series: series[0]) == expected
    assert build(X) == build(X.mean(axis=1))
    for frame in pd.DataFrame, pl.DataFrame:
        assert build([frame({"a": a, "b": b}) for a, b in X], 0, 1) == build(X, 0, 1)


@pytest.mark.parametrize("axis", ["slope", "curvature", "time"])
def test_odd_series_give_finite_rows(axis):
    series = [[3, 3, 3], [1], X[0, 0], X[1, 0, :5]]
    built = TimeSeriesBifiltration(y=axis).fit_transform(series)
    assert [b.n_simplices for b in built] == [5, 1, 21, 9]
    assert np.isfinite(GRILVectorizer().fit_transform(built)).all()


def test_padding_is_dropped():
    padded = X.copy()
    padded[1, :, 7:] = np.nan
    ragged = [X[0], X[1, :, :7], X[2]]
    assert build(padded, "slope") == build(ragged, "slope")
    assert build(padded[:, 0]) == build([series[0] for series in ragged])
    assert [len(c) for c in DelayEmbedding().fit_transform(padded)] == [9, 5, 9]


@EITHER
@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([[0, 1, 2], [0, np.nan, 2]], "Sample 1: Step 1 is nan"),
        ([[np.nan, 1, 2]], "Sample 0: Step 0 is nan"),
        ([[0, 1, np.inf]], "Sample 0: Step 2 is inf"),
        ([[[0, 1, 2], [0, 1, np.nan]]], "Sample 0: Step 2.*all channels"),
        ([[np.nan] * 3], "Sample 0.*all NaN"),
        ([[]], "Sample 0.*at least one value"),
        (X[0, 0], "Wrap a single series"),
        (pd.Series(X[0, 0]), "Wrap a single series"),
        ([0.5, 1.5], "Sample 0.*Wrap a single series"),
        ([X], r"Sample 0.*\(3, 2, 11\)"),
        ([pd.DataFrame({"day": pd.date_range("2020", periods=3)})], "Sample 0.*'day'"),
        ([np.broadcast_to(0, 10**10)], "Sample 0.*the limit is"),
    ],
)
def test_bad_input(cls, given, message):
    with pytest.raises((ValueError, TypeError), match=message):
        cls().fit(given)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_date_beside_the_steps_is_none_of_them(frame):
    table = frame({"day": [datetime(2020, 1, 1)] * 2, "a": [1, 2], "b": [3, 4]})
    with pytest.raises(ValueError, match="'day' must be an array of real numbers"):
        build(table)


def test_windows():
    windows = [[0, 2, 4], [1, 3, 5], [2, 4, 6]]
    assert_array_equal(DelayEmbedding(3, 2).fit_transform([range(7)]), [windows])
    assert_array_equal(
        DelayEmbedding(3, 2, 2).fit_transform([range(7)]), [windows[::2]]
    )
    (both,) = DelayEmbedding(2).fit_transform([[[0, 1, 2], [5, 6, 7]]])
    assert_array_equal(both, [[0, 1, 5, 6], [1, 2, 6, 7]])
    assert both.flags.writeable
    with pytest.raises(ValueError, match="Sample 1.*4 values, and a window needs 5"):
        DelayEmbedding(3, 2).fit([range(5), range(4)])
    with pytest.raises(ValueError, match="the limit is.*stride"):
        DelayEmbedding(50_000).fit([np.zeros(100_000)])
    assert_array_equal(DelayEmbedding(3, 2).fit_transform(iter([range(7)])), [windows])
    for name in "dimension", "delay", "stride":
        with pytest.raises(ValueError, match=f"{name} == 0, must be >= 1"):
            DelayEmbedding(**{name: 0}).fit(X)


def test_a_periodic_series_is_a_loop():
    rng = np.random.default_rng(0)
    waves = np.sin(np.arange(60) / 3 + 6 * rng.random((20, 1)))
    waves += rng.normal(0, 0.1, waves.shape)
    y = np.arange(20) % 2
    waves[y == 1] = rng.permuted(waves[y == 1], axis=1)
    builder = make_pipeline(DelayEmbedding(4, 4), RipsBifiltration())
    model = make_gril_pipeline(builder, n_jobs=2, homology_dimensions=1)
    assert model.fit(waves[:10], y[:10]).score(waves[10:], y[10:]) == 1
    assert [step.n_jobs for step in model["bifiltration"]] == [2, 2]
    assert [step.n_jobs for step in builder] == [None, None]
