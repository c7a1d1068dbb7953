"""A graph's values depend neither on its batch nor on what is remembered."""

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import (
    Bifiltration,
    Graph,
    GraphBifiltration,
    GraphGRIL,
    set_cache_limit,
)
from sklearn_gril._utils import flat_arrays
from sklearn_gril.descriptors import FormanRicci, HeatKernelSignature, OllivierRicci


def random_graphs(seed, n_graphs=40):
    rng = np.random.default_rng(seed)
    graphs = [
        Graph(n, rng.integers(n, size=(rng.integers(3 * n), 2)))
        for n in rng.integers(1, 25, n_graphs)
    ]
    return [Graph(0, []), *graphs, Graph(0, []), graphs[0], Graph(0, [])]


@pytest.fixture
def short_runs(monkeypatch):
    monkeypatch.setattr(flat_arrays, "_ENTRIES_IN_A_RUN", 200)


@pytest.mark.slow
@pytest.mark.usefixtures("short_runs")
@pytest.mark.parametrize("scale", ["quantile", "minmax", "sample", None])
@pytest.mark.parametrize(
    "params",
    [
        {},
        {"x": "closeness", "y": FormanRicci(False, "min"), "reverse": (True, True)},
        {"x": "degree", "y": lambda graph: np.arange(graph.n_nodes) % 3},
        {"clique_dimension": 2},
    ],
)
def test_together_is_as_alone(params, scale):
    graphs = random_graphs(0)
    builder = GraphBifiltration(scale=scale, **params)
    together = builder.fit_transform(graphs)
    set_cache_limit(0)
    assert together == [builder.transform([graph])[0] for graph in graphs]
    checked = [Bifiltration(b.simplices, b.values) for b in together]
    assert together == checked


@pytest.mark.usefixtures("short_runs")
def test_a_recipe_together_is_as_alone():
    graphs, recipe = random_graphs(1), GraphGRIL(n_centers=3)
    together = recipe.fit_transform(graphs)
    set_cache_limit(0)
    assert_array_equal(together, [recipe.transform([graph])[0] for graph in graphs])
    assert np.count_nonzero(together) > 1000


@pytest.mark.usefixtures("short_runs")
def test_an_error_names_its_sample_in_a_later_run_and_batch():
    graphs = [*random_graphs(2, 300), nx.path_graph(1001), Graph(1, [])]
    with pytest.raises(ValueError, match="^Sample 304: Past 1,000 nodes"):
        GraphBifiltration(HeatKernelSignature(1e9)).fit(graphs)


def raw(descriptor, graphs):
    built = GraphBifiltration(descriptor, "degree", scale=None).fit_transform(graphs)
    return built[-1].values[:, 0]


@pytest.mark.parametrize("cls", [HeatKernelSignature, OllivierRicci])
def test_a_structure_is_measured_once(cls, monkeypatch):
    compute, n_nodes = cls.compute, []

    def counting(self, graph):
        n_nodes.append(graph.n_nodes)
        return compute(self, graph)

    monkeypatch.setattr(cls, "compute", counting)
    first = raw(cls(), [nx.path_graph(4), nx.cycle_graph(5)])
    again = raw(cls(), [nx.path_graph(4), nx.path_graph(3), nx.cycle_graph(5)])
    assert sum(n_nodes) == 4 + 5 + 3
    assert_array_equal(first, again)


def test_nothing_goes_stale():
    graph, heat = nx.path_graph(4), HeatKernelSignature(1)
    for change in (
        lambda: None,
        lambda: graph.add_edge(0, 2),
        lambda: graph.add_node(4),
        lambda: heat.set_params(t=2),
    ):
        change()
        assert_allclose(raw(heat, [graph])[: len(graph)], heat(graph), rtol=1e-13)


def test_a_subclass_sees_each_graph_with_its_attributes():
    class Weighted(HeatKernelSignature):
        def compute(self, graph):
            return super().compute(graph) * graph.node_data["mass"]

    for mass in 1, 2:
        assert raw(Weighted(), [Graph(1, [], {"mass": [mass]})] * 2) == [mass]
