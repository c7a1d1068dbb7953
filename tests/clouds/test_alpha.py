import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    BifiltrationScaler,
    DelaunayBifiltration,
    GRILVectorizer,
    RipsBifiltration,
    make_gril_pipeline,
)

gudhi = pytest.importorskip("gudhi")
SCALES = pytest.mark.parametrize("scale", ["sqrt", "linear", "log"])
RNG = np.random.default_rng(0)
CLOUDS = [RNG.random((n, 2)) for n in (150, 220, 300)]


def build(cloud, *args, **params):
    (result,) = AlphaBifiltration(*args, **params).fit_transform([cloud])
    assert Bifiltration(result.simplices, result.values) == result
    return result


def of_size(bifiltration, size):
    return bifiltration.values[[len(s) == size for s in bifiltration.simplices]]


def features(clouds, *args, **params):
    builder = AlphaBifiltration(*args, **params)
    return make_gril_pipeline(builder)[:2].fit_transform(clouds)


def test_the_radius_is_not_squared():
    assert of_size(build([[0, 0], [6, 0]], scale=None), 2).tolist() == [[6, 3]]


def test_duplicates_are_merged_first():
    result = build([[0, 0], [0, 0], [1, 0], [0, 1], [1, 0]], scale=None)
    assert [len(of_size(result, size)) for size in (1, 2, 3)] == [3, 3, 1]
    far = (1 + 2**0.5) / 2
    assert_allclose(sorted(of_size(result, 1)[:, 0]), [1, far, far])
    assert_allclose(of_size(result, 3), [[far, 0.5**0.5]])


def test_marks_stay_with_their_points():
    cloud = np.array([[9, 0, 1], [0, 0, 7], [0, 0, 2], [1, 0, 3.0]])
    edges = of_size(build(cloud, 2, scale=None), 2)
    assert sorted(edges.tolist()) == [[3, 0.5], [3, 4]]
    edges = of_size(build(cloud, 2, scale=None, reverse=True), 2)
    assert sorted(edges.tolist()) == [[-3, 0.5], [-1, 4]]


def test_ways_to_name_columns():
    cloud = RNG.random((40, 3))
    frame = pd.DataFrame(cloud, columns=["u", "v", "stain"])
    expected = build(cloud, 2)
    assert build(cloud, -1) == build(frame, "stain") == expected
    assert build(frame.assign(kind="T"), "stain", coordinates=["u", "v"]) == expected
    # Quantiles undo any increasing map.
    assert build(frame, lambda f: f.stain**3, coordinates=[0, 1]) == expected
    assert build(frame, coordinates=["u", "v"]) == build(cloud[:, :2])


def test_both_axes_share_the_scale():
    raw = build(CLOUDS[0], scale=None).values
    assert raw.max() > 0.2
    assert_allclose(build(CLOUDS[0], max_radius=0.2, scale="linear").values, raw / 0.2)
    roots = (raw / 0.2) ** 0.5
    assert_allclose(build(CLOUDS[0], max_radius=0.2, scale="sqrt").values, roots)
    bent = np.where(roots < 0.7, roots, 0.7 + 0.45 * np.log(roots.clip(0.1) / 0.7))
    assert_allclose(build(CLOUDS[0], max_radius=0.2).values, bent)
    builder = AlphaBifiltration(max_radius=1.0, scale="log")
    (logs,) = builder.fit_transform(CLOUDS[:1])
    r = np.quantile(of_size(build(CLOUDS[0], scale=None), 1)[:, 0], 0.02) / 2
    assert builder.min_radius_ == pytest.approx(r)
    expected = np.log(np.maximum(raw, r) / r) / np.log(1 / r)
    assert_allclose(logs.values, expected, atol=1e-12)


@SCALES
def test_reversed_density(scale):
    forward = of_size(build(CLOUDS[0], scale=scale), 1)[:, 0]
    backward = of_size(build(CLOUDS[0], scale=scale, reverse=True), 1)[:, 0]
    assert_allclose(backward, 1 - forward)


@SCALES
@pytest.mark.parametrize("reverse", [False, True])
def test_degenerate_clouds_give_finite_rows_and_no_warning(scale, reverse):
    line = np.arange(30.0)[:, None]
    clouds = [[], np.empty((0, 2)), [[1, 2]], [[1, 2]] * 3, [[0, 0], [1, 1]]]
    clouds += [line * [1, 2]]
    others = [line, line * [1, 2, 0], RNG.random((4, 3))]
    for batch in clouds, *([cloud] for cloud in clouds + others):
        assert np.isfinite(features(batch, scale=scale, reverse=reverse)).all()


