import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from scipy.stats import ortho_group

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    CloudGRIL,
    RipsBifiltration,
    group_clouds,
)
from sklearn_gril._clouds import filters

from ..recipes import by_pair, quantiles, same_refusal, vectorized

RNG = np.random.default_rng(0)


def table(n_points, dimension=2, kinds="AAB", seed=0):
    rng = np.random.default_rng([seed, n_points])
    return pd.DataFrame(rng.random((n_points, dimension))).assign(
        stain=rng.random(n_points), kind=rng.choice(list(kinds), n_points)
    )


def function(name, cloud):
    """From its definition, on the rows of its type."""
    points, kinds = cloud.drop(columns=["stain", "kind"]).to_numpy(), cloud.kind
    *kind, name = name.replace("to.", "").replace("mark.", "").split(".")
    own = points[kinds == kind[0]] if kind else points
    if name.startswith("density"):
        return np.sort(cdist(own, own))[:, 1 : int(name[7:] or 5) + 1].mean(axis=1)
    if name == "eccentricity":
        distances = np.linalg.norm(own - own.mean(axis=0), axis=1)
        return distances / np.sqrt(np.mean(distances**2))
    if name == "stain":
        return cloud.stain.to_numpy()
    return cdist(own, points[kinds == name]).min(axis=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("dimension", "cls", "n_dimensions"),
    [(2, AlphaBifiltration, 2), (3, AlphaBifiltration, 3), (30, RipsBifiltration, 2)],
)
def test_each_pair_is_a_builders_complex(dimension, cls, n_dimensions):
    X = [table(n, dimension) for n in (40, 25)]
    recipe = CloudGRIL(marks="stain", types="kind", grid_resolution=None)
    found = by_pair(recipe, recipe.fit_transform(X))
    assert len(found) == 5 + 2 + 2 * 3
    low, high = recipe.min_radius_, recipe.max_radius_

    def log(lengths):
        return np.log(np.maximum(lengths, low) / low) / np.log(high / low)

    for (x, y), rows in found.items():
        values = [function(x.lstrip("-"), cloud) for cloud in X]
        values = map(log, values) if x.endswith("density") else quantiles(values)
        built = []
        for cloud, own in zip(X, values, strict=True):
            points = cloud if y == "radius" else cloud[cloud.kind == y[0]]
            marked = np.column_stack([points[list(range(dimension))], own])
            marked[:, -1] = 1 - own if x[0] == "-" else own
            (raw,) = cls(-1, scale=None).fit_transform([marked])
            grades = np.column_stack([raw.values[:, 0], log(raw.values[:, 1])])
            built.append(Bifiltration(raw.simplices, grades))
        expected = vectorized(recipe, built, range(n_dimensions))
        assert_allclose(rows, expected, atol=1e-8, err_msg=x)
        assert rows.any()


def test_the_first_pair_is_the_alpha_builders_own():
    X = [np.repeat(RNG.random((n, 2)), np.arange(n) % 3 + 1, axis=0) for n in (50, 30)]
    recipe = CloudGRIL()
    rows = by_pair(recipe, recipe.fit_transform(X))["density", "radius"]
    built = AlphaBifiltration(scale="log").fit_transform(X)
    assert_array_equal(rows, vectorized(recipe, built, (0, 1)))


def test_place_orientation_and_order_do_not_matter():
    cloud = table(60, 3)
    recipe = CloudGRIL(marks=["stain"], types="kind", grid_resolution=None)
    expected = recipe.fit([table(80, 3)]).transform([cloud])
    cloud[[0, 1, 2]] = (
        cloud[[0, 1, 2]].to_numpy() @ ortho_group.rvs(3, random_state=0) + 9
    )
    moved = recipe.transform([cloud.sample(frac=1, random_state=0)])
    assert_allclose(moved, expected, atol=1e-7)


