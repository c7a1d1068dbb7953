"""Which columns are the coordinates, where the user has not said so."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal
from scipy.spatial.distance import cdist

from sklearn_gril import (
    AlphaBifiltration,
    CloudGRIL,
    DelaunayBifiltration,
    GRILVectorizer,
    RipsBifiltration,
)

RNG = np.random.default_rng(0)
POINTS, AREA = RNG.random((12, 3)), 100 * RNG.random(12)
U, V, W = POINTS.T
FRAMES = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])


@pytest.fixture(params=[AlphaBifiltration, CloudGRIL])
def rows(request):
    def rows(*clouds, **params):
        result = request.param(**params).fit_transform(clouds)
        return (
            result
            if request.param is CloudGRIL
            else GRILVectorizer().fit_transform(result)
        )

    return rows


@FRAMES
@pytest.mark.parametrize(
    "names",
    ["x y", "X Y Z", "centroid_x centroid_y", "X_um y_um Z_um", "posX posY", "x z"],
)
def test_x_y_and_z(names, frame, rows):
    columns = dict(zip(names.split(), POINTS.T, strict=False))
    others = {"id": range(12), "area": AREA, "intensity": AREA, "max": AREA}
    assert_array_equal(rows(frame(others | columns)), rows(POINTS[:, : len(columns)]))


@FRAMES
def test_plain_x_and_y_come_before_others(frame, rows):
    moving = frame({"vx": AREA, "vy": W, "x": U, "y": V})
    assert_array_equal(rows(moving), rows(POINTS[:, :2]))
    for names in "x1 y1 x2 y2", "x_um y_um z", "x X y":
        table = frame(dict(zip(names.split(), [U, V, W, AREA], strict=False)))
        with pytest.raises(ValueError, match="Sample 0: Any of .*with coordinates"):
            rows(table)


@FRAMES
def test_other_names_are_all_coordinates(frame, rows):
    for names in "u v w", "x0 x1 x2", "x area refractive_index":
        table = frame(dict(zip(names.split(), POINTS.T, strict=True)))
        assert_array_equal(rows(table), rows(POINTS))


@FRAMES
def test_a_third_coordinate_is_no_spare_column(frame):
    fitted = AlphaBifiltration().fit([frame({"x": U, "y": V})])
    with_area = frame({"area": AREA, "y": V, "x": U})
    assert fitted.transform([with_area]) == fitted.transform([POINTS[:, :2]])
    with pytest.raises(ValueError, match="Sample 0: .*column 'z'"):
        fitted.transform([frame({"x": U, "y": V, "z": W})])


@FRAMES
@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("id", RNG.permutation(99)[:12]),
        ("cellID", 1.0 * RNG.permutation(99)[:12]),
        ("FID", RNG.permutation(99)[:12]),
        ("label", RNG.permutation(99)[:12]),
        ("Unnamed: 0", np.arange(12)),
        ("n", 500 + RNG.permutation(12)),
        ("n", np.arange(12) ** 2),
    ],
)
def test_row_ids(name, ids, frame, rows):
    table = frame({name: ids, "u": U, "v": V})
    with pytest.raises(ValueError, match=r"Sample 0: .*ids.*coordinates=\['u', 'v'\]"):
        rows(table)
    assert_array_equal(rows(table, coordinates=["u", "v"]), rows(POINTS[:, :2]))


def test_whole_numbers_that_are_no_ids(rows):
    steps = np.arange(12)
    with pytest.raises(ValueError, match=r"coordinates=\[1, 2\]"):
        rows(np.column_stack([steps, U, V]))
    for cloud in np.c_[steps, U], np.c_[steps, 2 * steps, -steps], np.rint(99 * POINTS):
        assert_array_equal(rows(pd.DataFrame(cloud)), rows(cloud))


@FRAMES
@pytest.mark.parametrize("gap", [None, np.nan])
def test_a_column_of_text_that_one_sample_lacks(gap, frame, rows):
    whole, lacking = (frame({"u": U, "note": [n] * 12, "v": V}) for n in ("seen", gap))
    expected = rows(POINTS[:, :2], POINTS[:, :2])
    assert_array_equal(rows(whole, lacking), expected)
    assert_array_equal(rows(lacking, whole), expected)
    with pytest.raises(ValueError, match="Sample 1: .*column 'note'"):
        rows(lacking, frame({"u": U, "note": W, "v": V}))


@FRAMES
@pytest.mark.parametrize("names", ["xy", "uv"])
def test_numbers_held_as_text(names, frame, rows):
    table = frame({names[0]: U, names[1]: list(map(str, V))})
    with pytest.raises(ValueError, match=f"Sample 0: .*'{names[1]}' is text"):
        rows(table)


def test_columns_that_are_plainly_no_coordinates(rows):
    clusters = pd.Categorical(list("012") * 4)
    for columns in {"u": U, "v": V, "leiden": clusters}, {"x": U, "y": V, "z": np.nan}:
        assert_array_equal(rows(pd.DataFrame(columns)), rows(POINTS[:, :2]))


def test_a_mark_that_leaves_one_of_x_and_y():
    with pytest.raises(ValueError, match="only 'x' is no mark.*coordinates"):
        AlphaBifiltration("y").fit([pd.DataFrame({"x": U, "t": V, "y": W})])


def test_nan_is_no_type():
    kinds = np.tile([1, 2, np.nan], 4)
    columns = {"u": U, "v": V, "kind": kinds}
    masked = pd.arrays.FloatingArray(kinds, np.zeros(12, dtype=bool))
    expected = CloudGRIL(types="kind").fit_transform([pd.DataFrame(columns)])
    for table in pl.DataFrame(columns), pd.DataFrame(columns | {"kind": masked}):
        recipe = CloudGRIL(types="kind")
        assert_array_equal(recipe.fit_transform([table]), expected)
        assert recipe.types_ == [1, 2]


@pytest.mark.parametrize(
    "cls", [CloudGRIL, AlphaBifiltration, DelaunayBifiltration, RipsBifiltration]
)
def test_distances_given_as_points(cls):
    distances = cdist(POINTS, POINTS)
    rounded = (distances + 1e-7 * RNG.random((12, 12))).astype(np.float32)
    cut = np.where(distances < 0.7, distances, np.inf)
    fitted = cls().fit([POINTS])
    labelled = pd.DataFrame(distances).assign(name="cell")
    for matrix in (
        distances,
        rounded,
        cut,
        labelled,
        np.triu(distances),
        distances[:3, :3],
    ):
        for use in cls().fit, fitted.transform:
            with pytest.raises(ValueError, match='Sample 0.*metric="precomputed"'):
                use([matrix, matrix])


def test_a_square_table_of_points():
    square, distances = RNG.random((6, 6)), cdist(POINTS, POINTS)
    for points, columns in (square, None), (distances, range(12)):
        given = RipsBifiltration(coordinates=columns).fit_transform([points])[0]
        same = RipsBifiltration(metric="precomputed").fit_transform(
            [cdist(points, points)]
        )
        assert given.simplices == same[0].simplices
