import pickle
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import config_context
from sklearn.base import clone, is_classifier
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import Pipeline, make_pipeline, make_union
from sklearn.preprocessing import StandardScaler

from sklearn_gril import (
    CellCounts,
    CloudGRIL,
    DelayEmbedding,
    GraphBifiltration,
    GraphGRIL,
    TimeSeriesGRIL,
    make_classifier,
    make_gril_pipeline,
)
from sklearn_gril.datasets import make_hourglass
from sklearn_gril.descriptors import NodeAttribute

NAMES = ["xgboost", "svm", "logistic", "mlp"]


def blobs(labels):
    codes = np.arange(60) % len(labels)
    noise = np.random.default_rng(0).normal(0, 0.1, (60, 4))
    return codes[:, None] + noise, np.array(labels)[codes]


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_any_labels_also_when_refitted(name):
    classifier = make_classifier(name, random_state=0)
    params = classifier.get_params()
    assert is_classifier(classifier)
    for labels in [0, 2, 5], [-1, 1], [2, 1], ["b", "c", "a"], [False, True]:
        X, y = blobs(labels)
        fitted = pickle.loads(pickle.dumps(classifier.fit(X, y)))
        assert_array_equal(fitted.classes_, sorted(labels))
        assert_array_equal(fitted.predict(X), y)
        if name != "svm":
            assert_array_equal(fitted.classes_[fitted.predict_proba(X).argmax(1)], y)
    assert str(classifier.get_params()) == str(params)


def test_xgboost_keeps_its_own_interface():
    X, y = blobs(["a", "b"])
    classifier = clone(make_classifier("xgboost", early_stopping_rounds=2))
    classifier.set_params(max_depth=1, n_estimators=7)
    classifier.fit(X, y, sample_weight=np.ones(60), eval_set=[(X, y)], verbose=False)
    assert classifier.get_booster().num_boosted_rounds() == 7
    assert classifier.feature_importances_.shape == (4,)
    assert_array_equal(classifier.predict(X, output_margin=True) > 0, y == "b")
    with pytest.raises(ValueError, match="continuous"):
        classifier.fit(X, X[:, 0])


@pytest.mark.slow
def test_search_over_classifiers_with_a_fold_that_lacks_a_class():
    graphs, y = make_hourglass(160, (10, 14), random_state=0)
    y = np.array(["a", "c"])[y]
    y[0] = "b"
    builder = GraphBifiltration(NodeAttribute("order"), "forman", scale="sample")
    grid = {"classifier": [make_classifier(name, random_state=0) for name in NAMES]}
    folds = [(np.arange(40, 160), np.arange(40))]
    search = GridSearchCV(make_gril_pipeline(builder), grid, cv=folds, refit=False)
    majority = np.unique(y[:40], return_counts=True)[1].max() / 40
    assert search.fit(graphs, y).cv_results_["mean_test_score"].min() > majority + 0.15


def test_arguments_reach_the_steps():
    builder = GraphBifiltration()
    pipeline = make_gril_pipeline(
        builder, "xgboost", n_jobs=2, random_state=3, verbose=1, memory="m", k_max=2
    )
    assert list(pipeline.named_steps) == [
        "bifiltration",
        "gril",
        "scaler",
        "classifier",
    ]
    assert [pipeline[i].n_jobs for i in (0, 1, 3)] == [2, 2, 2]
    assert (pipeline[0].verbose, pipeline[1].verbose, pipeline[1].k_max) == (1, 1, 2)
    assert (pipeline[-1].random_state, pipeline.memory) == (3, "m")
    assert builder.n_jobs is None


