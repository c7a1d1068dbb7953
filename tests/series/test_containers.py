"""The many ways to hold the same series."""

import calendar

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import DelayEmbedding, TimeSeriesBifiltration, TimeSeriesGRIL

X = np.random.default_rng(0).normal(size=(3, 2, 12))
WIDE = X[:, 0]
FRAMES = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])


@pytest.fixture(params=[TimeSeriesGRIL, TimeSeriesBifiltration, DelayEmbedding])
def make(request):
    small = {"n_centers": 2} if request.param is TimeSeriesGRIL else {}
    return lambda **params: request.param(**small, **params)


def assert_same(found, expected):
    for row, same in zip(found, expected, strict=True):
        assert_array_equal(getattr(row, "values", row), getattr(same, "values", same))


def wide(frame, names, order=list):
    columns = dict(zip(names, WIDE.T, strict=True))
    return frame({name: columns[name] for name in order(names)})


def test_channels_on_the_last_axis(make):
    expected, last = make().fit_transform(X), X.swapaxes(1, 2)
    for use in make().fit, make().fit(X).transform:
        for given in last, list(last), last[:, :3]:
            with pytest.raises(ValueError, match="Sample 0: .*channel_axis=-1"):
                use(given)
    assert_same(make(channel_axis=-1).fit_transform(last), expected)
    padded = np.pad(last, [(0, 0), (0, 3), (0, 0)], constant_values=np.nan)
    with pytest.raises(ValueError, match="channel_axis=-1"):
        make().fit(padded)
    assert_same(make(channel_axis=-1).fit_transform(padded), expected)


def test_one_channel_on_the_last_axis(make):
    padded = np.pad(WIDE, [(0, 0), (0, 3)], constant_values=np.nan)
    for given in WIDE[..., None], padded[..., None]:
        assert_same(make().fit_transform(given), make().fit_transform(WIDE))


def test_short_series_with_many_channels(make):
    short = X.reshape(3, 6, 4)
    expected = make(channel_axis=-1).fit_transform(short.swapaxes(1, 2))
    assert_same(make(channel_axis=0).fit_transform(short), expected)
    named = [pd.DataFrame(series.T, columns=list("abcdef")) for series in short]
    assert_same(make().fit_transform(named), expected)
    assert len(make().fit(np.tile(short, 2)).transform(short)) == 3


@pytest.mark.slow
@FRAMES
@pytest.mark.parametrize(
    "pattern",
    [
        "t{}",
        "{}",
        "day {} mean",
        "{}.5",
        "ch1_t{}",
        "2020-01-{:02}",
        "01-{:02}",
        "2020-1-{}",
    ],
)
def test_numbered_steps_are_put_in_order(pattern, frame, make):
    names, expected = list(map(pattern.format, range(12))), make().fit_transform(WIDE)
    for order in sorted, reversed, lambda names: names[1::2] + names[::2]:
        scrambled = wide(frame, names, order)
        assert_same(make().fit_transform(scrambled), expected)
        assert_same(make().fit(WIDE).transform(scrambled), expected)


@FRAMES
@pytest.mark.parametrize(
    "names",
    [
        list("JFMAmjlaSOND"),
        [*"ABCDEFGHIJ", "AA", "AB"],
        [f"{month} {year}" for year in (2020, 2021) for month in "JFMAUS"],
        [str(i / 4).lstrip("0") for i in range(1, 13)],
        [f"{(i + 11) % 12 + 1}:00" for i in range(12)],
        [*(f"{hour}h" for hour in range(1, 22, 2)), "2d"],
        [f"week-{i}" for i in range(1, 13)],
        [f"t-{12 - i}" for i in range(12)],
        [f"{(18 + i) % 24:02}:00" for i in range(12)],
        ["ecg", *(f"ecg.{i}" for i in range(1, 12))],
        [str(i * 2.5e-5) for i in range(12)],
        [f"Q{i % 4 + 1} {2018 + i // 4}" for i in range(12)],
        [f"t{i - 11:+}" for i in range(12)],
        [f"{(i + 5) % 12 + 1}/1/{2019 + (i > 6)}" for i in range(12)],
    ],
)
def test_steps_are_matched_with_those_of_training(names, frame):
    builder = TimeSeriesBifiltration()
    expected = builder.fit_transform(WIDE)
    assert_same(builder.fit_transform(wide(frame, names)), expected)
    for order in sorted, reversed:
        assert_same(builder.transform(wide(frame, names, order)), expected)
    rows = [row for _, row in wide(pd.DataFrame, names, sorted).iterrows()]
    assert_same(builder.transform(rows), expected)


@FRAMES
@pytest.mark.parametrize(
    ("names", "message"),
    [
        ([f"week{(i + 47) % 52}" for i in range(12)], "not in order"),
        (sorted(f"t-{i}" for i in range(1, 13)), "not in order"),
        (["baseline", *(f"week_{i}" for i in range(11))], "'baseline'.*Drop it"),
        (["Unnamed: 0", *(f"t{i}" for i in range(11))], "'Unnamed: 0'.*Drop it"),
        ([*(f"t{i}" for i in range(11)), "hba1c"], "'hba1c'.*Drop it"),
        ([*map(str, range(11)), "label"], "'label'.*Drop it"),
    ],
)
def test_columns_that_are_not_plainly_steps(names, message, frame):
    with pytest.raises(ValueError, match=f"{message}.*to_numpy"):
        TimeSeriesBifiltration().fit(wide(frame, names))


