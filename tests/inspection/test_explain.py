from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import SVC

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    BifiltrationScaler,
    CloudGRIL,
    DelaunayBifiltration,
    DelayEmbedding,
    DistanceTo,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    ImageBifiltration,
    ImageGRIL,
    RipsBifiltration,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
    make_gril_pipeline,
)
from sklearn_gril.datasets import make_hourglass
from sklearn_gril.descriptors import NodeAttribute
from sklearn_gril.inspection import describe_features, explain, saliency

RNG = np.random.default_rng(0)


def features(builder, sample, **params):
    return make_gril_pipeline(builder, **params)[:2].fit([sample])


def widest(model, sample, dimension, k=1, **wanted):
    table = pd.DataFrame(describe_features(model))
    table["value"] = model.transform([sample])[0]
    for column, value in {"dimension": dimension, "k": k, **wanted}.items():
        table = table[table[column] == value]
    found = explain(model, sample, table.name[table.value.idxmax()])
    assert found.value == table.value.max() > 0
    return found


def turns(points, loop):
    """Whether an odd number of its edges cross the positive x axis."""
    (x0, y0), (x1, y1) = points[np.array(loop).T].transpose(0, 2, 1)
    crosses = (y0 > 0) != (y1 > 0)
    x = (x0 * y1 - x1 * y0)[crosses] / (y1 - y0)[crosses]
    return (x > 0).sum() % 2


def is_one_loop(cells):
    graph = nx.Graph(cells)
    return nx.is_connected(graph) and {d for _, d in graph.degree} == {2}


def ring_among_clutter():
    angles = np.linspace(0, 2 * np.pi, 90, endpoint=False)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    points = np.vstack(
        [ring + RNG.normal(0, 0.02, (90, 2)), RNG.uniform(-3, 3, (40, 2))]
    )
    rows = RNG.permutation(np.r_[:130, 0:90:4])
    return points[rows], rows < 90


RING, IS_RING = ring_among_clutter()


@pytest.mark.parametrize(
    "model",
    [
        AlphaBifiltration(),
        DelaunayBifiltration(),
        RipsBifiltration(),
        RipsBifiltration(metric="precomputed"),
        CloudGRIL(),
    ],
    ids=repr,
)
def test_a_ring_among_clutter_in_shuffled_and_repeated_rows(model):
    sample = cdist(RING, RING) if getattr(model, "metric", 0) == "precomputed" else RING
    is_recipe = isinstance(model, CloudGRIL)
    model = model.fit([sample]) if is_recipe else features(model, sample)
    found = widest(model, sample, 1, pair=0)
    assert IS_RING[found.members].mean() > 0.85
    assert is_one_loop(found.cycle) and turns(RING, found.cycle)
    assert_array_equal(found.members, np.unique(found.cycle))
    assert set(found.members) <= set(found.present)


def test_degree_rips():
    ring = RING[IS_RING][:40]
    found = widest(features(RipsBifiltration("degree", max_degree=4), ring), ring, 1)
    assert is_one_loop(found.cycle) and turns(ring, found.cycle)


def test_two_rings_each_get_their_own_loop():
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    points = np.vstack([ring, 0.8 * ring + [1.85, 0]]) + RNG.normal(0, 0.01, (120, 2))
    model = features(AlphaBifiltration(max_radius=1.2), points, pooling="sum")
    center = widest(model, points, 1, k=2).name.split("_")[-1]
    first, second, pooled = (
        explain(model, points, f"h1_ell2_{k}_{center}") for k in ("k1", "k2", "sum")
    )
    around = [
        [turns(points - middle, found.cycle) for middle in ([0, 0], [1.85, 0])]
        for found in (first, second)
    ]
    assert sorted(around) == [[0, 1], [1, 0]]
    assert pooled.cycle == first.cycle + second.cycle
    assert_array_equal(pooled.members, np.union1d(first.members, second.members))
    assert pooled.x_range == first.x_range