def test_a_duplicate_enters_with_its_first_mark_in_each_direction():
    recipe = CloudGRIL(marks=[2]).fit([RNG.random((50, 3))])
    cloud = RNG.random((20, 3))
    low, high = cloud * [1, 1, 0.3], cloud * [1, 1, 0.3] + [0, 0, 0.6]
    both, of_low, of_high = (
        by_pair(recipe, recipe.transform([x]))
        for x in (np.vstack([high, low]), low, high)
    )
    for x, alone in ("mark.2", of_low), ("-mark.2", of_high):
        assert_array_equal(both[x, "radius"], alone[x, "radius"])
        assert (of_low[x, "radius"] != of_high[x, "radius"]).any()


def test_each_complex_and_each_mark_is_computed_once(monkeypatch):
    alpha_cells, sizes, marked = filters.alpha_cells, [], []

    def counting(points):
        sizes.append(len(points))
        return alpha_cells(points)

    def height(cloud):
        marked.append(len(cloud))
        return cloud[1]

    monkeypatch.setattr(filters, "alpha_cells", counting)
    cloud = table(30).drop(columns="stain")
    recipe = CloudGRIL(marks=height, types="kind")
    recipe.fit_transform([cloud])
    assert sizes == [30, *cloud.kind.value_counts()]
    assert marked == [30]
    assert recipe.pairs_[5] == ("mark.height", "radius")


def test_types_that_are_absent_missing_or_new():
    recipe = CloudGRIL(marks="stain", types="kind").fit([table(50)])
    only_a = table(20, kinds="A")
    rows = by_pair(recipe, recipe.transform([only_a]))
    assert not rows["B.density", "B.radius"].any()
    assert not rows["A.to.B", "A.radius"].any()  # at 1, beyond every centre
    assert rows["-A.to.B", "A.radius"].any()
    unknown, missing = (
        recipe.transform([only_a.assign(kind=["A", other] * 10)])
        for other in ("Z", None)
    )
    assert_array_equal(unknown, missing)


@pytest.mark.parametrize("n_points", [0, 1, 2])
def test_tiny_clouds(n_points):
    cloud = RNG.random((n_points, 2))
    for X in [cloud], [cloud, RNG.random((9, 2))]:
        rows = CloudGRIL().fit_transform(X)
        assert np.isfinite(rows).all()
        assert rows[0].any() == (n_points > 0)


def test_the_width_is_bounded():
    cloud = table(300, kinds="AAAAAAAABBBBBBCCCCCDDDDEFGHIJ").rename(columns=str)
    marks = [f"gene {i}" for i in range(30)]
    cloud[marks] = RNG.random((300, 30))
    recipe = CloudGRIL(marks=marks, types="kind", coordinates=["0", "1"], n_centers=2)
    rows = by_pair(recipe, recipe.fit_transform([cloud]))
    assert len(rows) == 66
    assert sorted(recipe.types_) == list("ABCD")
    assert rows["others.to.A", "others.radius"].any()
    assert rows["mark.component7", "radius"].any()


def test_names_stay_distinct():
    cloud = table(30).assign(density=1.0, kind=[1, "1", "others"] * 10)
    marks = ["density", "stain", lambda c: c[0], lambda c: c[1]]
    names = CloudGRIL(marks=marks, types="kind").fit([cloud]).get_feature_names_out()
    assert len(set(names)) == len(names)


def test_one_long_table_of_either_library():
    long = pd.concat([table(n).assign(image=n) for n in (20, 30)]).rename(columns=str)
    recipe = CloudGRIL(marks=["stain"], types="kind").set_output(transform="pandas")
    rows = recipe.fit_transform(group_clouds(long, "image"))
    assert rows.index.tolist() == [20, 30]
    other = pl.DataFrame(long.to_dict("list"))
    assert_array_equal(recipe.fit_transform(group_clouds(other, "image")), rows)


