"""Our alpha complexes are gudhi's, simplex for simplex, ties and all."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import AlphaBifiltration, set_cache_limit
from sklearn_gril._clouds import alpha_complex
from sklearn_gril._clouds.euclidean import Positions
from sklearn_gril._utils import limits

from .shapes import SHAPES

gudhi = pytest.importorskip("gudhi")


def lattice(sides, rng):
    return np.argwhere(rng.random(sides) < 0.8).astype(float)


def turned(points, rng):
    return points @ np.linalg.qr(rng.normal(size=(points.shape[1],) * 2))[0]


def on_a_sphere(dimension, rng):
    directions = rng.normal(size=(60, dimension))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def whole_sphere(dimension, squared_radius):
    points = np.argwhere(np.ones([41] * dimension)) - 20.0
    return points[(points**2).sum(axis=1) == squared_radius]


LARGER = {
    "uniform 2-D": lambda rng: rng.random((700, 2)),
    "uniform 3-D": lambda rng: rng.random((200, 3)),
    "lattice 2-D": lambda rng: lattice((14, 11), rng),
    "lattice 3-D": lambda rng: lattice((5, 4, 6), rng),
    "tenths 2-D": lambda rng: lattice((14, 11), rng) * 0.1 + 0.3,
    "tenths 3-D": lambda rng: lattice((4, 4, 4), rng) * 0.1 + 0.3,
    "turned 2-D": lambda rng: turned(lattice((14, 11), rng), rng),
    "turned 3-D": lambda rng: turned(lattice((4, 4, 4), rng), rng),
    "far off": lambda rng: rng.random((100, 2)) + 1e12,
    "circle": lambda rng: on_a_sphere(2, rng),
    "sphere": lambda rng: on_a_sphere(3, rng),
    "exact circle": lambda rng: rng.permutation(whole_sphere(2, 325))[:20],
    "exact sphere": lambda rng: rng.permutation(whole_sphere(3, 50))[:50],
    "all scales": lambda rng: rng.normal(size=(60, 3)) * 0.4 ** np.c_[:60],
    "nearly flat": lambda rng: turned(rng.random((50, 3)) * [1, 1, 1e-10], rng),
    "line and a point": lambda rng: np.r_[np.c_[:30, :30], [[rng.integers(30), 40]]],
}


def assert_is_gudhis(points):
    points = Positions.of(np.asarray(points, dtype=float)).points
    tree = gudhi.AlphaComplex(points=points, precision="exact").create_simplex_tree()
    simplices, squared_radii = zip(*tree.get_simplices(), strict=True)
    cells, vertices = alpha_complex.alpha_cells(points)
    assert_array_equal(cells.dimensions + 1, list(map(len, simplices)))
    assert_array_equal(vertices, np.concatenate(simplices))
    rows = {tuple(simplex): row for row, simplex in enumerate(simplices)}
    facets = [s[:j] + s[j + 1 :] for s in rows for j in range(len(s)) if len(s) > 1]
    assert_array_equal(cells.faces, [rows[facet] for facet in facets])
    assert_allclose(cells.values[:, 1], squared_radii, rtol=1e-10)
    cofaces = np.repeat(cells.values[:, 1], np.diff(cells.start))
    assert (cells.values[cells.faces, 1] <= cofaces).all()


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES | LARGER)
def test_the_kernel_gives_gudhis_complex(shape, monkeypatch):
    monkeypatch.delattr(alpha_complex, "_gudhi_tree")
    for seed in range(12 if shape in SHAPES else 3):
        assert_is_gudhis((SHAPES | LARGER)[shape](np.random.default_rng(seed)))


def test_what_is_too_fine_for_the_kernel_goes_to_gudhi(monkeypatch):
    points = np.array([[0, 0], [1e-90, 0], [0, 1e-90], [1, 1], [0, 1]])
    assert_is_gudhis(points)
    monkeypatch.delattr(alpha_complex, "_gudhi_tree")
    with pytest.raises(NameError):
        assert_is_gudhis(points)


def test_the_limit_on_points_is_within_the_kernels():
    assert max(limits.ALPHA_POINTS.values()) < 2**21


def test_two_skew_lines_make_too_many_tetrahedra(monkeypatch):
    steps, zeros = np.linspace(-1, 1, 100), np.zeros(100)
    lines = np.r_[np.c_[steps, zeros, zeros], np.c_[zeros, steps, zeros + 1]]
    (built,) = AlphaBifiltration().fit_transform([lines])
    assert np.count_nonzero(built.dimensions == 3) == 99**2
    monkeypatch.setattr(limits, "ALPHA_CELLS", 5000)
    set_cache_limit(0)
    with pytest.raises(ValueError, match="too many tetrahedra.*5,000"):
        AlphaBifiltration().fit([lines])