@pytest.mark.parametrize("reverse", [False, True])
def test_a_subset_and_the_duplicate_that_enters_first(reverse):
    ring = RING[IS_RING]
    cells = pd.DataFrame(np.vstack([RNG.uniform(-1, 1, (50, 2)), ring, ring]))
    cells["kind"] = ["other"] * 50 + ["T"] * 2 * len(ring)
    cells["stain"] = np.repeat([2, 3, 1], [50, len(ring), len(ring)])
    builder = AlphaBifiltration("stain", subset=("kind", "T"), reverse=reverse)
    found = widest(features(builder, cells), cells, 1)
    assert set(cells.stain[found.members]) == {3 if reverse else 1}
    recipe = CloudGRIL(marks="stain", types="kind").fit([cells])
    found = widest(recipe, cells, 1, x_name="T: distance to other", x_reversed=reverse)
    assert set(cells.kind[found.members]) == {"T"}


def test_a_void():
    directions = RNG.normal(size=(150, 3))
    sphere = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    points = np.vstack(
        [RNG.uniform(1.5, 3, (30, 3)), sphere * RNG.uniform(1, 1.1, (150, 1))]
    )
    builder = AlphaBifiltration(max_radius=1.2)
    found = widest(features(builder, points, homology_dimensions=2), points, 2)
    edges = Counter(e for a, b, c in found.cycle for e in [(a, b), (a, c), (b, c)])
    assert set(edges.values()) == {2}
    assert len(found.members) - len(edges) + len(found.cycle) == 2  # a sphere
    assert found.members.min() >= 30


@pytest.mark.parametrize("shape", [(15, 32), (11, 12, 17)])
@pytest.mark.parametrize("as_recipe", [False, True])
def test_a_hole_in_an_image_that_is_not_square(shape, as_recipe):
    offsets = np.indices(shape).reshape(len(shape), -1).T - np.multiply(shape, 0.55)
    is_hole = np.linalg.norm(offsets, axis=1) < 3
    noise = 0 if as_recipe else 0.2  # of which quantiles would make holes too
    image = (is_hole + RNG.uniform(0, noise, len(is_hole))).reshape(shape)
    q = len(shape) - 1
    if as_recipe:
        model = ImageGRIL(
            pairs=[("intensity", "row")], homology_dimensions=q, pooling=()
        ).fit([image])
        found = widest(model, image, q, pair=0)
    else:
        builder = ImageBifiltration("intensity", "intensity", scale="minmax")
        found = widest(features(builder, image, homology_dimensions=q), image, q)
    gaps = cdist(offsets[found.members], offsets[is_hole], "chebyshev").min(axis=1)
    assert set(gaps.round(9)) == {1}
    assert {len(cell) for cell in found.cycle} == {2**q}
    assert_allclose(offsets[found.members].mean(axis=0), 0, atol=1)


@pytest.mark.parametrize("seed", range(5))
def test_a_molecules_loops_are_its_rings_even_under_ties(seed):
    rings = nx.hexagonal_lattice_graph(2, 2)
    graph = nx.Graph()
    graph.add_nodes_from(
        map(tuple, np.random.default_rng(seed).permutation(list(rings)))
    )
    graph.add_edges_from(rings.edges)
    nx.set_node_attributes(graph, 0, "flat")
    builder = GraphBifiltration(NodeAttribute("flat"), NodeAttribute("flat"))
    found = explain(features(builder, graph, pooling="count"), graph, -1)
    assert [len(cycle) for cycle in found.cycles] == [6] * 4
    nodes = list(graph)
    assert all(graph.has_edge(nodes[u], nodes[v]) for u, v in found.cycle)


def test_filled_cliques():
    graph = nx.circulant_graph(12, [1, 2])
    builder = GraphBifiltration("degree", "forman", clique_dimension=2)
    found = widest(features(builder, graph), graph, 1)
    assert is_one_loop(found.cycle)
    assert all(graph.has_edge(*edge) for edge in found.cycle)


def test_a_component_of_a_series():
    series = np.array([9, 0, 1, 9, 9, 3, 2, 3, 9, np.nan])
    builder = TimeSeriesBifiltration("value", "value", scale="minmax")
    model = features(builder, series, centers=[[0.6, 0.6]], grid_resolution=None)
    first, second, third = (explain(model, series, k) for k in range(3))
    assert (first.members.tolist(), second.members.tolist()) == ([1, 2], [5, 6, 7])
    assert len(second.cycle) == 1
    assert_allclose([second.value, *second.x_range], [(0.6 - 2 / 9) / 2, 2, 8.8])
    assert (third.value, third.cycle, third.cycles) == (0, [], [])
    assert third.members.shape == (0,) and third.members.dtype.kind == "i"
    shares = saliency(model, series, [2, -3, 5] + [0] * 7)
    assert_allclose(shares, [0, 0.3, 0.3, 0, 0, *[-second.value] * 3, 0, 0])


