"""Features are numbered as the columns that the last estimator sees."""

from contextlib import nullcontext

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.calibration import CalibratedClassifierCV
from sklearn.compose import ColumnTransformer, TransformedTargetRegressor
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import BaggingClassifier, ExtraTreesClassifier
from sklearn.exceptions import NotFittedError
from sklearn.feature_selection import (
    RFE,
    SelectFromModel,
    SelectKBest,
    VarianceThreshold,
)
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.model_selection import (
    FixedThresholdClassifier,
    GridSearchCV,
    TunedThresholdClassifierCV,
)
from sklearn.multiclass import OneVsRestClassifier
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import (
    FunctionTransformer,
    PolynomialFeatures,
    StandardScaler,
)

from sklearn_gril import (
    AlphaBifiltration,
    GRILVectorizer,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
)
from sklearn_gril.inspection import describe_features, explain, saliency

RNG = np.random.default_rng(0)
X, Y = RNG.normal(size=(8, 15)), np.arange(8) % 2


def recipe():
    return TimeSeriesGRIL(n_centers=2, k_max=1, pooling="sum")


def one_pair(y="slope"):
    return make_pipeline(
        TimeSeriesBifiltration(y=y), GRILVectorizer(n_centers=3, k_max=2)
    )


def select(k=9):
    return SelectKBest(lambda rows, y: rows.std(axis=0), k=k)


def summary(rows):
    return np.asarray(rows)[:, :3]


