import pickle
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.linalg import expm
from scipy.optimize import linprog

from sklearn_gril import Graph, GraphBifiltration, GraphGRIL
from sklearn_gril.descriptors import (
    Closeness,
    Degree,
    EdgeAttribute,
    FormanRicci,
    HeatKernelSignature,
    NodeAttribute,
    OllivierRicci,
)


def test_reference_values(reference):
    cases = reference("descriptors")
    assert len(cases) == 8
    for case in cases:
        graph = Graph(case["num_nodes"], case["edges"])
        assert_allclose(HeatKernelSignature()(graph), case["hks_t10"], atol=1e-12)
        assert_array_equal(FormanRicci()(graph), case["forman_edge"])
        assert_allclose(OllivierRicci()(graph), case["ollivier_edge"], atol=1e-12)
        (raw,) = GraphBifiltration(scale=None).fit_transform([graph])
        assert_allclose(raw.values[: graph.n_nodes, 1], case["forman_node"])


def test_heat_on_a_lone_edge_and_a_lone_node():
    heat = HeatKernelSignature(t=1)(Graph(3, [(0, 2)]))
    assert_allclose(heat, [0.567668, 1, 0.567668], atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("n_nodes", [20, 300, 1400])
@pytest.mark.parametrize("t", [0, 0.1, 10, 1000])
def test_heat_is_the_diagonal_of_the_exponential(n_nodes, t):
    graph = nx.gnm_random_graph(n_nodes, n_nodes, seed=0)
    assert nx.number_connected_components(graph) > 1
    laplacian = nx.normalized_laplacian_matrix(graph).toarray()
    assert_allclose(HeatKernelSignature(t)(graph), expm(-t * laplacian).diagonal())


def test_heat_ends_in_proportion_to_degree():
    assert_allclose(HeatKernelSignature(1e30)(nx.path_graph(3)), [0.25, 0.5, 0.25])


def test_large_graphs_need_no_square_array():
    n = 50_000
    star = Graph(n, [(0, v) for v in range(1, n)])
    matching = Graph(n, np.arange(n // 10).reshape(-1, 2))
    tracemalloc.start()
    try:
        assert_array_equal(FormanRicci()(star), 4 - n)
        heat = HeatKernelSignature(1)(matching)
        with pytest.raises(ValueError, match="Sample 0: .*50,000 nodes.*20,000"):
            GraphBifiltration().fit([star])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert_allclose(heat[[0, -1]], [0.567668, 1], atol=1e-6)
    assert peak < 100e6


def test_a_long_time_on_a_large_component_is_refused():
    with pytest.raises(ValueError, match="limit of t is 100,000.*'degree'"):
        HeatKernelSignature(1e9)(nx.path_graph(1001))


def test_forman_counts_triangles():
    graph = nx.gnm_random_graph(40, 300, seed=0)
    plain = np.array([4 - graph.degree(u) - graph.degree(v) for u, v in graph.edges])
    triangles = np.array([len(set(graph[u]) & set(graph[v])) for u, v in graph.edges])
    assert_array_equal(FormanRicci(augmented=False)(graph), plain)
    assert_array_equal(FormanRicci()(graph), plain + 3 * triangles)


ATOMS = Graph(3, [], {"element": ["C", "O", "N"], "pos": [[0, 1], [2, 3], [4, 5]]})


def test_node_attributes():
    assert_array_equal(NodeAttribute("pos", column=1)(ATOMS), [1, 3, 5])
    assert_array_equal(NodeAttribute("element", categories=["N"])(ATOMS), [1, 1, 0])
    assert_array_equal(NodeAttribute("pos", categories=[4, 0])(ATOMS), [1, 2, 0])
    assert NodeAttribute("any")(nx.Graph()).shape == (0,)


@pytest.mark.parametrize(
    ("descriptor", "message"),
    [
        (NodeAttribute("mass"), r"'mass'.*\['element', 'pos'\]"),
        (NodeAttribute("element"), r"'element' is not numeric.*categories.*'pos'"),
        (NodeAttribute("pos", column=2), "2 columns"),
        (NodeAttribute("pos", column=-1), "column"),
        (NodeAttribute("element", categories="CO"), "categories"),
        (NodeAttribute("element", categories=["C", "C"]), "different"),
        (HeatKernelSignature(t=-1), "t == -1, must be >= 0"),
        (FormanRicci(node_values="max"), "'mean', 'min'"),
        (OllivierRicci(alpha=2), "alpha == 2, must be <= 1"),
        (FormanRicci(augmented="no"), "augmented must be .*bool"),
    ],
)
def test_bad_descriptors(descriptor, message):
    with pytest.raises((TypeError, ValueError), match=message):
        descriptor(ATOMS)


@pytest.mark.parametrize("categories", [None, [1]])
def test_an_attribute_on_only_some_nodes(categories):
    graph = nx.path_graph(3)
    graph.nodes[0]["mass"] = 1
    with pytest.raises(ValueError, match="'mass' is missing on node 1"):
        NodeAttribute("mass", categories=categories)(graph)


@pytest.mark.parametrize("categories", [None, ["C", 1]])
@pytest.mark.parametrize(
    "values",
    [
        ["C", np.nan],
        [1, np.nan],
        pd.Series(["C", None]),
        pd.array(["C", None], dtype="string"),
        pd.Categorical(["C", None]),
        [[1, 1], [None, 1]],
        [[1, 1], None],
    ],
)
def test_nan_is_missing_and_no_category(values, categories):
    graph = Graph(2, [], {"kind": values})
    with pytest.raises(ValueError, match="'kind' is missing on node 1"):
        NodeAttribute("kind", categories=categories)(graph)
    with pytest.raises(ValueError, match="Sample 0: .*'kind' is missing on node 1"):
        GraphGRIL(node_attributes="kind").fit([graph])


@pytest.mark.parametrize("gap", [None, np.nan])
def test_a_gap_in_another_column_does_not_matter(gap):
    graph = Graph(2, [], {"pos": [[1, 2], [gap, 3]]})
    assert NodeAttribute("pos", column=1)(graph).tolist() == [2, 3]


@pytest.mark.parametrize(
    ("values", "message"), [([[1, 2], [1]], "same length"), ([[], []], "0 columns")]
)
def test_uneven_or_empty_rows_are_named(values, message):
    with pytest.raises(ValueError, match=f"Sample 0: .*'pos'.*{message}"):
        GraphGRIL(node_attributes="pos").fit([Graph(2, [], {"pos": values})])


@pytest.mark.parametrize(
    ("graph", "curvature"),
    [
        (nx.complete_graph(2), 1),
        (nx.complete_graph(3), 0.75),
        (nx.complete_graph(4), 2 / 3),
        (nx.path_graph(3), 0.5),
        (nx.cycle_graph(6), 0),
    ],
)
def test_ollivier_on_small_graphs(graph, curvature):
    assert_allclose(OllivierRicci()(graph), curvature)


@pytest.mark.parametrize("alpha", [0, 0.3, 1])
@pytest.mark.parametrize("n_isolated", [0, 50_000])
def test_ollivier_against_a_linear_program(alpha, n_isolated):
    graph = nx.gnm_random_graph(12, 22, seed=1)
    distance = nx.floyd_warshall_numpy(graph).ravel()
    links = nx.to_numpy_array(graph)
    mass = alpha * np.eye(12) + (1 - alpha) * links / links.sum(axis=1, keepdims=True)
    margins = np.vstack([np.eye(12).repeat(12, axis=1), np.tile(np.eye(12), 12)])
    expected = [
        1 - linprog(distance, A_eq=margins, b_eq=mass[[u, v]].ravel()).fun
        for u, v in graph.edges
    ]
    padded = Graph(12 + n_isolated, list(graph.edges))
    assert_allclose(OllivierRicci(alpha)(padded), expected, atol=1e-9)


def test_ollivier_refuses_two_huge_hubs():
    hubs = Graph(12_000, [(v % 2, v) for v in range(2, 12_000)] + [(0, 1)])
    with pytest.raises(ValueError, match="limit is 25,000,000"):
        OllivierRicci()(hubs)


@pytest.mark.parametrize("n_nodes", [0, 1, 30, 2000])
def test_degree_and_closeness(n_nodes):
    graph = nx.gnm_random_graph(n_nodes, n_nodes // 2 + 5, seed=0)
    assert_array_equal(Degree()(graph), [graph.degree(v) for v in graph])
    harmonic = nx.harmonic_centrality(graph)
    assert_allclose(Closeness()(graph), [harmonic[v] for v in graph])


def test_edge_attributes_threshold_the_edges():
    matrix = np.array([[0, 5, 0], [5, 0, 2], [0, 2 + 4e-16, 0]])
    builder = GraphBifiltration("degree", EdgeAttribute("weight"), scale=None)
    for form in matrix, sparse.csr_array(matrix), nx.from_numpy_array(matrix):
        assert_allclose(builder.fit_transform([form])[0].values[:, 1], [5, 2, 2, 5, 2])
    assert EdgeAttribute("weight")(nx.empty_graph(2)).shape == (0,)


def test_disagreeing_repeats_matter_only_when_read():
    data = {"a": [[1, 2], [1, 3]], "kind": ["x", "x"]}
    graph = pickle.loads(pickle.dumps(Graph(2, [(0, 1), (1, 0)], edge_data=data)))
    assert EdgeAttribute("a", 0)(graph).tolist() == [1]
    with pytest.raises(ValueError, match=r"\(0, 1\).*different values of 'a'"):
        EdgeAttribute("a", 1)(graph)
    with pytest.raises(ValueError, match="'kind' is not numeric"):
        EdgeAttribute("kind")(graph)
    with pytest.raises(ValueError, match="symmetric"):
        EdgeAttribute("weight")(np.array([[0, 1], [2, 0]]))
    with pytest.raises(ValueError, match=r"no edge attribute 'b'.*\['a', 'kind'\]"):
        EdgeAttribute("b")(graph)


def test_a_long_time_and_many_lone_nodes():
    assert HeatKernelSignature(1e5)(nx.cycle_graph(200)) == pytest.approx(1 / 200)
    assert Closeness()(Graph(10**6, [(0, 1)])).sum() == 2
