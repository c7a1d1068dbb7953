"""Rips and degree-Rips complexes, by any metric or from given distances."""

import pickle
from itertools import product

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist, pdist
from sklearn.metrics import euclidean_distances, pairwise_distances

from sklearn_gril import (
    Bifiltration,
    BifiltrationScaler,
    GRILVectorizer,
    RipsBifiltration,
    generalized_rank,
    set_cache_limit,
)
from sklearn_gril._complex import flag
from sklearn_gril._utils import limits

from .. import naive
from .shapes import SHAPES, marked

CLOUD = np.random.default_rng(0).random((12, 4))
DISTANCES = cdist(CLOUD, CLOUD)


def build(sample, x="density", **params):
    return RipsBifiltration(x, **{"scale": None} | params).fit_transform([sample])[0]


def precomputed(distances, x="density", **params):
    return build(distances, x, metric="precomputed", **params)


def random_distances(rng, n_points=9):
    """No metric: with ties, zeros and missing edges."""
    upper = np.triu(rng.choice([*range(7), np.inf], (n_points, n_points)), 1) / 2
    return upper + upper.T


@pytest.mark.answers
@pytest.mark.slow
@pytest.mark.parametrize("max_dimension", [0, 1, 2])
def test_it_has_the_homology_of_the_full_complex(max_dimension):
    found, n_built, n_naive, dimensions = 0, 0, 0, range(max_dimension + 1)
    for shape in [*SHAPES, *[None] * 10]:
        rng = np.random.default_rng(n_built)
        points, marks = marked(shape or "plane", rng)
        if shape:
            distances = cdist(points, points)
            built = build(
                np.column_stack([points, marks]), -1, max_dimension=max_dimension
            )
        else:
            distances = random_distances(rng)
            built = precomputed(
                distances, lambda _, m=marks: m, max_dimension=max_dimension
            )
        assert built == Bifiltration(built.simplices, built.values)
        full = naive.rips(distances, marks, max_dimension + 1)
        found += naive.compare(built, full, dimensions, rng)
        n_built, n_naive = n_built + built.n_simplices, n_naive + len(full)
    assert found[0].min() >= 200 and found[1].min() >= 8, found
    assert n_built < 0.7 * n_naive


@pytest.mark.answers
@pytest.mark.slow
@pytest.mark.parametrize(("max_degree", "max_dimension"), [(2, 1), (4, 2), (20, 1)])
def test_degree_rips_is_its_definition(max_degree, max_dimension):
    found = 0
    for seed, shape in enumerate([*SHAPES, *[None] * 5]):
        rng = np.random.default_rng([seed, max_degree])
        points = marked(shape or "plane", rng)[0]
        distances = 4 * (cdist(points, points) if shape else random_distances(rng))
        params = {"max_degree": max_degree, "max_dimension": max_dimension}
        built = precomputed(distances, "degree", **params)
        full = naive.degree_rips(distances, max_degree, max_dimension + 1)
        found += naive.compare(built, full, range(max_dimension + 1), rng)
        assert pickle.loads(pickle.dumps(built)) == built
    assert found[0].min() >= 200 and found[1].min() >= 5, found


def test_larger_clouds_keep_their_homology_with_few_simplices():
    rng = np.random.default_rng(0)
    for n_columns in 2, 30:
        points, marks = (
            rng.normal(size=(35, n_columns)) / n_columns**0.5,
            rng.random(35),
        )
        built = build(np.column_stack([points, marks]), -1)
        full = naive.rips(cdist(points, points), marks, 2)
        full = Bifiltration(list(full), np.concatenate(list(full.values())))
        rows = GRILVectorizer(grid_resolution=None, n_centers=70).fit_transform(
            [built, full]
        )
        assert_allclose(*rows, atol=1e-12)
        assert np.count_nonzero(rows[0].reshape(2, -1)[1]) > 30
        assert built.n_simplices < full.n_simplices / 8


def test_a_zero_distance_is_an_edge():
    built = precomputed([[0, 0, 2, 1], [0, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]])
    assert naive.betti(built, 0, 9, [0, 0.49, 0.5]) == [3, 3, 1]
    assert naive.betti(built, 1, 9, [0.49, 0.5, 0.99, 1]) == [0, 1, 1, 0]


@pytest.mark.parametrize(
    "form", [np.array, np.asfortranarray, pd.DataFrame, pl.DataFrame]
)
def test_a_rectangle(form):
    built = build(form(np.array([[0, 0], [3, 0], [3, 4], [0, 4]])))
    assert naive.betti(built, 1, 9, [1.99, 2, 2.49, 2.5]) == [0, 1, 1, 0]


