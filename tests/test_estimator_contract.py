"""scikit-learn's contract, which `check_estimator` skips for non-array input."""

import pickle
from itertools import product

import joblib
import numpy as np
import pandas as pd
import pytest
from ase.build import bulk
from numpy.testing import assert_array_equal
from sklearn.base import TransformerMixin, clone
from sklearn.compose import ColumnTransformer
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import FeatureUnion, make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import SVC
from sklearn.utils import estimator_checks

import sklearn_gril
from sklearn_gril import (
    AlphaBifiltration,
    BifiltrationScaler,
    CloudGRIL,
    CrystalGRIL,
    DelaunayBifiltration,
    DelayEmbedding,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    ImageBifiltration,
    ImageGRIL,
    MoleculeGRIL,
    RipsBifiltration,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
)
from sklearn_gril.datasets import make_hourglass, make_orbits

GRAPHS, Y = make_hourglass(12, (4, 9), random_state=0)
BIFILTRATIONS = GraphBifiltration().fit_transform(GRAPHS)
CLOUDS, _ = make_orbits(12, 40, random_state=0)
IMAGES = np.random.default_rng(0).random((12, 5, 6))
SERIES = IMAGES.reshape(12, -1)
SMILES = [head + "C" * n for n in range(1, 5) for head in ("O", "C1CC1", "FC=")]
CRYSTALS = [bulk("NaCl", "rocksalt", a=4 + i / 5) for i in range(12)]

# For each transformer: samples, and a parameter that changes its output.
CASES = {
    GraphBifiltration: (GRAPHS, {"x__t": 1.0}),
    AlphaBifiltration: (CLOUDS, {"scale": "log"}),
    DelaunayBifiltration: (CLOUDS, {"n_neighbors": 2}),
    RipsBifiltration: (CLOUDS, {"metric": "manhattan"}),
    ImageBifiltration: (IMAGES, {"sigma": 2}),
    TimeSeriesBifiltration: (SERIES, {"y": "slope"}),
    DelayEmbedding: (SERIES, {"delay": 2}),
    GraphGRIL: (GRAPHS, {"node_attributes": ["order"]}),
    CloudGRIL: (CLOUDS, {"marks": [0]}),
    ImageGRIL: (IMAGES, {"n_centers": 2}),
    TimeSeriesGRIL: (SERIES, {"pooling": ()}),
    MoleculeGRIL: (SMILES, {"n_centers": 2}),
    CrystalGRIL: (CRYSTALS, {"n_centers": 2, "marks": ["numbers"]}),
    BifiltrationScaler: (BIFILTRATIONS, {"scale": "sample"}),
    GRILVectorizer: (BIFILTRATIONS, {"ell": 1}),
}


@pytest.fixture(params=CASES)
def cls(request):
    return request.param


def contents(output):
    return [row.tobytes() if isinstance(row, np.ndarray) else row for row in output]


def to_features(estimator):
    is_builder = "k_max" not in estimator.get_params()
    builders = [RipsBifiltration()] * isinstance(estimator, DelayEmbedding)
    gril = [GRILVectorizer(n_centers=3)] * is_builder
    return make_pipeline(estimator, *builders, *gril)


def test_every_public_estimator_is_covered():
    public = [getattr(sklearn_gril, name) for name in sklearn_gril.__all__]
    classes = {
        c for c in public if isinstance(c, type) and issubclass(c, TransformerMixin)
    }
    # These have the contract's tests in estimators/, classifiers/ and models/.
    others = "CellCounts", "RootScaler", "GRILClassifier", "GRILRegressor"
    assert classes == {*CASES, *(getattr(sklearn_gril, name) for name in others)}


CHECKS_WITH_NO_DATA = [
    "check_estimator_cloneable",
    "check_estimator_repr",
    "check_estimator_tags_renamed",
    "check_valid_tag_types",
    "check_mixin_order",
    "check_no_attributes_set_in_init",
    "check_parameters_default_constructible",
    "check_do_not_raise_errors_in_init_or_set_params",
    "check_get_params_invariance",
    "check_set_params",
]


@pytest.mark.parametrize("check", CHECKS_WITH_NO_DATA)
def test_checks_that_need_no_data(cls, check):
    getattr(estimator_checks, check)(cls.__name__, cls())


def test_not_fitted(cls):
    X, _ = CASES[cls]
    for estimator in cls(), clone(cls().fit(X)):
        with pytest.raises(NotFittedError):
            estimator.transform(X)
        with pytest.raises(NotFittedError):
            estimator.get_feature_names_out()


