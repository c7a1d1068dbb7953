import copy
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import Bifiltration, Graph, GRILVectorizer

from .. import complexes

torch = pytest.importorskip("torch")

from sklearn_gril.torch import GraphGRILLayer, GRILLayer, lower_star  # noqa: E402

ELLS = pytest.mark.parametrize("ell", [1, 2, 3])
POOLINGS = "norm", "count", "sum"
SAMPLE = complexes.generic(complexes.two_bands, 0)
CENTERS = np.random.default_rng(0).uniform(0.4, 0.95, (12, 2))


def tensor(values):
    return torch.tensor(np.array(values), dtype=torch.float64, requires_grad=True)


def check_gradient(layer, function, *inputs):
    """gradcheck, on a case with many non-zero derivatives in H0 and in H1."""
    assert torch.autograd.gradcheck(function, inputs, eps=1e-8, atol=1e-6)
    for jacobian in torch.autograd.functional.jacobian(function, inputs):
        by_dimension = jacobian.reshape(
            -1, *layer.feature_shape, jacobian.shape[-2] * 2
        )
        assert by_dimension.count_nonzero(dim=(0, 2, 3, 4, 5)).min() >= 5


def random_batch(sizes, seed=0):
    """Graphs with their nodes interleaved, and edges repeated, reversed and looped."""
    rng = np.random.default_rng(seed)
    batch = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    edges = [
        rng.choice(np.flatnonzero(batch == graph), (2, 3 * size))
        for graph, size in enumerate(sizes)
    ]
    return rng.uniform(0, 0.7, (len(batch), 2)), np.hstack(edges), batch


@pytest.mark.parametrize(
    "params",
    [{}, {"ell": (1, 3), "n_centers": (3, 7), "k_max": 2, "pooling": POOLINGS}],
)
@pytest.mark.parametrize("requires_grad", [False, True])
def test_output_equals_the_vectorizers(params, requires_grad):
    layer = GRILLayer(**params)
    gril = GRILVectorizer(grid_resolution=None, **params)
    values = tensor(SAMPLE.values).requires_grad_(requires_grad)
    row = layer(SAMPLE.simplices, values)
    assert (row.shape, row.requires_grad) == ((layer.out_features,), requires_grad)
    assert_array_equal(row.detach(), gril.fit_transform([SAMPLE])[0])
    single = layer(SAMPLE.simplices, values.float())
    assert single.dtype == torch.float32
    assert_allclose(single.detach(), row.detach(), atol=1e-6)


@pytest.mark.slow
@ELLS
def test_gradient_by_values_and_centers(ell):
    layer = GRILLayer(
        centers=CENTERS, learn_centers=True, ell=ell, k_max=3, pooling=POOLINGS
    )

    def function(values, centers):
        arguments = SAMPLE.simplices, values
        return torch.func.functional_call(layer, {"centers": centers}, arguments)

    check_gradient(layer, function, tensor(SAMPLE.values), tensor(CENTERS))


@pytest.mark.slow
@ELLS
def test_gradient_through_lower_star(ell):
    layer = GRILLayer(centers=CENTERS, ell=ell, k_max=3)
    simplices = SAMPLE.simplices
    nodes = np.random.default_rng(1).uniform(0, 0.6, (max(map(max, simplices)) + 1, 2))
    expected = Bifiltration.lower_star(simplices, nodes).values
    assert_array_equal(lower_star(simplices, tensor(nodes)).detach(), expected)
    check_gradient(
        layer, lambda v: layer(simplices, lower_star(simplices, v)), tensor(nodes)
    )


@pytest.mark.slow
@ELLS
def test_gradient_by_node_and_edge_values(ell):
    layer = GraphGRILLayer(centers=CENTERS, ell=ell, k_max=1, pooling=POOLINGS)
    nodes, edges, batch = random_batch([7, 9, 8, 10])
    on_edges = np.random.default_rng(2).uniform(0, 0.7, edges.T.shape)

    def function(node_values, edge_values):
        return layer(node_values, edges, batch, edge_values=edge_values)

    check_gradient(layer, function, tensor(nodes), tensor(on_edges))


def test_a_batch_equals_its_graphs_on_any_number_of_threads():
    sizes = [9, 0, 1, *range(5, 25), 0]
    nodes, edges, batch = random_batch(sizes)
    samples = []
    for graph, size in enumerate(sizes):
        own = np.flatnonzero(batch == graph)
        pairs = Graph(size, own.searchsorted(edges.T[batch[edges[0]] == graph])).edges
        simplices = [*np.arange(size)[:, None], *pairs]
        samples.append(Bifiltration.lower_star(simplices, nodes[own]))
    expected = GRILVectorizer(grid_resolution=None).fit_transform(samples)
    gradients = []
    for n_jobs in None, 2:
        values, layer = tensor(nodes), GraphGRILLayer(n_jobs=n_jobs)
        rows = layer(
            values, torch.tensor(edges), torch.tensor(batch), num_graphs=len(sizes)
        )
        assert_array_equal(rows.detach(), expected)
        gradients += torch.autograd.grad(rows.square().sum(), values)
    assert torch.equal(*gradients)