def test_slivers_and_strays_do_not_set_the_scale():
    line = np.linspace(0, 1, 100)[:, None] * [1, 0.3]
    assert build(line, scale=None).values.max() > 1e10
    assert AlphaBifiltration().fit([line]).max_radius_ == pytest.approx(1 / 6)
    with_stray = np.vstack([RNG.random((1000, 2)), [1e6, 0]])
    radius = AlphaBifiltration().fit([with_stray]).max_radius_
    assert radius == pytest.approx(1 / 6, rel=0.05)


@SCALES
def test_position_unit_and_order_do_not_matter(scale):
    expected = features(CLOUDS, scale=scale)
    assert np.count_nonzero(expected) > 200
    assert_array_equal(features([c[::-1] for c in CLOUDS], scale=scale), expected)
    for shift, unit in (1e7, 1), (0, 1000), (0, 1e200), (0, 1e-200):
        moved = features([cloud * unit + shift for cloud in CLOUDS], scale=scale)
        assert_allclose(moved, expected, atol=0.01 + 1e-12)


def test_a_lattice_in_any_order():
    lattice = np.argwhere(RNG.random((12, 12)) < 0.7)
    assert build(lattice) == build(RNG.permutation(lattice))


def test_forms_of_a_cloud():
    cloud = RNG.integers(0, 200, (50, 2))
    read_only = cloud.astype(float)
    read_only.flags.writeable = False
    forms = [cloud.tolist(), pd.DataFrame(cloud), read_only, np.asfortranarray(cloud)]
    forms += [cloud.astype(t) for t in (np.float32, np.uint8, object)]
    assert all(build(form) == build(cloud) for form in forms)
    assert_array_equal(features(np.stack([cloud] * 2)), features([cloud] * 2))


@pytest.mark.parametrize(
    ("n_points", "dimension"), [(50, 3), (30, 4), (15, 6), (8, 20)]
)
def test_higher_dimensions(n_points, dimension):
    cloud = RNG.random((n_points, dimension))
    assert build(cloud).dimension == min(dimension, n_points - 1)


@pytest.mark.parametrize("shift", [0, 1e7])
@pytest.mark.parametrize(("own", "ambient"), [(1, 3), (2, 3), (2, 6), (3, 20)])
def test_a_flat_cloud_is_built_in_its_own_dimension(own, ambient, shift):
    rng = np.random.default_rng(ambient)
    cloud = rng.random((300, own))
    embedded = cloud @ np.linalg.qr(rng.normal(size=(ambient, own)))[0].T + shift
    assert build(embedded).dimension == own
    assert build(embedded[::-1]) == build(embedded)
    expected = features([cloud], max_radius=0.3)
    assert expected.any()
    assert_allclose(features([embedded], max_radius=0.3), expected, atol=0.01 + 1e-12)


def test_a_thin_cloud_is_not_flat():
    cloud = np.random.default_rng(0).random((20, 3))
    assert build(cloud * [1, 1, 1e-11]).dimension == 3
    assert build(cloud * [1, 1, 1000] + [0, 0, 1e15]).dimension == 3


def test_points_that_meet_when_flattened_keep_the_first_mark():
    cloud = [[0, 0, 0, 5], [0, 0, 1e-30, 1], [1, 0, 0, 2], [0, 2, 0, 3], [3, 3, 0, 4]]
    assert sorted(of_size(build(cloud, x=3, scale=None), 1)[:, 0]) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("cloud", "params", "message"),
    [
        ([[0, 0, 0], [np.nan, 1, 0]], {}, "Point 1.*finite"),
        ([[0, 0, 0], [1, 1, -np.inf]], {"x": 2}, "Point 1 has the mark"),
        (np.empty((3, 0)), {}, "no column"),
        ([[0, 0], [1]], {}, "number of columns"),
        (np.array([["0", "1"]]), {}, "real numbers"),
        (np.ma.masked_equal([[0, 1]], 0), {}, "masked"),
        (np.zeros(3), {}, "Wrap"),
        (RNG.random((100, 8)), {}, "limit in 8 dimensions is 40.*fewer dimensions"),
        (RNG.random((12, 300)), {}, "fewer dimensions"),
        (np.eye(2), {"x": 2}, r"column 2.*\[0, 1\]"),
        (pd.DataFrame({"u": [0]}), {"coordinates": [0, 1]}, r"column 1.*\['u'\]"),
        (pd.DataFrame({"u": [0, 1], "v": [2, "T"]}), {}, "coordinates"),
        (np.eye(2), {"x": lambda cloud: [0, 1, 2]}, "each of the 2 points"),
    ],
)
def test_a_bad_cloud_is_named(cloud, params, message):
    with pytest.raises((TypeError, ValueError), match=f"Sample 1: .*{message}"):
        AlphaBifiltration(**params).fit([[], cloud])


@pytest.mark.parametrize("X", [CLOUDS[0], CLOUDS[0].tolist(), pd.DataFrame(CLOUDS[0])])
def test_one_cloud_must_be_wrapped(X):
    with pytest.raises((TypeError, ValueError), match="[Ww]rap a single cloud"):
        AlphaBifiltration().fit(X)