SERIES = np.sin(np.linspace(0, 9, 30) * np.linspace(1, 2, 12)[:, None])
IS_QUICK = np.arange(12) >= 6
ONE_PAIR = TimeSeriesGRIL(pairs=[("value", "time")])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ridge", "svm"])
@pytest.mark.parametrize(
    "features",
    [
        ONE_PAIR,
        CellCounts(ONE_PAIR),
        make_union(ONE_PAIR, CellCounts(ONE_PAIR)),
        make_pipeline(DelayEmbedding(2), CloudGRIL()),
        clone(ONE_PAIR).fit(SERIES).select(range(200)),
    ],
    ids=["recipe", "counts", "union", "pipeline", "selection"],
)
def test_what_gives_features_takes_the_place_of_builder_and_vectorizer(features, name):
    model = clone(make_gril_pipeline(features, name, n_jobs=2))
    assert list(model.named_steps) == ["gril", "scaler", "classifier"]
    params = model["gril"].get_params()
    assert [v for key, v in params.items() if key.endswith("n_jobs")].count(2) >= 1
    assert 2 not in [v for k, v in features.get_params().items() if "n_jobs" in k]
    scaler = [StandardScaler()] * (name == "svm")
    by_hand = make_pipeline(clone(features), *scaler, clone(model[-1]))
    for own in model, by_hand:
        own.fit(SERIES, IS_QUICK)
    assert_allclose(model.decision_function(SERIES), by_hand.decision_function(SERIES))


def test_arguments_reach_a_recipe():
    model = make_gril_pipeline(ONE_PAIR, "ridge", grid_resolution=0.04, verbose=1)
    assert (model["gril"].grid_resolution, model["gril"].verbose) == (0.04, 1)
    assert (ONE_PAIR.grid_resolution, ONE_PAIR.verbose) == (0.01, 0)
    assert model[-1].floor == pytest.approx(0.02)
    with pytest.raises(TypeError, match="GRIL does not take worm"):
        make_gril_pipeline(ONE_PAIR, worm="squares")
    for first in ONE_PAIR, CellCounts(ONE_PAIR), None:
        with pytest.raises(TypeError, match=r"make_classifier\('ridge', class_weight="):
            make_gril_pipeline(first, "ridge", class_weight="balanced")
    with pytest.raises(TypeError, match="CellCounts does not take ell"):
        make_gril_pipeline(CellCounts(ONE_PAIR), ell=2)


def test_a_ridge_gets_unscaled_features_however_it_is_given():
    graphs, y = make_hourglass(20, (4, 6), random_state=0)
    ridge = make_classifier("ridge")
    for classifier in "ridge", ridge, GridSearchCV(ridge, {"floor": [0.1]}, cv=2):
        model = make_gril_pipeline(classifier=classifier).fit(graphs, y)
        assert model[:-1].transform(graphs).min() == 0


def test_a_regressor():
    graphs, _ = make_hourglass(80, (5, 25), random_state=0)
    sizes = [graph.n_nodes for graph in graphs]
    model = make_gril_pipeline(classifier=Ridge(100)).fit(graphs[:60], sizes[:60])
    assert model.score(graphs[60:], sizes[60:]) > 0.5  # the mean scores at most 0


def test_mistaken_names():
    with pytest.raises(ValueError, match="'xgboost', 'svm', 'logistic', 'mlp'"):
        make_gril_pipeline(classifier="forest")
    with pytest.raises(TypeError, match="classifier='svm'"):
        make_gril_pipeline("svm")


@pytest.mark.slow
def test_optional_packages_are_optional():
    script = """
import sys
class Missing:
    def find_spec(name, path, target=None):
        if name in "xgboost networkx pandas torch matplotlib ot gudhi".split():
            raise ModuleNotFoundError(name)
sys.meta_path.insert(0, Missing)
from sklearn_gril import datasets, make_classifier, make_gril_pipeline
make_gril_pipeline().fit(*datasets.make_hourglass(4))
make_classifier("xgboost")
"""
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True
    )
    last_line = result.stderr.splitlines()[-1]
    assert last_line.startswith("ImportError")
    assert "pip install xgboost" in last_line


@pytest.mark.slow
@pytest.mark.parametrize(
    "labels", [[-1, 1], ["b", "c", "a"], [False, True], [1.0, 3.0]]
)
@pytest.mark.parametrize("suffix", ["json", "ubj"])
def test_xgboost_files_keep_the_labels(labels, suffix, tmp_path):
    (X, y), path = blobs(labels), tmp_path / f"model.{suffix}"
    make_classifier("xgboost").fit(X, y).save_model(path)
    used = make_classifier("xgboost").fit(*blobs([7, 8, 9, 10]))
    for loaded in make_classifier("xgboost"), used:
        loaded.load_model(path)
        assert_array_equal(loaded.predict(X), y, strict=True)


