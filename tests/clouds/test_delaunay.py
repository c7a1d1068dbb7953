"""The function-Delaunay complex, and the triangulation under it."""

from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import ConvexHull, KDTree
from scipy.spatial.distance import cdist

from sklearn_gril import Bifiltration, DelaunayBifiltration, GRILVectorizer, _kernels
from sklearn_gril._clouds import euclidean
from sklearn_gril._utils import limits

from .. import naive
from .shapes import SHAPES, marked


def build(points, marks, **params):
    builder = DelaunayBifiltration(-1, **{"scale": None} | params)
    return builder.fit_transform([np.column_stack([points, marks])])[0]


def features(built, high=2):
    centers = np.random.default_rng(0).uniform(0, high, (400, 2))
    gril = GRILVectorizer(
        grid_resolution=None, centers=centers, homology_dimensions=range(3), k_max=30
    )
    return gril.fit([]).transform([built])[0]


@pytest.mark.answers
@pytest.mark.slow
def test_it_has_the_homology_of_the_cech_complexes():
    found = 0
    for seed, shape in product(range(3), SHAPES):
        rng = np.random.default_rng([seed, len(shape)])
        points, marks = marked(shape, rng)
        built = build(points, marks)
        assert built == Bifiltration(built.simplices, built.values)
        cech = naive.cech(points, marks, 4)
        found += naive.compare(built, cech, (0, 1, 2, 3), rng)
    assert found[0, :3].min() >= 500 and found[1, :3].min() >= 12, found
    assert not found[:, 3].any()


def test_a_later_point_fills_a_loop():
    corners = [[1, 0], [-0.5, 0.75**0.5], [-0.5, -(0.75**0.5)], [0, 0]]
    built, ys = build(corners, [0, 0, 0, 1]), [0.6, 0.866, 0.8661, 0.9999, 1.0001]
    assert naive.betti(built, 1, 0, ys) == [0, 0, 1, 1, 0]
    assert naive.betti(built, 1, 1, ys) == [0] * 5


@pytest.mark.parametrize("sides", [(8, 8), (4, 4, 3), (20,), "circle"], ids=str)
def test_a_small_move_changes_the_features_little(sides):
    rng = np.random.default_rng(0)
    if sides == "circle":  # exactly, and with its centre
        points = [
            p for p in product(range(-25, 26), repeat=2) if np.hypot(*p) % 25 == 0
        ]
        points = np.array(points) / 16
    else:
        points = np.array(list(np.ndindex(sides)), dtype=float)
    marks = rng.integers(6, size=len(points)) / 4
    expected = features(build(points, marks))
    assert np.count_nonzero(expected) > 500
    in_space = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
    turn = np.linalg.qr(rng.normal(size=(points.shape[1],) * 2))[0]
    order = rng.permutation(len(points))
    for moved in (
        points + rng.uniform(-1e-9, 1e-9, points.shape),
        in_space + rng.uniform(-1e-9, 1e-9, in_space.shape),
        points @ turn,
        -points[:, ::-1] + 1e6,
    ):
        actual = features(build(moved[order], marks[order]))
        assert_allclose(actual, expected, rtol=0, atol=1e-8)


@pytest.mark.parametrize("dimension", [2, 3])
def test_each_sublevel_set_has_the_landscape_of_its_alpha_complex(dimension):
    """Clouds too large for the Čech complex, in orders that make long cavities."""
    gudhi = pytest.importorskip("gudhi")
    points = np.random.default_rng(0).random((400, dimension))
    for marks in points[:, 0], np.linalg.norm(points - 0.5, axis=1):
        built = build(points, marks)
        for x in np.quantile(marks, [0.3, 1]):
            tree = gudhi.AlphaComplex(points=points[marks <= x]).create_simplex_tree()
            tree.compute_persistence()
            ys = np.linspace(0.02, 0.2, 7)
            for q in range(dimension):
                birth, death = tree.persistence_intervals_in_dimension(q).T ** 0.5
                expected = [np.sum((birth <= y) & (y < death)) for y in ys]
                assert naive.betti(built, q, x, ys) == expected


@pytest.mark.parametrize("unit", [1e-300, 1e290])
def test_any_unit(unit):
    points, marks = marked("space", np.random.default_rng(0))
    expected = build(points, marks).values
    assert_allclose(build(points * unit, marks).values / [1, unit], expected)


def test_points_too_near_for_the_predicates_are_merged():
    built = build([[0, 0], [1e-300, 0], [1, 0], [0, 1]], [3, 2, 1, 0])
    assert_array_equal(built.positions, [3, 2, 1])


def test_duplicates_count_for_the_density_and_the_marks_quantiles():
    line = [[0], [0], [0], [4]]
    (built,) = DelaunayBifiltration(n_neighbors=2, scale=None).fit_transform([line])
    assert built.values.tolist() == [[0, 0], [4, 0], [4, 2]]
    scaled = build([[0], [1], [1], [3]], [5, 6, 7, 8], scale="sqrt")
    assert_array_equal(scaled.values[scaled.dimensions == 0, 0], [1 / 8, 3 / 8, 7 / 8])
    assert_array_equal(scaled.positions, [0, 1, 3])