def test_windows_lead_back_to_their_steps():
    series = np.r_[np.zeros(60), np.sin(np.arange(90) / 4)] + RNG.normal(0, 0.01, 150)
    builder = make_pipeline(DelayEmbedding(2, 6, 3), RipsBifiltration(max_radius=1.5))
    model = features(builder, series)
    found = widest(model, series, 1)
    assert found.members.min() >= 48 and not (found.members % 3).any()
    assert saliency(model, series, np.ones(1000)).shape == (150,)


GRAPH = make_hourglass(1, (6, 7), random_state=0)[0][0]
SMALL = {"n_centers": 2, "k_max": 2, "pooling": ("sum", "count")}


@pytest.mark.parametrize(
    ("model", "sample", "shape"),
    [
        (GraphGRIL(["hks", "forman"], ell=(1, 3), **SMALL), GRAPH, (GRAPH.n_nodes,)),
        (CloudGRIL(dtype=np.float32, **SMALL), RING[:40], (40,)),
        (CloudGRIL(grid_resolution=None, **SMALL), RNG.random((15, 6)), (15,)),
        (ImageGRIL(channel_axis=0, **SMALL), RNG.random((2, 5, 6)), (5, 6)),
        (TimeSeriesGRIL(**SMALL), RNG.random(20), (20,)),
        (GRILVectorizer(**SMALL), Bifiltration([[1], [4]], np.zeros((2, 2))), (5,)),
    ],
    ids=["graph", "alpha", "rips", "image", "series", "own"],
)
def test_saliency_shares_out_what_explain_finds(model, sample, shape):
    (row,) = model.fit_transform([sample])
    weights = RNG.normal(size=len(row))
    total = saliency(model, sample, weights)
    assert total.shape == shape
    assert_allclose(total.sum(), weights @ row, rtol=1e-5)
    chosen = RNG.permutation(np.flatnonzero(row))[:12]
    expected = np.zeros(shape)
    for column in chosen:
        found = explain(model, sample, column)
        assert found.value == row[column]
        expected.flat[found.members] += (
            weights[column] * found.value / len(found.members)
        )
    weights[np.setdiff1d(range(len(row)), chosen)] = 0
    assert_allclose(saliency(model, sample, [weights]), expected, rtol=1e-5)


def test_an_empty_sample():
    model = features(AlphaBifiltration(), RING)
    assert explain(model, np.empty((0, 2)), 99).members.size == 0
    assert saliency(model, np.empty((0, 2)), np.ones(1000)).size == 0


CELLS = pd.DataFrame(RING).assign(stain=RNG.normal(50, 9, len(RING)), kind=IS_RING)
IMAGE = RNG.normal(100, 20, (9, 8))
TYPED = {"coordinates": [0, 1]}


@pytest.mark.parametrize(
    ("builder", "sample", "names"),
    [
        (AlphaBifiltration(), RING, ("density", "radius")),
        (AlphaBifiltration(scale="log", reverse=True), RING, ("density", "radius")),
        (AlphaBifiltration("stain", reverse=True, **TYPED), CELLS, ("stain", "radius")),
        (
            DelaunayBifiltration(DistanceTo("kind", False), scale="linear", **TYPED),
            CELLS,
            ("distance to False", "radius"),
        ),
        (RipsBifiltration("degree", max_degree=7), RING[:30], ("degree", "radius")),
        (ImageBifiltration(reverse=(True, False)), IMAGE, ("intensity", "gradient")),
        (
            ImageBifiltration(np.sqrt, 0, scale="minmax", reverse=(False, True)),
            IMAGE,
            ("sqrt", "channel0"),
        ),
        (
            GraphBifiltration("hks", NodeAttribute("order"), reverse=(True, True)),
            GRAPH,
            ("hks10", "order"),
        ),
    ],
)
def test_centres_in_the_datas_units_select_the_same_cells(builder, sample, names):
    model = features(builder, sample, centers=RNG.uniform(0.2, 0.8, (9, 2)), k_max=1)
    table = pd.DataFrame(describe_features(model))
    assert_array_equal(table.name, model.get_feature_names_out())
    assert (table.x_name[0], table.y_name[0]) == names
    (scaled,) = builder.transform([sample])
    raw = type(builder)(**builder.get_params(deep=False) | {"scale": None})
    values = raw.fit_transform([sample])[0].values
    for center, (_, row) in zip(model[1].centers_, table.iterrows(), strict=False):
        signed = np.where([row.x_reversed, row.y_reversed], -1, 1) * [row.x, row.y]
        assert_array_equal(values <= signed, scaled.values <= center)


