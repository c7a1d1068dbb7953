"""The contract of tests/test_estimator_contract.py, for the two models."""

import copy
import pickle

import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone, is_classifier, is_regressor
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.utils import estimator_checks

from sklearn_gril import GRILClassifier, GRILRegressor, TimeSeriesGRIL

from ..test_estimator_contract import CHECKS_WITH_NO_DATA
from .cases import KINDS, RECIPE, bumps

X, Y = bumps(20)


@pytest.fixture(params=[GRILClassifier, GRILRegressor])
def cls(request):
    return request.param


def scores(model, X):
    return model.predict_proba(X) if is_classifier(model) else model.predict(X)


@pytest.mark.parametrize("check", CHECKS_WITH_NO_DATA)
def test_checks_that_need_no_data(cls, check):
    getattr(estimator_checks, check)(cls.__name__, cls(TimeSeriesGRIL()))


def test_not_fitted(cls):
    model = clone(cls(RECIPE).fit(X, Y))
    assert is_classifier(model) != is_regressor(model)
    for method in model.predict, model.transform, model.get_feature_names_out:
        with pytest.raises(NotFittedError):
            method(X)


@pytest.mark.parametrize("kind", KINDS)
def test_a_prediction_depends_only_on_the_fit(cls, kind):
    recipe, X, y = KINDS[kind]
    before = joblib.hash((X, recipe))
    model = cls(recipe, max_pairs=1).fit(X, y)
    assert joblib.hash((X, recipe)) == before
    expected = scores(model, X)
    assert_allclose(np.concatenate([scores(model, [x]) for x in X]), expected)
    assert_array_equal(scores(pickle.loads(pickle.dumps(model)), X), expected)
    assert_allclose(
        scores(clone(model).set_params(n_jobs=2).fit(iter(X), y), X), expected
    )
    assert len(scores(model, [])) == 0
    assert len(model.fit_transform(iter(X), y)) == len(X)


def test_set_params_takes_effect_at_the_next_fit(cls):
    model = cls(clone(RECIPE)).fit(X, Y)
    before = model.transform(X)
    model.set_params(features="counts", max_pairs=1, column="a", recipe__n_centers=2)
    assert_array_equal(model.transform(X), before)
    assert model.set_params(column=None).fit_transform(X, Y).shape == (20, 200)


def test_check_units_needs_no_new_fit(cls):
    model = cls(clone(RECIPE)).fit(X, Y)
    with pytest.raises(ValueError, match="other units"):
        model.predict(1e4 * X)
    assert len(model.set_params(recipe__check_units=False).predict(1e4 * X)) == 20


def test_a_failed_fit_leaves_the_last_one_whole(cls):
    for model in cls(RECIPE).fit(X, Y), cls(RECIPE):
        state = dict(vars(model))
        with pytest.raises((TypeError, ValueError), match="Sample 20"):
            model.fit([*X, None], [*Y, 2])
        assert vars(model).keys() == state.keys()
        assert all(vars(model)[key] is value for key, value in state.items())


def test_progress_bar(cls, capsys):
    cls(RECIPE).fit(X, Y).predict(X)
    assert capsys.readouterr() == ("", "")
    cls(RECIPE, verbose=1).fit(X, Y)
    assert f"{cls.__name__}: 100%" in capsys.readouterr().err


def test_pandas_output(cls):
    model = cls(RECIPE).set_output(transform="pandas")
    series = pd.Series(list(X), index=np.arange(20)[::-1])
    frame = model.fit_transform(series, Y)
    assert_array_equal(frame.columns, model.get_feature_names_out())
    assert_array_equal(frame.index, series.index)
    assert frame.columns.is_unique


@pytest.mark.slow
def test_a_parallel_search_on_read_only_arrays(cls):
    def searched(n_jobs):
        grid = {"features": ["gril", "counts"], "recipe__ell": [1, 2]}
        search = GridSearchCV(
            cls(RECIPE), grid, cv=2, n_jobs=n_jobs, error_score="raise"
        )
        return search.fit(X, Y).cv_results_["mean_test_score"]

    with joblib.parallel_config(max_nbytes=1):
        assert_allclose(searched(2), searched(1), atol=1e-4)


@pytest.mark.parametrize("estimator", [None, "kernel"])
@pytest.mark.parametrize(
    ("part", "key"),
    [("_scaling", "factor"), ("_ridge", "coef"), ("_calibration", "slopes")],
)
def test_a_damaged_pickle_is_refused(cls, estimator, part, key):
    model = cls(RECIPE, estimator=estimator).fit(X, Y)
    for damage in (lambda array: array * np.nan), (lambda array: array[:-1]):
        state = copy.deepcopy(model.__getstate__())
        state[part][key] = damage(state[part][key])
        with pytest.raises(ValueError, match="is damaged"):
            cls(RECIPE).__setstate__(state)