@pytest.mark.slow
def test_set_params_takes_effect_at_the_next_fit(cls):
    X, change = CASES[cls]
    estimator = cls()
    before = contents(estimator.fit_transform(X))
    assert contents(estimator.set_params(**change).transform(X)) == before
    after = contents(estimator.fit_transform(X))
    assert after != before
    assert after == contents(clone(estimator).fit_transform(X))


@pytest.mark.slow
def test_a_failed_fit_leaves_the_last_one_whole(cls):
    X, change = CASES[cls]
    estimator, unfitted = cls(), cls()
    before = contents(estimator.fit_transform(X))
    # GraphGRIL gets as far as its descriptors.
    doomed = {"descriptors": ["degree", repr]} if cls is GraphGRIL else change
    for failing, method in product((estimator, unfitted), ("fit", "fit_transform")):
        state = joblib.hash(vars(failing.set_params(**doomed)))
        with pytest.raises((TypeError, ValueError), match="Sample"):
            getattr(failing, method)(X if cls is GraphGRIL else [*X, None])
        assert joblib.hash(vars(failing)) == state
    assert contents(estimator.transform(X)) == before
    with pytest.raises(NotFittedError):
        unfitted.transform(X)


def test_fit_changes_neither_input_nor_parameters(cls):
    X, _ = CASES[cls]
    estimator = cls()
    before = joblib.hash((X, estimator.get_params()))
    assert estimator.fit(X, Y) is estimator
    estimator.transform(X)
    assert joblib.hash((X, estimator.get_params())) == before


@pytest.mark.slow
def test_a_row_depends_only_on_the_fit(cls):
    X, _ = CASES[cls]
    expected = contents(cls().fit_transform(X))
    fitted = cls().fit(X)
    assert contents(fitted.transform(X)) == expected
    assert [contents(fitted.transform([x]))[0] for x in X] == expected
    assert contents(pickle.loads(pickle.dumps(fitted)).transform(X)) == expected
    assert contents(cls(n_jobs=2).fit_transform(X)) == expected


def test_progress_bar(cls, capsys):
    X, _ = CASES[cls]
    cls().fit_transform(X)
    assert capsys.readouterr() == ("", "")
    cls(verbose=1).fit_transform(X)
    assert f"{cls.__name__}: 100%" in capsys.readouterr().err


def test_pandas_output(cls):
    X, _ = CASES[cls]
    pipeline = to_features(cls()).set_output(transform="pandas")
    frame = pipeline.fit_transform(X)
    assert_array_equal(frame.columns, pipeline.get_feature_names_out())
    assert_array_equal(frame, to_features(cls()).fit_transform(X))


@pytest.mark.slow
@pytest.mark.parametrize("column", ["sample", ["sample"]])
def test_rows_stay_aligned_beside_other_features(cls, column):
    X, _ = CASES[cls]
    index = np.arange(len(X))[::-1] * 3
    frame = pd.DataFrame({"sample": np.fromiter(X, object), "id": index}, index=index)
    expected = np.column_stack([to_features(cls()).fit_transform(X), index])
    columns = ColumnTransformer(
        [("gril", to_features(cls()), column)], remainder="passthrough"
    )
    pick = FunctionTransformer(lambda rows: rows.index.to_frame(name="id"))
    union = FeatureUnion([("gril", to_features(cls())), ("id", pick)])
    for joined, data in (columns, frame), (union, frame[column]):
        assert_array_equal(joined.fit_transform(data), expected)
        result = joined.set_output(transform="pandas").fit_transform(data)
        assert_array_equal(result.index, index)
        assert_array_equal(result, expected)


def searched(cls, n_jobs=None, memory=None):
    X, change = CASES[cls]
    steps = [step for _, step in to_features(cls(n_jobs=n_jobs)).steps]
    pipeline = make_pipeline(*steps, SVC(), memory=memory)
    grid = {f"{cls.__name__.lower()}__{k}": [v] for k, v in change.items()}
    search = GridSearchCV(
        pipeline, [{}, grid], cv=2, n_jobs=n_jobs, error_score="raise"
    )
    search.fit(X, Y)
    return [*search.cv_results_["mean_test_score"], *search.decision_function(X)]


@pytest.mark.slow
def test_cached_and_nested_parallel_search_on_read_only_arrays(cls, tmp_path):
    expected = searched(cls)
    with joblib.parallel_config(max_nbytes=1):
        assert searched(cls, 2, str(tmp_path)) == expected
        cached = sorted(tmp_path.rglob("output.pkl"))
        assert searched(cls, 2, str(tmp_path)) == expected
    assert cached
    assert sorted(tmp_path.rglob("output.pkl")) == cached
