from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.model_selection import GridSearchCV

from sklearn_gril import (
    Bifiltration,
    Graph,
    GraphGRIL,
    GRILVectorizer,
    make_gril_pipeline,
)
from sklearn_gril.datasets import make_hourglass

from .. import complexes, other_cells
from ..oracle import Module, simplicial_module

pytest.importorskip("matplotlib").use("agg")

from matplotlib import pyplot as plt  # noqa: E402

from sklearn_gril import plotting  # noqa: E402

SAMPLE = complexes.generic(complexes.suspended_band, 0)
GRAPHS, Y = make_hourglass(12, (4, 8), random_state=0)


@pytest.fixture(autouse=True)
def draw_and_close():
    yield
    for number in plt.get_fignums():
        plt.figure(number).canvas.draw()
    plt.close("all")


def shown(ax):
    """A map's values, in the order of the centres."""
    return ax.collections[0].get_array().T.ravel()


def checked_betti_numbers(ax, module):
    mesh = ax.collections[0]
    corners = mesh.get_coordinates()
    points = (corners[1:, 1:] + corners[:-1, :-1])[::15, ::15].reshape(-1, 2) / 2
    expected = [len(module.homology(tuple(p))[0]) for p in points.tolist()]
    assert_array_equal(mesh.get_array()[::15, ::15].ravel(), expected)
    return np.array(expected)


def test_grades_by_dimension_without_far_outliers():
    values = SAMPLE.values.copy()
    sizes = np.array([len(simplex) for simplex in SAMPLE.simplices])
    values[sizes.argmax(), 1] = 1e300
    ax = plt.subplots()[1]
    assert (
        plotting.plot_bifiltration(Bifiltration(SAMPLE.simplices, values), ax=ax) is ax
    )
    assert_array_equal(ax.collections[1].get_offsets(), values[sizes == 2])
    assert ax.get_ylim()[1] < 3
    assert ax.get_legend().get_title().get_text() == "1 out of view"


def test_landscapes_by_dimension_ell_and_k():
    gril = GRILVectorizer(n_centers=(4, 5), ell=(1, 2), k_max=3)
    expected = gril.fit_transform([SAMPLE]).reshape(4, 3, -1)
    axes = plotting.plot_landscapes(SAMPLE, gril)
    assert_array_equal([[shown(ax) for ax in row] for row in axes], expected)
    assert axes[2, 1].get_title() == "$H_{1}$, ell = 1, k = 2"


def test_signed_weights_at_scattered_centers():
    centers = np.random.default_rng(0).random((5, 2))
    gril = GRILVectorizer(centers=centers, k_max=1, homology_dimensions=0).fit([])
    ax = plt.subplots()[1]
    assert plotting.plot_feature_map([[1, -3, 0, 2, 1]], gril, ax=ax).item() is ax
    assert_array_equal(ax.collections[0].get_offsets(), gril.centers_)
    assert ax.collections[0].get_clim() == (-3, 3)


def test_a_recipe_shows_its_heaviest_pair():
    recipe = GraphGRIL().fit(GRAPHS)
    weights = np.zeros(recipe.feature_shape_)
    weights[3, 1, 0, 0] = np.arange(64)
    axes = plotting.plot_feature_map(weights.ravel(), recipe)
    assert_array_equal(shown(axes[1, 0]), np.arange(64))
    assert (axes[1, 0].get_xlabel(), axes[1, 0].get_ylabel()) == ("-hks10", "-forman")


def test_class_means():
    pipeline = make_gril_pipeline()[:2]
    X = pipeline.fit_transform(GRAPHS)
    axes = plotting.plot_class_means(X, np.array(["a", "b"])[Y], pipeline["gril"], k=2)
    assert_allclose(shown(axes[1, 1]), X[Y == 1, 600:700].mean(axis=0))
    assert axes[1, 1].get_title() == "$H_{1}$, class b"


def test_the_worm_over_the_betti_numbers():
    ax = plotting.plot_worm(SAMPLE, (0.6, 0.6), dimension=1, ell=3)
    gril = GRILVectorizer(grid_resolution=None, centers=[[0.6, 0.6]], ell=3)
    width = gril.fit_transform([SAMPLE])[0, 5]
    x, y = (ax.patches[0].get_xy() - 0.6).T
    assert width > 0
    assert_allclose(
        [x.max(), -y.min(), (x + y).max()], [3 * width, 3 * width, 2 * width]
    )

    module = simplicial_module(SAMPLE.simplices, SAMPLE.values.tolist(), 1)
    assert checked_betti_numbers(ax, module).max() > 1