@pytest.mark.parametrize(
    "params",
    [
        {"x": [0]},
        {"coordinates": 2},
        {"reverse": (True, False)},
        {"n_neighbors": 0},
        {"max_radius": 0},
        {"max_radius": "big"},
        {"scale": "quantile"},
    ],
)
def test_bad_arguments(params):
    with pytest.raises((TypeError, ValueError), match=f"^{next(iter(params))}"):
        AlphaBifiltration(**params).fit(CLOUDS)


def test_from_simplex_tree():
    def temporary_tree():
        return gudhi.AlphaComplex(points=[[0, 0], [6, 0]]).create_simplex_tree()

    for values in [5, 2], {0: 5, 1: 2}:
        result = Bifiltration.from_simplex_tree(temporary_tree(), values)
        grades = dict(zip(result.simplices, result.values.tolist(), strict=True))
        assert grades == {(0,): [5, 0], (1,): [2, 0], (0, 1): [5, 9]}
    assert Bifiltration.from_simplex_tree(gudhi.SimplexTree(), []).n_simplices == 0
    with pytest.raises(ValueError, match="one number"):
        Bifiltration.from_simplex_tree(temporary_tree(), [[5, 0], [2, 0]])
    with pytest.raises(TypeError, match="create_simplex_tree"):
        Bifiltration.from_simplex_tree(gudhi.AlphaComplex(points=[[0]]), [0])


def test_circles_and_disks():
    rng = np.random.default_rng(0)

    def shape(center, radii):
        z = center + radii * np.exp(2j * np.pi * rng.random(300))
        return np.column_stack([z.real, z.imag]) + rng.normal(0, 0.02, (300, 2))

    circle, disk = shape(0, 1), shape(3, np.sqrt(rng.random(300)))
    clouds = [circle, np.vstack([circle, shape(3, 1)]), np.vstack([circle, disk])]
    gril = GRILVectorizer(homology_dimensions=1, k_max=3)
    rows = gril.fit_transform(AlphaBifiltration().fit_transform(clouds))
    heights = rows.reshape(3, 3, -1).max(axis=2)
    is_loop = np.array([[1, 0, 0], [1, 1, 0], [1, 0, 0]], dtype=bool)
    assert heights[is_loop].min() > 0.1
    assert heights[~is_loop].max() < heights[is_loop].min() / 4


@pytest.mark.parametrize(
    ("params", "expected"),
    [
        ({"x": 2}, [4, 1, 2]),
        ({"x": 2, "reverse": True}, [3, 1, 0]),
        ({"coordinates": [0, 1]}, [3, 1, 0]),
    ],
)
def test_positions_are_the_rows_that_enter_first(params, expected):
    cloud = np.array([[5, 0, 7], [1, 4, 3], [5, 0, 6], [0, 0, 2], [0, 0, 1], [1, 4, 3]])
    (built,) = AlphaBifiltration(**params).fit_transform([cloud])
    (scaled,) = BifiltrationScaler().fit_transform([built])
    for sample in built, scaled, pickle.loads(pickle.dumps(built)):
        assert sample.positions.tolist() == expected
    assert built == Bifiltration(built.simplices, built.values)


@pytest.mark.parametrize("embedding", [np.eye(2), [[0.6, 0, 0.8], [0, 1, 0]]])
def test_positions_lead_to_the_points_of_each_vertex(embedding):
    rng = np.random.default_rng(0)
    points = rng.random((40, 2)) @ embedding
    cloud = np.column_stack([points[rng.integers(40, size=90)], rng.random(90)])
    (built,) = AlphaBifiltration(-1, scale=None).fit_transform([cloud])
    slack = []
    for simplex, (x, y) in zip(built.simplices, built.values, strict=True):
        rows = cloud[built.positions[list(simplex)]]
        assert x == rows[:, -1].max()
        if len(simplex) == 2:
            slack.append(y - np.linalg.norm(rows[0, :-1] - rows[1, :-1]) / 2)
    # Most edges enter at half their length, and none before.
    assert min(slack) > -1e-12
    assert np.median(slack) < 1e-12


@pytest.mark.parametrize(
    "cls", [AlphaBifiltration, DelaunayBifiltration, RipsBifiltration]
)
def test_holes_as_large_as_the_cloud_differ(cls):
    def frame(width, height):
        along = np.linspace(0, 2 * (width + height), 80, endpoint=False)
        corners = np.cumsum([0, width, height, width, height])
        sides = [0, width, width, 0, 0], [0, 0, height, height, 0]
        return np.column_stack([np.interp(along, corners, own) for own in sides])

    built = cls().fit_transform([frame(1, 1), frame(1.2, 0.8)])
    square, oblong = GRILVectorizer(homology_dimensions=1).fit_transform(built)
    assert (square - oblong).max() >= 0.03
