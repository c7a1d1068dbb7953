import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import Graph, GraphBifiltration, GraphGRIL, GRILVectorizer
from sklearn_gril._graphs import catalog
from sklearn_gril.datasets import make_hourglass
from sklearn_gril.descriptors import (
    Degree,
    EdgeAttribute,
    HeatKernelSignature,
    NodeAttribute,
)


def molecules(elements="CNO"):
    rng = np.random.default_rng(0)
    return [
        Graph(
            graph.n_nodes,
            graph.edges,
            {
                "element": rng.choice(list(elements), graph.n_nodes, p=[0.6, 0.1, 0.3]),
                "pos": rng.random((graph.n_nodes, 2)),
            },
            {"bond": rng.choice([1, 2], graph.n_edges, p=[0.2, 0.8])},
        )
        for graph in make_hourglass(8, (4, 8), random_state=0)[0]
    ]


def test_each_pair_is_a_builder_and_a_vectorizer():
    graphs = [
        *molecules(),
        Graph(0, []),
        Graph(1, [], {"element": ["S"], "pos": [[0, 0]]}),
    ]
    recipe = GraphGRIL(node_attributes=["element", "pos"], edge_attributes="bond")
    rows = recipe.fit(graphs[:6]).transform(graphs).reshape(10, len(recipe.pairs_), -1)
    assert len(recipe.pairs_) == 2 * (9 * 8 // 2 - 1)  # not the two columns of pos
    by_name = {
        "hks10": HeatKernelSignature(10),
        "hks1": HeatKernelSignature(1),
        **{name: name for name in ("forman", "degree", "closeness")},
        "node.element.0": NodeAttribute("element", categories=["C", "O", "N"]),
        "node.pos.0": NodeAttribute("pos", 0),
        "node.pos.1": NodeAttribute("pos", 1),
        "edge.bond.0": EdgeAttribute("bond"),
    }
    for i, names in enumerate(recipe.pairs_):
        pair, reverse = [by_name[n.lstrip("-")] for n in names], names[0][0] == "-"
        builder = GraphBifiltration(*pair, reverse=(reverse, reverse)).fit(graphs[:6])
        gril = GRILVectorizer(n_centers=8, k_max=3)
        assert_array_equal(rows[:, i], gril.fit_transform(builder.transform(graphs)))
        assert rows[:, i].any()
    names = recipe.get_feature_names_out().reshape(recipe.feature_shape_)
    assert names[3, 1, 0, 2, 17] == "hks10_forman_down_h1_ell2_k3_c17"
    assert names[-1, 0, 0, 0, 0] == "node.pos.1_edge.bond.0_down_h0_ell2_k1_c0"


def test_the_coding_of_categories_does_not_matter():
    recipe = GraphGRIL(
        ["degree"],
        node_attributes=["element"],
        edge_attributes=["bond"],
        categorical=["element", "bond"],
    )
    rows = recipe.fit_transform(molecules())
    assert [d.categories for d in recipe.descriptors_[1:]] == [["C", "O", "N"], [2, 1]]
    assert_array_equal(recipe.fit_transform(molecules([7, 1, 90])), rows)


def test_numbers_are_amounts():
    graph = Graph(40, [], {"count": np.arange(40), "mass": np.arange(40) % 2 * 1.0})
    recipe = GraphGRIL([], node_attributes=["count", "mass"]).fit([graph])
    assert [d.categories for d in recipe.descriptors_] == [None, None]


def test_each_descriptor_is_computed_once_a_graph():
    calls = []

    def index(graph):
        calls.append(graph)
        return np.arange(graph.n_nodes)

    graphs = molecules()
    recipe = GraphGRIL([index, "forman", "degree", Degree()])
    n_features = recipe.fit_transform(graphs).shape[1]
    assert calls == graphs
    assert len(set(recipe.get_feature_names_out())) == n_features


def test_a_fitted_one_keeps_its_recipe(monkeypatch):
    fitted = GraphGRIL().fit(molecules())
    rows, stored = fitted.transform(molecules()), pickle.dumps(fitted)
    monkeypatch.setattr(catalog, "AUTO_DESCRIPTORS", ("hks", "degree"))
    assert GraphGRIL().fit_transform(molecules()).shape != rows.shape
    assert_array_equal(pickle.loads(stored).transform(molecules()), rows)


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"descriptors": "hks"}, "'auto' or a list"),
        ({"descriptors": ["hks"]}, "at least two"),
        ({"descriptors": ["hks", "heat"]}, "'hks', 'forman'"),
        ({"node_attributes": ["mass"]}, r"Sample 0: .*'mass'.*\['element', 'pos'\]"),
        ({"node_attributes": ["pos"]}, "Sample 8: .*3 columns"),
        ({"edge_attributes": None}, "must list names"),
        ({"grid_resolution": 100}, "0.01"),
    ],
)
def test_bad_input(params, message):
    with pytest.raises((TypeError, ValueError), match=message):
        GraphGRIL(**params).fit([*molecules(), Graph(1, [], {"pos": [[0, 0, 0]]})])


def test_the_feature_limit_counts_every_pair():
    recipe = GraphGRIL(n_centers=1000)  # six million features a pair
    with pytest.raises(ValueError, match="120,000,000 features.*20 pairs"):
        recipe.fit(molecules())


def test_pooling_and_a_narrow_output():
    graphs, params = molecules(), {"pooling": ("norm", "count"), "dtype": np.float32}
    rows = GraphGRIL(["hks", "forman"], **params).fit_transform(graphs)
    gril = GRILVectorizer(n_centers=8, k_max=3, **params)
    expected = gril.fit_transform(GraphBifiltration().fit_transform(graphs))
    assert_array_equal(np.split(rows, 2, axis=1)[0], expected, strict=True)
