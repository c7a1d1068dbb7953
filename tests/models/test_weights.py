"""What the models learn, and what they leave out."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.decomposition import PCA
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.metrics import log_loss, recall_score
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline, make_union

from sklearn_gril import (
    CellCounts,
    GRILClassifier,
    GRILRegressor,
    RootScaler,
    TimeSeriesGRIL,
    make_classifier,
)
from sklearn_gril._models import training
from sklearn_gril._pixels.kind import Pixels

from .cases import KINDS, PAIRS, RECIPE, bumps

X, Y = bumps(60, 3)
NEW, NEW_Y = bumps(150, 3, seed=1)


@pytest.fixture
def small_subsets(monkeypatch):
    monkeypatch.setattr(training, "_SUBSET", 30)
    monkeypatch.setattr(training, "_LANDMARKS", 45)


@pytest.mark.parametrize("features", ["both", "gril", "counts"])
def test_the_channel_that_matters_gets_the_weight(features):
    model = GRILClassifier(RECIPE, features=features).fit(X, Y)
    table = pd.DataFrame(model.pair_weights_)
    assert list(table.columns) == ["x", "y", "gril", "counts"]
    assert list(zip(table.x, table.y, strict=True)) == PAIRS
    totals = table.gril + table.counts
    assert totals.sum() == pytest.approx(1)
    assert totals.iloc[-1] > 0.7
    assert model.pairs_ == [PAIRS[i] for i in np.flatnonzero(totals)]
    assert [table[own].any() for own in ("gril", "counts")] == [
        features != "counts",
        features != "gril",
    ]
    assert model.score(NEW, NEW_Y) > 0.9  # chance is 1 / 3


def test_auto_drops_pairs_of_no_weight_even_below_eight():
    series = np.where(np.arange(6)[:, None] < 5, 0, X)
    assert GRILClassifier(RECIPE).fit(series, Y).pairs_ == PAIRS[-1:]


def test_auto_keeps_few_pairs_of_many():
    recipe = clone(RECIPE).set_params(pairs="auto")
    model = GRILClassifier(recipe).fit(X, Y)
    assert len(model.pairs_) < 30 < 200 < len(model.pair_weights_.x)
    assert model.score(NEW, NEW_Y) > 0.9


def test_auto_keeps_every_pair_if_each_is_needed():
    levels = np.random.default_rng(0).normal(size=(120, 6, 1))
    series = levels + np.zeros(20)
    model = GRILRegressor(RECIPE).fit(series[:100], levels[:100].sum(axis=(1, 2)))
    assert model.pairs_ == PAIRS
    assert model.score(series[100:], levels[100:].sum(axis=(1, 2))) > 0.8


@pytest.mark.parametrize(("max_pairs", "n_kept"), [(1, 1), (5, 5), (9, 6), (None, 6)])
def test_max_pairs(max_pairs, n_kept):
    model = GRILClassifier(RECIPE, max_pairs=max_pairs).fit(X, Y)
    assert len(model.pairs_) == len(model.recipe_.pairs_) == n_kept
    assert PAIRS[-1] in model.pairs_


@pytest.mark.parametrize("kind", KINDS)
def test_transform_gives_each_scaled_block_its_weight(kind):
    recipe, X, y = KINDS[kind]
    model = GRILClassifier(recipe, max_pairs=2).fit(X, y)
    rows, names = model.transform(X), model.get_feature_names_out()
    assert_allclose(rows.mean(axis=0), 0, atol=1e-5)
    assert np.square(rows).sum(axis=1).mean() == pytest.approx(1, rel=1e-4)

    by_dimension = not isinstance(model.recipe_._fitted.kind, Pixels)
    union = make_union(clone(recipe), CellCounts(recipe, by_dimension=by_dimension))
    scaled = RootScaler().fit_transform(union.fit_transform(X))
    place = {
        name.split("__")[1]: j for j, name in enumerate(union.get_feature_names_out())
    }
    scaled = scaled[:, [place[name] for name in names]]
    n_gril, table = np.prod(model.recipe_.feature_shape_), model.pair_weights_
    kept = [list(zip(table.x, table.y, strict=True)).index(p) for p in model.pairs_]
    for part, shares in (np.s_[:n_gril], table.gril), (np.s_[n_gril:], table.counts):
        blocks = (np.split(own[:, part], 2, axis=1) for own in (rows, scaled))
        for found, plain, share in zip(*blocks, shares[kept], strict=True):
            size = np.square(plain).sum(axis=1).mean()
            assert_allclose(found, plain * (share / size) ** 0.5, atol=1e-4)


def test_a_dropped_pair_is_neither_computed_nor_stored():
    calls = []

    def noise(series):
        calls.append(1)
        return series[0]

    recipe = clone(RECIPE).set_params(pairs=[(noise, "time"), PAIRS[-1]])
    model = GRILClassifier(recipe, max_pairs=1).fit(X, Y)
    assert calls
    calls.clear()
    model.predict(NEW)
    assert not calls
    few, every = (GRILClassifier(RECIPE, max_pairs=n).fit(X, Y) for n in (1, None))
    assert len(pickle.dumps(few)) < len(pickle.dumps(every)) / 3


@pytest.mark.parametrize(
    "estimator", [None, "kernel", make_classifier("logistic", C=100)]
)
def test_samples_beyond_the_subset(estimator, small_subsets):
    X, y = bumps(120, 3, noise=0.5)
    model = GRILClassifier(RECIPE, estimator=estimator, max_pairs=2).fit(X, y)
    new, new_y = bumps(300, 3, seed=1, noise=0.5)
    assert model.score(new, new_y) > 0.8
    assert log_loss(new_y, model.predict_proba(new)) < 0.5


def test_an_error_beyond_the_subset_names_the_users_sample(small_subsets):
    def picky(series):
        seen.append(X[:, 0, 0].tolist().index(series[0, 0]))
        if len(seen) > 59:
            raise ValueError("Not again.")
        return series[-1]

    seen, recipe = [], clone(RECIPE).set_params(pairs=[(picky, "time")])
    with pytest.raises(ValueError, match="Not again") as raised:
        GRILClassifier(recipe).fit(X, Y, sample_weight=np.arange(60) != 3)
    assert str(raised.value).startswith(f"Sample {seen[-1]}: ")


@pytest.mark.parametrize(
    "estimator",
    [
        "kernel",
        KNeighborsClassifier(3),
        ExtraTreesClassifier(20),
        make_classifier("svm", decision_function_shape="ovo"),
        make_classifier("xgboost", n_estimators=10),
    ],
    ids=lambda estimator: str(estimator)[:6],
)
def test_other_estimators(estimator):
    names = np.array(["low", "middle", "high"])
    model = GRILClassifier(RECIPE, estimator=estimator, max_pairs=1).fit(X, names[Y])
    chances = model.predict_proba(NEW)
    assert_allclose(chances.sum(axis=1), 1)
    assert_array_equal(model.predict(NEW), model.classes_[chances.argmax(axis=1)])
    assert model.score(NEW, names[NEW_Y]) > 0.9
    assert_array_equal(clone(model).fit(X, names[Y]).predict_proba(NEW), chances)


def test_an_estimator_is_fitted_to_what_transform_gives():
    model = GRILRegressor(RECIPE, estimator=Ridge(0.1)).fit(X, Y)
    expected = Ridge(0.1).fit(model.transform(X), Y)
    assert_allclose(model.estimator_.coef_, expected.coef_, atol=1e-9)
    assert_allclose(model.predict(NEW), expected.predict(model.transform(NEW)))


def test_targets_count_alike_in_any_units():
    targets = np.column_stack([Y, X[:, 0].mean(axis=1)])
    plain = GRILRegressor(RECIPE).fit(X, targets).predict(NEW)
    scaled = (
        GRILRegressor(RECIPE).fit(X, targets * [1e-9, 1e9] + [0, 1e12]).predict(NEW)
    )
    assert_allclose((scaled - [0, 1e12]) / [1e-9, 1e9], plain, atol=1e-4)
    assert GRILRegressor(RECIPE).fit(X, targets[:, :1]).predict(NEW).shape == (150, 1)


@pytest.mark.parametrize("cls", [GRILClassifier, GRILRegressor])
def test_only_ratios_of_weights_matter_and_zero_leaves_out(cls):
    weights = np.where(np.arange(60) < 45, 1 + np.arange(60) % 2, 0)
    wrong = np.where(weights, Y, 7)
    found = cls(RECIPE).fit(X, wrong, 1e-6 * weights).transform(NEW)
    expected = cls(RECIPE).fit(X[:45], Y[:45], weights[:45]).transform(NEW)
    assert_allclose(found, expected, atol=1e-4)


def test_class_weights_move_the_decisions():
    X, y = bumps(1000, noise=1.5)
    train = np.flatnonzero((y[:400] == 0) | (np.arange(400) < 60))

    def recall(**params):
        model = GRILClassifier(RECIPE, max_pairs=1, **params).fit(X[train], y[train])
        return recall_score(y[400:], model.predict(X[400:]))

    plain, balanced = recall(), recall(class_weight="balanced")
    assert plain + 0.15 < balanced < recall(class_weight={1: 60})


def test_an_estimator_gets_the_weights_and_the_groups():
    search = GridSearchCV(
        LogisticRegression(), {"fit_intercept": [True]}, cv=GroupKFold(2)
    )
    model = GRILClassifier(RECIPE, estimator=make_pipeline(PCA(3), search))
    model.fit(X, Y, np.where(Y, 1, 2), groups=np.arange(60) // 6)
    assert model.score(NEW, NEW_Y) > 0.9


@pytest.mark.parametrize("n_groups", [2, 9])
def test_a_class_of_one_group_is_still_predicted(n_groups):
    groups = np.where(Y == 2, -1, np.arange(60) // 3 % n_groups)
    for kept in Y >= 0, Y > 0:
        model = GRILClassifier(RECIPE).fit(X[kept], Y[kept], groups=groups[kept])
        assert model.score(NEW[NEW_Y > 0], NEW_Y[NEW_Y > 0]) > 0.9


def test_a_target_that_is_mostly_zero_is_not_shrunk():
    X, y = bumps(200, noise=0.1)
    kept = np.append(np.flatnonzero(y == 0)[:97], [1, 3, 5])
    model = GRILRegressor(RECIPE).fit(X[kept], 10 * y[kept])
    assert_allclose(model.predict(X[1:6:2]), 10, atol=1)


def test_copies_in_one_group_are_held_out_together():
    """Their labels are noise, which only a copy gives away."""
    rng = np.random.default_rng(0)
    copies, y = X[:30].repeat(3, axis=0), rng.integers(2, size=30).repeat(3)
    fooled = GRILClassifier(RECIPE).fit(copies, y)
    humble = GRILClassifier(RECIPE).fit(copies, y, groups=np.arange(90) // 3)
    assert humble.predict_proba(NEW).max() < 0.8 < fooled.predict_proba(NEW).max()


@pytest.mark.parametrize("seed", range(3))
def test_noise_gives_humble_predictions(seed):
    rng = np.random.default_rng(seed)
    y, amounts = rng.integers(2, size=210), rng.normal(size=210)
    chances = GRILClassifier(RECIPE).fit(X, y[:60]).predict_proba(NEW)
    assert log_loss(y[60:], chances) < 0.75  # that of a fair coin is 0.69
    assert GRILRegressor(RECIPE).fit(X, amounts[:60]).score(NEW, amounts[60:]) > -0.15


@pytest.mark.parametrize("estimator", [None, "kernel"])
def test_constant_features_give_the_frequencies_of_the_classes(
    estimator, small_subsets
):
    flat, y = np.ones((60, 6, 20)), np.arange(60) % 4 == 0
    model = GRILClassifier(RECIPE, estimator=estimator).fit(flat, y)
    assert_allclose(model.predict_proba(flat[:1]), [[0.75, 0.25]], atol=0.05)
    assert (
        model.pair_weights_.gril + model.pair_weights_.counts
    ).sum() == pytest.approx(1)


def test_a_constant_pair_has_no_weight_and_a_constant_target_is_predicted():
    series = np.where(np.arange(6)[:, None] == 0, 0, X)
    model = GRILRegressor(RECIPE, max_pairs=None).fit(series, np.full(60, 0.1))
    assert model.pair_weights_.gril[0] == 0 < model.pair_weights_.gril[1:].min()
    assert_allclose(model.predict(series), 0.1)


@pytest.mark.parametrize("estimator", [None, "kernel", LogisticRegression()])
@pytest.mark.parametrize("y", ["ab", "aab", "abababababc", "abcdef"])
def test_a_class_of_one_sample(estimator, y):
    model = GRILClassifier(RECIPE, estimator=estimator).fit(X[: len(y)], list(y))
    chances = model.predict_proba(NEW)
    assert chances.shape == (150, len(set(y)))
    assert 0 < chances.min() <= chances.max() < 1


@pytest.mark.parametrize(
    ("params", "arguments", "message"),
    [
        ({}, {"y": np.where(Y == 2, np.nan, Y)}, r"missing \(NaN\) for the sample 2"),
        ({}, {"y": ["a", "b", np.nan] * 20}, "missing .* sample 2"),
        ({}, {"y": pd.array([1, 2, None] * 20)}, "missing .* sample 2"),
        ({}, {"y": None}, "requires y"),
        ({}, {"y": []}, "y is empty"),
        ({}, {"y": np.ma.masked_equal(Y, 2)}, "y has masked"),
        ({}, {"y": Y[1:]}, "60 samples, but y has 59"),
        ({}, {"y": Y[1:], "sample_weight": Y[1:]}, "60 samples, but y has 59"),
        ({}, {"sample_weight": -Y}, "not negative"),
        ({}, {"groups": np.zeros(60)}, "only one group"),
        ({}, {"groups": Y[1:]}, "groups needs one label for each"),
        ({"features": "all"}, {}, "features must be one of"),
        ({"max_pairs": 0}, {}, "max_pairs"),
        ({"max_pairs": 0.5}, {}, "max_pairs"),
        ({"max_pairs": "all"}, {}, "max_pairs"),
        ({"estimator": "svm"}, {}, "None, 'kernel'"),
        ({"estimator": RootScaler()}, {}, "estimator must be a"),
        ({"estimator": Ridge}, {}, "estimator must be a"),
        ({"recipe": TimeSeriesGRIL}, {}, "recipe must be one of"),
    ],
)
@pytest.mark.parametrize("cls", [GRILClassifier, GRILRegressor])
def test_bad_input(cls, params, arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        cls(**{"recipe": RECIPE} | params).fit(X, **{"y": Y} | arguments)


@pytest.mark.parametrize(
    ("params", "y", "message"),
    [
        ({}, np.zeros(60), "only one class"),
        ({}, np.linspace(0, 1, 60), "use a regressor"),
        ({}, np.linspace(0, 1, 60).astype(object), "use a regressor"),
        ({"class_weight": {"a": 2}}, Y, "which are no labels"),
        ({"class_weight": {0: -2}}, Y, "class_weight must be finite"),
        ({"class_weight": "even"}, Y, "class_weight"),
        ({"estimator": Ridge()}, Y, "must be a classifier"),
        (
            {"estimator": KNeighborsClassifier(), "class_weight": {0: 2}},
            Y,
            "KNeighborsClassifier to .* samples and sample_weight",
        ),
    ],
)
def test_bad_classes(params, y, message):
    with pytest.raises((TypeError, ValueError), match=message):
        GRILClassifier(RECIPE, **params).fit(X, y)
