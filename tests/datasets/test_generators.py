import joblib
import numpy as np
import pytest

from sklearn_gril.datasets import make_hourglass, make_orbits


def test_hourglass_structure():
    graphs, y = make_hourglass(20, (10, 10), random_state=0)
    assert np.bincount(y).tolist() == [10, 10]
    for graph, label in zip(graphs, y, strict=True):
        halves = graph.node_data["order"].reshape(4, 5)
        assert halves[:, 0].tolist() == ([0, 10, 5, 15] if label else [0, 5, 10, 15])
        crosses = graph.edges[:, 0] // 10 != graph.edges[:, 1] // 10
        assert np.bincount(graph.edges[~crosses].ravel()).tolist() == [2] * 20
        assert set(map(tuple, graph.edges[crosses] // 5)) == {(0, 3), (1, 2)}
    # Twice, 40 draws from 25 pairs.
    expected = 20 + 2 * 25 * (1 - (24 / 25) ** 40)
    assert np.mean([g.n_edges for g in graphs]) == pytest.approx(expected, abs=2)


def test_hourglass_sizes_and_seed():
    sizes = {g.n_nodes for g in make_hourglass(100, (3, 5), random_state=0)[0]}
    assert sizes == {6, 7, 8, 9, 10}
    hashes = [joblib.hash(make_hourglass(4, random_state=s)) for s in (0, 0, 1)]
    assert hashes[0] == hashes[1] != hashes[2]


@pytest.mark.parametrize("params", [{"size_range": (9, 5)}, {"size_range": (1, 5)}])
def test_hourglass_refuses(params):
    with pytest.raises(ValueError, match="size_range"):
        make_hourglass(**params)


def test_orbits_follow_their_map():
    clouds, y = make_orbits(10, 50, random_state=0)
    assert np.bincount(y).tolist() == [2] * 5
    for cloud, r in zip(clouds, np.array([2.5, 3.5, 4, 4.1, 4.3])[y], strict=True):
        (x0, y0), (x1, y1) = cloud[:-1].T, cloud[1:].T
        assert cloud.shape == (50, 2)
        np.testing.assert_allclose(x1, (x0 + r * y0 * (1 - y0)) % 1)
        np.testing.assert_allclose(y1, (y0 + r * x1 * (1 - x1)) % 1)
    np.testing.assert_array_equal(make_orbits(10, 50, random_state=0)[0], clouds)
