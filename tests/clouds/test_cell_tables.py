"""Tables of typed cells, as pathology tools export them."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.model_selection import GridSearchCV

from sklearn_gril import (
    AlphaBifiltration,
    DelaunayBifiltration,
    DistanceTo,
    GRILVectorizer,
    RipsBifiltration,
    group_clouds,
    make_gril_pipeline,
)

POINTS = np.random.default_rng(0).random((30, 2))
KINDS = np.array(["T", "tumour", "B"] * 10)
COLUMNS = {"name": [f"cell {i}" for i in range(30)], "u": POINTS[:, 0]}
COLUMNS |= {"kind": KINDS.tolist(), "v": POINTS[:, 1]}
FRAMES = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])


@pytest.fixture(params=[AlphaBifiltration, DelaunayBifiltration, RipsBifiltration])
def build(request):
    def build(*clouds, **params):
        return request.param(**{"scale": None} | params).fit_transform(clouds)

    return build


def x_by_row(built):
    """The rows that became points, and their x."""
    ids = [s[0] for s in built.simplices if len(s) == 1]
    rows, x = built.positions[ids], built.values[built.dimensions == 0, 0]
    return np.sort(rows), x[rows.argsort()]


def tables():
    gaps = COLUMNS | {"name": [None, *COLUMNS["name"][1:]]}
    gaps |= {"kind": [None if kind == "B" else kind for kind in COLUMNS["kind"]]}
    yield from (pd.DataFrame(COLUMNS, index=range(50, 20, -1)), pd.DataFrame(gaps))
    yield from (pd.DataFrame(gaps).convert_dtypes(), pd.DataFrame(gaps, dtype=object))
    yield pd.DataFrame(gaps).astype({"kind": "category", "name": "category"})
    yield from (pl.DataFrame(COLUMNS), pl.DataFrame(gaps))
    yield pl.DataFrame(gaps).cast({"kind": pl.Categorical, "name": pl.Categorical})
    yield pd.DataFrame(gaps).convert_dtypes().to_numpy()
    yield pd.DataFrame(COLUMNS).to_numpy().tolist()


def test_text_is_no_coordinate_and_names_the_types(build):
    distances = cdist(POINTS[KINDS == "T"], POINTS[KINDS == "tumour"]).min(axis=1)
    for table in tables():
        assert build(table) == build(POINTS)
        column = "kind" if hasattr(table, "columns") else 2
        (built,) = build(table, x=DistanceTo(column, "tumour"), subset=(column, "T"))
        rows, x = x_by_row(built)
        assert_array_equal(rows, np.flatnonzero(KINDS == "T"))
        assert_allclose(x, distances)


def test_x_comes_from_the_whole_sample_and_y_from_the_subset(build):
    table, is_kept = pd.DataFrame(COLUMNS), KINDS != "B"
    density = np.sort(cdist(POINTS, POINTS))[:, 1:6].mean(axis=1)
    expected = build(np.column_stack([POINTS, density])[is_kept], x=2)[0]
    for x in "density", lambda cells: density[cells.index]:
        (built,) = build(table, x=x, subset=("kind", ["T", "tumour"]))
        assert built.simplices == expected.simplices
        assert_allclose(built.values, expected.values)


def test_degrees_count_the_whole_sample():
    line = [[0, "T"], [1, "B"], [9, "T"]]
    builder = RipsBifiltration("degree", subset=(1, "T"), max_degree=1, scale=None)
    (built,) = builder.fit_transform([line])
    assert built.values.tolist() == [[-1, 0.5], [0, 0], [-1, 4], [0, 0], [-1, 4.5]]
    assert_array_equal(built.positions, [0, 2])


def test_the_distance_to_a_type_is_by_the_metric():
    builder = RipsBifiltration(DistanceTo(2, "a"), metric="manhattan", scale=None)
    (built,) = builder.fit_transform([[[0, 0, "a"], [3, 4, "b"]]])
    assert built.values[:2, 0].tolist() == [0, 7]


@FRAMES
def test_a_column_of_numbered_types_is_no_coordinate(build, frame):
    codes = np.unique(KINDS, return_inverse=True)[1]
    table = frame({"u": POINTS[:, 0], "code": codes, "v": POINTS[:, 1]})
    by_name = build(frame(COLUMNS), x=DistanceTo("kind", "B"))
    assert build(table, x=DistanceTo("code", 0)) == by_name
    assert build(table.to_numpy(), x=DistanceTo(1, 0)) == by_name
    with pytest.raises(ValueError, match="column of types"):
        build(table, subset=("code", 0), coordinates=["u", "code"])


def test_any_type_of_number_can_be_a_coordinate(build):
    codes = np.arange(30) % 2
    expected = build(np.column_stack([POINTS, codes]))
    for column in codes, codes > 0, pd.Categorical(codes), codes.astype(object):
        assert build(pd.DataFrame(COLUMNS | {"w": column})) == expected


@FRAMES
def test_numbers_written_as_text_are_not_dropped_in_silence(frame):
    written = [f"{value:.3f}".replace(".", ",") for value in POINTS[:, 1]]
    with pytest.raises(ValueError, match="'v' is text that looks like numbers"):
        AlphaBifiltration().fit([frame(COLUMNS | {"v": ["NA"] * 20 + written[20:]})])
    mixed = pd.DataFrame(COLUMNS | {"v": ["NA", *POINTS[1:, 1]]})
    with pytest.raises(ValueError, match="'v' must be an array of real numbers"):
        AlphaBifiltration().fit([mixed])
    with pytest.raises(ValueError, match="no column of real numbers"):
        AlphaBifiltration().fit([frame({"kind": COLUMNS["kind"]})])


@pytest.mark.parametrize("scale", ["sqrt", "log", None])
def test_a_type_that_a_sample_lacks(build, scale):
    table = pd.DataFrame(COLUMNS)
    clouds = table, table[KINDS != "T"], table[:0], table[1:2]
    gril = GRILVectorizer().fit([])
    rows = gril.transform(build(*clouds, subset=("kind", "T"), scale=scale))
    assert rows[0].any() and not rows[1:].any()
    built = build(*clouds, x=DistanceTo("kind", "T"), scale=scale)
    assert np.isfinite(gril.transform(built)).all()
    assert x_by_row(built[1])[1].min() >= x_by_row(built[0])[1].max()


def test_a_small_sample_without_the_type_is_still_far(build):
    clouds = [[0, 0, "a"], [5, 5, "b"], [9, 8, "b"]], [[0, 0, "b"], [1, 0, "b"]]
    for reverse in False, True:
        params = {"x": DistanceTo(2, "a"), "scale": "sqrt", "reverse": reverse}
        whole, lacking = build(*clouds, **params)
        assert_array_equal(lacking.values[:, 0], 1 - reverse)
        assert_array_equal(
            whole.values[:, 0], build(clouds[0], **params)[0].values[:, 0]
        )


@FRAMES
def test_the_coordinates_are_those_of_training(frame):
    fitted = DelaunayBifiltration().fit([frame(COLUMNS)])
    same = (
        POINTS,
        frame(COLUMNS | {"note": ["seen"] * 30}),
        frame(COLUMNS | {"name": range(30)}),
    )
    assert fitted.transform(same) == fitted.transform([frame(COLUMNS)] * 3)
    with pytest.raises(ValueError, match="'v' must be an array of real numbers"):
        fitted.transform([frame(COLUMNS | {"v": ["n/a"] * 30})])


@pytest.mark.parametrize("metric", ["seuclidean", "mahalanobis"])
def test_a_metric_that_depends_on_the_whole_sample(metric):
    distances = squareform(pdist(POINTS, metric))[np.ix_(KINDS == "T", KINDS == "B")]
    params = {"metric": metric, "subset": ("kind", "T"), "scale": None}
    builder = RipsBifiltration(DistanceTo("kind", "B"), **params)
    (built,) = builder.fit_transform([pd.DataFrame(COLUMNS)])
    assert_allclose(x_by_row(built)[1], distances.min(axis=1))


def test_a_type_that_no_training_sample_has(build):
    for params in {"subset": ("kind", ["T", "t"])}, {"x": DistanceTo("kind", "t")}:
        with pytest.raises(ValueError, match=r"type 't'.*\['B', 'T', 'tumour'\]"):
            build(pd.DataFrame(COLUMNS), [], **params)
    with pytest.raises(ValueError, match="Sample 0.*no single column 'type'.*'kind'"):
        build(pd.DataFrame(COLUMNS), subset=("type", "T"))
    for subset in "kind", ("kind",), ("kind", []), ("kind", [[1]]), (None, "T"):
        with pytest.raises(TypeError, match="subset takes a column, and a type"):
            build(pd.DataFrame(COLUMNS), subset=subset)


@FRAMES
def test_group_clouds(frame):
    images, slides = ["b", "c", "a"] * 10, [2] * 15 + [1] * 15
    table = frame({"image": images} | COLUMNS | {"slide": slides})
    clouds = group_clouds(table, "image")
    assert (clouds.index.name, clouds.index.tolist()) == ("image", ["b", "c", "a"])
    assert isinstance(clouds["c"], frame)
    assert list(clouds["c"].columns) == [*COLUMNS, "slide"]
    assert_array_equal(clouds["c"]["u"], POINTS[1::3, 0])
    both = group_clouds(table, ["slide", "image"])
    assert both.index.tolist() == [(s, i) for s in (2, 1) for i in "bca"]
    assert_array_equal(both[1, "a"]["v"], POINTS[17::3, 1])
    assert len(group_clouds(table[:0], "image")) == 0
    assert len(group_clouds(table[:3], "image")["a"]) == 1

    with pytest.raises(ValueError, match="Those that exist.*'slide'"):
        group_clouds(table, "Image")
    with pytest.raises(ValueError, match="Row 1 has no value in the column 'image'"):
        group_clouds(frame({"image": ["a", None], "u": [0, 1]}), "image")
    with pytest.raises(TypeError, match="DataFrame"):
        group_clouds(POINTS, 0)
    with pytest.raises(ValueError, match="group_clouds"):
        AlphaBifiltration().fit(table)


def test_a_big_endian_table():
    table = pd.DataFrame({"image": np.arange(30) % 2, "kind": np.arange(30) % 3})
    table[["u", "v"]] = POINTS
    swapped = table.astype({c: t.newbyteorder(">") for c, t in table.dtypes.items()})
    builder = DelaunayBifiltration(DistanceTo("kind", 0), coordinates=["u", "v"])
    for use in (lambda t: list(group_clouds(t, "image"))), (lambda t: [t]):
        assert builder.fit_transform(use(swapped)) == builder.fit_transform(use(table))
    assert not swapped.dtypes["u"].isnative


def test_from_one_long_table_to_a_search_over_the_type():
    """T cells gather around the tumour cells in half of the images."""
    rng, parts = np.random.default_rng(0), []
    for image in range(16):
        points = rng.random((60, 2))
        if image % 2:
            points[0::3] = points[1::3] + rng.normal(0, 0.02, (20, 2))
        parts.append(pd.DataFrame(points).assign(image=image, kind=[*KINDS, *KINDS]))
    clouds = group_clouds(pd.concat(parts), "image")
    builder = DelaunayBifiltration(DistanceTo("kind", "B"), subset=("kind", "T"))
    grid = {"bifiltration__x__value": ["B", "tumour"]}
    search = GridSearchCV(make_gril_pipeline(builder), grid, cv=2, error_score="raise")
    search.fit(clouds, clouds.index % 2)
    assert search.best_params_ == {"bifiltration__x__value": "tumour"}
    assert search.best_score_ > 0.9

    fitted = search.best_estimator_["bifiltration"]
    before = fitted.transform(clouds).tolist()
    assert fitted.set_params(x__value="B").transform(clouds).tolist() == before