def test_duplicates_count():
    built = build([[0], [0], [3]], "degree")
    assert [naive.betti(built, 0, -k, [0])[0] for k in range(3)] == [2, 1, 0]
    scaled = build([[0], [0], [3]], "degree", max_degree=4, scale="linear")
    assert_array_equal(scaled.values[:, 0], 1 + built.values[:, 0] / 4)
    assert build([[0], [0], [3]], n_neighbors=1).values[:3, 0].tolist() == [0, 0, 3]


def test_an_infinite_distance_is_no_edge():
    distances = np.array([[0, 2, np.inf], [2, 0, np.inf], [np.inf, np.inf, 0]])
    for x in "density", "degree":
        built = precomputed(distances, x, scale="sqrt")
        assert naive.betti(built, 0, 9, [1e9]) == [2]
    assert precomputed(np.where(np.eye(3), 0, np.inf), scale="log").n_simplices == 3


@pytest.mark.parametrize(
    ("metric", "params"),
    [
        ("euclidean", {}),
        ("cosine", {}),
        ("manhattan", {}),
        ("correlation", {}),
        ("seuclidean", {}),
        ("minkowski", {"p": 3}),
        ("jaccard", {}),
        ("nan_euclidean", {}),
        (lambda a, b: abs(a - b).max(), {}),
    ],
)
def test_metrics(metric, params):
    cloud = CLOUD > 0.5 if metric == "jaccard" else CLOUD.copy()
    if metric == "nan_euclidean":
        cloud[3, 1] = np.nan
    expected = precomputed(pairwise_distances(cloud, metric=metric, **params))
    built = build(cloud, metric=metric, metric_params=params)
    centers = expected.values + 0.1 * expected.values.max()
    gril = GRILVectorizer(grid_resolution=None, centers=centers).fit([])
    rows = gril.transform([built, expected])
    assert rows.any()
    assert_allclose(*rows, atol=1e-7)


@pytest.mark.parametrize(("unit", "offset"), [(1e-300, 0), (1e290, 0), (1, 1e9)])
def test_euclidean_distances_keep_their_digits(unit, offset):
    built = build(unit * CLOUD + offset)
    assert_allclose(built.values / unit, build(CLOUD).values, atol=1e-6)


def test_the_scale():
    builder = RipsBifiltration(n_neighbors=1, scale="linear")
    (built,) = builder.fit_transform([[[0, 0], [1, 0], [36, 48], [35, 48]]])
    assert builder.max_radius_ == 10
    assert built.values[built.simplices.index((0, 1))].tolist() == [0.1, 0.05]
    by_mark = build(np.column_stack([CLOUD, range(12)]), -1, scale="sqrt", reverse=True)
    assert_allclose(by_mark.values[:12, 0], (np.arange(12)[::-1] + 0.5) / 12)


def test_distances_that_are_right_but_for_rounding():
    single = CLOUD.astype(np.float32)
    unit = single / np.linalg.norm(single, axis=1, keepdims=True)
    for distances in euclidean_distances(CLOUD, CLOUD.copy()), 1 - unit @ unit.T:
        assert distances.diagonal().any()
        before = distances.copy()
        assert naive.betti(precomputed(distances), 0, 9, [0, 9]) == [12, 1]
        assert_array_equal(distances, before)
    assert (
        precomputed(pd.DataFrame(DISTANCES)) == precomputed(DISTANCES) == build(CLOUD)
    )


def changed(value, *entries):
    distances = DISTANCES.copy()
    for entry in entries:
        distances[entry] = value
    return distances


