import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone

from sklearn_gril import GRILClassifier, GRILRegressor

from .cases import RECIPE, bumps, table_of

X, Y = bumps(160, noise=3)
DRAWS = np.random.default_rng(0).normal(size=(3, 160))
SITES = np.array(["north", "south", "east", "west"])[np.arange(160) // 2 % 4]
TABLE = table_of(X, marker=5 * Y + DRAWS[0] - 9, age=DRAWS[1], site=SITES)


def fit(table, y=Y, cls=GRILClassifier):
    return cls(RECIPE, column="series").fit(table[:80], y[:80])


def test_one_marker_is_not_lost_among_the_features():
    model = fit(TABLE)
    weights, pairs = model.covariate_weights_, model.pair_weights_
    assert list(weights) == ["marker", "age", "site"]
    assert weights["marker"] > 0.5 > 0.05 > weights["age"] + weights["site"]
    assert sum(weights.values()) + sum(pairs.gril + pairs.counts) == pytest.approx(1)
    assert model.score(TABLE[80:], Y[80:]) > 0.95
    assert fit(TABLE[["series"]]).score(TABLE[["series"]][80:], Y[80:]) < 0.8
    assert model.get_feature_names_out()[-5:-2].tolist() == [
        "age",
        "site_north",
        "site_south",
    ]


def test_categories_are_not_amounts():
    codes = np.arange(160) // 2 % 4
    table, y = table_of(X, site=pd.Categorical(codes)), np.take([0, 5, -3, 1.0], codes)
    assert fit(table, y, GRILRegressor).score(table[80:], y[80:]) > 0.99


def test_units_order_and_library_do_not_matter():
    expected = fit(TABLE).decision_function(TABLE)
    stamps = TABLE.assign(marker=1.7e9 + TABLE.marker, age=1e-12 * TABLE.age)
    shuffled = stamps.iloc[:, ::-1].set_index(np.arange(160)[::-1])
    assert_allclose(fit(stamps).decision_function(shuffled), expected, atol=1e-3)
    polar = pl.DataFrame({"series": X, **TABLE.iloc[:, 1:].to_dict("list")})
    assert_allclose(fit(polar).decision_function(polar), expected, atol=1e-3)


def test_an_unseen_category_counts_as_the_average():
    rows = fit(TABLE).transform(TABLE[:1].assign(site="abroad"))
    assert_allclose(rows[0, -4:], 0, atol=1e-12)


def test_constant_covariates_have_no_weight():
    model = fit(TABLE.assign(age=40, site="north", is_adult=True))
    assert list(model.covariate_weights_.values())[1:] == [0, 0, 0]


def with_cell(column, value):
    table = TABLE.astype({column: object})
    table.loc[3, column] = value
    return table


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (with_cell("age", np.nan), r"Sample 3: .*'age' is missing \(NaN\)"),
        (with_cell("site", None), "Sample 3: .*'site' is missing"),
        (with_cell("age", np.inf), "Sample 3: .*'age' is infinite"),
        (with_cell("age", "n/a"), "'age' .*text"),
        (with_cell("site", 2), "'site' .*(among text|same type)"),
        (TABLE.astype({"age": str}), "'age' .*text"),
        (TABLE.assign(age=pd.Timestamp("2020-01-01")), "'age' must be .* real numbers"),
        (TABLE.assign(age=list(X)), "'age' must be .* real numbers"),
        (TABLE.drop(columns="series"), r"column='series' is not in the table"),
        (TABLE.rename(columns={"age": "site"}), "different names"),
        (X, "X must be a table"),
    ],
)
def test_bad_tables_in_fit_and_later(table, message):
    for call in fit, fit(TABLE).predict:
        with pytest.raises((TypeError, ValueError), match=message):
            call(table)


def test_a_row_of_weight_zero_is_not_read():
    weights, model = np.arange(80) != 3, GRILClassifier(RECIPE, column="series")
    expected = clone(model).fit(TABLE[:80][weights], Y[:80][weights]).covariate_weights_
    for junk in np.nan, -1e9:
        model.fit(with_cell("marker", junk)[:80], Y[:80], weights)
        assert model.covariate_weights_ == expected
    with pytest.raises(ValueError, match=r"Sample 3: .* missing"):
        model.fit(with_cell("marker", np.nan), Y, np.arange(160) != 0)


def test_a_strong_covariate_does_not_make_the_pairs_look_idle():
    rng = np.random.default_rng(0)
    dips, age = rng.integers(2, size=(400, 6)), rng.normal(size=400)
    series = rng.normal(0, 0.05, (400, 6, 20))
    series[:, :, 8:12] -= dips[..., None]
    table, y = table_of(series, age=age), 50 * age + dips.sum(axis=1)
    model = GRILRegressor(RECIPE, column="series").fit(table[:300], y[:300])
    assert len(model.pairs_) == 6
    assert np.std(model.predict(table[300:]) - y[300:]) < 0.5  # the dips' own is 1.2


def test_a_table_without_column():
    with pytest.raises(ValueError, match="pass its name as column"):
        GRILClassifier(RECIPE).fit(TABLE, Y)


def test_later_tables_have_the_columns_of_fit():
    model = fit(TABLE)
    with pytest.raises(ValueError, match=r"\['age'\], which fit had"):
        model.predict(TABLE.drop(columns="age"))
    with pytest.raises(ValueError, match=r"\['label'\], which it did not have"):
        model.predict(TABLE.assign(label=Y))


def test_ids_are_refused_at_once():
    table = table_of([None] * 1001, id=[f"p{i}" for i in range(1001)])
    with pytest.raises(ValueError, match="'id' has 1,001 categories"):
        GRILClassifier(RECIPE, column="series").fit(table, np.arange(1001) % 2)
