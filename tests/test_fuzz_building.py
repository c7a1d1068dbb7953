"""Seeded fuzzing of the kernels that build complexes, and of the readers of files."""

import re
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    DelaunayBifiltration,
    Graph,
    GRILVectorizer,
    RipsBifiltration,
)
from sklearn_gril.descriptors import Closeness, HeatKernelSignature
from sklearn_gril.io import read_bifiltration, write_bifiltration

from . import naive, other_cells
from .clouds.test_delaunay import check_triangulation
from .test_fuzz import ROUNDS, mutate, pick, sweep_by_every_route

pytestmark = pytest.mark.slow


@pytest.fixture(params=ROUNDS)
def rng(request):
    return np.random.default_rng(request.param)


def degenerate(rng, n_points, dimension):
    """On a small lattice or a sphere, perhaps flat, and perhaps only nearly so."""
    points = rng.integers(-2, 3, (n_points, dimension)).astype(float)
    if rng.random() < 0.3:
        points /= np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1)
    if rng.random() < 0.3:
        points[:, -1] = points[:, 0]
    return points + pick(rng, [0, 0, 1e-300, 1e-40, 1e-15]) * rng.normal(
        size=points.shape
    )


def assert_alike(first, second, dimensions, rng, atol=1e-9):
    """Return the number of non-zero values."""
    centers = rng.uniform(0, 3, (100, 2))
    gril = GRILVectorizer(
        grid_resolution=None, centers=centers, homology_dimensions=dimensions
    )
    rows = gril.fit([]).transform([first, second])
    assert_allclose(*rows, rtol=0, atol=atol)
    return np.count_nonzero(rows[0])


def test_function_delaunay_does_not_feel_how_ties_are_broken(rng):
    n_non_zero = 0
    for _ in range(60):
        points = degenerate(rng, rng.integers(1, 50), rng.integers(1, 4))
        marks = rng.integers(3, size=len(points))
        moved = points + pick(rng, [1e-13, 1e-9]) * rng.uniform(-1, 1, points.shape)
        clouds = [np.column_stack([p, marks]) for p in (points, moved)]
        built = DelaunayBifiltration(-1, scale=None).fit_transform(clouds)
        assert built == [Bifiltration(b.simplices, b.values) for b in built]
        n_non_zero += assert_alike(*built, range(4), rng, atol=1e-8)
    assert n_non_zero > 3000


def test_alpha_complexes_are_contractible_bifiltrations(rng):
    for _ in range(60):
        points = degenerate(rng, rng.integers(1, 50), rng.integers(1, 4)).round(30)
        (built,) = AlphaBifiltration(scale=None).fit_transform([points])
        assert built == Bifiltration(built.simplices, built.values)
        assert ((-1) ** built.dimensions).sum() == 1


def test_triangulations_are_delaunay(rng):
    for _ in range(12):
        dimension = rng.integers(2, 4)
        points = degenerate(rng, 14, dimension).round(45)
        spanning = 0.7 * np.eye(dimension + 1, dimension) + 0.125
        check_triangulation(
            np.vstack([spanning, rng.permutation(np.unique(points, axis=0))])
        )


def test_flag_complexes_keep_their_homology(rng):
    n_non_zero = 0
    for _ in range(60):
        n_points, top = rng.integers(1, 11), rng.integers(4)
        distances = np.zeros((n_points, n_points))
        for i, j in combinations(range(n_points), 2):
            distances[i, j] = distances[j, i] = pick(rng, [0, 1, 2, 3, 3, 4, np.inf])
        if rng.random() < 0.3:  # a sparse graph is held in another way
            distances = np.pad(distances, (0, 25), constant_values=np.inf)
            np.fill_diagonal(distances, 0)
        marks = rng.integers(3, size=len(distances)) + 9 * (
            np.arange(len(distances)) >= n_points
        )
        builder = RipsBifiltration(
            lambda _, m=marks: m, metric="precomputed", max_dimension=top, scale=None
        )
        full = naive.rips(distances[:n_points, :n_points], marks[:n_points], top + 1)
        full = Bifiltration.multicritical(list(full), list(full.values()))
        n_non_zero += assert_alike(
            builder.fit_transform([distances])[0], full, range(top + 1), rng
        )
    assert n_non_zero > 3000


def test_a_damaged_file_is_a_complex_or_names_its_line(rng, tmp_path):
    path, n_refused = tmp_path / "damaged", 0
    pieces = [*";:#-\n\r \0é0123", "inf", "-inf", "nan", "1e999", "9" * 30, "1:2"]
    pieces += ["\n--reverse 1\n", "\n--yreverse\n", "9" * 5000, "\n\n"]
    for _ in range(30):
        kind = pick(rng, ["series", "image", "multicritical", "general"])
        is_rivet = kind in ("series", "multicritical") and rng.random() < 0.6
        sample = other_cells.draw(kind, rng.integers(2**31))[0]
        write_bifiltration(sample, path, "rivet" if is_rivet else "scc2020")
        words = re.split(r"(\s)", path.read_text())
        for _ in range(12):
            head = rng.integers(5, len(words))  # so that the header gets its share
            damaged = mutate(rng, words[:head], pieces) + words[head:]
            path.write_bytes("".join(damaged).encode())
            try:
                loaded = read_bifiltration(path)
            except ValueError as error:
                assert re.match(rf"{re.escape(str(path))}, .*line \d+", str(error))
                n_refused += 1
            else:
                if loaded.values.min(initial=0) > -1e4:
                    sweep_by_every_route(loaded)
    assert 80 < n_refused < 300


def test_searches_and_series_on_graphs_with_many_components(rng):
    for _ in range(25):
        n = rng.integers(1, pick(rng, [4, 20, 150]))
        graph = Graph(n, rng.integers(n, size=(rng.integers(2 * n), 2)))
        theirs, t = graph.to_networkx(), pick(rng, [0, 0.5, 10])
        closeness = nx.harmonic_centrality(theirs)
        assert_allclose(Closeness()(graph), [closeness[v] for v in range(n)])
        laplacian = nx.normalized_laplacian_matrix(theirs).toarray()
        assert_allclose(HeatKernelSignature(t)(graph), expm(-t * laplacian).diagonal())