@pytest.mark.parametrize("names", [None, ["instances", "timepoints"]])
@pytest.mark.parametrize("data", [X, X[:, :1], X.reshape(3, 6, 4)], ids=np.shape)
def test_a_table_indexed_by_instance_and_time(data, names, make):
    n_series, n_channels, n_steps = data.shape
    index = pd.MultiIndex.from_product([range(n_series), range(n_steps)], names=names)
    table = pd.DataFrame(data.swapaxes(1, 2).reshape(-1, n_channels), index)
    with pytest.raises(ValueError, match=r"3 series.*groupby\(level=0, sort=False\)"):
        make().fit(table)
    converted = [series for _, series in table.groupby(level=0, sort=False)]
    expected = make(channel_axis=0).fit_transform(data)
    assert_same(make(channel_axis=-1).fit_transform(converted), expected)


@FRAMES
def test_a_long_table_with_a_row_for_each_value(frame):
    long = {"instances": [0, 0], "timepoints": [0, 1], "variable": ["a", "a"]}
    with pytest.raises(ValueError, match="'variable' must be an array of real numbers"):
        TimeSeriesGRIL().fit(frame(long | {"value": [0.5, 1.5]}))


def test_the_times_may_be_text_and_come_first():
    levels = ["2020-01-01", "2020-01-02"], range(3)
    index = pd.MultiIndex.from_product(levels, names=["date", "instance"])
    with pytest.raises(ValueError, match=r"3 series.*groupby\(level=1,"):
        TimeSeriesBifiltration().fit(pd.DataFrame(np.eye(6, 2), index))


@FRAMES
def test_other_steps_run_as_those_of_training_did(frame):
    names = [f"week-{i}" for i in range(1, 13)]
    builder = TimeSeriesBifiltration().fit(wide(frame, names))
    for order in list, reversed:
        shorter = wide(frame, names, lambda names, order=order: order(names[1:]))
        assert_same(builder.transform(shorter), builder.transform(WIDE[:, 1:]))


def test_a_wide_table_with_two_keys(make):
    index = pd.MultiIndex.from_product([[7], range(3)], names=["subject", "trial"])
    assert_same(
        make().fit_transform(pd.DataFrame(WIDE, index)), make().fit_transform(WIDE)
    )


@FRAMES
def test_tables_of_channels_by_steps(frame, make):
    tables = list(map(frame, X))
    with pytest.raises(ValueError, match="Sample 0: .*channel_axis=0"):
        make().fit(tables)
    assert_same(make(channel_axis=0).fit_transform(tables), make().fit_transform(X))
    with pytest.raises(ValueError, match="Sample 0: .*channel_axis=0"):
        make().fit([pd.DataFrame(X[0], ["rain", "wind"], calendar.month_abbr[1:])])
    single = list(map(frame, X[:, :1]))
    assert_same(make().fit_transform(single), make().fit_transform(WIDE))


@FRAMES
def test_a_column_of_times_is_no_channel(frame, make):
    for name in "time", "Time (s)", "timestamp_ms":
        with pytest.raises(ValueError, match="Sample 0: The column .* times or ids"):
            make().fit([frame({name: range(12), "value": series}) for series in WIDE])


def test_a_nested_table(make):
    cells = {"a": list(map(pd.Series, X[:, 0])), "b": list(map(pd.Series, X[:, 1]))}
    expected = make().fit_transform(X)
    lists = pl.DataFrame({"a": X[:, 0].tolist(), "b": X[:, 1].tolist()})
    for nested in pd.DataFrame(cells), lists:
        fitted = make().fit(nested)
        assert_same(fitted.transform(nested[["b", "a"]]), expected)
    assert_same(fitted.transform([pd.DataFrame(cells).iloc[0]]), expected[:1])
    with pytest.raises(ValueError, match="Sample 0: .*equally long"):
        make().fit(pd.DataFrame(cells).assign(label=1))


DAYS = pd.date_range("2020-01-01", periods=12)


@pytest.mark.parametrize(
    "index",
    [
        DAYS,
        DAYS.to_period(),
        DAYS - DAYS[0],
        pd.Index(DAYS.date),
        pd.Index(np.arange(12) / 10),
        pd.Index(range(2000, 2012), name="year"),
        pd.MultiIndex.from_product([["ann"], DAYS]),
        pd.MultiIndex.from_product([[2020, 2021], range(6)], names=["year", "month"]),
    ],
    ids=lambda index: index.inferred_type,
)
def test_a_time_index_that_does_not_rise(index, make):
    series, table = pd.Series(WIDE[0], index), pd.DataFrame(X[0].T, index, ["a", "b"])
    for sample, plain in (series, WIDE[0]), (table, X[0]):
        fitted = make().fit([plain])
        for rows in slice(None, None, -1), np.roll(range(12), 3):
            with pytest.raises(ValueError, match=r"Sample 1: The index .*sort_index"):
                fitted.transform([sample, sample.iloc[rows]])
            in_order = sample.iloc[rows].sort_index()
            assert_same(fitted.transform([in_order]), fitted.transform([plain]))


def test_row_numbers_that_a_sort_left_behind(make):
    left = pd.Series(WIDE[0], np.random.default_rng(0).permutation(12))
    assert_same(make().fit_transform([left]), make().fit_transform(WIDE[:1]))
    with pytest.raises(ValueError, match=r"sort_index.*reset_index"):
        make().fit([pd.Series(WIDE[0], range(2020, 2008, -1))])


@FRAMES
def test_a_column_of_times_in_any_order(frame):
    for times in np.arange(12)[::-1], np.roll(range(12), 3):
        with pytest.raises(ValueError, match="Sample 0: The column 'time_s'"):
            TimeSeriesBifiltration().fit([frame({"time_s": times, "a": WIDE[0]})])