@pytest.mark.parametrize(
    ("kind", "top"),
    [("image", "2-cells"), ("multicritical", "triangles"), ("general", "2-cells")],
)
def test_other_kinds_of_cell(kind, top):
    sample, cells = other_cells.draw(kind, 1)
    ax = plotting.plot_bifiltration(sample)
    assert [marks.get_label() for marks in ax.collections][:3] == [
        "vertices",
        "edges",
        top,
    ]
    for q, marks in enumerate(ax.collections):
        grades = [
            tuple(g) for dimension, _, own in cells for g in own if dimension == q
        ]
        assert sorted(map(tuple, marks.get_offsets())) == sorted(grades)
    ax = plotting.plot_worm(sample, (12, 12), dimension=1)
    assert checked_betti_numbers(ax, Module(cells, 1)).any()
    gril = GRILVectorizer(centers=[[12, 12], [15, 9]], k_max=1).fit([])
    row = gril.transform([sample])[0]
    assert_array_equal(shown(plotting.plot_landscapes(sample, gril)[0, 0]), row[:2])


@pytest.mark.parametrize(
    "sample", [Bifiltration([], []), Bifiltration([[0]], [[1, 1]])]
)
def test_degenerate_samples(sample):
    assert len(plotting.plot_bifiltration(sample).collections) == sample.n_simplices
    assert plotting.plot_worm(sample, (1, 1)).get_title().endswith("width 0")
    assert not shown(plotting.plot_landscapes(sample)[0, 0]).any()


def test_grid_search_shows_the_best_over_other_parameters():
    grid = {
        "classifier__C": [0.1, 10],
        "gril__ell": [1, 2],
        "gril__grid_resolution": [0.1, 0.02, None],
    }
    search = GridSearchCV(make_gril_pipeline(), grid, cv=2).fit(GRAPHS, Y)
    ax = plotting.plot_grid_search(search)
    expected = search.cv_results_["mean_test_score"].reshape(2, 2, 3).max(axis=0)
    assert_array_equal(ax.images[0].get_array(), expected)
    assert [t.get_text() for t in ax.get_xticklabels()] == ["0.1", "0.02", "None"]
    with pytest.raises(ValueError, match="gril__ell"):
        plotting.plot_grid_search(search, y="k_max")


def test_bad_input():
    gril = GRILVectorizer().fit([])
    with pytest.raises(ValueError, match="1000 features; got 3"):
        plotting.plot_feature_map([1, 2, 3], gril)
    with pytest.raises(ValueError, match="one row"):
        plotting.plot_feature_map(np.ones((3, 1000)), gril)
    with pytest.raises(TypeError, match=r"pipeline\['gril'\]"):
        plotting.plot_feature_map([1], make_gril_pipeline())
    with pytest.raises(ValueError, match="2 x 5 axes"):
        plotting.plot_landscapes(SAMPLE, gril, ax=plt.subplots()[1])
    with pytest.raises(TypeError, match="one Bifiltration"):
        plotting.plot_bifiltration([SAMPLE])
    with pytest.raises(TypeError, match="fitted search"):
        plotting.plot_grid_search(gril)


def test_users_text_is_not_math():
    name = r"cost_$a_$"
    graphs = [Graph(g.n_nodes, g.edges, {name: g.node_data["order"]}) for g in GRAPHS]
    recipe = GraphGRIL(["degree"], node_attributes=name, homology_dimensions=0)
    X, y = recipe.fit_transform(graphs), np.array([name, "$b"])[Y]
    (axes,) = plotting.plot_class_means(X, y, recipe)
    results = {"params": [{name: name, "ell": name}], f"mean_test_{name}": [0.5]}
    search = SimpleNamespace(cv_results_=results)
    ax = plotting.plot_grid_search(search, x=name, metric=name)
    for text in (
        axes[1].title,
        axes[0].yaxis.label,
        ax.xaxis.label,
        *ax.get_xticklabels(),
    ):
        text.figure.canvas.draw()
        assert r"cost_\$a_\$" in text.get_text()


def test_each_pooling_has_its_own_panel_and_scale():
    gril = GRILVectorizer(n_centers=4, k_max=2, pooling=("sum", "count"))
    row = gril.fit_transform([SAMPLE])
    maps = row.reshape(gril.feature_shape_)[:, 0]
    axes = plotting.plot_feature_map(row, gril)
    assert [ax.get_title() for ax in axes[1, 1:]] == [
        f"$H_{{1}}$, {k}" for k in ("k = 2", "sum", "count")
    ]
    assert_array_equal(shown(axes[1, 3]), maps[1, 3])
    assert [ax.collections[0].norm.vmax for ax in axes[1]] == [
        maps[1, k].max() for k in (0, 0, 2, 3)
    ]
    means = plotting.plot_class_means(row, ["a"], gril, k="sum")
    assert_array_equal(shown(means[1, 0]), maps[1, 2])
    with pytest.raises(ValueError, match="'sum', 'count'; got 'norm'"):
        plotting.plot_class_means(row, ["a"], gril, k="norm")
