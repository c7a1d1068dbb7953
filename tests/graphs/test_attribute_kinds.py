"""Whether an attribute is an amount, a time or a category."""

import datetime
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import Graph, GraphBifiltration, GraphGRIL
from sklearn_gril.descriptors import HeatKernelSignature, NodeAttribute

DAYS = np.array([0, 9, 3, 5])
DATES = np.datetime64("2020-01-01") + DAYS


def path(values):
    return Graph(
        len(values), [(i, i + 1) for i in range(len(values) - 1)], {"a": values}
    )


def recipe():
    return GraphGRIL(["degree"], node_attributes="a")


@pytest.mark.parametrize(
    "times",
    [
        DATES,
        DATES.astype("datetime64[ns]"),
        DATES.tolist(),
        list(DATES),
        pd.Series(DATES),
        list(pd.to_datetime(DATES).tz_localize("UTC")),
        pd.Series(pd.to_datetime(DATES).to_period("D")),
        DATES - DATES[0],
        [datetime.timedelta(days=int(day)) for day in DAYS],
    ],
)
def test_times_are_ordered(times):
    values = NodeAttribute("a")(path(times))
    assert_array_equal(values - values[0], 86400e6 * DAYS)
    assert_array_equal(
        recipe().fit_transform([path(times)]), recipe().fit_transform([path(DAYS / 1)])
    )


def test_new_dates_give_new_rows():
    fitted = recipe().fit([path(DATES), path(DATES + 20)])
    unseen = [path(DATES + 1), path(DATES + 7)]
    assert not np.isin([DATES + 1, DATES + 7], [DATES, DATES + 20]).any()
    assert len(np.unique(fitted.transform(unseen), axis=0)) == 2


@pytest.mark.parametrize("gap", [np.datetime64("NaT", "D"), pd.NaT])
def test_a_missing_time(gap):
    with pytest.raises(ValueError, match="'a' is missing on node 1"):
        recipe().fit([path([DATES[0], gap])])


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ([0.5, "NA", 2.5], "NA"),
        ([1, "NA", 2], "NA"),
        ([1, "C", 2], "C"),
        (np.array([1, "NA", 2]), "NA"),
        (np.array([0.5, "<0.1", 2.5]), "<0.1"),
        (["0.5", "1.5"], "0.5"),
        ([datetime.date(2020, 1, 1), "never"], "never"),
        ([datetime.date(2020, 1, 1), 7], "7"),
    ],
)
def test_a_mixture_is_named(values, text):
    with pytest.raises(ValueError, match=f"attribute 'a' .*'{text}'"):
        recipe().fit([path(values)] * 3)


def test_a_mixture_across_graphs_is_named():
    with pytest.raises(ValueError, match="attribute 'a' .*'NA'"):
        recipe().fit([path([1, 2]), path(["NA"])])


@pytest.mark.parametrize("labels", [["1", "X"], ["Na", "C", "NA"], ["1", "2", "3"]])
def test_words_stay_categories(labels):
    assert recipe().fit([path(labels)]).descriptors_[1].categories == sorted(labels)


def test_text_that_is_mostly_numbers_is_not_silently_categories():
    graph = path(np.array([10, 20, "X"]))
    with pytest.raises(ValueError, match="attribute 'a' .*'X'.*categorical"):
        recipe().fit([graph])
    fitted = recipe().set_params(categorical="a").fit([graph])
    assert fitted.descriptors_[1].categories == ["10", "20", "X"]
    with pytest.raises(ValueError, match="categorical names 'b'"):
        recipe().set_params(categorical="b").fit([graph])


@pytest.mark.parametrize("dtype", [np.uint8, int, object, "Int64"])
def test_whole_numbers_are_amounts(dtype):
    weights, edges = [9, 9, 1, 5, 9, 1], [(i, (i + 1) % 6) for i in range(6)]
    whole, real = (
        GraphGRIL(["degree"], edge_attributes="w").fit_transform(
            [Graph(6, edges, edge_data={"w": pd.Series(weights, dtype=own)})]
        )
        for own in (dtype, float)
    )
    assert_array_equal(whole, real)


@pytest.mark.parametrize("dtype", [bool, object])
def test_booleans_are_categories(dtype):
    graph = path(np.array([True, False, True], dtype))
    assert recipe().fit([graph]).descriptors_[1].categories == [True, False]


def test_an_ordered_categorical_of_numbers_stays_amounts():
    graph = path(pd.Categorical([0.1, 0.9, 0.9], ordered=True))
    assert recipe().fit([graph]).descriptors_[1].categories is None


def test_a_pandas_categorical_is_categories_however_many():
    graph = pickle.loads(pickle.dumps(path(pd.Categorical(range(50)))))
    assert len(recipe().fit([graph]).descriptors_[1].categories) == 50


def test_learned_categories_are_kept():
    """As in a fit from release 0.1, which took dates for categories."""
    learned = NodeAttribute("a", categories=DATES[:2].tolist())
    assert learned(path(DATES)).tolist() == [0, 1, 2, 2]


@pytest.mark.parametrize("scale", ["quantile", "minmax", "sample"])
@pytest.mark.parametrize(
    "times",
    [
        DAYS + 17 * 10**11,
        DAYS + 1.7e12 + 0.5,
        DAYS + 17 * 10**14,
        DAYS / 1e3 + 1.7e9,
        10**5 * DAYS + 17 * 10**17,
        np.datetime64("2024", "us") + DAYS,
        [datetime.time(1, 0, 0, day) for day in DAYS.tolist()],
    ],
)
def test_timestamps_stay_apart(times, scale):
    builder = GraphBifiltration(NodeAttribute("a"), "degree", scale=scale)
    actual, expected = (builder.fit_transform([path(t)])[0] for t in (times, DAYS))
    assert_allclose(actual.values, expected.values, atol=1e-3)


@pytest.mark.parametrize("unit", [1, 1e6, 1e12])
def test_symmetric_nodes_stay_tied_in_any_unit(unit):
    builder = GraphBifiltration(lambda graph: unit * HeatKernelSignature()(graph))
    (cycle,) = builder.fit_transform([nx.cycle_graph(31)])
    assert np.ptp(cycle.values[:, 0]) == 0
