"""A pooled feature is a summary of every rank, on each route that can give it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import AlphaBifiltration, Bifiltration, GRILVectorizer

from .. import complexes
from ..routes import general_sweep

POOLING = "count", "sum", "norm"


def landscapes(sample, **params):
    gril = GRILVectorizer(**params).fit([])
    return gril.transform([sample]).reshape(gril.feature_shape_)


def check(sample, n_ranks, k_max=2, **params):
    """Against `n_ranks` ranks, which must be all. Returns the greatest count."""
    every = landscapes(sample, k_max=n_ranks, **params)
    assert not every[:, :, -1].any()
    pooled = landscapes(sample, k_max=k_max, pooling=POOLING, **params)
    assert_array_equal(pooled[:, :, :k_max], every[:, :, :k_max])
    count, total, norm = np.moveaxis(pooled[:, :, k_max:], 2, 0)
    assert_array_equal(count, (every > 0).sum(axis=2))
    assert_allclose(total, every.sum(axis=2), rtol=1e-12)
    assert_allclose(norm, np.linalg.norm(every, axis=2), rtol=1e-12)
    return count.max(axis=(1, 2))


def test_three_points_by_hand():
    points = Bifiltration([[0], [1], [2]], [[0.1, 0.1], [0.3, 0.1], [0.1, 0.3]])
    gril = GRILVectorizer(
        centers=[[0.9, 0.9]], k_max=1, homology_dimensions=0, pooling=POOLING[::-1]
    )
    assert_allclose(gril.fit_transform([points]), [[0.4, 0.34**0.5, 1.0, 3]])
    assert gril.feature_shape_ == (1, 1, 4, 1)
    assert gril.get_feature_names_out().tolist() == [
        f"h0_ell2_{k}_c0" for k in ("k1", "norm", "sum", "count")
    ]


@pytest.mark.slow
@pytest.mark.parametrize("family", complexes.FAMILIES)
@pytest.mark.parametrize(
    "route",
    [
        {"ell": (1, 2, 3)},
        {"ell": (1, 2, 3), "grid_resolution": None},
        {"ell": (1, 2, 3), "grid_resolution": 1e-5},  # too fine for 16 bits
        {"ell": (1, 2), "worm": "squares"},
        {"ell": (1, 3), "algorithm": "zigzag", "grid_resolution": 0.04},
    ],
    ids=["tiles", "exact", "fine", "squares", "zigzag"],
)
def test_small_complexes(family, route):
    params = route | {"n_centers": 5, "homology_dimensions": (0, 1, 2), "k_max": 1}
    samples = [complexes.generic(family, seed) for seed in range(3)]
    assert max(check(sample, 30, **params).max() for sample in samples) > 1
    if "algorithm" not in route:
        with general_sweep():
            check(samples[0], 30, **params)


def cloud(dimension):
    points = np.random.default_rng(0).random((300, dimension))
    return AlphaBifiltration(max_radius=0.4).fit_transform([points])[0]


def image():
    return Bifiltration.cubical(*np.random.default_rng(0).random((2, 24, 24)))


def graph():
    plane = cloud(2)
    edges = [simplex for simplex in plane.simplices if len(simplex) < 3]
    return Bifiltration(edges, plane.values[plane.dimensions < 2])


@pytest.mark.slow
@pytest.mark.parametrize("resolution", [0.005, None])
@pytest.mark.parametrize(
    ("sample", "dimensions"),
    [(lambda: cloud(2), 2), (lambda: cloud(3), 3), (image, 2), (graph, 2)],
    ids=["plane", "space", "image", "graph"],
)
def test_more_ranks_than_tiles_can_afford(sample, dimensions, resolution):
    counts = check(
        sample(),
        700,
        grid_resolution=resolution,
        n_centers=(7, 20),
        ell=(2, 3),
        homology_dimensions=range(dimensions),
    )
    assert counts.min() > 2 and counts.max() > 40


def test_a_huge_norm_is_finite():
    points = Bifiltration([[0], [1]], [[-6e299] * 2, [-8e299] * 2])
    row = landscapes(points, grid_resolution=None, n_centers=1, pooling="norm")
    assert_allclose(row[0, 0, -1], 5e299)


def test_no_homology_pools_to_zero():
    for algorithm in "auto", "zigzag":
        params = {"pooling": POOLING, "algorithm": algorithm}
        assert not landscapes(Bifiltration([], []), **params).any()


@pytest.mark.parametrize("family", complexes.FAMILIES)
def test_the_jacobian_by_finite_differences(family):
    gril = GRILVectorizer(
        grid_resolution=None,
        n_centers=6,
        ell=(1, 3),
        k_max=1,
        pooling=("norm", "count", "sum"),
        homology_dimensions=(0, 1, 2),
    ).fit([])
    most = 0
    for seed in range(5):
        sample = complexes.generic(family, seed)
        jacobian = gril.jacobian(sample)
        step = np.random.default_rng(seed).normal(0, 1e-9, sample.values.shape)
        ahead, behind = gril.transform(
            [Bifiltration(sample.simplices, sample.values + s) for s in (step, -step)]
        )
        assert_allclose(jacobian @ step.ravel(), (ahead - behind) / 2, atol=1e-14)
        most = max(most, np.diff(jacobian.indptr).max())
    assert most > 2  # which no single width has
    assert gril.jacobian(Bifiltration([], [])).shape == (864, 0)


@pytest.mark.parametrize(
    ("pooling", "message"),
    [
        ("mean", "'count', 'sum', 'norm'; got 'mean'"),
        (["sum", 2], "got 2"),
        (True, "got True"),
        (("sum", "sum"), "repeat"),
        ({"sum", "norm"}, "order"),
    ],
)
def test_bad_pooling(pooling, message):
    with pytest.raises((TypeError, ValueError), match=message):
        GRILVectorizer(pooling=pooling).fit([])
