"""A user's own pairs and axes, in all four recipes."""

import pickle
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from sklearn_gril import (
    AlphaBifiltration,
    Axis,
    CloudGRIL,
    DistanceTo,
    Graph,
    GraphGRIL,
    ImageGRIL,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
)
from sklearn_gril.descriptors import FormanRicci, HeatKernelSignature
from sklearn_gril.inspection import describe_features, explain

from ..recipes import by_pair


def raw(sample, power=1):
    """The number that each pixel, step, row or node carries."""
    if isinstance(sample, Graph):
        return sample.node_data["mass"] ** power
    return (
        np.asarray(sample["stain"] if hasattr(sample, "columns") else sample) ** power
    )


class Counted:
    """The calls of copies count too, since `clone` makes those."""

    calls = 0

    def __call__(self, sample):
        Counted.calls += 1
        return raw(sample)


def make_graph(rng):
    edges = np.argwhere(np.triu(rng.random((9, 9)) < 0.35, 1))
    return Graph(9, edges, {"mass": rng.random(9)})


def make_cloud(rng, types="BT"):
    table = pd.DataFrame(rng.random((20, 3)), columns=["x", "y", "stain"])
    return table.assign(type=np.resize(list(types), 20))


class Case(NamedTuple):
    recipe: Any  # makes one with few features
    X: list
    raw: str  # the name of the axis that `raw` computes
    other: str  # an axis to pair it with


def make_case(name):
    cls, make, *axes = {
        "images": (ImageGRIL, lambda rng: rng.random((6, 7)), "intensity", "row"),
        "series": (TimeSeriesGRIL, lambda rng: rng.random(25), "value", "time"),
        "graphs": (GraphGRIL, make_graph, "node.mass.0", "degree"),
        "clouds": (CloudGRIL, make_cloud, "mark.stain", "radius"),
    }[name]
    rng = np.random.default_rng(0)
    return Case(partial(cls, n_centers=3), [make(rng) for _ in range(3)], *axes)


KINDS = ["images", "series", "graphs", "clouds"]


@pytest.fixture(params=KINDS)
def case(request):
    return make_case(request.param)


def features(case, *axes):
    return case.recipe(pairs=[(x, case.other) for x in axes]).fit_transform(case.X)


def test_a_function_gives_the_features_of_the_axis_that_it_computes(case):
    rising, falling = features(case, case.raw), features(case, f"-{case.raw}")
    assert not np.array_equal(rising, falling)
    for axis in raw, lambda sample: raw(sample).tolist(), Axis(raw, name="mine"):
        assert_array_equal(features(case, axis), rising)
    for axis in Axis(raw, reverse=True), lambda sample: -raw(sample):
        assert_array_equal(features(case, axis), falling)
    assert_array_equal(features(case, Axis(f"-{case.raw}", reverse=True)), rising)


def test_auto_stands_for_the_recipes_own_pairs(case):
    plain, own = case.recipe(), (raw, case.other)
    rows = plain.fit_transform(case.X)
    more = case.recipe(pairs=[own, "auto", (Axis(raw, reverse=True), case.other)])
    expected = [features(case, case.raw), rows, features(case, f"-{case.raw}")]
    assert_array_equal(more.fit_transform(case.X), np.hstack(expected))
    assert more.pairs_ == [("raw", case.other), *plain.pairs_, ("-raw", case.other)]


def test_later_pairs_may_use_the_name_of_an_axis(case):
    found = features(case, Axis(raw, name="mine"), "-mine")
    assert_array_equal(found, features(case, case.raw, f"-{case.raw}"))


def test_a_number_in_a_name_widens_the_gaussian():
    case = make_case("images")
    wide = partial(ndimage.gaussian_filter, sigma=2.5)
    assert_array_equal(features(case, "smoothed2.5"), features(case, wide))


def test_a_number_in_a_name_counts_neighbours():
    def spacing(table):
        points = table[["x", "y"]]
        return np.sort(cdist(points, points))[:, 1:4].mean(axis=1)

    case = make_case("clouds")
    assert_allclose(features(case, "density3"), features(case, spacing))


@pytest.mark.parametrize("copy", [lambda recipe: recipe, clone], ids=["as is", "clone"])
def test_an_axis_is_computed_once_a_sample(case, copy, monkeypatch):
    monkeypatch.setattr(Counted, "calls", 0)
    counted = Counted()
    axes = counted, Axis(counted, reverse=True), Axis(counted, name="again")
    pairs = [(axis, case.other) for axis in axes] + [(case.other, counted)]
    recipe = copy(case.recipe(pairs=pairs))
    recipe.fit_transform(case.X)
    assert Counted.calls == len(case.X)
    recipe.transform(case.X[:2])
    assert Counted.calls == len(case.X) + 2


