"""Each route to the heat kernel signature, against the exponential itself."""

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from sklearn_gril._graphs.descriptors import exponential, heat
from sklearn_gril.descriptors import HeatKernelSignature

SERIES, EIGENVECTORS = exponential._SERIES, exponential._EIGENVECTORS
SQUARING = exponential._SQUARING


@pytest.mark.slow
@pytest.mark.parametrize("route", [SERIES, EIGENVECTORS, SQUARING])
@pytest.mark.parametrize("t", [0, 1e-9, 0.3, 10, 500])
def test_every_route_gives_the_exponential(route, t, monkeypatch):
    def choose(n_nodes, n_arcs, t):
        routes.extend(np.where(n_arcs > 0, route, exponential._ISOLATED))
        return np.array(routes)

    routes = []
    monkeypatch.setattr(heat, "choose_routes", choose)
    graph = nx.disjoint_union_all(
        [
            nx.star_graph(7),
            nx.path_graph(2),
            nx.empty_graph(2),
            nx.barabasi_albert_graph(140, 1, seed=0),  # with many twin leaves
            nx.complete_bipartite_graph(16, 17),
            nx.gnm_random_graph(150, 900, seed=0),
        ]
    )
    expected = expm(-t * nx.normalized_laplacian_matrix(graph).toarray()).diagonal()
    assert_allclose(HeatKernelSignature(t)(graph), expected, rtol=2e-11)
    assert routes.count(route) == 5


def test_the_route_goes_by_the_edges_as_well_as_the_nodes():
    n_nodes = np.array([20, 1000, 1000, 1001, 1001, 10_000.0])
    n_arcs = n_nodes * [2, 4, 999, 4, 1000, 9999]
    routes = exponential.choose_routes(n_nodes, n_arcs, 10)
    assert routes.tolist() == [SERIES, SERIES, EIGENVECTORS, SERIES, SQUARING, SERIES]
