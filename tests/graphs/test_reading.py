"""Weighted matrices, PyTorch Geometric's objects, and what only looks like a graph."""

import pickle

import networkx as nx
import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial import ConvexHull
from sklearn.metrics import euclidean_distances

from sklearn_gril import (
    Bifiltration,
    CellCounts,
    Graph,
    GraphBifiltration,
    GraphGRIL,
    generalized_rank,
)
from sklearn_gril._graphs.reading import as_graph
from sklearn_gril.descriptors import Degree, EdgeAttribute, NodeAttribute

SIGNALS = np.random.default_rng(0).normal(size=(10, 12, 40))
CORRELATIONS = [np.corrcoef(signals) for signals in SIGNALS]


@pytest.fixture
def geometric():
    return pytest.importorskip("torch_geometric")


@pytest.mark.parametrize("cls", [GraphGRIL, GraphBifiltration])
def test_complete_graphs_whose_weights_are_unused(cls):
    thresholded = [np.where(matrix > 0.1, matrix, 0) for matrix in CORRELATIONS]
    fitted = cls().fit(thresholded)
    for X in CORRELATIONS, [nx.from_numpy_array(matrix) for matrix in CORRELATIONS]:
        with pytest.raises(ValueError, match="weights are unused.*EdgeAttribute"):
            cls().fit(X)
    with pytest.raises(ValueError, match="Sample 2: .*weights are unused"):
        cls().fit([np.ones((3, 3)), np.ones((12, 12)), *CORRELATIONS])
    assert len(fitted.transform(CORRELATIONS)) == 10  # each may be complete by chance
    mixed = cls().fit([*CORRELATIONS, *thresholded])
    assert len(mixed.transform(CORRELATIONS)) == 10
    cls().fit([np.ones((12, 12))] * 3)


def test_complete_graphs_that_differ_on_their_nodes():
    graphs = [nx.from_numpy_array(matrix) for matrix in CORRELATIONS[:3]]
    recipe = GraphGRIL(["degree"], node_attributes="a")
    for graph in graphs:
        nx.set_node_attributes(graph, dict(enumerate(range(12))), "a")
    with pytest.raises(ValueError, match="weights are unused"):
        recipe.fit(graphs)
    graphs[0].nodes[0]["a"] = 7
    assert len(np.unique(recipe.fit_transform(graphs), axis=0)) == 2


def test_a_hypergraph_from_torch_geometric(geometric):
    import torch
    from torch_geometric.data.hypergraph_data import HyperGraphData

    data = HyperGraphData(torch.ones(3, 1), torch.tensor([[0, 1, 2], [0, 0, 1]]))
    for X in [data], geometric.data.Batch.from_data_list([data, data]):
        with pytest.raises(TypeError, match="Sample 0: This is a HyperGraphData"):
            GraphGRIL().fit(X)


def test_the_advice_on_weights_can_be_followed():
    rows = GraphGRIL(["degree"], edge_attributes="weight").fit_transform(CORRELATIONS)
    assert len(np.unique(rows, axis=0)) == 10
    builder = GraphBifiltration(y=EdgeAttribute("weight"))
    assert len(set(builder.fit_transform(CORRELATIONS))) == 10


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize(
    "matrix",
    [
        np.corrcoef(SIGNALS[0], dtype=np.float32),
        euclidean_distances(SIGNALS[0].reshape(-1, 2) + 1),
    ],
)
def test_a_matrix_that_is_symmetric_but_for_rounding(matrix, form):
    assert (matrix != matrix.T).any()
    upper = matrix[np.triu_indices(len(matrix), 1)]
    assert_array_equal(EdgeAttribute("weight")(form(matrix)), upper)


@pytest.mark.parametrize(
    ("dtype", "first", "second"),
    [
        (np.float64, 0.5, 0.5 + 1e-5),
        (np.float32, 0.5, 0.502),
        (np.float64, 1.7e12, 1.7e12 + 3),
        (np.int64, 10**12, 10**12 + 1),
    ],
)
def test_a_matrix_that_differs_by_more_than_rounding(dtype, first, second):
    with pytest.raises(ValueError, match="different values"):
        EdgeAttribute("weight")(np.array([[0, first], [second, 0]], dtype))


@pytest.mark.parametrize(
    ("merge", "expected"),
    [("first", [5, 2]), ("min", [5, 1]), ("max", [5, 6]), ("mean", [5, 3])],
)
def test_repeats_of_an_edge_are_merged_as_told(merge, expected):
    edges = [(1, 2), (0, 0), (0, 1), (1, 0), (2, 1), (0, 1)]
    data = {"w": np.column_stack([np.arange(6), [5, 9, 2, 1, 5, 6]])}
    graph = pickle.loads(pickle.dumps(Graph(3, edges, edge_data=data)))
    with pytest.raises(
        ValueError, match=r"\(0, 1\).*EdgeAttribute\('w', merge='mean'\)"
    ):
        EdgeAttribute("w", 1)(graph)
    assert EdgeAttribute("w", 1, merge=merge)(graph).tolist() == expected