def test_the_centres_of_recipes():
    recipe = CloudGRIL(marks="stain", **TYPED).fit([CELLS])
    table = pd.DataFrame(describe_features(recipe)).set_index("name")
    up, down = (
        table.loc[f"mark.stain_{w}_radius_h1_ell2_sum_c15"] for w in ("up", "down")
    )
    assert (up.x_name, up.y_name, up.dimension, up.k) == ("stain", "radius", 1, "sum")
    assert_allclose([up.x, down.x], CELLS.stain.quantile([0.25, 0.75]), rtol=0.01)
    assert_allclose(up.y, recipe.max_radius_)
    assert (up.x_reversed, down.x_reversed) == (False, True)

    series = np.arange(101.0) + 1000
    recipe = TimeSeriesGRIL(n_centers=4).fit([series])
    table = pd.DataFrame(describe_features(recipe)).set_index("name")
    row = table.loc["value_down_time_up_h0_ell1_k1_c0"]
    assert_allclose([row.x, row.y], [1075, 0.25], atol=0.3, rtol=0)
    found = explain(recipe, series, "value_down_time_up_h0_ell1_k1_c15")
    assert found.x_range[0] == 1000 < found.x_range[1]  # cut at the training range


def test_a_samples_own_scale_and_a_scaler_after_a_builder():
    series, params = np.array([30.0, 10, 50]), {"centers": [[0.5, 0.5]]}
    own = TimeSeriesBifiltration("value", "value", scale="sample", reverse=(True, True))
    unscaled = TimeSeriesBifiltration(
        "value", "value", scale=None, reverse=(True, True)
    )
    for builder in own, make_pipeline(unscaled, BifiltrationScaler("sample")):
        model = features(builder, [0, 1], **params)
        found = explain(model, series, 0)
        assert (found.x_name, found.members.tolist()) == ("value", [2])
        assert_allclose(found.x_range, [10, 50])
        assert describe_features(model).x[0] == 0.5


def test_a_search_stands_for_its_best_model():
    X, y = make_hourglass(6, (4, 6), random_state=0)
    search = GridSearchCV(make_gril_pipeline(), {"gril__ell": [3]}, cv=2)
    with pytest.raises(NotFittedError):
        describe_features(search)
    assert explain(search.fit(X, y), X[0], 99).name == "h0_ell3_k1_c99"


def test_bad_input():
    model = features(AlphaBifiltration(), RING)
    with pytest.raises(ValueError, match=r"nearest names: \['h1_ell2_k2_c83'"):
        explain(model, RING, "h1_ell2_k2_83")
    with pytest.raises(ValueError, match="999"):
        explain(model, RING, 1000)
    for feature in 1.5, [1], True:
        with pytest.raises(TypeError):
            explain(model, RING, feature)
    for unfitted in CloudGRIL(), make_gril_pipeline():
        with pytest.raises(NotFittedError):
            explain(unfitted, RING, 0)
    for other in SVC(), model[:1], make_union(model[:1]), None:
        with pytest.raises(TypeError, match="no GRIL step"):
            describe_features(other)
    for fitted in model, CloudGRIL().fit([RING]):
        with pytest.raises(ValueError, match=r"Sample 0: A cloud must have the shape"):
            explain(fitted, np.zeros(5), 0)
    for weights in np.ones(3), np.ones((2, 1000)), np.full(1000, np.nan):
        with pytest.raises(ValueError, match="weights must be"):
            saliency(model, RING, weights)
    shifted = make_pipeline(FunctionTransformer(), *model).fit([RING])
    assert describe_features(shifted).x_name[0] == "density"
    with pytest.raises(ValueError, match=r"FunctionTransformer.*model\[1:\]"):
        explain(shifted, RING, 0)
