import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from sklearn.base import clone

from sklearn_gril import Bifiltration, Graph, GraphBifiltration, make_gril_pipeline
from sklearn_gril.datasets import load_tu_dataset
from sklearn_gril.descriptors import EdgeDescriptor, FormanRicci, NodeAttribute

SCALES = pytest.mark.parametrize("scale", ["quantile", "minmax", "sample", None])
KARATE = nx.Graph(nx.karate_club_graph().edges)


def features(scale="quantile"):
    return make_gril_pipeline(GraphBifiltration(scale=scale))[:2]


def raw(graph, *args, **params):
    (result,) = GraphBifiltration(*args, scale=None, **params).fit_transform([graph])
    assert Bifiltration(result.simplices, result.values) == result
    return result.values


def permuted(graph, seed=0):
    order = np.random.default_rng(seed).permutation(graph.n_nodes)
    return Graph(graph.n_nodes, order[graph.edges])


def test_steps_come_in_order():
    # A path with curvatures 1, 0, 1, and an isolated node.
    graph = Graph(5, [(0, 1), (1, 2), (2, 3)], {"a": [4, 1, 3, 2, 9]})
    x, y = raw(graph, NodeAttribute("a")).T
    assert x.tolist() == [4, 1, 3, 2, 9, 4, 3, 3]
    assert y.tolist() == [1, 0.5, 0.5, 1, 0, 1, 0.5, 1]
    lowest = FormanRicci(node_values="min")
    assert raw(graph, y=lowest)[:, 1].tolist() == [1, 0, 0, 1, 0, 1, 0, 1]
    x, y = raw(graph, NodeAttribute("a"), lowest, reverse=(True, True)).T
    assert x.tolist() == [-4, -1, -3, -2, -9, -1, -1, -2]
    assert y.tolist() == [-1, -1, -1, -1, 0, -1, 0, -1]


def test_users_own_descriptors():
    class Gap(EdgeDescriptor):
        def compute(self, graph):
            return np.diff(graph.edges)[:, 0]

    values = raw(Graph(3, [(0, 1), (0, 2)]), lambda g: range(g.n_nodes), Gap())
    assert values.T.tolist() == [[0, 1, 2, 1, 2], [1.5, 1, 2, 1.5, 2]]


def test_a_function_may_give_a_dict_by_node():
    path = Graph(3, [(0, 1), (1, 2)])
    values = raw(
        path,
        lambda g: nx.betweenness_centrality(g.to_networkx()),
        lambda g: {2: 7, 0: 5, 1: 6},
    )
    assert values.T.tolist() == [[0, 1, 0, 1, 1], [5, 6, 7, 6, 7]]
    with pytest.raises(ValueError, match="Sample 0: .*on node 0"):
        raw(path, lambda g: {1: 5, 2: 6, 3: 7}, "degree")


@SCALES
def test_every_form_of_a_graph_gives_the_same_row(scale):
    graph = Graph.from_networkx(KARATE)
    dense = nx.to_numpy_array(KARATE)
    stored_zeros = sparse.csr_matrix(np.ones_like(dense))
    stored_zeros.data[:] = dense.ravel()
    multi = nx.MultiDiGraph([*KARATE.edges, *KARATE.edges, (1, 0), (5, 5)])
    forms = [
        graph,
        *(permuted(graph, seed) for seed in range(5)),
        nx.relabel_nodes(KARATE, str),
        nx.relabel_nodes(KARATE, lambda v: (v, -v)),
        nx.karate_club_graph(),  # weights do not count
        nx.DiGraph(list(KARATE.edges)),
        multi,
        dense,
        dense.astype(bool),
        dense.tolist(),
        pd.DataFrame(dense),
        np.triu(dense) + np.eye(len(dense)),
        sparse.csr_array(dense),
        sparse.coo_matrix(dense),
        stored_zeros,
    ]
    model = features(scale).fit([KARATE])
    expected = model.transform([KARATE])
    assert expected.any()
    assert_array_equal(model.transform(forms), expected.repeat(len(forms), axis=0))
    assert stored_zeros.nnz == dense.size


def test_torch_geometric_data():
    torch = pytest.importorskip("torch")
    geometric = pytest.importorskip("torch_geometric.data")
    graph = Graph.from_networkx(KARATE)
    x = torch.arange(68.0).reshape(34, 2).requires_grad_()
    both_ways = torch.tensor(np.vstack([graph.edges, graph.edges[:, ::-1]]).T)
    data = geometric.Data(x=x, edge_index=both_ways, y=torch.tensor([1]))
    model = features().fit([graph])
    assert_array_equal(model.transform([data]), model.transform([graph]))
    batch = geometric.Batch.from_data_list([data, data])
    assert_array_equal(model.transform(batch), model.transform([graph, graph]))
    assert_array_equal(NodeAttribute("x", 1)(data), np.arange(1, 68, 2))
    assert raw(geometric.Data(x=x)).shape == (34, 2)
    with pytest.raises(TypeError, match="Wrap"):
        model.transform(data)


@pytest.mark.slow
@pytest.mark.parametrize("scale", ["quantile", "minmax", "sample"])
def test_real_graphs_do_not_depend_on_node_order(tu_zip, scale):
    graphs = load_tu_dataset(tu_zip("IMDB-BINARY")).data
    model = features(scale)
    rows = model.fit_transform(graphs)
    assert_array_equal(model.transform([permuted(g) for g in graphs]), rows)


