"""Tiles take shortcuts that small complexes seldom offer: hooks, bounds and crests."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import AlphaBifiltration, Bifiltration

from ..routes import general_sweep, steps


def noisy_graph(rng):
    """Each edge is later than its ends on one axis, or both, or neither."""
    edges = np.unique(np.sort(rng.integers(150, size=(260, 2))), axis=0)
    edges = edges[edges[:, 0] < edges[:, 1]]
    nodes = 0.6 * rng.random((150, 2))
    delays = np.maximum(rng.uniform(-0.2, 0.4, edges.shape), 0)
    values = np.vstack([nodes, nodes[edges].max(axis=1) + delays])
    return Bifiltration([[i] for i in range(150)] + edges.tolist(), values)


def cloud_in_space(rng):
    """Part of its H1 is a graph with edges to the ground."""
    return AlphaBifiltration(max_radius=0.4).fit_transform([rng.random((80, 3))])[0]


@pytest.mark.parametrize("make", [noisy_graph, cloud_in_space])
@pytest.mark.parametrize(("ell", "k_max"), [(1, 2), (2, 1), (2, 5), (3, 3)])
def test_tiles_agree_with_the_general_sweep(make, ell, k_max):
    sample = make(np.random.default_rng(ell))
    params = {"n_centers": 15, "ell": ell, "k_max": k_max}
    tiled = steps(sample, **params)
    assert tiled[:, :, -1].any()
    with general_sweep():
        assert_array_equal(steps(sample, **params), tiled)
