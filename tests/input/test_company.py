"""A sample's row, or its refusal, never depends on the others in its call."""

import re
from functools import cache

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from sklearn.pipeline import make_pipeline

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    BifiltrationScaler,
    CellCounts,
    CloudGRIL,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    ImageBifiltration,
    ImageGRIL,
    Raster,
    RipsBifiltration,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
)

# Each makes a sample of n by 12 values. Small n is thin, short, square or complete.


def volume(values):
    return np.resize(values, (6, 7, len(values)))


def scan(values):
    return Raster(volume(values), spacing=(1, 1, len(values) / 4))


def series(values):
    return values.T[:3]


def cloud(values):
    return values[:, :3]


def graph(values):
    square = values[:, : len(values)]
    return np.triu(square * (square > values.max() * (len(values) > 6) / 2), 1)


def bifiltration(values):
    return Bifiltration.cubical(values, values[::-1])


def with_vectorizer(builder):
    return make_pipeline(builder, GRILVectorizer(n_centers=3))


PAIR = {"pairs": [("intensity", "-gradient")], "n_centers": 3}
CASES = {
    "volumes": (ImageGRIL(**PAIR), volume),
    "scans": (ImageGRIL(**PAIR), scan),
    "images": (with_vectorizer(ImageBifiltration()), np.array),
    "counts": (CellCounts(ImageGRIL(**PAIR)), np.array),
    "series": (TimeSeriesGRIL(n_centers=2), series),
    "series builder": (with_vectorizer(TimeSeriesBifiltration()), series),
    "clouds": (CloudGRIL(n_centers=3), cloud),
    "marked clouds": (CloudGRIL(marks=2, n_centers=3), cloud),
    "alpha": (with_vectorizer(AlphaBifiltration(scale="linear")), cloud),
    "rips": (with_vectorizer(RipsBifiltration()), cloud),
    "graphs": (GraphGRIL(["hks"], edge_attributes="weight", n_centers=3), graph),
    "graph builder": (with_vectorizer(GraphBifiltration()), graph),
    "scaler": (with_vectorizer(BifiltrationScaler("minmax")), bifiltration),
    "vectorizer": (GRILVectorizer(n_centers=3), bifiltration),
}
SAMPLES = st.tuples(
    st.sampled_from([3, 4, 5, 9]),
    st.sampled_from([1, 8, 1 / 8, 30, 1000, 1 / 1000, 0]),  # a factor
    st.sampled_from([0, 5]),  # an offset
    st.integers(0, 9),
)


def values_of(n, factor, offset, seed):
    return factor * (offset + np.random.default_rng(seed).random((n, 12)))


def fate(model, X):
    """The rows; or the sample that is refused, and why."""
    try:
        return model.transform(X)
    except ValueError as error:
        index, cause = re.fullmatch(r"Sample (\d+)(.*)", str(error)).groups()
        return int(index), cause


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_alone_or_among_any_others(name):
    model, make = CASES[name]
    model.fit([make(values_of(9, 1, 0, seed)) for seed in range(10, 16)])
    alone = cache(lambda key: fate(model, [make(values_of(*key))]))

    @settings(
        derandomize=True,
        deadline=None,
        database=None,
        max_examples=25,
        suppress_health_check=[HealthCheck.too_slow],
    )
    @given(st.lists(SAMPLES, min_size=2, max_size=7))
    def check(keys):
        while keys and isinstance(
            found := fate(model, [make(values_of(*key)) for key in keys]), tuple
        ):
            assert alone(keys.pop(found[0])) == (0, found[1])
        for key, row in zip(keys, found if keys else [], strict=True):
            assert_array_equal(alone(key), [row])
            accepted.append(key)

    accepted = []
    check()
    assert len(accepted) > 20
