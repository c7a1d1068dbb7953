"""What a search reuses changes no result, and stays within its limit."""

import pickle
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV

from sklearn_gril import (
    AlphaBifiltration,
    CloudGRIL,
    DelaunayBifiltration,
    GraphBifiltration,
    GRILVectorizer,
    RipsBifiltration,
    _kernels,
    make_gril_pipeline,
    set_cache_limit,
)
from sklearn_gril._complex.access import source_of
from sklearn_gril._utils import cache
from sklearn_gril.datasets import make_hourglass, make_orbits

ORBITS = make_orbits(15, 150, random_state=0)
GRID = {"gril__grid_resolution": [0.03, 0.01], "gril__ell": [1, 3]}


def without_cache(function):
    limit = set_cache_limit(0)
    try:
        return function()
    finally:
        set_cache_limit(limit)


def count_calls(monkeypatch, name):
    calls, kernel = [], getattr(_kernels, name)
    monkeypatch.setattr(_kernels, name, lambda *a: calls.append(a) or kernel(*a))
    return calls


@pytest.mark.parametrize(
    ("first", "data"),
    [
        (AlphaBifiltration(), ORBITS),
        (DelaunayBifiltration(), ORBITS),
        (RipsBifiltration(), ORBITS),
        (CloudGRIL(n_centers=4), ORBITS),
        (CloudGRIL(pairs=[("density", "radius")], complex="rips"), ORBITS),
        (GraphBifiltration(), make_hourglass(18, (5, 9), 0)),
    ],
)
def test_a_search_scores_the_same_with_and_without_reuse(first, data):
    def size_of_features(model, X, y):  # which any changed feature would show in
        return (model[:-2].transform(X) ** 1.5).sum()

    def search():
        scoring = {"accuracy": "accuracy", "features": size_of_features}
        model = make_gril_pipeline(first)
        found = GridSearchCV(model, GRID, scoring=scoring, cv=3, refit=False).fit(*data)
        return [v for key, v in found.cv_results_.items() if key.startswith("split")]

    assert_array_equal(search(), without_cache(search))


def test_a_search_triangulates_and_reduces_each_cloud_once(monkeypatch):
    triangulated = count_calls(monkeypatch, "delaunay_simplices")
    reduced = count_calls(monkeypatch, "Reductions")
    GridSearchCV(make_gril_pipeline(AlphaBifiltration()), GRID, cv=3).fit(*ORBITS)
    assert len(triangulated) == len(reduced) == len(ORBITS[0])
    set_cache_limit(0)
    AlphaBifiltration().fit(ORBITS[0])
    assert len(triangulated) == 2 * len(ORBITS[0])


@settings(max_examples=150, deadline=None)
@given(
    st.integers(0, 2**32),
    st.sampled_from(
        [
            AlphaBifiltration(),
            AlphaBifiltration(reverse=True, scale="log"),
            AlphaBifiltration(lambda points: points[:, 0].round(1), scale="linear"),
            DelaunayBifiltration(),
            RipsBifiltration(max_dimension=2),
            RipsBifiltration("degree", max_dimension=2, max_degree=4),
        ]
    ),
    st.sampled_from([None, 0.1, 0.03, 0.01]),
    st.sampled_from([(), ("count", "sum")]),
    st.sampled_from(["staircase", "squares"]),
)
def test_one_reduction_serves_any_scale_and_grid(seed, builder, step, pooling, worm):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 20 if isinstance(builder, RipsBifiltration) else 60)
    cloud = rng.random((shape, rng.integers(1, 4))).round(rng.choice([1, 9]))
    ell, worm = (1, 2, 3), worm if step else "staircase"
    gril = GRILVectorizer(
        grid_resolution=step,
        ell=ell[: 2 if worm == "squares" else 3],
        pooling=pooling,
        worm=worm,
        homology_dimensions=(0, 1, 2),
        n_centers=6,
    ).fit([])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cache, "_FEW_POINTS", 0)
        clone(builder).fit([cloud])
        for radius in 0.1, 0.4:
            built = clone(builder).set_params(max_radius=radius).fit_transform([cloud])
            copied = pickle.loads(pickle.dumps(built))
            assert source_of(built[0]) and not source_of(copied[0])
            found, expected = gril.transform(built), gril.transform(copied)
            assert_array_equal(found, expected)


@pytest.mark.parametrize(
    "model",
    [make_gril_pipeline(AlphaBifiltration("mark"))[:2], CloudGRIL(marks=["mark"])],
)
@pytest.mark.parametrize("column", ["x", "mark"])
def test_a_sample_that_was_changed_in_place_is_computed_again(model, column):
    values = np.random.default_rng(0).random((200, 3))
    table = pd.DataFrame(values, columns=["x", "y", "mark"])
    model.fit([table]).transform([table])
    before = model.transform([table])
    table.loc[:50, column] = 0.5
    after = model.transform([table])
    assert (after != before).any()
    assert_array_equal(after, without_cache(lambda: model.transform([table])))


def test_a_users_function_is_always_called():
    signs = []

    def height(points):
        signs.append(-1 if len(signs) % 2 else 1)
        return signs[-1] * points[:, 1]

    builder = AlphaBifiltration(height, scale=None)
    rising, falling, again = builder.fit_transform(ORBITS[0][:1] * 3)
    assert rising == again != falling


@pytest.mark.parametrize(
    ("first", "samples"),
    [
        (AlphaBifiltration(), make_orbits(40, 400, random_state=0)[0]),
        (GraphBifiltration(), make_hourglass(1500, (21, 30), 0)[0]),
    ],
)
def test_what_is_remembered_is_bounded_and_in_no_pickle(first, samples):
    model = make_gril_pipeline(first, n_centers=2)[:2].fit(samples[:2])
    stored = pickle.dumps(model)
    set_cache_limit(0.5)
    tracemalloc.start()
    try:
        for _ in range(2):
            model.transform(samples)
        held = tracemalloc.get_traced_memory()[0]
        set_cache_limit(0)
        held -= tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert 200_000 < held <= 500_000
    assert pickle.dumps(model) == stored


def test_the_limit_is_checked_and_returned():
    assert set_cache_limit(3) == 256
    for bad in -1, np.nan, "much":
        with pytest.raises((TypeError, ValueError), match="megabytes"):
            set_cache_limit(bad)
    assert set_cache_limit(0) == 3


def test_threads_share_a_full_cache():
    def sizes(limit):
        set_cache_limit(limit)
        found = cache.recall_each(range(60), lambda new: list(map(np.ones, new)))
        return [*map(len, found), len(cache.recall(np.copy, np.ones(300)))]

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(sizes, [0.008, 0.02] * 100))
    finally:
        sys.setswitchinterval(interval)
    assert found == [[*range(60), 300]] * 200
