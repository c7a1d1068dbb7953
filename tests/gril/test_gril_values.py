"""Every route to GRIL gives the definition's values."""

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    GraphBifiltration,
    GRILVectorizer,
)
from sklearn_gril.datasets import load_tu_dataset

from .. import answers, complexes
from ..oracle import cells_of_simplices
from ..routes import by_every_route, general_sweep

DIMENSIONS = (0, 1, 2)
K_MAX = 3


@pytest.mark.parametrize("source", ["definition", "authors_program"])
def test_reference_values(reference, source):
    cases = reference(source)
    assert len(cases) >= 15
    for case in cases:
        expected = np.array(list(case["steps"].values())).transpose(0, 2, 1)
        actual = by_every_route(
            Bifiltration(case["simplices"], case["values"]),
            homology_dimensions=[int(q) for q in case["steps"]],
            k_max=expected.shape[1],
            **{key: case[key] for key in ("centers", "ell", "grid_resolution", "worm")},
        )
        assert_array_equal(actual[:, 0], expected, case["name"])


@pytest.mark.answers
@pytest.mark.slow
@pytest.mark.parametrize(
    ("ell", "worm"), [*((ell, "staircase") for ell in (1, 2, 3, 4)), (2, "squares")]
)
def test_routes_agree_with_the_oracle(ell, worm):
    found = []
    for seed in range(25):
        simplices, grades = complexes.draw(complexes.FAMILIES[seed % 5], seed)
        rng = np.random.default_rng([seed, ell])
        centers = rng.integers(8, 18, (4 * ell, 2)).tolist()
        cells = cells_of_simplices(simplices, grades[:, None].tolist())
        expected = answers.widths(cells, DIMENSIONS, [ell], centers, K_MAX, worm)
        actual = by_every_route(
            Bifiltration(simplices, grades),
            grid_resolution=1,
            centers=centers,
            ell=ell,
            worm=worm,
            k_max=K_MAX,
            homology_dimensions=DIMENSIONS,
        )
        assert_array_equal(actual.swapaxes(2, 3), expected, f"seed {seed}")
        found += [expected]
    by_dimension_and_k = np.count_nonzero(found, axis=(0, 2, 3))
    assert by_dimension_and_k[:, 0].min() >= 20, by_dimension_and_k
    assert by_dimension_and_k[:, 1:].sum() >= 40, by_dimension_and_k


@pytest.mark.slow
@pytest.mark.parametrize("family", complexes.FAMILIES)
def test_routes_agree_with_each_other_at_many_centers(family):
    non_zero = 0
    for seed in range(100, 115):
        simplices, grades = complexes.draw(family, seed)
        values = by_every_route(
            Bifiltration(simplices, grades / complexes.SIZE),
            grid_resolution=1 / (2 * complexes.SIZE),
            n_centers=(9, 8),
            ell=(1, 2, 3, 4),
            homology_dimensions=DIMENSIONS,
        )
        non_zero += np.count_nonzero(values, axis=(0, 2, 3))
    assert non_zero.min() > 1000


def test_a_worm_sees_more_than_its_bounding_box():
    # One class along the whole worm, though nothing is below the box's corner.
    path = Bifiltration([[0], [1], [0, 1]], [[0, 4], [4, 0], [4, 4]])
    params = {"grid_resolution": 1, "centers": [[10, 10]], "homology_dimensions": 0}
    assert by_every_route(path, ell=2, k_max=1, **params).item() == 5
    assert by_every_route(path, ell=1, k_max=1, **params).item() == 6


@pytest.mark.slow
@pytest.mark.parametrize("resolution", [0.01, None])
@pytest.mark.parametrize("dimension", [2, 3])
def test_the_reduction_changes_nothing_on_alpha_complexes(dimension, resolution):
    rng = np.random.default_rng(dimension)
    clouds = [rng.random((250, dimension)) for _ in range(3)]
    # Hollow ones have homology in the top dimension but one.
    directions = rng.normal(size=(2, 200, dimension))
    spheres = directions / np.linalg.norm(directions, axis=2, keepdims=True) / 2
    clouds += list(spheres + rng.normal(0, 0.02, spheres.shape))
    X = AlphaBifiltration(max_radius=0.4, scale="sqrt").fit_transform(clouds)
    gril = GRILVectorizer(
        grid_resolution=resolution, ell=(1, 2, 3), homology_dimensions=DIMENSIONS
    )
    reduced = gril.fit_transform(X)
    with general_sweep():
        assert_array_equal(gril.transform(X), reduced)
    non_zero = np.count_nonzero(reduced.reshape(5, 3, -1), axis=(0, 2))
    assert non_zero[:dimension].min() > 50


@pytest.mark.slow
@pytest.mark.parametrize("name", ["MUTAG", "PROTEINS", "IMDB-BINARY"])
def test_routes_agree_on_real_graphs(tu_zip, name):
    X = GraphBifiltration().fit_transform(load_tu_dataset(tu_zip(name)).data[::14])
    gril = GRILVectorizer(ell=(1, 2, 3, 4), n_centers=15)
    quick = gril.fit_transform(X)
    with general_sweep():
        assert_array_equal(gril.transform(X), quick)
    assert np.count_nonzero(quick) > 10_000


@pytest.mark.slow
@pytest.mark.parametrize("edge_delay", [0, 0.3])
@pytest.mark.parametrize(
    "graph",
    [
        nx.barabasi_albert_graph(300, 1, seed=0),
        nx.gnm_random_graph(300, 450, seed=0),
        nx.gnm_random_graph(200, 1500, seed=0),
        nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20)),
    ],
    ids=["tree", "sparse", "dense", "grid"],
)
def test_routes_agree_whatever_elimination_leaves(graph, edge_delay):
    rng, edges = np.random.default_rng(0), np.array(graph.edges)
    nodes = rng.random((len(graph), 2))
    on_edges = nodes[edges].max(axis=1) + edge_delay * rng.random(edges.shape)
    sample = Bifiltration([*zip(graph), *edges], np.vstack([nodes, on_edges]))
    gril = GRILVectorizer(ell=(1, 2, 3, 5), n_centers=17, homology_dimensions=0)
    quick = gril.fit_transform([sample])
    with general_sweep():
        assert_array_equal(gril.transform([sample]), quick)
    assert np.count_nonzero(quick.reshape(4, -1), axis=1).min() > 100