@pytest.mark.parametrize("has_gudhi", [True, False])
@pytest.mark.parametrize(("shape", "name"), [((30, 3), "alpha"), ((30, 4), "rips")])
def test_the_data_alone_chooses_the_complex(shape, name, has_gudhi, monkeypatch):
    if not has_gudhi:
        monkeypatch.setitem(sys.modules, "gudhi", None)
    assert CloudGRIL().fit([RNG.random(shape)]).complex_ == name


def test_a_large_cloud_gets_no_other_complex():
    with pytest.raises(ValueError, match='Sample 0: .*3,000.*complex="alpha"'):
        CloudGRIL().fit([RNG.random((3001, 5))])


def test_the_user_may_choose_the_complex():
    X = [RNG.random((20, 4))]
    recipe = CloudGRIL(complex="alpha")
    rows = by_pair(recipe, recipe.fit_transform(X))["density", "radius"]
    built = AlphaBifiltration(scale="log").fit_transform(X)
    assert_array_equal(rows, vectorized(recipe, built, (0, 1)))


def test_rips_makes_the_cells_that_are_asked_for():
    octahedron = np.vstack([np.eye(3, 9), -np.eye(3, 9)])
    recipe = CloudGRIL(homology_dimensions=2, n_centers=(2, 50), pooling="count")
    assert recipe.fit_transform([octahedron]).max() == 1
    with pytest.raises(ValueError, match="homology_dimensions"):
        CloudGRIL(homology_dimensions=7).fit_transform([octahedron])


@pytest.mark.parametrize(
    ("X", "builder", "params"),
    [
        (np.eye(3), AlphaBifiltration(), {}),
        ([np.eye(2), [[0, np.nan]]], AlphaBifiltration(), {}),
        ([[[0, 1], [2]]], AlphaBifiltration(), {}),
        ([np.eye(2), None], AlphaBifiltration(), {}),
        ([table(5)], AlphaBifiltration("area"), {"marks": ["area"]}),
        ([table(5)], AlphaBifiltration("kind"), {"marks": ["kind"]}),
        (
            [table(5).assign(stain=np.inf)],
            AlphaBifiltration("stain"),
            {"marks": "stain"},
        ),
        ([table(5)], AlphaBifiltration(subset=("type", "A")), {"types": "type"}),
        ([table(5)], AlphaBifiltration(coordinates="uv"), {"coordinates": "uv"}),
        ([RNG.random((3001, 9))], RipsBifiltration(), {}),
    ],
)
def test_it_refuses_what_its_builder_does(X, builder, params):
    same_refusal(builder, CloudGRIL(**params), X)


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"marks": [["stain"]]}, "columns or functions"),
        ({"types": ["kind"]}, "one column"),
        ({"types": "kind", "coordinates": [0, "kind"]}, "Leave it out"),
        ({"types": "nothing"}, "No training sample has a type"),
        ({"homology_dimensions": "all"}, "homology_dimensions"),
        ({"complex": "cech"}, "complex must be one of"),
        ({"dtype": int}, "dtype"),
    ],
)
def test_bad_arguments(params, message):
    cloud = (
        table(5).assign(nothing=None) if params.get("types") == "nothing" else table(5)
    )
    with pytest.raises((TypeError, ValueError), match=message):
        CloudGRIL(**params).fit([cloud])


def test_a_pair_does_not_take_a_coordinate_away():
    cloud = pd.DataFrame(RNG.random((20, 3)), columns=["x", "y", "z"])
    recipe = CloudGRIL(pairs=["auto", ("z", "radius")], n_centers=2)
    with pytest.raises(ValueError, match="'z' is an axis in pairs.*coordinates"):
        recipe.fit([cloud])
    rows = recipe.set_params(coordinates=["x", "y", "z"]).fit_transform([cloud])
    plain = CloudGRIL(n_centers=2).fit_transform([cloud])
    assert_array_equal(rows[:, : plain.shape[1]], plain)
