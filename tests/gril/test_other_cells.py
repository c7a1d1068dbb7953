"""Cubical, multi-critical and general complexes give the definition's values."""

import pickle
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import (
    Bifiltration,
    BifiltrationScaler,
    GRILVectorizer,
    generalized_rank,
)

from .. import answers
from ..other_cells import KINDS, draw, minimal, staircases
from ..routes import by_every_route, general_sweep

ELLS, DIMENSIONS, K_MAX = (1, 2, 3), (0, 1, 2), 3
EVERY_KIND = pytest.mark.parametrize("kind", KINDS)


def exact(**params):
    params = {"centers": np.random.default_rng(0).uniform(6, 22, (60, 2))} | params
    return GRILVectorizer(
        grid_resolution=None, ell=ELLS, homology_dimensions=DIMENSIONS, **params
    ).fit([])


@pytest.mark.answers
@pytest.mark.slow
@EVERY_KIND
def test_both_algorithms_agree_with_the_oracle(kind):
    found = []
    for seed in range(20):
        bifiltration, cells = draw(kind, seed)
        centers = np.random.default_rng([seed, 1]).integers(8, 16, (5, 2)).tolist()
        expected = answers.widths(cells, DIMENSIONS, ELLS, centers, K_MAX)
        actual = by_every_route(
            bifiltration,
            grid_resolution=1,
            centers=centers,
            ell=ELLS,
            k_max=K_MAX,
            homology_dimensions=DIMENSIONS,
        )
        assert_array_equal(actual.swapaxes(2, 3), expected, f"seed {seed}")
        found.append(expected)
    by_dimension_and_ell = np.count_nonzero(found, axis=(0, 3, 4))
    assert by_dimension_and_ell[: KINDS[kind][1]].min() >= 15, by_dimension_and_ell


@pytest.mark.answers
@pytest.mark.slow
@EVERY_KIND
def test_generalized_rank_agrees_with_the_oracle(kind):
    ranks = []
    for seed in range(30):
        bifiltration, cells = draw(kind, seed)
        rng = np.random.default_rng([seed, 2])
        center = rng.integers(9, 16, 2)
        lower, upper = (
            center - rng.integers(4, size=(3, 2)),
            center + rng.integers(3, size=(2, 2)),
        )
        points = [
            p
            for p in product(range(20), repeat=2)
            if (p >= lower).all(axis=1).any() and (p <= upper).all(axis=1).any()
        ]
        ranks.append(answers.ranks(cells, DIMENSIONS, points))
        actual = [generalized_rank(bifiltration, lower, upper, q) for q in DIMENSIONS]
        assert actual == ranks[-1], f"seed {seed}"
    assert np.count_nonzero(ranks, axis=0)[: KINDS[kind][1]].min() >= 3


def test_a_batch_of_mixed_kinds_is_its_samples_alone():
    batch = [draw(kind, seed)[0] for seed in range(3) for kind in KINDS]
    batch[4:4] = [Bifiltration([], []), Bifiltration([[0]], [[0, 0]])]
    gril = exact()
    rows = gril.transform(batch)
    assert_array_equal(rows, [gril.transform([sample])[0] for sample in batch])
    assert rows.any(axis=1).sum() == len(batch) - 1
    with general_sweep():
        assert_array_equal(gril.transform(batch), rows)


@pytest.mark.slow
@EVERY_KIND
def test_the_jacobian_is_a_linear_piece_through_the_value(kind):
    gril = exact()
    for seed in range(10):
        sample, _ = draw(kind, seed)
        jacobian = gril.jacobian(sample)
        by_center = jacobian @ np.tile(np.eye(2), (sample.n_simplices, 1))
        centers = np.tile(gril.centers_, (len(by_center) // len(gril.centers_), 1))
        piece = jacobian @ sample.values.ravel() - (by_center * centers).sum(axis=1)
        assert_allclose(piece, gril.transform([sample])[0], atol=1e-12)
        assert piece.any()


def regraded(sample, values):
    grades = {}
    for simplex, value in zip(sample.simplices, values, strict=True):
        grades.setdefault(simplex, []).append(value)
    return Bifiltration.multicritical(grades, grades.values())


@pytest.mark.slow
def test_the_jacobian_of_a_multicritical_complex_by_finite_differences():
    gril, n_slopes, n_joined = exact(), 0, 0
    for seed in range(25):
        rng = np.random.default_rng(seed)
        sample = Bifiltration.multicritical(*staircases(rng, jitter=0.2))
        jacobian = gril.jacobian(sample)
        step = rng.normal(0, 1e-8, sample.values.shape)
        ahead, behind = gril.transform(
            [regraded(sample, sample.values + s) for s in (step, -step)]
        )
        assert_allclose(jacobian @ step.ravel(), (ahead - behind) / 2, atol=1e-13)
        n_slopes += jacobian.nnz
        # The x of one grade and the y of another, of one simplex: that is a link.
        simplices, pairs = sample.simplices, jacobian[np.diff(jacobian.indptr) == 2]
        rows = pairs.indices.reshape(-1, 2) // 2
        n_joined += sum(i != j and simplices[i] == simplices[j] for i, j in rows)
    assert n_slopes > 5000
    assert n_joined > 100


def test_two_grades_of_a_vertex_by_hand():
    # The class spans worms until the join (0.5, 0.7) leaves their lower staircase.
    vertex = Bifiltration.multicritical([[0]], [[[0.5, -1], [-1, 0.7]]])
    gril = GRILVectorizer(
        grid_resolution=None, centers=[[1, 1]], k_max=2, homology_dimensions=0
    )
    assert_allclose(gril.fit_transform([vertex]), [[0.4, 0]])
    assert gril.jacobian(vertex).toarray().tolist() == [[0, -0.5, -0.5, 0], [0] * 4]


@pytest.mark.answers
@pytest.mark.slow
@EVERY_KIND
@pytest.mark.parametrize("scale", ["minmax", "quantile"])
def test_scaling_is_that_of_the_grades_before_the_complex_is_made(kind, scale):
    """The quantile scale is flat beyond its training range, so it ties grades."""
    train = Bifiltration([[i] for i in range(5)], [[v, v] for v in (2, 6, 8, 13, 18)])
    scaler = BifiltrationScaler(scale).fit([train])
    points = Bifiltration([[i] for i in range(80)], [[v, v] for v in range(-20, 60)])
    levels = np.ceil(scaler.transform([points])[0].values[:, 0] * 20 - 1e-9)
    params = {"grid_resolution": 1 / 20, "ell": 2, "k_max": K_MAX}
    centers, n_non_zero = [[10, 12], [14, 9], [16, 16]], 0
    for seed in range(6):
        sample, cells = draw(kind, seed)
        cells = [
            (q, faces, minimal(map(tuple, levels[np.array(grades, int) + 20].tolist())))
            for q, faces, grades in cells
        ]
        expected = answers.widths(cells, (0, 1), [2], centers, K_MAX)
        (scaled,) = scaler.transform([sample])
        assert_array_equal(scaled.dimensions, sample.dimensions)
        stored = pickle.loads(pickle.dumps(scaled))
        assert stored == scaled
        for result in scaled, stored:
            actual = by_every_route(result, centers=np.divide(centers, 20), **params)
            assert_array_equal(actual.swapaxes(2, 3), expected)
        n_non_zero += np.count_nonzero(expected)
    assert n_non_zero >= 10