def test_a_function_that_changes_its_array_or_table_harms_nothing(case):
    def careless(sample):
        if isinstance(sample, Graph):  # which is passed as it is
            return -sample.node_data["mass"]
        key = "stain" if isinstance(sample, pd.DataFrame) else slice(None)
        sample[key] *= -1
        return sample[key]

    expected, before = features(case, f"-{case.raw}", case.raw), raw(case.X[0])
    assert_array_equal(features(case, careless, raw), expected)
    assert_array_equal(raw(case.X[0]), before)


def test_a_clone_keeps_one_function_as_one_axis():
    def weighted(image, weights):
        return image * weights

    # A copy of such a view has another layout in memory, and so another pickle.
    weights = np.random.default_rng(1).random((7, 12)).T[::2]
    axis, case = partial(weighted, weights=weights), make_case("images")
    recipe = case.recipe(pairs=[(axis, "row"), (Axis(axis, reverse=True), "row")])
    assert clone(recipe).fit(case.X).pairs_ == recipe.fit(case.X).pairs_


def test_a_descriptor_is_the_axis_of_its_name():
    case = make_case("graphs")
    pairs = [("hks10", "degree"), (HeatKernelSignature(t=10), "forman")]
    found = case.recipe(pairs=pairs).fit(case.X).pairs_
    assert found == [("hks10", "degree"), ("hks10", "forman")]


@pytest.mark.parametrize(
    ("kind", "axis", "name"),
    [
        ("series", Axis("value"), "value"),
        ("series", Axis("channel1"), "channel1"),
        ("graphs", FormanRicci(augmented=False), "forman#1"),
        ("clouds", DistanceTo("region", "T"), "to.T#1"),
    ],
    ids=["value", "channel1", "forman", "to.T"],
)
def test_a_name_in_the_fitted_pairs_never_stands_for_another_axis(kind, axis, name):
    case = make_case(kind)
    recipe, X = case.recipe(pairs=[(axis, case.other)]), case.X
    if kind == "series":
        X = [pd.DataFrame({"channel1": own, "value": own[::-1]}) for own in X]
    if kind == "clouds":
        X = [table.assign(region=np.repeat(["T", "S"], 10)) for table in X]
        recipe.set_params(types="type")
    assert recipe.fit(X).pairs_ == [(name, case.other)]
    with pytest.raises(ValueError, match=f"'{name}'"):
        clone(recipe).set_params(pairs=recipe.pairs_).fit(X)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize(
    ("cls", "name", "other", "params"),
    [
        (CloudGRIL, "eccentricity", "radius", {}),
        (CloudGRIL, "density", "radius", {"marks": ["own"]}),
        (CloudGRIL, "density20", "radius", {"coordinates": ["x", "y"]}),
        (TimeSeriesGRIL, "value", "time", {}),
        (TimeSeriesGRIL, "slope", "time", {}),
    ],
)
def test_a_column_with_the_name_of_an_axis(cls, name, other, params, frame):
    columns = np.random.default_rng(0).random((3, 30))

    def fit(column, pairs):
        own = params | {"marks": [column]} if "marks" in params else params
        recipe = cls(pairs=pairs, n_centers=3, **own)
        X = [frame(dict(zip(["x", "y", column], columns, strict=True)))]
        return recipe.fit_transform(X), recipe.pairs_

    for sign in "", "-":
        with pytest.raises(ValueError, match=rf"Axis\('{name}'\).*'builtin.{name}'"):
            fit(name, [(sign + name, other)])
    column, ours = (fit("own", [(axis, other)])[0] for axis in ("own", name))
    assert (column != ours).any()
    assert_array_equal(fit(name, [(Axis(name), other)])[0], column)
    pairs = [(f"builtin.{name}", other)]
    rows, shown = fit(name, pairs)
    assert_array_equal(rows, ours)
    assert shown == pairs
    rows, shown = fit(name, "auto")
    assert_array_equal(rows, fit("own", "auto")[0])
    assert_array_equal(fit(name, shown)[0], rows)


@pytest.mark.parametrize(
    ("cls", "name"), [(AlphaBifiltration, "density"), (TimeSeriesBifiltration, "value")]
)
def test_a_builders_default_is_never_a_column(cls, name):
    table = pd.DataFrame(np.random.default_rng(0).random((9, 3)), columns=[*"xyw"])
    plain = table.rename(columns={"w": "own"})
    named = table.rename(columns={"w": name})
    assert cls().fit_transform([named]) == cls(name).fit_transform([plain])
    assert cls(Axis(name)).fit_transform([named]) == cls("own").fit_transform([plain])
    with pytest.raises(ValueError, match=f"'builtin.{name}'"):
        cls(name).fit([named])


