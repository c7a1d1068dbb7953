"""`select`: some of a recipe's features, at the cost of only those."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.feature_selection import VarianceThreshold
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline

from sklearn_gril import ImageGRIL
from sklearn_gril._gril.pictures import Pictures
from sklearn_gril._gril.plan import Plan
from sklearn_gril.inspection import describe_features, explain, saliency

from ..axes.test_pairs import KINDS, make_case, raw


def fit(name):
    """A recipe, its samples, its rows, and some columns that vary, in no order."""
    case = make_case(name)
    recipe = case.recipe(ell=(1, 2), pooling=("count", "sum"))
    if name == "clouds":
        recipe.set_params(marks=["stain"], types="type")
    rows = recipe.fit_transform(case.X)
    varied = np.flatnonzero(np.ptp(rows, axis=0))
    return recipe, case.X, rows, np.random.default_rng(0).permutation(varied)[:12]


@pytest.fixture(scope="module", params=KINDS)
def fitted(request):
    return fit(request.param)


@pytest.fixture(scope="module")
def images():
    return fit("images")


def test_numbers_and_names_give_their_columns_in_their_order(fitted):
    recipe, X, rows, columns = fitted
    names = recipe.get_feature_names_out()[columns]
    for given in columns, list(columns - rows.shape[1]), names, pd.Index(names):
        selected = recipe.select(given)
        assert_array_equal(selected.transform(X), rows[:, columns])
        assert_array_equal(selected.get_feature_names_out(), names)


def test_a_mask_gives_its_columns(fitted):
    recipe, X, rows, columns = fitted
    few = np.isin(np.arange(rows.shape[1]), columns)
    for mask in few.tolist(), VarianceThreshold().fit(rows).get_support():
        assert_array_equal(recipe.select(mask).transform(X), rows[:, mask])
    assert_array_equal(recipe.transform(X), rows)


def test_one_feature_needs_no_other(fitted):
    recipe, X, rows, columns = fitted
    for column in columns[:6]:
        assert_array_equal(recipe.select([column]).transform(X), rows[:, [column]])


@pytest.mark.parametrize("kind", KINDS)
def test_only_the_needed_axes_pairs_and_dimensions_are_computed(kind, monkeypatch):
    calls, asked = [], []
    fill_pairs, fill_pixels = Plan.fill_pairs, Pictures.fill

    def wanted(sample):
        calls.append("wanted")
        return raw(sample)

    def spare(sample):
        calls.append("spare")
        return -raw(sample)

    def spy(plan, cells, grades, pairs, out):
        asked.extend([plan.dimensions] * len(pairs))
        fill_pairs(plan, cells, grades, pairs, out)

    def spy_on_pixels(pictures, request, pairs, out):
        asked.extend([tuple(request.dimensions)] * len(pairs))
        fill_pixels(pictures, request, pairs, out)

    case = make_case(kind)
    pairs = [(spare, case.other), "auto", (wanted, case.other)]
    recipe = case.recipe(pairs=pairs, homology_dimensions=(0, 1)).fit(case.X)
    table, row = describe_features(recipe), recipe.transform(case.X[:1])
    mask = (table.x_name == "wanted") & (table.dimension == 0)
    calls.clear()
    monkeypatch.setattr(Plan, "fill_pairs", spy)
    monkeypatch.setattr(Pictures, "fill", spy_on_pixels)
    assert_array_equal(recipe.select(mask).transform(case.X[:1]), row[:, mask])
    assert (calls, asked) == (["wanted"], [(0,)])


def test_it_stays_fitted_through_pickle_clone_and_fit(fitted):
    recipe, X, rows, columns = fitted
    selected = recipe.select(columns)
    for copy in pickle.loads(pickle.dumps(selected)), clone(selected).fit(X[:1]):
        assert_array_equal(copy.transform(X), rows[:, columns])


def test_its_pickle_has_only_the_scales_that_it_needs():
    X = np.random.default_rng(0).random((4, 32, 32))
    recipe = ImageGRIL().fit(X)
    column = 8 * recipe._fitted.plan.n_features + 20
    saved = pickle.dumps(recipe.select([column]))
    assert len(saved) < 2 * 65_536 + 10_000 < len(pickle.dumps(recipe)) / 10
    assert recipe.transform(X)[:, column].all()
    assert_array_equal(
        pickle.loads(saved).transform(X), recipe.transform(X)[:, [column]]
    )


@pytest.mark.parametrize("kind", KINDS)
def test_it_refuses_a_feature_of_the_axes_that_it_dropped(kind):
    recipe, X, rows, _ = fit(kind)
    selected = pickle.loads(pickle.dumps(recipe.select([0])))
    names = recipe.get_feature_names_out()
    assert explain(selected, X[0], names[1]).value == rows[0, 1]
    with pytest.raises(ValueError, match="Use the recipe"):
        explain(selected, X[0], names[-1])
    with pytest.raises(ValueError, match="Use the recipe"):
        selected.recipe.transform(X)


def test_it_does_not_follow_a_recipe_that_is_fitted_again(fitted):
    recipe, X, rows, columns = fitted
    recipe = clone(recipe).fit(X)
    selected = recipe.select(columns)
    recipe.set_params(pairs=recipe.pairs_[:1], n_centers=2).fit(X[:1])
    assert_array_equal(selected.transform(X), rows[:, columns])


def test_it_has_the_recipes_type_and_workers(images):
    recipe, X, rows, columns = images
    selected = clone(recipe).set_params(dtype=np.float32).fit(X).select(columns)
    found = selected.set_params(recipe__n_jobs=2).transform(X)
    assert found.dtype == np.float32
    assert_array_equal(found, rows[:, columns].astype(np.float32))


def test_in_a_pipeline_with_pandas_output(images):
    recipe, X, rows, columns = images
    names, y = recipe.get_feature_names_out()[columns], [0, 1, 3]
    model = make_pipeline(recipe.select(columns), Ridge())
    model = clone(model.set_output(transform="pandas")).fit(X, y)
    assert_allclose(model[-1].coef_, Ridge().fit(rows[:, columns], y).coef_)
    assert_array_equal(model[-1].feature_names_in_, names)
    assert_array_equal(describe_features(model).name, names)
    table = model[0].transform(pd.Series(X, index=["a", "b", "c"]))
    assert table.index.tolist() == ["a", "b", "c"]


def test_inspection_counts_the_selected_columns(fitted):
    recipe, X, rows, columns = fitted
    selected, whole = recipe.select(columns), describe_features(recipe)
    for key, values in describe_features(selected).items():
        assert_array_equal(values, whole[key][columns])

    best = int(rows[0, columns].argmax())
    found = explain(selected, X[0], best)
    assert (found.name, found.value) == (
        whole.name[columns[best]],
        rows[0, columns[best]],
    )
    assert found.cycle == explain(recipe, X[0], found.name).cycle

    weights = np.zeros(rows.shape[1])
    weights[columns] = np.arange(1, len(columns) + 1)
    shares = saliency(selected, X[0], weights[columns])
    assert_allclose(shares.sum(), weights @ rows[0])
    assert_allclose(shares, saliency(recipe, X[0], weights))


def test_plots_take_it(images):
    plotting = pytest.importorskip("sklearn_gril.plotting")
    from matplotlib.figure import Figure

    def title(model, feature):
        ax = Figure().subplots()
        return plotting.plot_explanation(model, X[0], feature, ax=ax).get_title()

    recipe, X, _, columns = images
    assert title(recipe.select(columns), 3) == title(recipe, columns[3])
    assert title(recipe, 3) != title(recipe, columns[3])
    panels = Figure().subplots(4, 6)
    plotting.plot_feature_map([1], recipe.select([0]), pair=91, ax=panels)
    assert panels[-1, 0].get_xlabel().split() == ["column_curvature", "(scaled)"]


@pytest.mark.parametrize(
    ("features", "error", "message"),
    [
        ([True] * 5, ValueError, r"each of the 19,872 features; got the shape \(5,\)"),
        ([False] * 19872, ValueError, "No feature is selected"),
        ([], ValueError, "No feature is selected"),
        ([0, 1] * 9936, ValueError, "True and False, not 1 and 0"),
        ([19872], ValueError, "from 0 to 19871"),
        ([-19873], ValueError, "no feature -19873"),
        ([0.5], TypeError, "whole numbers"),
        (["row_h0"], ValueError, "no feature 'row_h0'"),
    ],
)
def test_bad_features(images, features, error, message):
    with pytest.raises(error, match=message):
        images[0].select(features)


def test_it_needs_a_fitted_recipe():
    with pytest.raises(NotFittedError):
        ImageGRIL().select([0])


def test_it_refuses_the_samples_that_the_recipe_does(images):
    recipe, X, _, columns = images
    with pytest.raises(ValueError, match="units"):
        recipe.select(columns).transform([255 * image for image in X])
    with pytest.raises(ValueError, match="Sample 1"):
        recipe.select(columns).transform([X[0], X[1] * np.nan])


def test_a_selection_is_plotted_by_the_pairs_that_it_keeps(images):
    plotting = pytest.importorskip("sklearn_gril.plotting")
    recipe, (image, *_), *_ = images
    selected, last = recipe.select([-1]), len(recipe.pairs_) - 1

    def drawn(model, **pair):
        panels = plotting.plot_landscapes(image, model, **pair)
        return panels[0, 0].get_children()[0].get_array()

    assert_array_equal(drawn(selected, pair=last), drawn(recipe, pair=last))
    assert drawn(selected).any()
    assert plotting.plot_bifiltration(image, model=selected, pair=last).figure
    assert plotting.plot_saliency(image, np.ones(image.shape), model=selected).figure
    with pytest.raises(ValueError, match="keeps only the axes"):
        drawn(selected, pair=0)
