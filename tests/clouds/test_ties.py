"""Clouds with more than one Delaunay triangulation."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import ortho_group

from sklearn_gril import AlphaBifiltration, Bifiltration, CloudGRIL, GRILVectorizer

RNG = np.random.default_rng(0)


def lattice(*shape):
    return np.array(list(product(*map(range, shape))), dtype=float)


HONEYCOMB = np.array(
    [(i + j / 2, j * 0.75**0.5) for i, j in lattice(6, 6) if (i - j) % 3]
)
CLOUDS = {
    "squares": lattice(6, 5) / 10,
    "with holes": RNG.permutation(lattice(7, 7))[:35],
    "honeycomb": HONEYCOMB,
    "cubes": lattice(3, 3, 4),
    "cubes with holes": RNG.permutation(lattice(4, 4, 4))[:40],
    "prisms": np.array([(*point, z) for point in HONEYCOMB for z in range(2)]),
}


@pytest.mark.parametrize("name", CLOUDS)
def test_the_orientation_does_not_matter(name):
    points = CLOUDS[name]
    marks, dimension = np.random.default_rng(0).random(len(points)), points.shape[1]
    quarter = np.roll(np.eye(dimension), 1, axis=0) * [-1, 1, 1][:dimension]
    turns = np.eye(dimension), quarter, ortho_group.rvs(dimension, random_state=0)
    X = [np.column_stack([points @ turn + 7, marks]) for turn in turns]
    rows = CloudGRIL(marks=dimension).fit(X[:1]).transform(X)
    assert_array_equal(rows[1:], rows[[0, 0]])
    built = AlphaBifiltration(dimension).fit(X[:1]).transform(X)
    assert all(Bifiltration(b.simplices, b.values) == b for b in built)
    gril = GRILVectorizer(grid_resolution=None, homology_dimensions=range(dimension))
    rows = gril.fit_transform(built)
    assert_allclose(rows[1:], rows[[0, 0]], atol=1e-9)


@pytest.mark.parametrize("shape", [(4, 5), (3, 3, 3)], ids=str)
def test_a_lattice_is_filtered_as_its_cubes(shape):
    marks = RNG.random(shape)
    cloud = np.column_stack([lattice(*shape), marks.ravel()])
    built = AlphaBifiltration(-1, scale=None).fit_transform([cloud])
    cubes = Bifiltration.cubical(marks, marks)
    radii = np.sqrt(cubes.dimensions) / 2
    cells = cubes._cells
    faces = np.split(cells.faces, cells.start[1:-1])
    same = Bifiltration.from_cells(
        cubes.dimensions, faces, np.c_[cubes.values[:, 0], radii]
    )
    gril = GRILVectorizer(
        grid_resolution=None, n_centers=20, homology_dimensions=range(3)
    )
    rows = gril.fit_transform([*built, same])
    assert_allclose(rows[0], rows[1], atol=1e-12)
    assert rows.reshape(2, 3, -1)[0, 1].any()