def test_the_only_channel_may_be_called_value():
    recipe, series = TimeSeriesGRIL(pairs=[("value", "time")]), [1.0, 5, 2, 4]
    rows = recipe.fit_transform([pd.DataFrame({"value": series})])
    assert_array_equal(rows, recipe.fit_transform([series]))


def test_an_empty_first_table_hides_no_column():
    case = make_case("clouds")
    recipe = case.recipe(pairs=[("stain", "radius")])
    rows = recipe.fit_transform([pd.DataFrame(), *case.X])
    assert_array_equal(rows[1:], features(case, "stain"))


def test_inspection_tells_apart_the_pairs_of_different_types():
    pairs = [("stain", "radius"), ("stain", "B.radius"), ("stain", "T.radius")]
    recipe = CloudGRIL(pairs=pairs, types="type").fit(make_case("clouds").X)
    table = describe_features(recipe)
    assert len(set(zip(table.x_name, table.y_name, strict=True))) == 3


def test_a_search_finds_the_pair_that_tells_the_classes():
    X, y = np.random.default_rng(0).normal(size=(16, 2, 30)), np.arange(16) % 2
    X[y == 1, 1] += np.linspace(-4, 4, 30)
    options = [[(0, "time")], [(Axis(1, name="drift"), "time")], [(0, "-time")]]
    model = make_pipeline(TimeSeriesGRIL(n_centers=3), KNeighborsClassifier(1))
    search = GridSearchCV(model, {"timeseriesgril__pairs": options}, cv=2).fit(X, y)
    assert search.best_estimator_[0].pairs_ == [("drift", "time")]
    assert search.best_score_ > 0.9


def with_own_names(case):
    axes = {
        "raw(power=2)": partial(raw, power=2),
        "raw(power=-1)": partial(raw, power=-1),
        "lambda#1": lambda sample: raw(sample) + 10,
        "lambda#2": lambda sample: 20 - raw(sample),
        "mine": Axis(raw, name="mine", reverse=True),
    }
    recipe = case.recipe(pairs=[(axis, case.other) for axis in axes.values()])
    return recipe.fit(case.X), list(axes)


def test_inspection_knows_each_axis_by_its_name(case):
    recipe, names = with_own_names(case)
    assert [x for x, _ in recipe.pairs_] == [*names[:-1], "-mine"]
    table, row = describe_features(recipe), recipe.transform(case.X[:1])[0]
    assert_array_equal(table.name, recipe.get_feature_names_out())
    assert len(set(table.name)) == len(row)
    ranges = (0, 1), (1, np.inf), (10, 11), (19, 20), (0, 1)
    for pair, (name, (low, high)) in enumerate(zip(names, ranges, strict=True)):
        own = np.flatnonzero(table.pair == pair)
        assert all(feature.startswith(f"{name}_") for feature in table.name[own])
        assert set(table.x_name[own]) == {name}
        assert set(table.x_reversed[own]) == {name == "mine"}
        assert low < table.x[own].min() < table.x[own].max() < high
        best = own[row[own].argmax()]
        found = explain(recipe, case.X[0], table.name[best])
        assert (found.x_name, found.value) == (name, row[best])


def test_plots_know_each_axis_by_its_name():
    plotting = pytest.importorskip("sklearn_gril.plotting")
    from matplotlib.figure import Figure

    case = make_case("series")
    recipe, names = with_own_names(case)
    for pair, name in enumerate(names):
        ax = Figure().subplots()
        plotting.plot_bifiltration(case.X[0], model=recipe, pair=pair, ax=ax)
        assert name in ax.get_xlabel()


def test_own_axes_survive_a_pickle_and_later_changes_to_the_arguments(case):
    axis = Axis(partial(raw, power=2), name="mine", reverse=True)
    recipe = case.recipe(pairs=[(axis, case.other), (raw, case.other)])
    rows, names = recipe.fit_transform(case.X), recipe.get_feature_names_out()
    loaded = pickle.loads(pickle.dumps(recipe))
    assert_array_equal(clone(loaded).fit_transform(case.X), rows)
    axis.set_params(name="another", reverse=False)
    recipe.pairs.pop()
    for own in loaded, recipe:
        assert_array_equal(own.transform(case.X), rows)
        assert_array_equal(own.get_feature_names_out(), names)


