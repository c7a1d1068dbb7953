from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    CloudGRIL,
    Graph,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    make_gril_pipeline,
)
from sklearn_gril.datasets import make_hourglass
from sklearn_gril.descriptors import NodeAttribute
from sklearn_gril.inspection import compare_groups

from .. import complexes, other_cells
from ..oracle import Module, simplicial_module

pytest.importorskip("matplotlib").use("agg")

from matplotlib import pyplot as plt  # noqa: E402

from sklearn_gril import plotting  # noqa: E402

SAMPLE = complexes.generic(complexes.suspended_band, 0)
GRAPHS, Y = make_hourglass(12, (4, 8), random_state=0)


def shown(ax):
    """A map's values, in the order of the centres."""
    return ax.collections[0].get_array().T.ravel()


def label(axis):
    return axis.get_label_text().replace("\n", " ")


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


@pytest.mark.slow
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
    assert label(axes[1, 0].xaxis) == "heat kernel, t = 10, falling"
    assert label(axes[1, 0].yaxis) == "Forman curvature, falling"


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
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
    with pytest.raises(NotFittedError):
        plotting.plot_feature_map([1], make_gril_pipeline())
    with pytest.raises(TypeError, match="no GRIL step"):
        plotting.plot_feature_map([1], make_gril_pipeline()[0])
    with pytest.raises(ValueError, match="2 x 5 axes"):
        plotting.plot_landscapes(SAMPLE, gril, ax=plt.subplots()[1])
    with pytest.raises(TypeError, match="one Bifiltration"):
        plotting.plot_bifiltration([SAMPLE])
    with pytest.raises(TypeError, match="fitted search"):
        plotting.plot_grid_search(gril)


@pytest.mark.slow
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


@pytest.mark.slow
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


CLOUD = np.random.default_rng(0).random((1500, 3)) * [2000, 2000, 1] + [0, 0, 70]


def ticks(axis):
    texts = [t.get_text().replace("\N{MINUS SIGN}", "-") for t in axis.get_ticklabels()]
    return axis.get_ticklocs(), np.array(texts, dtype=float)


@pytest.mark.slow
@pytest.mark.parametrize("is_raw", [True, False])
def test_a_pipeline_gives_names_and_units(is_raw):
    builder = AlphaBifiltration(2, reverse=True)
    model = make_gril_pipeline(builder, k_max=1)[:2].fit([CLOUD])
    sample = CLOUD if is_raw else builder.transform([CLOUD])[0]
    for ax in (
        plotting.plot_bifiltration(sample, model=model),
        plotting.plot_worm(sample, "h1_ell2_k1_c93", model=model),
        plotting.plot_landscapes(sample, model)[1, 0],
    ):
        assert (label(ax.xaxis), label(ax.yaxis)) == ("column 2, falling", "radius")
        levels, radii = ticks(ax.yaxis)
        assert len(radii) > 3
        roots = np.sqrt(radii / builder.max_radius_)
        bent = np.where(roots < 0.7, roots, 0.7 + 0.45 * np.log(roots.clip(0.1) / 0.7))
        assert_allclose(bent, levels, atol=0.003)
        levels, marks = ticks(ax.xaxis)
        on_cells = (
            -builder.set_params(scale=None).fit_transform([CLOUD])[0].values[:, 0]
        )
        assert_allclose([(on_cells > mark).mean() for mark in marks], levels, atol=0.01)
        builder.set_params(scale="sqrt_log").fit([CLOUD])


@pytest.mark.slow
def test_a_recipes_sample_and_pair():
    recipe = CloudGRIL(marks=2).fit([CLOUD[:200]])
    for ax in (
        plotting.plot_bifiltration(CLOUD[:200], model=recipe, pair=3),
        plotting.plot_worm(
            CLOUD[:200], "eccentricity_up_radius_h0_ell2_sum_c40", model=recipe
        ),
        plotting.plot_landscapes(CLOUD[:200], recipe, pair=3)[1, 0],
    ):
        assert label(ax.xaxis) == "eccentricity"
    with pytest.raises(ValueError, match="pair"):
        plotting.plot_bifiltration(CLOUD[:200], model=recipe, pair=7)


