import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.linear_model import RidgeClassifier, RidgeClassifierCV
from sklearn.metrics import (
    balanced_accuracy_score,
    f1_score,
    make_scorer,
    roc_auc_score,
)
from sklearn.model_selection import (
    GroupKFold,
    LeaveOneOut,
    cross_val_predict,
    cross_val_score,
)
from sklearn.utils.estimator_checks import check_estimator

from sklearn_gril import TimeSeriesGRIL, make_classifier, make_gril_pipeline
from sklearn_gril.inspection import describe_features, saliency


def counts(n_classes, n_samples=24, n_features=200):
    rng, codes = np.random.default_rng(0), np.arange(n_samples) % n_classes
    return rng.poisson(rng.uniform(0, 30, (n_classes, n_features))[codes]), codes


@pytest.mark.slow
def test_scikit_learns_checks():
    known = {
        "check_class_weight_classifiers": "it passes negative features",
        "check_sample_weight_equivalence_on_dense_data": "cv leaves out one copy",
    }
    check_estimator(
        make_classifier("ridge"), expected_failed_checks=known, on_skip=None
    )


@pytest.mark.parametrize("n_classes", [2, 5])
@pytest.mark.parametrize("n_features", [3, 200])
def test_it_is_a_ridge_of_standardised_roots(n_classes, n_features):
    X, y = counts(n_classes, n_features=n_features)
    X[:, 0], X[0, 0] = 0, 1
    roots, given = np.sqrt(X), X.astype(float)
    scaled = (roots - roots[:20].mean(0)) / (roots[:20].std(0) + 0.01)
    upstream = RidgeClassifierCV([0.1, 30, 900]).fit(scaled[:20], y[:20])
    ridge = make_classifier("ridge", alphas=[0.1, 30, 900]).fit(given[:20], y[:20])
    assert_allclose(
        ridge.decision_function(given), upstream.decision_function(scaled), atol=1e-9
    )
    assert ridge.alpha_ == upstream.alpha_
    assert_array_equal(given, X)


@pytest.mark.parametrize(
    "labels",
    [
        np.array([False, True]),
        np.array([7, -1, 3]),
        np.array([0.5, 1.5]),
        np.array(["b", "c", "a"]),
        np.array([b"b", b"a"]),
        np.array([2, 1], dtype=object),
        np.array(["2020", "2021"], dtype="datetime64[Y]"),
        pd.Categorical(["late", "early"], ["late", "early", "unused"]),
        pd.array(["x", "y"], dtype="string"),
    ],
    ids=lambda labels: str(labels.dtype),
)
def test_any_labels_with_fewer_samples_than_features(labels):
    X, codes = counts(len(labels))
    y = labels[codes]
    ridge = pickle.loads(pickle.dumps(make_classifier("ridge").fit(X[:12], y[:12])))
    assert ridge.predict(X[12:]).tolist() == y[12:].tolist()
    assert ridge.score(X[12:], y[12:]) == 1
    assert ridge.score(X[12:], y[11:-1]) == 0


def test_one_sample_of_each_class():
    X, y = counts(3)
    assert_array_equal(make_classifier("ridge").fit(X[:3], y[:3]).predict(X), y)


def test_class_weights_go_by_label():
    X, y = np.ones((6, 2)), list("aaaabb")
    for weights, winner in (None, "a"), ({"b": 9}, "b"):
        ridge = make_classifier("ridge", class_weight=weights, floor=0).fit(X, y)
        assert ridge.predict(X[:1]) == [winner]
    with pytest.raises(ValueError, match=r"\[1\], which are no labels"):
        make_classifier("ridge", class_weight={1: 9}).fit(X, y)


def test_a_negative_feature_is_refused_by_name():
    X, y = counts(2, n_features=3)
    table = pd.DataFrame(X, columns=["a", "tilt", "c"])
    negative = table.assign(tilt=table["tilt"].where(table.index != 4, -2))
    ridge = make_classifier("ridge").fit(table, y)
    for call in lambda: ridge.fit(negative, y), lambda: ridge.predict(negative):
        with pytest.raises(ValueError, match="feature 'tilt' is -2 in row 4"):
            call()
    assert ridge.score(table, y) == 1
    with pytest.raises(ValueError, match="feature 1 is -2 in row 4"):
        make_classifier("ridge").fit(negative.to_numpy(), y)


def test_labels_that_are_no_classes():
    X, y = counts(2)
    with pytest.raises(ValueError, match="only one class"):
        make_classifier("ridge").fit(X, 0 * y)
    with pytest.raises(ValueError, match="have no label"):
        make_classifier("ridge").fit(X, np.where(y, "a", None))
    with pytest.raises(ValueError, match="continuous"):
        make_classifier("ridge").fit(X, np.linspace(0, 1, len(y)))
    with pytest.raises(ValueError, match="same type"):
        make_classifier("ridge").fit(X, y).score(X, y.astype(str))


