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
    [
        *(
            "x y",
            "X Y Z",
            "centroid_x centroid_y",
            "X_um y_um Z_um",
            "posX posY",
            "x z",
        ),
        *("x[nm] y[nm]", "CenterX_global_px CenterY_global_px", "xcoord ycoord"),
        *("Location_Center_X Location_Center_Y", "x_location y_location z_location"),
    ],
)
def test_x_y_and_z(names, frame, rows):
    columns = dict(zip(names.split(), POINTS.T, strict=False))
    others = {"id": range(12), "area": AREA, "intensity": AREA, "max": AREA}
    others |= {"size_x": AREA, "size_y": AREA}
    assert_array_equal(rows(frame(others | columns)), rows(POINTS[:, : len(columns)]))


@FRAMES
def test_plain_x_and_y_come_before_others(frame, rows):
    moving = frame({"vx": AREA, "vy": W, "x": U, "y": V})
    assert_array_equal(rows(moving), rows(POINTS[:, :2]))
    for names in "x1 y1 x2 y2", "x_um y_um z", "x y z_um", "x X y":
        table = frame(dict(zip(names.split(), [U, V, W, AREA], strict=False)))
        with pytest.raises(ValueError, match="Sample 0: Any of .*with coordinates"):
            rows(table)


@FRAMES
def test_a_table_that_holds_nothing_else(frame, rows):
    for names in "u v w", "x0 x1 x2", "PC_1 PC_2 PC_3", "vx vy vz", "lon lat":
        table = frame(dict(zip(names.split(), POINTS.T, strict=False)))
        assert_array_equal(rows(table), rows(POINTS[:, : table.shape[1]]))


@FRAMES
def test_a_third_coordinate_is_no_spare_column(frame):
    fitted = AlphaBifiltration().fit([frame({"x": U, "y": V})])
    with_area = frame({"area": AREA, "y": V, "x": U})
    assert fitted.transform([with_area]) == fitted.transform([POINTS[:, :2]])
    with pytest.raises(ValueError, match="Sample 0: .*column 'z'"):
        fitted.transform([frame({"x": U, "y": V, "z": W})])


@FRAMES
@pytest.mark.parametrize(
    "names",
    [
        "lon lat vx vy",
        "lon lat mx my",
        "easting northing size_x size_y",
        "easting northing size_x_um size_y_um",
        "centroid-0 centroid-1 area",
        "u v id",
        "lon lat altitude",
    ],
)
def test_other_tables_ask_for_coordinates(names, frame, rows):
    table = frame(dict(zip(names.split(), [U, V, W, AREA], strict=False)))
    with pytest.raises(ValueError, match=r"Sample 0: Any of .*coordinates=\[\.\.\.\]"):
        rows(table)
    assert_array_equal(rows(table, coordinates=names.split()[:2]), rows(POINTS[:, :2]))


@pytest.mark.parametrize(
    "cls", [CloudGRIL, AlphaBifiltration, DelaunayBifiltration, RipsBifiltration]
)
def test_the_choice_is_shown(cls):
    table = pd.DataFrame({"area": AREA, "pos_y": V, "pos_x": U})
    assert cls().fit([[], table]).coordinates_ == ["pos_y", "pos_x"]
    assert cls().fit([POINTS]).coordinates_ == [0, 1, 2]
    assert cls(coordinates=[2, 0]).fit([table]).coordinates_ == ["pos_x", "area"]


def test_whole_numbers_along_a_line(rows):
    steps = np.arange(12)
    helix = np.c_[steps, 10 * np.sin(steps), 10 * np.cos(steps)].round()
    assert_array_equal(rows(helix.astype(int)), rows(helix, coordinates=[0, 1, 2]))
    assert len(AlphaBifiltration().fit([12 * POINTS]).transform([helix])) == 1


@FRAMES
@pytest.mark.parametrize("gap", [None, np.nan])
def test_a_column_of_text_that_one_sample_lacks(gap, frame, rows):
    whole, lacking = (frame({"u": U, "note": [n] * 12, "v": V}) for n in ("seen", gap))
    expected = rows(POINTS[:, :2], POINTS[:, :2])
    assert_array_equal(rows(whole, lacking), expected)
    assert_array_equal(rows(lacking, whole), expected)
    assert_array_equal(rows(lacking, frame({"u": U, "note": W, "v": V})), expected)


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
    ):
        for use in cls().fit, fitted.transform:
            with pytest.raises(ValueError, match='Sample 0.*metric="precomputed"'):
                use([matrix, matrix])
    with pytest.raises(ValueError, match='Sample 0.*metric="precomputed"'):
        cls().fit([distances[:3, :3]])


def test_a_square_table_of_points():
    square, distances = RNG.random((6, 6)), cdist(POINTS, POINTS)
    for points, columns in (square, None), (distances, range(12)):
        given = RipsBifiltration(coordinates=columns).fit_transform([points])[0]
        same = RipsBifiltration(metric="precomputed").fit_transform(
            [cdist(points, points)]
        )
        assert given.simplices == same[0].simplices