def check(model, sample, row):
    """`row` is what the last estimator sees of the sample."""
    table = describe_features(model)
    is_ours = table.pair >= 0
    assert len(table.name) == len(row) and row[is_ours].any()
    (ours,) = np.nonzero(is_ours & (row != 0))
    for j in ours[:: len(ours) // 4 + 1].tolist():
        for found in explain(model, sample, j), explain(model, sample, table.name[j]):
            assert (found.value, found.name) == (row[j], table.name[j])
            assert (found.y_name, found.k) == (table.y_name[j], table.k[j])
    weights = np.random.default_rng(0).random(len(row)) * (np.arange(len(row)) % 3 == 0)
    total = saliency(model, sample, weights).sum()
    assert_allclose(total, weights[is_ours] @ row[is_ours])
    return table


@pytest.mark.parametrize(
    "steps",
    [
        lambda: [recipe(), select()],
        lambda: [one_pair(), VarianceThreshold(), "passthrough", select(5)],
        lambda: [recipe(), SelectFromModel(Ridge(), max_features=7)],
        lambda: [make_union(recipe(), make_pipeline(one_pair(), select())), select(20)],
        lambda: [make_union(one_pair(), one_pair("time"))],
        lambda: [
            TimeSeriesBifiltration(),
            make_union(GRILVectorizer(n_centers=2), GRILVectorizer(n_centers=3, ell=1)),
        ],
        lambda: [recipe(), make_union(select(3), select(5))],
        lambda: [
            recipe(),
            ColumnTransformer([("a", "drop", slice(9, 280))], remainder="passthrough"),
        ],
        lambda: [make_union(StandardScaler(), recipe())],
        lambda: [FrozenEstimator(make_pipeline(recipe(), select()).fit(X, Y))],
    ],
)
def test_selectors_and_unions(steps):
    model = make_pipeline(*steps(), ExtraTreesClassifier(2)).fit(X, Y)
    table = check(model, X[0], model[:-1].transform(X)[0])
    assert_array_equal(table.name, model[:-1].get_feature_names_out())


def test_a_part_that_does_not_name_its_columns():
    union = make_union(FunctionTransformer(summary), one_pair())
    model = make_pipeline(union, Ridge()).fit(X, Y)
    table = check(model, X[0], union.transform(X)[0])
    assert np.isnan(table.x[:3]).all() and table.dimension[:4].tolist() == [
        -1,
        -1,
        -1,
        0,
    ]
    with pytest.raises(ValueError, match="not from a GRIL step"):
        explain(model, X[0], 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "wrap",
    [
        lambda model: GridSearchCV(model, {"selectkbest__k": [9]}, cv=2),
        lambda model: TunedThresholdClassifierCV(model, cv=2),
        FixedThresholdClassifier,
        lambda model: make_pipeline(model[0], OneVsRestClassifier(model[1:])),
        lambda model: CalibratedClassifierCV(model, cv=2, ensemble=False),
        lambda model: FrozenEstimator(model.fit(X, Y)),
        lambda model: TunedThresholdClassifierCV(
            model.fit(X, Y), cv="prefit", refit=False
        ),
        lambda model: TransformedTargetRegressor(make_pipeline(model[:-1], Ridge())),
        lambda model: make_pipeline(model[0], GridSearchCV(model[1:], {}, cv=2)),
    ],
)
def test_searches_and_wrappers(wrap):
    model = make_pipeline(one_pair(), select(), LogisticRegression())
    row = clone(model)[:-1].fit_transform(X, Y)[0]
    check(wrap(model).fit(X, Y), X[0], row)


def test_what_is_not_one_fitted_model():
    model = make_pipeline(one_pair(), LogisticRegression())
    with pytest.raises(
        ValueError, match=r"2 fitted models.*calibrated_classifiers_\[0\]"
    ):
        describe_features(CalibratedClassifierCV(model, cv=2).fit(X, Y))
    bagged = BaggingClassifier(model, 1, max_features=0.5, bootstrap=False).fit(X, Y)
    with pytest.raises(ValueError, match="other columns"):
        describe_features(bagged)
    for wrapper in GridSearchCV(model, {}), TunedThresholdClassifierCV(model):
        with pytest.raises(NotFittedError):
            describe_features(wrapper)


def test_last_estimators_that_can_transform_too():
    model = make_pipeline(one_pair(), RFE(Ridge(), n_features_to_select=4, step=9))
    check(model.fit(X, Y), X[0], model.transform(X)[0])
    model = make_pipeline(one_pair(), select(3), LinearDiscriminantAnalysis()).fit(X, Y)
    check(model, X[0], model[:-1].transform(X)[0])


def test_steps_that_rescale_each_column_keep_its_feature():
    steps = (
        recipe(),
        FunctionTransformer(np.sqrt),
        FunctionTransformer(lambda rows: rows + 1, feature_names_out="one-to-one"),
        StandardScaler(),
        select(),
    )
    model = make_pipeline(*steps).fit(X, Y)
    names = model[0].get_feature_names_out()[model[-1].get_support()]
    assert_array_equal(describe_features(model).name, names)
    framed = make_pipeline(recipe(), StandardScaler(), select()).set_output(
        transform="pandas"
    )
    frame = framed.fit_transform(X, Y)
    assert_array_equal(describe_features(framed).name, frame.columns)


@pytest.mark.parametrize("step", [PCA(3), FunctionTransformer(np.fliplr)])
def test_after_a_step_that_mixes_only_names_work(step):
    model = make_pipeline(one_pair(), step, StandardScaler(), Ridge()).fit(X, Y)
    for use in (
        lambda: explain(model, X[0], 0),
        lambda: describe_features(model),
        lambda: saliency(model, X[0], model[-1].coef_),
    ):
        with pytest.raises(ValueError, match="only their names"):
            use()
    assert (
        explain(model, X[0], "h0_ell2_k1_c8").value == model[0].transform(X)[0, 8] > 0
    )


def test_columns_that_are_mixed_beside_those_that_are_not():
    model = make_pipeline(one_pair(), select(2), PolynomialFeatures()).fit(X, Y)
    assert explain(model, X[0], 2).value == model.transform(X)[0, 2]
    with pytest.raises(ValueError, match="mixes several"):
        explain(model, X[0], 3)
    with pytest.raises(ValueError, match="only their names"):
        saliency(model, X[0], np.ones(6))


def test_names_in_a_union():
    union = make_union(one_pair(), one_pair("time"), recipe())
    model = make_pipeline(union, select(1)).fit(X, Y)
    assert explain(model, X[0], "pipeline-2__h0_ell2_k1_c8").y_name == "time"
    assert explain(model, X[0], "value_up_slope_up_h0_ell1_k1_c3").y_name == "slope"
    with pytest.raises(ValueError, match="Several parts.*pipeline-1__h0_ell2_k1_c8"):
        explain(model, X[0], "h0_ell2_k1_c8")


def test_a_table_with_a_sample_in_each_of_two_columns():
    clouds = list(RNG.random((8, 9, 2)))
    table = pd.DataFrame({"age": range(8), "cells": clouds, "trace": list(X)})
    of_cells = make_pipeline(AlphaBifiltration(), GRILVectorizer(n_centers=2, k_max=1))
    parts = [("c", of_cells, "cells"), ("t", one_pair(), ["trace"])]
    model = ColumnTransformer(parts, remainder="passthrough").fit(table)
    row, names = model.transform(table)[0], describe_features(model).name
    assert_array_equal(names, model.get_feature_names_out())
    for sample in table.iloc[0], table.iloc[:1], table.iloc[0].to_dict():
        assert [explain(model, sample, j).value for j in (3, 16)] == row[
            [3, 16]
        ].tolist()
    assert explain(model, clouds[0], 3).value == row[3] > 0
    on_trace = np.char.startswith(names.astype(str), "t__")
    assert_allclose(saliency(model, table.iloc[0], on_trace).sum(), row @ on_trace)
    with pytest.raises(ValueError, match="different columns"):
        saliency(model, table.iloc[0], np.ones(len(row)))


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, None])
def test_a_table_with_the_steps_beside_other_columns(frame):
    columns = {"age": Y} | {f"t{i}": X[:, i] for i in range(15)}
    table = pd.DataFrame(columns) if frame else np.column_stack([Y, X])
    chosen = sorted(columns)[1:] if frame else slice(1, None)
    model = ColumnTransformer([("t", one_pair(), chosen)]).fit(table)
    for sample in frame(columns)[:1] if frame else table[0], X[0]:
        check(model, sample, one_pair().fit_transform(X)[0])
    with pytest.raises(TypeError, match="named columns") if frame else nullcontext():
        check(model, [Y[0], *X[0]], one_pair().fit_transform(X)[0])
