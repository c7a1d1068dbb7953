import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.feature_selection import VarianceThreshold
from sklearn.pipeline import make_pipeline, make_union

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    Graph,
    GraphBifiltration,
    GRILVectorizer,
    ImageBifiltration,
    RipsBifiltration,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
)
from sklearn_gril.inspection import explain, saliency

from ..inspection.test_explain import features, widest

pytest.importorskip("matplotlib").use("agg")

from matplotlib import pyplot as plt  # noqa: E402

from sklearn_gril.plotting import (  # noqa: E402
    plot_class_means,
    plot_explanation,
    plot_feature_map,
    plot_saliency,
    plot_worm,
)

RNG = np.random.default_rng(0)
ANGLES = np.linspace(0, 2 * np.pi, 30, endpoint=False)
RING = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]) + RNG.normal(0, 0.02, (30, 2))


def drawn_loop(ax):
    return np.array(ax.collections[-2].get_segments())


def test_a_loop_on_the_coordinates_of_a_table():
    cells = pd.DataFrame({"stain": RNG.random(30), "$u": RING[:, 0], "v": RING[:, 1]})
    model = features(AlphaBifiltration("stain"), cells)
    found = widest(model, cells, 1)
    ax = plot_explanation(model, cells, found.name)
    assert_array_equal(drawn_loop(ax), RING[np.array(found.cycle)])
    assert_array_equal(ax.collections[-1].get_offsets(), RING[found.members])
    assert (ax.get_xlabel(), ax.get_ylabel()) == (r"\$u", "v")
    assert "stain" in ax.get_title() and "radius" in ax.get_title()

    bare = plot_explanation(model, cells, 999)
    (points,) = bare.collections
    assert_array_equal(points.get_offsets(), RING)

    shares = saliency(model, cells, np.ones(1000))
    colored = plot_saliency(cells, shares, model=model).collections[1]
    assert_array_equal(colored.get_offsets(), RING[np.argsort(shares, kind="stable")])
    assert_array_equal(colored.get_array(), np.sort(shares))


def test_a_void_in_space_and_on_flat_axes():
    directions = RNG.normal(size=(60, 3))
    sphere = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    model = features(
        AlphaBifiltration(max_radius=1.2, scale="sqrt"), sphere, homology_dimensions=2
    )
    name = widest(model, sphere, 2).name
    assert plot_explanation(model, sphere, name).name == "3d"
    flat = plot_explanation(model, sphere, name, ax=plt.subplots()[1])
    assert_array_equal(flat.collections[0].get_offsets(), sphere[:, :2])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("builder", "sample"),
    [
        (GraphBifiltration(), nx.cycle_graph(30)),
        (GraphBifiltration(), nx.to_numpy_array(nx.cycle_graph(30))),
        (GraphBifiltration(), nx.cycle_graph(500)),
        (RipsBifiltration(metric="precomputed"), cdist(RING, RING)),
        (RipsBifiltration(), RING @ np.eye(2, 7, 3)),
        (
            "passthrough",
            Bifiltration.lower_star(
                [*zip(range(30)), *nx.cycle_graph(30).edges], np.zeros((30, 2))
            ),
        ),
    ],
    ids=["graph", "adjacency", "large", "distances", "many dimensions", "own"],
)
def test_a_computed_layout_draws_a_ring_round(builder, sample):
    model = features(builder, sample)
    ax = plot_explanation(model, sample, widest(model, sample, 1).name)
    points = np.asarray(ax.collections[-1].get_offsets())
    radii = np.linalg.norm(
        points - (points.min(axis=0) + points.max(axis=0)) / 2, axis=1
    )
    assert radii.min() > 0.6 * radii.max()
    shares = saliency(model, sample, np.ones(1000))
    guessed = plot_saliency(sample, shares).collections[-1]
    told = plot_saliency(sample, shares, model=model).collections[-1]
    assert_allclose(guessed.get_offsets(), told.get_offsets(), atol=1e-9)


def test_a_graphs_given_positions():
    graph = nx.relabel_nodes(nx.cycle_graph(30), str)
    model = features(GraphBifiltration(), graph)
    found = widest(model, graph, 1)
    placed = Graph(30, nx.cycle_graph(30).edges, {"pos": RING})
    by_node = dict(reversed(list(zip(graph, RING, strict=True))))
    for sample, positions in (graph, RING), (graph, by_node), (placed, None):
        ax = plot_explanation(model, sample, found.name, positions=positions)
        assert_array_equal(drawn_loop(ax), RING[np.array(found.cycle)])
    for positions, message in (RING[1:], "each of the 30"), ({}, "lacks the node '0'"):
        with pytest.raises(ValueError, match=message):
            plot_explanation(model, graph, 0, positions=positions)