def test_torch_geometric_batches_and_empty_ones():
    geometric = pytest.importorskip("torch_geometric.data")
    nodes, edges, _ = random_batch([8])
    data = geometric.Data(x=torch.tensor(nodes), edge_index=torch.tensor(edges))
    batch, layer = geometric.Batch.from_data_list([data] * 3), GraphGRILLayer()
    alone = layer(data.x, data.edge_index)
    assert torch.equal(
        layer(batch.x, batch.edge_index, batch.batch), alone.expand(3, -1)
    )
    nothing = tensor(np.empty((0, 2))), data.edge_index[:, :0]
    assert layer(*nothing, batch.batch[:0]).shape == (0, 1000)
    layer(*nothing).sum().backward()
    assert nothing[0].grad.shape == (0, 2)


def test_tied_nodes_share_a_finite_gradient():
    values = torch.full((4, 2), 0.2, requires_grad=True)
    layer = GraphGRILLayer(centers=[[0.6, 0.9]], learn_centers=True)
    row = layer(values, torch.tensor([[0, 1, 2, 3], [1, 2, 3, 0]]))
    row.sum().backward()
    # One component and one loop, each of width (0.6 - x) / 2.
    assert_allclose(row.detach().sum(), 0.4, rtol=1e-6)
    assert values.grad.sum(dim=0).tolist() == [-1, 0]
    assert (values.grad <= 0).all()
    assert layer.centers.grad.tolist() == [[1, 0]]


def test_layers_are_stored_with_their_centers():
    assert not list(GRILLayer().parameters())
    layer = GRILLayer(n_centers=3, learn_centers=True)
    values = tensor(SAMPLE.values)
    layer(SAMPLE.simplices, values).sum().backward()
    torch.optim.SGD(layer.parameters(), lr=0.01).step()
    loaded = GRILLayer(n_centers=3)
    before = loaded(SAMPLE.simplices, values)
    loaded.load_state_dict(layer.state_dict())
    for twin in loaded, copy.deepcopy(layer), pickle.loads(pickle.dumps(layer)):
        assert torch.equal(
            twin(SAMPLE.simplices, values), layer(SAMPLE.simplices, values)
        )
        assert not torch.equal(twin(SAMPLE.simplices, values), before)


EDGE = [[0], [1], [0, 1]]
NODES, LINK = torch.zeros(2, 2), torch.tensor([[0], [1]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: GRILLayer(ell=0), "ell"),
        (lambda: GRILLayer()(EDGE, torch.full((3, 2), torch.nan)), "NaN"),
        (lambda: GRILLayer()(EDGE, torch.eye(3)[:, :2]), "earlier than its face"),
        (lambda: GRILLayer()(EDGE, torch.zeros(3, 3)), "shape"),
        (lambda: GRILLayer()(EDGE, NODES), r"shape \(3, 2\)"),
        (lambda: GRILLayer()(EDGE, np.zeros((3, 2))), "tensor"),
        (lambda: GRILLayer()(EDGE, torch.zeros(3, 2, dtype=int)), "floating"),
        (lambda: lower_star([[2]], NODES), "none for vertex 2"),
        (lambda: GraphGRILLayer()(NODES / 0, LINK), r"node_values\[0, 0\] is nan"),
        (lambda: GraphGRILLayer()(NODES, LINK.T), r"shape \(2, m\)"),
        (lambda: GraphGRILLayer()(NODES, LINK + 1), "Edge 0"),
        (lambda: GraphGRILLayer()(NODES, LINK / 1), "integers"),
        (lambda: GraphGRILLayer()(NODES, LINK, [0, 1]), "two graphs"),
        (lambda: GraphGRILLayer()(NODES, LINK, [0]), "each of the 2 nodes"),
        (lambda: GraphGRILLayer()(NODES, LINK, [1, 1], num_graphs=1), "num_graphs"),
        (lambda: GraphGRILLayer()(NODES, LINK, edge_values=NODES), r"\(1, 2\)"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


@pytest.mark.parametrize(
    ("name", "value"), [("ell", 0), ("_expects_unit_square", None)]
)
def test_a_damaged_layer_is_an_error_on_loading(name, value):
    layer = GRILLayer()
    setattr(layer, name, value)
    with pytest.raises(ValueError, match="stored GRILLayer is damaged"):
        pickle.loads(pickle.dumps(layer))


def test_values_that_were_never_scaled():
    values, no_edges = (
        torch.linspace(0, 255, 20).reshape(10, 2),
        torch.empty(2, 0, dtype=int),
    )
    with pytest.raises(ValueError, match="Sample 0 .*beyond the reach.*pass centers"):
        GraphGRILLayer()(values, no_edges)
    assert GraphGRILLayer(centers=[[99, 99]])(values, no_edges).any()


@pytest.mark.parametrize("learn_centers", [False, True])
def test_a_layer_that_lost_a_centre_is_an_error_on_loading(learn_centers):
    layer = GRILLayer(n_centers=3, learn_centers=learn_centers)
    layer.centers.data = layer.centers.data[:-1]
    with pytest.raises(ValueError, match="damaged.*centres"):
        pickle.loads(pickle.dumps(layer))


def test_a_batch_of_no_graphs_gives_no_rows():
    layer, nothing = GraphGRILLayer(), torch.empty((2, 0), dtype=torch.long)
    assert layer(torch.empty(0, 2), nothing, nothing[0]).shape == (0, 1000)