@pytest.mark.slow
def test_categories_are_named_and_a_constant_has_one_tick():
    graph = Graph(4, [(0, 1)], {"el": ["C", "C", "O", "N"], "flat": [7.5] * 4})
    element = NodeAttribute("el", categories=["C", "O", "N"])
    model = make_gril_pipeline(GraphBifiltration(element, NodeAttribute("flat")))[:2]
    ax = plotting.plot_landscapes(graph, model.fit([graph]))[1, 0]
    assert label(ax.xaxis) == "el"
    assert [t.get_text() for t in ax.get_xticklabels()] == ["C", "O", "N"]
    assert [t.get_text() for t in ax.get_yticklabels()] == ["7.5"]


def test_a_crowded_bifiltration_stays_legible():
    (built,) = AlphaBifiltration().fit_transform([CLOUD[:, :2]])
    _, edges, triangles = plotting.plot_bifiltration(built).collections
    assert 100 < len(edges.get_offsets()) < 1000 < (built.dimensions == 1).sum()
    assert len(triangles.get_facecolors()) == 0

    ax = plotting.plot_worm(built, (0.6, 0.3), dimension=1)
    mesh = ax.collections[0]
    assert mesh.get_array().max() > 100
    colors = mesh.to_rgba(np.arange(5))
    assert np.linalg.norm(np.diff(colors, axis=0), axis=1).min() > 0.1
    assert mesh.get_array().any(axis=0).mean() > 0.85  # little of it is blank
    assert mesh.get_array().any(axis=1).mean() > 0.85


@pytest.mark.slow
@pytest.mark.parametrize("n_classes", [2, 3])
def test_the_difference_of_classes_marks_the_significant_centres(n_classes):
    gril = GRILVectorizer(n_centers=3, k_max=2).fit([])
    X, y = np.random.default_rng(0).random((30, 36)), np.arange(30) % n_classes
    X[y == 1, 27 + 4] += 2  # H1, k = 2, the middle centre
    axes = plotting.plot_class_means(X, y, gril, k=2, difference=True)
    assert axes.shape == (2, 3 if n_classes == 2 else 6)
    ax = axes[1, 2 if n_classes == 2 else 4]
    assert_allclose(
        shown(ax), X[y == 1, 27:].mean(axis=0) - X[y != 1, 27:].mean(axis=0)
    )
    assert_array_equal(ax.collections[1].get_offsets(), gril.centers_[[4]])
    assert len(axes[0, -1].collections[1].get_offsets()) == 0
    assert compare_groups(X, y, groups=y).pvalue > 0.5  # a group a class tells nothing
    axes = plotting.plot_class_means(X, y, gril, k=2, difference=True, groups=y)
    assert len(axes[1, -1].collections[1].get_offsets()) == 0


def test_grid_search_shows_the_spread_and_the_winner():
    results = {
        "params": [{"ell": e, "grid_resolution": r} for e in (1, 2) for r in (1, 2)],
        "mean_test_score": [0.80, 0.81, np.nan, 0.81],
        "std_test_score": [0.05, 0.04, np.nan, 0.06],
    }
    ax = plotting.plot_grid_search(SimpleNamespace(cv_results_=results))
    assert_allclose(ax.images[0].get_clim(), [0.61, 0.81])
    assert [t.get_text() for t in ax.texts][1] == "0.810\n± 0.040"
    assert len(ax.texts) == 3
    assert_allclose(ax.patches[0].get_center(), [1, 0], atol=1e-9)
    results["mean_test_score"] = [np.nan] * 4
    assert not plotting.plot_grid_search(SimpleNamespace(cv_results_=results)).patches
