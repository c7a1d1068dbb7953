"""Every sample must have the form of the training samples."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.pipeline import make_pipeline

from sklearn_gril import (
    AlphaBifiltration,
    CloudGRIL,
    DelaunayBifiltration,
    DelayEmbedding,
    Graph,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    ImageBifiltration,
    ImageGRIL,
    RipsBifiltration,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
)
from sklearn_gril.descriptors import NodeAttribute

RNG = np.random.default_rng(0)
VALUES = RNG.random((2, 12, 6))
FRAMES = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
GRIL = GRILVectorizer(n_centers=4)
ON_TABLES = pytest.mark.parametrize(
    "model",
    [
        TimeSeriesGRIL(n_centers=2),
        make_pipeline(TimeSeriesBifiltration(0, lambda series: series[1]), GRIL),
        make_pipeline(DelayEmbedding(1), RipsBifiltration(0, coordinates=[1, 2]), GRIL),
        CloudGRIL(marks=2),
        make_pipeline(AlphaBifiltration(-1), GRIL),
        make_pipeline(DelaunayBifiltration(0, coordinates=[1, 2]), GRIL),
        make_pipeline(RipsBifiltration(lambda table: table["a"]), GRIL),
    ],
)


def tables(frame, *orders):
    """Each letter stands for the same column, wherever it is."""
    return [
        frame({name: values[:, "abcdef".index(name)] for name in order})
        for values, order in zip(VALUES, orders * 2, strict=False)
    ]


@FRAMES
@ON_TABLES
def test_columns_are_matched_by_name(model, frame):
    model = clone(model)
    expected = model.fit_transform(tables(frame, "abc"))
    assert expected.any()
    assert_array_equal(model.transform(tables(frame, "cab", "bca")), expected)
    assert_array_equal(model.fit_transform(tables(frame, "abc", "cba")), expected)


@FRAMES
def test_components_are_of_the_columns_by_name(frame):
    recipe = TimeSeriesGRIL(n_centers=1)
    expected = recipe.fit_transform(tables(frame, "abcde"))
    assert_array_equal(recipe.fit_transform(tables(frame, "abcde", "edcab")), expected)


@FRAMES
@pytest.mark.parametrize(
    "cls", [CloudGRIL, RipsBifiltration, TimeSeriesGRIL, TimeSeriesBifiltration]
)
@pytest.mark.parametrize(
    ("other", "message"),
    [
        ("ac", "no single column 'b'"),
        ("a", "no single column 'b'"),
        ("bac", "column 'c'"),
    ],
)
def test_a_column_that_is_lacking_or_new(cls, other, message, frame):
    fitted = cls().fit(tables(frame, "ab"))
    for use in fitted.transform, cls().fit:
        with pytest.raises(ValueError, match=f"Sample 1: .*{message}"):
            use(tables(frame, "ab", other))


@FRAMES
@pytest.mark.parametrize("params", [{"coordinates": [0, 1]}, {"marks": [1]}])
def test_a_position_stands_for_the_name_that_it_had(params, frame):
    with pytest.raises(ValueError, match="Sample 0: .*no single column 'b'"):
        CloudGRIL(**params).fit(tables(frame, "ab")).transform(tables(frame, "ac"))


@FRAMES
def test_arrays_and_unnamed_tables_go_by_position(frame):
    named, arrays = tables(frame, "ab"), list(VALUES[..., :2])
    expected = AlphaBifiltration().fit_transform(arrays)
    for first in named, arrays, list(map(frame, arrays)):
        for second in named, arrays, list(map(frame, arrays)):
            assert AlphaBifiltration().fit(first).transform(second) == expected


def path(**node_data):
    return Graph(3, [(0, 1), (1, 2)], node_data)


@pytest.mark.parametrize(
    ("estimators", "first", "second", "message"),
    [
        (
            [ImageGRIL(), ImageBifiltration()],
            np.ones((6, 6)),
            np.ones((6, 6, 6)),
            "3 axes, but .* has 2",
        ),
        (
            [ImageGRIL(), ImageBifiltration()],
            np.ones((6, 6, 6)),
            np.ones((6, 6)),
            "2 axes, but .* has 3",
        ),
        (
            [ImageGRIL(channel_axis=-1), ImageBifiltration(channel_axis=-1)],
            np.ones((6, 6, 3)),
            np.ones((6, 6, 4)),
            "4 channels, but .* has 3",
        ),
        (
            [TimeSeriesGRIL(), TimeSeriesBifiltration(), DelayEmbedding()],
            np.ones(9),
            np.ones((2, 9)),
            "2 channels, but .* has 1",
        ),
        (
            [
                CloudGRIL(),
                AlphaBifiltration(),
                DelaunayBifiltration(),
                RipsBifiltration(),
            ],
            VALUES[0, :, :2],
            VALUES[0, :, :3],
            "3 coordinates, but .* has 2",
        ),
        (
            [CloudGRIL(types=2), AlphaBifiltration(subset=(2, "T"))],
            [[0, 0, "T"], [1, 1, "B"]],
            [[0, 0, 1], [1, 1, 2]],
            "codes in the column 2, but .* has text",
        ),
        (
            [
                GraphGRIL(node_attributes="a", categorical="a"),
                GraphBifiltration(NodeAttribute("a", categories=["C"])),
            ],
            path(a=list("CCO")),
            path(a=[6, 6, 8]),
            "codes in column 0 of the node attribute 'a', but .* has text",
        ),
        (
            [GraphGRIL(node_attributes="a"), GraphBifiltration(NodeAttribute("a"))],
            path(a=np.ones((3, 2))),
            path(a=np.ones((3, 3))),
            "3 columns",
        ),
    ],
)
def test_another_form(estimators, first, second, message):
    for estimator in estimators:
        for use in estimator.fit([first]).transform, estimator.fit:
            with pytest.raises(ValueError, match=f"Sample 1: .*{message}"):
                use([first, second])