@pytest.mark.parametrize("labels", ["ab", "abc"])
def test_a_saliency_shares_out_the_score_of_each_class(labels):
    X = np.random.default_rng(0).random((12, 20))
    recipe = TimeSeriesGRIL(pairs=[("value", "time")])
    model = make_gril_pipeline(recipe, "ridge").fit(X, np.resize([*labels], 12))
    ridge, (row,) = model[-1], model[:-1].transform(X[:1])
    assert len(describe_features(model)["name"]) == len(row)
    gain = np.subtract(*ridge.decision_function([row, 0 * row]))
    gains = [-gain, gain] if len(labels) == 2 else gain
    for label, expected in zip(labels, gains, strict=True):
        weights = ridge.saliency_weights(row, label)
        assert_array_equal(ridge.saliency_weights([row], label), weights)
        shares = saliency(model, X[0], weights)
        assert_array_equal(shares, saliency(recipe, X[0], weights))
        assert_allclose(shares.sum(), expected)
    with pytest.raises(ValueError, match="one sample; got 2"):
        ridge.saliency_weights([row, row], "a")
    with pytest.raises(ValueError, match=r"one of \['a', 'b'.*; got 0"):
        ridge.saliency_weights(row, 0)


def overlapping(labels):
    rng, codes = np.random.default_rng(1), np.arange(30) % len(labels)
    X = rng.poisson(rng.uniform(9, 12, (len(labels), 25))[codes])
    roots = np.sqrt(X)
    return X, np.array(labels)[codes], (roots - roots.mean(0)) / (roots.std(0) + 0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("labels", "scoring", "metric"),
    [
        ([0, 1], "balanced_accuracy", balanced_accuracy_score),
        ([*"abc"], "balanced_accuracy", balanced_accuracy_score),
        ([1, 2], "f1", f1_score),
        ([*"ab"], "f1", lambda y, found: f1_score(y, found, pos_label="b")),
        (
            [*"ab"],
            make_scorer(f1_score, pos_label="a"),
            lambda y, found: f1_score(y, found, pos_label="a"),
        ),
        ([*"ab"], "roc_auc", roc_auc_score),
    ],
)
def test_the_penalty_that_scores_best(labels, scoring, metric):
    (X, y, scaled), alphas = overlapping(labels), [1e-3, 10, 1e5]
    method = "decision_function" if scoring == "roc_auc" else "predict"
    scores = [
        metric(
            y,
            cross_val_predict(
                RidgeClassifier(a), scaled, y, cv=LeaveOneOut(), method=method
            ),
        )
        for a in alphas
    ]
    assert sorted(scores)[-1] > sorted(scores)[-2]
    for given in alphas, alphas[::-1]:
        ridge = make_classifier("ridge", alphas=given, scoring=scoring).fit(X, y)
        assert ridge.alpha_ == alphas[np.argmax(scores)]


@pytest.mark.parametrize("scoring", [None, "roc_auc"])
def test_groups_reach_the_folds(scoring):
    (X, y, scaled), alphas = overlapping([0, 1]), [1e-3, 10, 100, 1e5]
    params = {"cv": GroupKFold(3), "scoring": scoring}
    groups = np.arange(30) // 5
    scores = [
        cross_val_score(RidgeClassifier(a), scaled, y, groups=groups, **params).mean()
        for a in alphas
    ]
    ridge = make_classifier("ridge", alphas=alphas, **params).fit(X, y, groups=groups)
    assert ridge.alpha_ == alphas[np.argmax(scores)]


@pytest.mark.parametrize("cv", [None, 3])
def test_groups_keep_copies_of_a_sample_together(cv):
    rng, groups = np.random.default_rng(0), np.tile(range(20), 3)
    X, y = rng.random((20, 200))[groups], groups % 2
    seen = []

    def scoring(model, rows, truth, sample_weight=None):
        seen.append(np.mean(model.predict(rows) == truth))
        return seen[-1]

    make_classifier("ridge", alphas=[1, 2], cv=cv, scoring=scoring).fit(
        X, y, groups=groups
    )
    assert len(seen) == 2 * (cv or 5)
    assert np.mean(seen) < 0.9  # with a copy in training, it would be 1


@pytest.mark.parametrize("alphas", [3, [3], np.array([3.0])])
@pytest.mark.parametrize("cv", [None, 3])
def test_one_alpha(alphas, cv):
    X, y = counts(2)
    assert make_classifier("ridge", alphas=alphas, cv=cv).fit(X, y).alpha_ == 3


@pytest.mark.parametrize(
    "params", [{}, {"scoring": "f1"}, {"class_weight": "balanced"}]
)
def test_samples_of_weight_0_set_nothing(params):
    X, y, _ = overlapping([0, 1])
    expected = make_classifier("ridge", **params).fit(X, y).decision_function(X)
    more, weights = np.vstack([1e6 * X[:3], X]), np.arange(33) > 2
    ridge = make_classifier("ridge", **params).fit(more, [1, 1, 2, *y], weights)
    assert_allclose(ridge.decision_function(X), expected, atol=1e-9)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("cv", [None, 3])
@pytest.mark.parametrize("scoring", ["neg_log_loss", "f1"])
def test_a_score_that_fails_chooses_no_penalty(scoring, cv):
    with pytest.raises(ValueError, match="scoring|multiclass"):
        make_classifier("ridge", scoring=scoring, cv=cv).fit(*counts(3))