@pytest.mark.slow
def test_an_image_that_is_not_square():
    image = np.zeros((4, 7))
    image[1, 4] = 5
    model = features(ImageBifiltration("intensity", "intensity", scale="minmax"), image)
    ax = plot_explanation(model, image, "h1_ell2_k1_c44")
    corners = np.vstack(ax.collections[0].get_segments())
    assert (corners.min(axis=0).tolist(), corners.max(axis=0).tolist()) == (
        [3, 0],
        [5, 2],
    )
    overlay = plot_explanation(model, image, "h0_ell2_k1_c44").images[1].get_array()
    assert_array_equal(overlay[..., 3] > 0, image == 0)
    assert len(plot_explanation(model, image, 999).images) == 1

    shares = saliency(model, image, np.arange(1000) - 500)
    colour = np.stack([image] * 3, axis=-1)
    for sample, values in (image, shares), (image, shares.ravel()), (colour, shares):
        ax = plot_saliency(sample, values)
        assert_array_equal(ax.images[0].get_array(), image)
        assert_array_equal(ax.images[1].get_array(), shares)


@pytest.mark.slow
@pytest.mark.parametrize("channels", [(), (2,)])
def test_a_padded_series(channels):
    series = np.concatenate(
        [RNG.random((*channels, 20)), np.full((*channels, 3), np.nan)], -1
    )
    model = features(TimeSeriesBifiltration(), series)
    found = explain(model, series, widest(model, series, 0, k=2).name)
    steps, values = (
        plot_explanation(model, series, found.name).collections[-1].get_offsets().T
    )
    assert_allclose(values, np.atleast_2d(series).mean(axis=0)[found.members])
    assert set(steps) == set(found.members)
    shares = saliency(model, series, np.ones(1000))
    colored = plot_saliency(series, shares).collections[0]
    assert_array_equal(colored.get_array()[:20], shares[:20])


@pytest.mark.slow
@pytest.mark.parametrize("n_points", [0, 1])
def test_tiny_samples(n_points):
    for builder, sample in [
        (AlphaBifiltration(), np.zeros((n_points, 1))),
        (GraphBifiltration(), Graph(n_points, [])),
    ]:
        model = features(builder, sample)
        ax = plot_explanation(model, sample, 99)
        assert len(ax.collections[0].get_offsets()) == n_points
        plot_saliency(sample, np.zeros(n_points), model=model)


def test_bad_saliency():
    with pytest.raises(ValueError, match="pass model"):
        plot_saliency(RING, np.ones(7))
    with pytest.raises(ValueError, match="finite"):
        plot_saliency(RING, np.full(30, np.nan))
    with pytest.raises(ValueError, match="A cloud must have the shape"):
        plot_saliency(np.ones(3), np.ones(3), model=features(AlphaBifiltration(), RING))


@pytest.mark.slow
def test_a_model_with_a_union_and_a_selector():
    X, y = np.random.default_rng(0).normal(size=(6, 15)), np.arange(6) % 2
    other = make_pipeline(
        TimeSeriesBifiltration(y="slope"), GRILVectorizer(n_centers=3)
    )
    union = make_union(TimeSeriesGRIL(n_centers=2), other)
    model = make_pipeline(union, VarianceThreshold()).fit(X)
    rows, name = model.transform(X), model.get_feature_names_out()[-1]
    panels = plot_feature_map(rows[0], model, pair=80)
    assert panels[-1, 0].get_ylabel() == "slope"
    drawn = np.ma.filled(panels[0, 0].collections[0].get_array(), np.nan).T.ravel()
    is_kept = model[-1].get_support()[-90:-81]
    assert_array_equal(drawn, np.where(is_kept, other.transform(X)[0, :9], np.nan))
    plot_class_means(rows, y, model, difference=True)
    assert plot_worm(X[0], name, model=model).get_ylabel() == "slope"
    assert "slope" in plot_explanation(model, X[0], -1).get_title()
    plot_saliency(X[0], saliency(model, X[0], np.eye(rows.shape[1])[-1]), model=model)