def test_few_points():
    clouds = [[], [[1, 2]], [[1, 2], [1, 2]], np.eye(2, 50)]
    builder = DelaunayBifiltration(coordinates=[0, 1])
    assert [b.n_simplices for b in builder.fit_transform(clouds)] == [0, 1, 1, 3]


def test_limits(monkeypatch):
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match="Sample 0.*1 to 3 dim.*4.*RipsBifiltration"):
        DelaunayBifiltration().fit([rng.random((9, 4))])
    with pytest.raises(ValueError, match="100,001 points.*limit in 3 dim"):
        DelaunayBifiltration().fit([rng.random((100_001, 3))])
    monkeypatch.setattr(limits, "SIMPLICES", 1000)
    with pytest.raises(ValueError, match="too many simplices: the limit is 1,000"):
        DelaunayBifiltration().fit([rng.random((100, 2))])


def delaunay_cells(points):
    corners = _kernels.spanning_points(points)
    vertices, (dimensions, _, _) = _kernels.delaunay_simplices(points, corners, 10**6)
    sizes = dimensions + 1
    is_top = np.repeat(sizes == len(corners), sizes)
    return vertices[is_top].reshape(-1, len(corners)).tolist()


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("is_sorted", [False, True])
def test_the_triangulation_is_gudhis(dimension, is_sorted):
    gudhi = pytest.importorskip("gudhi")
    for n_points in dimension + 1, 10, 600:
        points = np.random.default_rng(n_points).normal(size=(n_points, dimension))
        points = points[points[:, 0].argsort()] if is_sorted else points
        tree = gudhi.AlphaComplex(points=points).create_simplex_tree()
        expected = [s for s, _ in tree.get_simplices() if len(s) == dimension + 1]
        assert sorted(delaunay_cells(points)) == sorted(expected)


def determinant(rows):
    if not rows:
        return 1
    minors = (
        [other[1:] for other in rows[:i] + rows[i + 1 :]] for i in range(len(rows))
    )
    return sum((-1) ** i * rows[i][0] * determinant(m) for i, m in enumerate(minors))


def check_triangulation(points):
    """In rational arithmetic: no cell is flat, and no sphere holds a neighbour."""
    exact = np.vectorize(Fraction, otypes=[object])(points)
    cells, apexes, total = delaunay_cells(points), {}, 0
    for cell in cells:
        for facet in combinations(cell, len(cell) - 1):
            apexes.setdefault(facet, []).extend(set(cell) - set(facet))
    for cell in cells:
        volume = determinant((exact[cell[1:]] - exact[cell[0]]).tolist())
        assert volume != 0
        total += abs(volume) / np.prod(range(1, len(cell)))
        for facet in combinations(cell, len(cell) - 1):
            for apex in set(apexes[facet]) - set(cell):
                rows = (exact[cell] - exact[apex]).tolist()
                lifted = [[sum(c * c for c in row), *row] for row in rows]
                assert determinant(lifted) * volume <= 0
    assert max(map(len, apexes.values())) <= 2
    assert len(np.unique(cells)) == len(points)
    assert_allclose(float(total), ConvexHull(points).volume)


def nearly_degenerate(sides, rng):
    """A lattice: exact, or with only rounding to break its ties."""
    points = np.array(list(np.ndindex(sides)), dtype=float)
    spanning = np.eye(len(sides) + 1, len(sides))
    others = [p for p in rng.permutation(points) if p.sum() > 1]
    points = np.vstack([spanning, others])
    turn = np.linalg.qr(rng.normal(size=(len(sides),) * 2))[0]
    return [points, points * 0.1 + 0.3, points @ turn]


@pytest.mark.slow
@pytest.mark.parametrize("sides", [(6, 6), (3, 3, 3)], ids=str)
def test_the_predicates_are_exact(sides):
    for points in nearly_degenerate(sides, np.random.default_rng(0)):
        check_triangulation(points)


@pytest.mark.parametrize("n_neighbors", [1, 5, 99])
@pytest.mark.parametrize("n_spots", [1, 3, 12])
def test_copies_count_for_the_density_but_are_not_searched(
    n_spots, n_neighbors, monkeypatch
):
    rng, searched = np.random.default_rng(0), []
    cloud = rng.random((n_spots, 2))[rng.integers(n_spots, size=30)]
    monkeypatch.setattr(
        euclidean, "KDTree", lambda p: searched.append(len(p)) or KDTree(p)
    )
    builder = DelaunayBifiltration(n_neighbors=n_neighbors, scale=None)
    (built,) = builder.fit_transform([cloud])
    density = np.sort(cdist(cloud, cloud))[:, 1 : n_neighbors + 1].mean(axis=1)
    found = built.values[built.dimensions == 0, 0]
    assert_allclose(np.sort(found), np.sort(density[built.positions]))
    assert max(searched) <= n_spots