def test_an_axis_reads_a_column_whose_name_looks_like_syntax():
    case = make_case("clouds")
    expected = features(case, "mark.stain")
    for name in "density", "-x", "to.T":
        X = [table.rename(columns={"stain": name}) for table in case.X]
        recipe = case.recipe(pairs=[(Axis(name), "radius")], coordinates=["x", "y"])
        assert_array_equal(recipe.fit_transform(X), expected)


def test_the_distance_between_two_types_is_to_the_nearest():
    def to_t(table):
        points = table[["x", "y"]].to_numpy()
        return cdist(points, points[table["type"] == "T"]).min(axis=1)

    X = make_case("clouds").X
    recipe = CloudGRIL(pairs=[("B.to.T", "radius")], types="type").fit(X)
    assert recipe.pairs_ == [("B.to.T", "B.radius")]
    distances = [to_t(table)[table["type"] == "B"] for table in X]
    below = (np.concatenate(distances) < distances[0][:, None]).sum(axis=1)
    (built,) = recipe.bifiltrations(X[0])
    vertices = built.values[built.dimensions == 0, 0]
    rows = np.asarray(built.positions)
    assert_allclose(vertices[rows.argsort()], (below + 0.5) / 30)


def test_categories_keep_rare_types_apart():
    rng = np.random.default_rng(0)
    X = [make_cloud(rng, "aaabbbcccdddeeeTTBBB") for _ in range(2)]
    assert "T" not in CloudGRIL(types="type").fit(X).types_
    recipe = CloudGRIL(types="type", categories=["T", "B"], n_centers=3)
    found = by_pair(recipe, recipe.fit_transform(X))
    assert recipe.types_ == ["T", "B"]

    lumped = [table.replace({"type": dict.fromkeys("abcde", "rest")}) for table in X]
    plain = CloudGRIL(types="type", n_centers=3)
    expected = by_pair(plain, plain.fit_transform(lumped))
    assert len(found) == len(expected)
    for pair, rows in expected.items():
        own = tuple(name.replace("rest", "others") for name in pair)
        assert_array_equal(found[own], rows)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"categories": ["NK"]}, r"'NK'.*\['B', 'T'\]"),
        ({"categories": ["B", "B"]}, "each once"),
        ({"categories": []}, "must list types"),
        ({"categories": ["B"], "types": None}, "needs types"),
        ({"pairs": [("B.to.NK", "radius")]}, r"\['B', 'T'\].*'B.to.NK'"),
        ({"pairs": [("density", "eccentricity")]}, "Pair .*must be a radius"),
        ({"pairs": [("density", "-radius")]}, "Pair .*cannot be reversed"),
        ({"pairs": [("B.to.T", "T.radius")]}, "Pair .*'B.radius'"),
    ],
)
def test_bad_types_and_pairs_of_clouds(arguments, message):
    with pytest.raises(ValueError, match=message):
        CloudGRIL(**{"types": "type"} | arguments).fit(make_case("clouds").X)


def test_an_unknown_axis_lists_the_known_ones(case):
    with pytest.raises(ValueError, match=rf"Pair \('wrong', .*one of .*'{case.other}'"):
        features(case, "wrong")


def test_bad_lists_of_pairs(case):
    with pytest.raises(ValueError, match="pairs is empty"):
        features(case)
    with pytest.raises(ValueError, match=rf"\('raw', '{case.other}'\) is listed twice"):
        features(case, raw, case.raw, raw)
    with pytest.raises(ValueError, match=r"Pair \('a', .*the name 'a'"):
        features(case, Axis(raw, name="a"), Axis(partial(raw, power=2), name="a"))
    with pytest.raises(TypeError, match="Wrap a single pair"):
        case.recipe(pairs=(case.raw, case.other)).fit(case.X)
    first = case.recipe().fit(case.X).pairs_[0]
    with pytest.raises(ValueError, match="among those of 'auto'"):
        case.recipe(pairs=["auto", first]).fit(case.X)


@pytest.mark.parametrize(
    "spoil",
    [lambda v: v * np.nan, lambda v: v + np.inf, lambda v: v[1:], np.mean],
    ids=["NaN", "inf", "too short", "one number"],
)
def test_a_bad_result_names_its_pair_and_its_sample(case, spoil):
    def fragile(sample):
        values = raw(sample)
        return spoil(values) if np.array_equal(values, raw(case.X[2])) else values

    recipe = case.recipe(pairs=[(raw, case.other), (fragile, case.other)])
    message = rf"Sample 2: Pair \('fragile', '{case.other}'\)"
    with pytest.raises(ValueError, match=message):
        recipe.fit(case.X)
    with pytest.raises(ValueError, match=message):
        recipe.fit(case.X[:2]).transform(case.X)