def test_categories_are_merged_by_their_order():
    graph = Graph(2, [(0, 1), (1, 0)], edge_data={"bond": ["b", "a"]})
    assert EdgeAttribute("bond", categories=["a", "b"], merge="min")(graph) == [0]


def test_a_polars_column_of_graphs():
    graphs = [Graph(3, [(0, 1)]), Graph(4, [(0, 1), (1, 2)])]
    column = pl.Series("graph", graphs, dtype=pl.Object)
    for X in column, column.to_frame():
        assert_array_equal(
            GraphGRIL().fit_transform(X), GraphGRIL().fit_transform(graphs)
        )


def test_smiles_are_told_their_conversion():
    with pytest.raises(TypeError, match="Sample 0: .*'CCO'.*SMILES.*MolFromSmiles"):
        GraphGRIL().fit(["CCO"])


def test_torch_geometric_batches_are_not_taken_for_graphs(geometric):
    data = [geometric.utils.from_networkx(nx.path_graph(n)) for n in range(3, 33)]
    loader = geometric.loader.DataLoader(data, batch_size=8)
    for X in loader, list(loader):
        with pytest.raises(TypeError, match="Batch of 8 graphs.*loader.dataset"):
            GraphGRIL().fit(X)
    assert len(GraphBifiltration().fit_transform(loader.dataset)) == 30


def test_a_torch_geometric_mesh_has_its_edges(geometric):
    import torch

    face = torch.tensor([[0, 1, 2], [1, 2, 3]]).T
    mesh = geometric.data.Data(pos=torch.rand(5, 3), face=face)
    assert Degree()(mesh).tolist() == [2, 3, 3, 2, 0]
    mesh.face = torch.arange(4)[:, None]
    with pytest.raises(ValueError, match="edge_index"):
        Degree()(mesh)


def test_a_torch_geometric_data_with_as_many_arcs_as_nodes(geometric):
    graph = nx.path_graph(2)
    graph.edges[0, 1]["weight"], graph.nodes[0]["a"], graph.nodes[1]["a"] = 0.5, 3, 4
    data = geometric.utils.from_networkx(graph)
    builder = GraphBifiltration(NodeAttribute("a"), EdgeAttribute("weight"), scale=None)
    assert_allclose(*(b.values for b in builder.fit_transform([graph, data])))


def test_torch_geometric_hetero_data_is_told_its_conversion(geometric):
    import torch

    data = geometric.data.HeteroData()
    data["atom"].x = torch.zeros(2, 1)
    data["atom", "to", "atom"].edge_index = torch.tensor([[0], [1]])
    with pytest.raises(TypeError, match=r"HeteroData.*to_homogeneous\(\)"):
        GraphGRIL().fit([data])
    assert Degree()(data.to_homogeneous()).tolist() == [1, 1]


@pytest.mark.parametrize("has_edges", [False, True])
def test_a_mesh_from_torch_geometric_has_its_triangles_filled(geometric, has_edges):
    import torch

    points = np.random.default_rng(0).normal(size=(30, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    triangles = ConvexHull(points).simplices
    sphere = geometric.data.Data(
        pos=torch.tensor(points), face=torch.tensor(triangles.T).long()
    )
    if has_edges:
        sphere = geometric.transforms.FaceToEdge(remove_faces=False)(sphere)
    builder = GraphBifiltration("node.pos.0", "node.pos.1", scale=None)
    built, _ = builder.fit_transform([sphere, Graph(1, [], {"pos": points[:1]})])
    star = Bifiltration.lower_star(triangles, points[:, :2])
    grades = [
        dict(zip(b.simplices, b.values.tolist(), strict=True)) for b in (built, star)
    ]
    assert grades[0] == grades[1]
    recipe = GraphGRIL(["degree", "hks"], n_jobs=2).fit([sphere])
    for own in built, star, *recipe.bifiltrations(sphere):
        assert [generalized_rank(own, [[9, 9]], [[9, 9]], q) for q in range(3)] == [
            1,
            0,
            1,
        ]
    counts = CellCounts(recipe, n_bins=1, by_dimension=True).fit_transform([sphere])
    assert counts[0, :6:2].tolist() == [30, 84, 56]
    stored = pickle.loads(pickle.dumps(as_graph(sphere)))
    assert builder.transform([stored]) == [built]
