"""Graphs with their cliques filled."""

import pickle
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import Bifiltration, Graph, GraphBifiltration, GRILVectorizer
from sklearn_gril.descriptors import EdgeAttribute

from .. import naive


def weighted(rng, n_nodes, density, n_isolated=0):
    """Two weights on each edge, with ties. Isolated nodes make the graph sparse."""
    edges = [e for e in combinations(range(n_nodes), 2) if rng.random() < density]
    names = rng.permutation(n_nodes + n_isolated)
    weights = dict(zip("ab", rng.integers(1, 9, (2, len(edges))) / 8, strict=True))
    return Graph(len(names), names[rng.permutation(edges)], edge_data=weights)


def build(graphs, top, **params):
    x, y = (EdgeAttribute(name, node_values="min") for name in "ab")
    builder = GraphBifiltration(x, y, clique_dimension=top, **params)
    return builder.fit_transform(graphs)


def filled(plain, top):
    grades = dict(zip(plain.simplices, plain.values[:, None], strict=True))
    nodes = sorted({v for s in grades if s[1:] for v in s})
    for size in range(3, top + 2):
        for s in combinations(nodes, size):
            if grades.keys() >= set(combinations(s, 2)):
                grades[s] = np.max([grades[e] for e in combinations(s, 2)], axis=0)
    return grades


@pytest.mark.answers
@pytest.mark.slow
@pytest.mark.parametrize("top", [2, 3])
@pytest.mark.parametrize("scale", ["quantile", "minmax", "sample", None])
def test_it_has_the_homology_of_the_scaled_graphs_cliques(top, scale):
    rng, found = np.random.default_rng([top, len(str(scale))]), 0
    graphs = [weighted(rng, 10, rng.uniform(0.7, 1.1), 30 * (i % 2)) for i in range(6)]
    for built, plain in zip(
        *(build(graphs, c, scale=scale) for c in (top, 1)), strict=True
    ):
        assert built == Bifiltration(built.simplices, built.values)
        found += naive.compare(built, filled(plain, top), range(top), rng)
    assert found[0].min() >= 20 and found[1].min() >= 3, found


def test_a_complete_graph_keeps_few_of_its_triangles():
    signals = np.random.default_rng(0).normal(size=(40, 12))
    builder = GraphBifiltration(
        "degree", EdgeAttribute("weight"), reverse=(False, True)
    )
    (plain,) = builder.fit_transform([np.corrcoef(signals)])
    (built,) = builder.set_params(clique_dimension=2).fit_transform(
        [np.corrcoef(signals)]
    )
    grades = filled(plain, 2)
    full = Bifiltration(list(grades), np.concatenate(list(grades.values())))
    rows = GRILVectorizer(grid_resolution=None).fit_transform([built, full])
    assert rows[0].reshape(2, -1)[1].any()
    assert_allclose(*rows, atol=1e-12)
    assert built.n_simplices < full.n_simplices / 5


def test_only_filled_graphs_refuse_high_dimensions():
    graphs = [weighted(np.random.default_rng(0), 6, 1)]
    gril = GRILVectorizer(homology_dimensions=(0, 2)).fit([])
    assert_array_equal(gril.transform(build(graphs, 1))[0, 500:], 0)
    gril.transform(build(graphs, 3))
    with pytest.raises(ValueError, match="Sample 0.*clique_dimension by 1"):
        gril.transform(pickle.loads(pickle.dumps(build(graphs, 2))))
    with pytest.raises(ValueError, match="clique_dimension == 0, must be >= 1"):
        build(graphs, 0)


def test_graphs_with_no_edges():
    built = GraphBifiltration(clique_dimension=3).fit_transform(
        [Graph(0, []), Graph(2, [])]
    )
    assert [b.n_simplices for b in built] == [0, 2]
