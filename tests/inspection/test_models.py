"""Inspection of `GRILClassifier` and `GRILRegressor`."""

import numpy as np
import pytest
from matplotlib import pyplot as plt
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from sklearn_gril import (
    CloudGRIL,
    DelayEmbedding,
    GRILClassifier,
    GRILRegressor,
    ImageGRIL,
    TimeSeriesGRIL,
    plotting,
)
from sklearn_gril.inspection import describe_features, explain, saliency

from ..models.cases import KINDS, RECIPE, bumps, table_of

X, Y = bumps(30, 3)
TABLE = table_of(X, **{"cost in $, $": Y + np.arange(30) % 4, "site": list("ab" * 15)})


@pytest.mark.parametrize("features", ["both", "counts"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_evidence_adds_up_to_the_decision(kind, features):
    recipe, X, y = KINDS[kind]
    model = GRILClassifier(recipe, features=features, max_pairs=2).fit(X, y)
    sums = [saliency(model, sample, label=model.classes_[1]).sum() for sample in X[:4]]
    rest = model.decision_function(X[:4]) - sums
    assert np.ptp(rest) < 1e-6 * np.ptp(sums)
    assert abs(rest[0] - model.decision_function(X).mean()) < 1e-4
    predicted = model.predict(X[:1])[0]
    (other,) = set(y) - {predicted}
    assert_allclose(saliency(model, X[0]), -saliency(model, X[0], label=other))


@pytest.mark.parametrize("estimator", [None, LogisticRegression()])
def test_the_evidence_for_one_class_of_several(estimator):
    model = GRILClassifier(RECIPE, estimator=estimator).fit(X, Y)
    sums = [saliency(model, sample, label=2).sum() for sample in X[:3]]
    assert np.ptp(model.decision_function(X[:3])[:, 2] - sums) < 1e-6 * np.ptp(sums)
    assert_array_equal(saliency(model, X[1]), saliency(model, X[1], label=1))
    by_channel = abs(saliency(model, X[1], by_channel=True)).sum(axis=1)
    assert by_channel.argmax() == 5


def test_the_evidence_lies_on_the_rim_of_a_hole():
    rng, y = np.random.default_rng(0), np.arange(30) % 2
    clouds, rims = [], []
    for label in y:
        points = rng.random((300, 2))
        distances = np.linalg.norm(points - rng.uniform(0.3, 0.7, 2), axis=1)
        kept = np.flatnonzero(distances > 0.2 * label)[:200]
        clouds.append(points[kept])
        rims.append(distances[kept] < 0.28)
    model = GRILClassifier(CloudGRIL()).fit(clouds[:-1], y[:-1])
    evidence = saliency(model, clouds[-1])
    assert rims[-1].mean() < 0.2
    assert evidence[rims[-1]].sum() > 0.5 * abs(evidence).sum()


def test_the_evidence_of_a_type_that_is_absent():
    rng, y = np.random.default_rng(0), np.arange(24) % 2
    clouds = [np.c_[rng.normal(size=(30, 2)), np.arange(30) % (2 + own)] for own in y]
    model = GRILClassifier(CloudGRIL(types=2, n_centers=3, k_max=2)).fit(clouds, y)
    decisions = model.decision_function(clouds)
    lead = decisions.mean() - decisions[0]
    assert saliency(model, clouds[0]).sum() == pytest.approx(lead, rel=1e-4)


def test_the_evidence_for_a_high_target():
    model = GRILRegressor(RECIPE).fit(X, np.column_stack([-Y, 10 * Y]))
    sums = [saliency(model, sample, label=1).sum() for sample in X[:3]]
    assert np.ptp(model.predict(X[:3])[:, 1] - sums) < 1e-6 * np.ptp(sums)
    with pytest.raises(ValueError, match="2 targets"):
        saliency(model, X[0])


@pytest.mark.parametrize("recipe", [ImageGRIL, TimeSeriesGRIL])
def test_a_count_is_shared_among_the_corners_of_its_cells(recipe):
    """In the highest bin is one pixel, with the cubes that it is a corner of."""
    name, expected = "value", np.array([0, 0.5, 2, 0.5, 0])
    if recipe is ImageGRIL:
        name, expected = "intensity", np.outer(expected, expected)
    sample = 1.0 * (expected == expected.max())
    model = GRILRegressor(recipe(pairs=[(name, name)]), features="counts")
    model.fit([sample, sample / 2], [0, 1])
    counted = model.transform([sample]) > model.transform([0 * sample])
    weights = counted[0] & ["_in_" in own for own in model.get_feature_names_out()]
    assert_allclose(saliency(model, sample, weights), expected)


def test_a_row_of_a_table():
    model = GRILClassifier(RECIPE, column="series").fit(TABLE, Y)
    expected = saliency(model, X[2], label=model.predict(TABLE)[2])
    for row in TABLE.iloc[2], TABLE[2:3], TABLE.iloc[2].to_dict():
        assert_array_equal(saliency(model, row), expected)
    with pytest.raises(ValueError, match="depends on the covariates"):
        saliency(model, X[2])
    assert plotting.plot_saliency(TABLE.iloc[2], expected, model=model).has_data()
    with pytest.raises((TypeError, ValueError), match="pass the model too"):
        plotting.plot_saliency(TABLE.iloc[2], expected)


def test_a_model_inside_a_search_and_a_pipeline():
    steps = DelayEmbedding(2), GRILClassifier(CloudGRIL(n_centers=2), max_pairs=1)
    search = GridSearchCV(make_pipeline(*steps), {}, cv=2).fit(X[:, -1], Y)
    sums = [saliency(search, series, label=0).sum() for series in X[:3, -1]]
    assert np.ptp(search.decision_function(X[:3, -1])[:, 0] - sums) < 1e-6 * np.ptp(
        sums
    )
    assert saliency(search, X[0, -1]).shape == (20,)


@pytest.mark.parametrize(
    "estimator", ["kernel", ExtraTreesClassifier(5), SVC(kernel="linear")], ids=str
)
def test_other_estimators_need_weights(estimator):
    """The coefficients of an SVC are for each two classes."""
    model = GRILClassifier(RECIPE, estimator=estimator, max_pairs=1).fit(X, Y)
    with pytest.raises(ValueError, match="has no coef_ that gives"):
        saliency(model, X[0])
    is_count = ["_in_" in name for name in model.get_feature_names_out()]
    assert saliency(model, X[0], is_count).sum() == pytest.approx(20 + 19)


def test_features_are_described_and_explained():
    model = GRILClassifier(RECIPE, column="series", max_pairs=2).fit(TABLE, Y)
    about, row = describe_features(model), model.recipe_.transform(X[:1])[0]
    assert_array_equal(about.name, model.get_feature_names_out())
    assert_array_equal(about.pair[: len(row)], np.repeat([0, 1], len(row) // 2))
    assert set(about.pair[len(row) :]) == {-1}
    assert explain(model, TABLE.iloc[0], row.argmax()).value == row.max()
    for column, cause in (len(row), "counts cells"), (-1, "not from a GRIL step"):
        with pytest.raises(ValueError, match=cause):
            explain(model, X[0], column)
    plotting.plot_explanation(model, TABLE.iloc[0], row.argmax())
    plotting.plot_landscapes(X[0], model)
    for ax in plotting.plot_class_means(model.transform(TABLE), Y, model).flat:
        (drawn,) = *ax.images, *ax.collections
        assert drawn.norm.vmin <= drawn.get_array().min()
    assert len(plt.get_fignums()) >= 3
    plt.close("all")


def test_plot_pair_weights():
    model = GRILClassifier(RECIPE, column="series", max_pairs=2).fit(TABLE, Y)
    ax = plotting.plot_pair_weights(model)
    ax.figure.canvas.draw()
    labels = [label.get_text() for label in ax.get_yticklabels()]
    assert labels[0] == "channel5.value, time"
    assert r"cost in \$, \$" in labels
    assert sum(bar.get_width() for bar in ax.patches) == pytest.approx(1)
    assert "3 more" in plotting.plot_pair_weights(model, max_bars=1).get_xlabel()
    plt.close("all")


def test_bad_input():
    recipe, model = TimeSeriesGRIL().fit(X[:, 0]), GRILClassifier(RECIPE).fit(X, Y)
    for call in plotting.plot_pair_weights, lambda own: saliency(own, X[0, 0]):
        with pytest.raises(TypeError, match="needs a GRILClassifier"):
            call(recipe)
    with pytest.raises(ValueError, match=r"one of \[0, 1, 2\]"):
        saliency(model, X[0], label="0")
    with pytest.raises(ValueError, match="not both"):
        saliency(model, X[0], model.transform(X[:1]), label=0)