@pytest.mark.parametrize(
    ("distances", "message"),
    [
        (changed(-1, (1, 2), (2, 1)), "from point 1 to 2 is -1"),
        (changed(np.nan, (1, 2), (2, 1)), "from point 1 to 2 is nan"),
        (changed(np.nan, (3, 3)), "from point 3 to 3 is nan"),
        (changed(np.inf, (3, 3)), "from point 3 to itself"),
        (changed(7, (1, 2)), "symmetric.*from point 1 to 2 is 7"),
        (changed(np.inf, (1, 2)), "symmetric"),
        (np.triu(DISTANCES), "symmetric"),
        ([[0, -5, 1e9], [-5, 0, 1e9], [1e9, 1e9, 0]], "is -5"),
        (np.float32([[0, 1, 9999], [3, 0, 9999], [9999, 9999, 0]]), "symmetric"),
        (changed(-0.05, (1, 2), (2, 1)).astype(np.float16), "is -0.0"),
        (np.corrcoef(CLOUD), "to itself is .*1 - r"),
        (CLOUD, r"square.*\(12, 4\)"),
        (pdist(CLOUD), "squareform"),
        (sparse.csr_array(DISTANCES), "dense"),
        (np.broadcast_to(0.0, (10**5, 10**5)), "100,000 points, and the limit"),
    ],
)
def test_invalid_distances(distances, message):
    with pytest.raises((ValueError, TypeError), match=f"Sample 1.*{message}"):
        RipsBifiltration(metric="precomputed").fit([DISTANCES, distances])


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"x": "degree", "reverse": True}, "cannot be reversed"),
        ({"metric": "precomputed", "x": 0}, "no columns"),
        ({"metric": "precomputed", "subset": (0, 1)}, "no columns"),
        ({"metric": "straight"}, "'metric' parameter"),
        ({"metric": None}, "metric must be"),
        ({"metric_params": 3}, "metric_params"),
        ({"metric": lambda a, b: -1}, "By the metric.* is -1"),
        ({"max_dimension": -1}, "max_dimension"),
        ({"max_degree": 0}, "max_degree"),
    ],
)
def test_invalid_arguments(params, message):
    with pytest.raises((ValueError, TypeError), match=message):
        RipsBifiltration(**params).fit([CLOUD])


def test_a_refit_on_distances_forgets_the_columns():
    builder = RipsBifiltration(scale=None).fit([CLOUD]).set_params(metric="precomputed")
    assert builder.fit([DISTANCES]).transform([DISTANCES]) == [build(CLOUD)]


@pytest.mark.parametrize("x", ["density", "degree"])
def test_few_points(x):
    clouds = [[], [[1, 2]], [[1, 2], [1, 2]]]
    built = RipsBifiltration(x).fit_transform(clouds)
    assert [b.n_simplices for b in built] == [0, 1, 3]
    assert [precomputed(d, x).n_simplices for d in ([], [[0]])] == [0, 1]


@pytest.mark.parametrize(
    ("limit", "params", "message"),
    [
        ("RIPS_POINTS", {}, "40 points, and the limit.*30"),
        ("RIPS_DISTANCES", {}, "from 40 points to 40 rows"),
        ("TRIANGLES", {}, "too many triangles: the limit is 30.*PCA"),
        ("SIMPLICES", {}, "too many cliques: the limit is 30"),
        ("SIMPLICES", {"max_dimension": 2}, "too many cliques: the limit is 30"),
        ("STAIRCASE_GRADES", {"x": "degree"}, "too many grades.*max_degree"),
    ],
)
def test_limits(limit, params, message, monkeypatch):
    monkeypatch.setattr(limits, limit, 30)
    cloud = np.random.default_rng(0).normal(size=(40, 50))
    with pytest.raises(ValueError, match=f"Sample 0.*{message}"):
        build(cloud / np.linalg.norm(cloud, axis=1, keepdims=True), **params)


def test_homology_that_the_complex_is_too_small_for_is_refused():
    for x, top in product(["density", "degree"], [0, 1]):
        built = build(CLOUD, x, max_dimension=top)
        (scaled,) = BifiltrationScaler().fit_transform([built])
        gril = GRILVectorizer(homology_dimensions=(top + 1, 0), grid_resolution=None)
        for sample in built, pickle.loads(pickle.dumps(scaled)):
            message = f"dimension {top + 1} needs.*max_dimension by 1"
            with pytest.raises(ValueError, match=f"Sample 1.*{message}"):
                gril.fit([Bifiltration([], []), sample])
            with pytest.raises(ValueError, match=message):
                gril.fit([]).transform([sample])
            with pytest.raises(ValueError, match=message):
                gril.jacobian(sample)
            with pytest.raises(ValueError, match=message):
                generalized_rank(sample, [[0, 0]], [[1, 1]], top + 1)


@settings(max_examples=100, deadline=None)
@given(st.integers(0, 2**32), st.integers(32, 140), st.booleans(), st.booleans())
def test_the_matrix_of_ranks_keeps_the_same_simplices(seed, size, x_ties, y_ties):
    set_cache_limit(0)
    rng = np.random.default_rng(seed)
    points = rng.random((size, rng.integers(1, 9))).round(1 if y_ties else 16)
    distances, marks = cdist(points, points), rng.random(size).round(1 if x_ties else 9)
    distances[distances > rng.choice([0.7, 9])] = np.inf
    found = precomputed(distances, lambda _: marks)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flag, "_RIPS_NODES", ())
        assert found == precomputed(distances, lambda _: marks)
