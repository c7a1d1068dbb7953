"""Holes as components of a dual graph, and the complexes that only seem to allow it."""

from itertools import combinations, product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import Bifiltration, GRILVectorizer

from .. import answers
from ..oracle import cells_of_simplices
from ..routes import by_every_route, general_sweep


def triangulated_squares(width, height, glue):
    def vertex(i, j):
        i, j = glue(i, j)
        return i * (height + 1) + j

    return [
        (vertex(i, j), vertex(i + 1, j + 1), vertex(i + turn, j + 1 - turn))
        for i, j, turn in product(range(width), range(height), (0, 1))
    ]


DISC = triangulated_squares(3, 3, lambda i, j: (i, j))
SURFACES = {
    "disc": DISC,
    "two discs at a vertex": [*DISC, (15, 16, 17), (15, 17, 18)],
    "disc with a tail": [*DISC, (15, 16), (16, 17)],
    "disc with a handle": [*DISC, (0, 15)],
    "disc with a fin": [*DISC, (5, 10, 16)],
    "cylinder": triangulated_squares(4, 2, lambda i, j: (i % 4, j)),
    "Moebius strip": triangulated_squares(
        4, 2, lambda i, j: (i, j) if i < 4 else (0, 2 - j)
    ),
    "torus": triangulated_squares(3, 3, lambda i, j: (i % 3, j % 3)),
    "sphere": list(product((0, 1), (2, 3), (4, 5))),
}


def graded(top_simplices, rng):
    """Each simplex comes a little after its faces, and triangles often much later."""
    faces = {
        face
        for top in top_simplices
        for size in (1, 2, 3)
        for face in combinations(sorted(top), size)
    }
    grades = {}
    for simplex in sorted(faces, key=lambda s: (len(s), s)):
        below = [grades[f] for f in combinations(simplex, len(simplex) - 1) if f]
        delay = rng.integers(0, 14 if len(simplex) == 3 else 4, 2)
        grades[simplex] = np.max(below or [[0, 0]], axis=0) + delay
    return list(grades), np.array(list(grades.values()))


@pytest.mark.answers
@pytest.mark.slow
@pytest.mark.parametrize("surface", SURFACES)
def test_surfaces_agree_with_the_oracle(surface):
    found = []
    for seed in range(4):
        rng = np.random.default_rng(seed)
        simplices, grades = graded(SURFACES[surface], rng)
        centers = rng.integers(8, 17, (4, 2)).tolist()
        cells = cells_of_simplices(simplices, grades[:, None].tolist())
        (expected,) = answers.widths(cells, [1], (1, 2, 3), centers, 4)
        actual = by_every_route(
            Bifiltration(simplices, grades),
            grid_resolution=1,
            centers=centers,
            ell=(1, 2, 3),
            k_max=4,
            homology_dimensions=1,
        )
        assert_array_equal(actual[0].swapaxes(1, 2), expected, f"seed {seed}")
        found.append(expected)
    assert np.count_nonzero(found) > 50


def peaked_noise(shape, rng):
    """Plain noise in three dimensions would have hardly any voids."""
    is_peak = (np.indices(shape) % 2).all(axis=0)
    return rng.random((2, *shape)) * np.where(is_peak, 1, 0.5)


# A large k spends the budget of the tiles, and a fine grid outgrows their 16 bits.
@pytest.mark.slow
@pytest.mark.parametrize("resolution", [0.01, 1e-5, None])
@pytest.mark.parametrize("k_max", [2, 60])
@pytest.mark.parametrize("shape", [(30, 24), (9, 8, 10)])
def test_noise_agrees_with_the_general_sweep(shape, k_max, resolution):
    sample = Bifiltration.cubical(*peaked_noise(shape, np.random.default_rng(0)))
    gril = GRILVectorizer(
        grid_resolution=resolution,
        n_centers=(12, 11),
        ell=(1, 2, 3),
        k_max=k_max,
        homology_dimensions=(0, len(shape) - 1),
    )
    quick = gril.fit_transform([sample])
    with general_sweep():
        assert_array_equal(gril.transform([sample]), quick)
    by_dimension_and_k = np.count_nonzero(quick.reshape(gril.feature_shape_), (1, 3))
    assert by_dimension_and_k[:, :10].min() > 5


@pytest.mark.parametrize("shape", [(14, 11), (7, 6, 8)])
def test_the_jacobian_of_holes_by_finite_differences(shape):
    rng = np.random.default_rng(0)
    pixels, step = peaked_noise(shape, rng), rng.normal(0, 1e-9, (2, *shape))
    behind, sample, ahead = (
        Bifiltration.cubical(*pixels + sign * step) for sign in (-1, 0, 1)
    )
    gril = GRILVectorizer(
        grid_resolution=None,
        centers=rng.uniform(0.4, 0.9, (80, 2)),
        ell=(1, 2, 3),
        homology_dimensions=len(shape) - 1,
    ).fit([])
    jacobian = gril.jacobian(sample)
    change = np.subtract(*gril.transform([ahead, behind]))
    assert_allclose(
        jacobian @ (ahead.values - behind.values).ravel(), change, atol=1e-14
    )
    assert jacobian.nnz > 200