@pytest.mark.parametrize("pair", [("ollivier", "closeness"), ("degree", "hks")])
@pytest.mark.parametrize("scale", ["quantile", "minmax", "sample"])
def test_other_descriptors_on_permuted_and_degenerate_graphs(pair, scale):
    graph = Graph.from_networkx(KARATE)
    graphs = [graph, permuted(graph), Graph(0, []), Graph(3, []), Graph(4, [(1, 2)])]
    builder = GraphBifiltration(*pair, scale=scale, reverse=(True, False))
    rows = make_gril_pipeline(builder)[:2].fit_transform(graphs)
    assert_array_equal(rows[0], rows[1])
    assert rows[0].any()
    assert np.isfinite(rows).all()


@SCALES
def test_regular_graphs_are_constant(scale):
    graphs = [nx.complete_graph(17), nx.cycle_graph(31), nx.petersen_graph()]
    for train in graphs, graphs[:1]:
        for result in GraphBifiltration(scale=scale).fit(train).transform(graphs):
            assert np.ptp(result.values, axis=0).max() <= (0 if scale else 1e-14)


@pytest.mark.parametrize("scale", ["quantile", "minmax", "sample"])
def test_degenerate_graphs_give_finite_rows(scale):
    graphs = [
        nx.Graph(),
        np.empty((0, 0)),
        nx.empty_graph(3),
        Graph(5, [(0, 1), (2, 3)]),
    ]
    for train in graphs, graphs[:1]:
        rows = features(scale).fit(train).transform(graphs)
        assert np.isfinite(rows).all()
        assert not rows[:2].any()


def test_graphs_of_equal_size_in_any_container():
    graphs = [nx.path_graph(4), nx.cycle_graph(4), nx.star_graph(3)]
    matrices = [nx.to_numpy_array(graph) for graph in graphs]
    expected = features().fit_transform(graphs)
    for samples in graphs, matrices:
        objects = np.fromiter(samples, dtype=object)
        series = pd.Series(objects)
        for X in tuple(samples), iter(samples), objects, objects[:, None], series:
            assert_array_equal(features().fit_transform(X), expected)
    assert_array_equal(features().fit_transform(np.stack(matrices)), expected)


@pytest.mark.parametrize(
    "X",
    [
        KARATE,
        Graph(2, [(0, 1)]),
        np.eye(3),
        np.eye(3).tolist(),
        sparse.eye(3).tocsr(),
        pd.DataFrame(np.eye(3)),
    ],
)
def test_one_graph_must_be_wrapped(X):
    with pytest.raises((TypeError, ValueError), match="[Ww]rap a single graph"):
        GraphBifiltration().fit(X)


@pytest.mark.parametrize(
    ("sample", "params", "message"),
    [
        (np.ones((2, 3)), {}, "square"),
        ([[0, np.nan], [1, 0]], {}, r"nan at \(0, 1\)"),
        ("CCO", {}, "SMILES"),
        (None, {}, "got NoneType"),
        (Graph(3, []), {"x": lambda graph: [0, 1]}, "each of the 3 nodes"),
        (Graph(2, []), {"x": NodeAttribute("a")}, "no node attribute 'a'"),
        (Graph(1, [], {"a": [np.inf]}), {"x": NodeAttribute("a")}, "inf on node 0"),
    ],
)
@pytest.mark.parametrize("n_jobs", [None, 2])
def test_a_bad_sample_is_named(sample, params, message, n_jobs):
    good = [Graph(2, [(0, 1)], {"a": [0, 1]})] * 37
    with pytest.raises((TypeError, ValueError), match=f"Sample 37: .*{message}"):
        GraphBifiltration(n_jobs=n_jobs, **params).fit([*good, sample])


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"x": "heat"}, "'hks', 'forman'"),
        ({"y": FormanRicci}, "instance"),
        ({"reverse": ("yes", False)}, "reverse must be .*bool"),
        ({"scale": "log"}, "'quantile', 'foreground', 'minmax', 'sample', None"),
    ],
)
def test_bad_arguments(params, message):
    with pytest.raises((TypeError, ValueError), match=message):
        GraphBifiltration(**params).fit([KARATE])


def test_parameters_behind_a_short_name():
    builder = GraphBifiltration(scale=None)
    assert builder.get_params()["x__t"] == 10
    changed = clone(clone(builder).set_params(x__t=0))
    assert_array_equal(changed.fit_transform([KARATE])[0].values[:, 0].round(9), 1)
    assert builder.x == "hks"
    assert builder.set_params(y="hks", y__t=3).y.t == 3


def test_a_random_function_on_both_axes_gives_two_draws():
    rng = np.random.default_rng(0)

    def noise(graph):
        return rng.random(graph.n_nodes)

    (built,) = GraphBifiltration(noise, noise, scale=None).fit_transform([Graph(3, [])])
    assert_array_equal(built.values.T.ravel(), np.random.default_rng(0).random(6))


def test_it_has_none_of_the_recipes_attributes():
    assert not hasattr(GraphBifiltration().fit([KARATE]), "descriptors_")