def test_a_plain_xgboost_file_replaces_the_labels(tmp_path):
    X, y = blobs([0, 1])
    pytest.importorskip("xgboost").XGBClassifier().fit(X, y).save_model(
        tmp_path / "m.json"
    )
    used = make_classifier("xgboost").fit(*blobs(["a", "b"]))
    used.load_model(tmp_path / "m.json")
    assert_array_equal(used.predict(X), y)


def test_xgboost_routes_the_metadata_of_its_parent():
    X, y = blobs(["a", "b"])
    margin = np.where(y == "a", 50.0, -50.0)
    with config_context(enable_metadata_routing=True):
        classifier = make_classifier("xgboost", n_estimators=1)
        classifier.set_fit_request(base_margin=True, verbose=True, sample_weight=True)
        classifier.set_predict_request(base_margin=True)
        pipeline = Pipeline([("classifier", classifier)]).fit(X, y, base_margin=margin)
        assert (pipeline.predict(X, base_margin=margin) != y).all()


@pytest.mark.slow
def test_xgboost_takes_any_feature_names():
    graphs, y = make_hourglass(20, (4, 6), random_state=0)
    for graph in graphs:
        graph.node_data["mass [kg] < 3"] = graph.node_data["order"] / 1
    recipe = GraphGRIL(["degree"], node_attributes="mass [kg] < 3", n_centers=3)
    X = recipe.set_output(transform="pandas").fit_transform(graphs)
    fitted = make_classifier("xgboost").fit(X, y, eval_set=[(X, y)], verbose=False)
    assert "mass [kg] < 3" in X.columns[0]
    assert fitted.feature_names_in_.tolist() == list(X.columns)
    assert_array_equal(fitted.predict(X), fitted.predict(X.to_numpy()))
    assert_array_equal(fitted.predict_proba(X).argmax(axis=1), fitted.predict(X))
    assert len(fitted.apply(X)) == len(y)


def test_logistic_takes_c_and_where_it_exists_alpha():
    """A FutureWarning is an error here. .ci/newest has a scikit-learn with alpha."""
    X, y = blobs([0, 1])
    has_alpha = "alpha" in LogisticRegression().get_params()

    def upstream(C):
        strength = {"alpha": 1 / C} if has_alpha else {"C": C}
        return LogisticRegression(max_iter=5000, **strength).fit(X, y).coef_

    assert_allclose(make_classifier("logistic").fit(X, y).coef_, upstream(0.1))
    for name, value in [("C", 4.0), ("alpha", 0.25)][: 1 + has_alpha]:
        own = make_classifier("logistic", **{name: value})
        fitted = pickle.loads(pickle.dumps(clone(own).fit(X, y)))
        assert (fitted.get_params()[name], fitted.C) == (value, 4)
        assert_allclose(fitted.coef_, upstream(4))
        for start in make_classifier("logistic"), make_classifier("logistic", C=9):
            search = GridSearchCV(start, {name: [value]}, error_score="raise")
            assert_allclose(search.fit(X, y).best_estimator_.coef_, upstream(4))


@pytest.mark.parametrize("n_classes", [2, 3])
def test_a_fitted_xgboost_survives_set_params_and_a_failed_fit(n_classes):
    X, y = np.random.default_rng(0).random((30, 4)), np.resize([*"abc"[:n_classes]], 30)
    model = make_classifier("xgboost", n_estimators=5).fit(X, y)
    expected, labels = model.predict_proba(X), model.predict(X)
    with pytest.raises(ValueError, match="inf"):
        model.fit(X + np.inf, np.arange(30) % 5)
    for own in model, pickle.loads(pickle.dumps(model)):
        own.set_params(n_jobs=2)
        np.testing.assert_array_equal(own.predict_proba(X), expected)
        np.testing.assert_array_equal(own.predict(X), labels)
    assert model.fit(X, np.arange(30) % 2).predict_proba(X).shape == (30, 2)
