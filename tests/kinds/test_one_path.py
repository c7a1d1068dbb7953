"""A recipe, its bifiltrations and the builders are one computation."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone

from sklearn_gril import (
    Bifiltration,
    CloudGRIL,
    Graph,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    ImageBifiltration,
    ImageGRIL,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
)
from sklearn_gril._axes import scales
from sklearn_gril._pixels import kind as pixel_kind
from sklearn_gril.descriptors import HeatKernelSignature

from ..recipes import quantiles

FEW = settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=12,
    suppress_health_check=[HealthCheck.too_slow],
)
IMAGE_AXES = ["intensity", "smoothed2", "gradient", "laplacian", "row", "antidiagonal"]
SERIES_AXES = ["value", "smoothed3", "slope", "curvature", "time"]
GRAPH_AXES = ["degree", "forman", "hks3", "closeness", "node.mass.0", "edge.length.0"]
CLOUD_AXES = ["density", "density3", "eccentricity", "mark.stain", "to.T"]

PLANS = st.fixed_dictionaries(
    {
        "grid_resolution": st.sampled_from([0.02, 0.01, None]),
        "n_centers": st.sampled_from([3, (2, 4)]),
        "ell": st.sampled_from([1, 2, (1, 3)]),
        "k_max": st.integers(1, 3),
        "pooling": st.sampled_from([(), "sum", ("count", "sum", "norm")]),
        "homology_dimensions": st.sampled_from([(0, 1), 0, (1, 2)]),
        "dtype": st.sampled_from([np.float64, np.float32]),
    }
)
GENERATORS = st.integers(0, 2**16).map(np.random.default_rng)
# One level makes a constant sample, a few make ties, and many make none.
LEVELS = st.sampled_from([3, 10**6, 2, 1])


def signed(names):
    return st.sampled_from([sign + name for name in names for sign in ("", "-")])


def lists_of(pair):
    return st.lists(pair, min_size=1, max_size=4, unique=True)


def pairs_of(names):
    return lists_of(st.tuples(signed(names), signed(names)))


@st.composite
def images(draw):
    sides = st.sampled_from([5, 1, 2, 6])
    shapes = st.tuples(*[sides] * draw(st.integers(2, 3)))
    rng, shapes = draw(GENERATORS), draw(st.lists(shapes, min_size=1, max_size=3))
    X = [rng.integers(draw(LEVELS), size=shape) for shape in shapes]
    return X, draw(pairs_of(IMAGE_AXES)), {"spatial_dims": X[0].ndim}


@st.composite
def series(draw):
    lengths = draw(st.lists(st.sampled_from([20, 1, 2, 7]), min_size=1, max_size=3))
    rng = draw(GENERATORS)
    X = [rng.integers(draw(LEVELS), size=(2, length)) for length in lengths]
    names = [*SERIES_AXES, "channel0.value", "channel1.slope2"]
    return X, draw(pairs_of(names)), {"channel_axis": 0}


def random_graph(rng, n_nodes, share=0.4, levels=3):
    edges = np.argwhere(np.triu(rng.random((n_nodes, n_nodes)) < share, 1))
    nodes = {
        "mass": rng.integers(levels, size=n_nodes),
        "element": rng.choice(["C", "H", "O"], n_nodes),
        "place.xy": rng.random((n_nodes, 2)),
    }
    return Graph(n_nodes, edges, nodes, {"length": rng.random(len(edges)).round(1)})


@st.composite
def graphs(draw):
    rng, share = draw(GENERATORS), st.sampled_from([0.4, 0, 1])
    sizes = draw(st.lists(st.sampled_from([6, 0, 1, 2]), max_size=3))
    X = [random_graph(rng, 8)]
    X += [random_graph(rng, size, draw(share), draw(LEVELS)) for size in sizes]
    return X, draw(pairs_of(GRAPH_AXES)), {}


def random_cloud(rng, n_points, dimension=2, levels=10**6, types=("B", "T", None)):
    points = rng.integers(levels, size=(n_points, dimension)) / levels
    table = pd.DataFrame(points, columns=list("xyz")[:dimension])
    table["stain"] = rng.integers(3, size=n_points) / 2
    table["type"] = pd.Series([types[i % len(types)] for i in range(n_points)])
    return table


@st.composite
def clouds(draw):
    rng, dimension = draw(GENERATORS), draw(st.integers(2, 3))
    sizes = draw(st.lists(st.sampled_from([9, 0, 1, 2]), max_size=2))
    X = [random_cloud(rng, 14, dimension)]
    X += [random_cloud(rng, size, dimension, draw(LEVELS)) for size in sizes]
    pair = st.tuples(signed(CLOUD_AXES), st.sampled_from(["radius", "B.radius"]))
    pair |= st.tuples(signed(["T.density", "T.to.B"]), st.just("T.radius"))
    pairs = [own[:: draw(st.sampled_from([1, -1]))] for own in draw(lists_of(pair))]
    complex_ = draw(st.sampled_from(["alpha", "rips"]))
    return X, pairs, {"types": "type", "complex": complex_}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cls", "cases"),
    [
        (ImageGRIL, images()),
        (TimeSeriesGRIL, series()),
        (GraphGRIL, graphs()),
        (CloudGRIL, clouds()),
    ],
    ids=["images", "series", "graphs", "clouds"],
)
def test_a_row_is_the_vectorizers_on_the_bifiltrations(cls, cases):
    had_features = []

    @FEW
    @given(cases, PLANS)
    def check(case, plan):
        X, pairs, arguments = case
        recipe = cls(pairs=pairs, check_units=False, **arguments, **plan)
        rows = recipe.fit_transform(X)
        assert recipe.pairs_ == pairs
        assert rows.dtype == plan["dtype"]
        gril = GRILVectorizer(centers=recipe.centers_, **plan).fit([])
        # Without a grid, pixels and cells add a centre's widths in different orders.
        sums_round = plan["ell"] == 1 and plan["grid_resolution"] is None
        rtol = 8 * np.finfo(rows.dtype).eps * sums_round
        for sample, row in zip(X, rows, strict=True):
            built = recipe.bifiltrations(sample)
            assert_allclose(row, gril.transform(built).ravel(), rtol=rtol, atol=0)
        assert_array_equal(recipe.transform(X[::-1]), rows[::-1])
        had_features.append(rows.any())

    check()
    assert sum(had_features) >= 5


def assert_the_builder_agrees(recipe, builder, X, arguments):
    by_sample = [recipe.bifiltrations(sample) for sample in X]
    scale = getattr(recipe, "scale", "quantile")
    for i, pair in enumerate(recipe.pairs_):
        axes = [name.removeprefix("-") for name in pair]
        reverse = tuple(name.startswith("-") for name in pair)
        one = builder(*axes, reverse=reverse, scale=scale, **arguments)
        assert list(one.fit_transform(X)) == [built[i] for built in by_sample]


WITH_BUILDERS = pytest.mark.parametrize(
    ("cls", "builder", "cases"),
    [
        (ImageGRIL, ImageBifiltration, images()),
        (TimeSeriesGRIL, TimeSeriesBifiltration, series()),
        (GraphGRIL, GraphBifiltration, graphs()),
    ],
    ids=["images", "series", "graphs"],
)


@pytest.fixture
def splits(monkeypatch):
    """The parts of each fit that has learned in parts."""

    def split(sizes):
        found.append(scales.parts_to_sort(sizes))
        return found[-1]

    found = []
    monkeypatch.setattr(pixel_kind, "parts_to_sort", split)
    return found


@pytest.mark.slow
@WITH_BUILDERS
@pytest.mark.parametrize("is_in_parts", [False, True], ids=["at once", "in parts"])
def test_a_builder_gives_the_bifiltration_of_its_pair(
    cls, builder, cases, is_in_parts, monkeypatch, splits
):
    if is_in_parts:
        monkeypatch.setattr(pixel_kind, "_HELD_VALUES", -1)
        monkeypatch.setattr(scales, "_MAX_SORTED", 16)

    @settings(FEW, max_examples=8)
    @given(cases)
    def check(case):
        X, pairs, arguments = case
        arguments = arguments | {"check_units": False}
        recipe = cls(pairs=pairs, **arguments).fit(X)
        assert_the_builder_agrees(recipe, builder, X, arguments)

    check()
    is_split = is_in_parts and cls is not GraphGRIL  # which holds all its values
    assert max(map(len, splits), default=0) > 1 if is_split else not splits


@pytest.mark.parametrize("held_values", [2**24, -1])
def test_a_pair_is_the_lower_star_in_mid_ranks_of_all_cells(
    held_values, monkeypatch, splits
):
    monkeypatch.setattr(pixel_kind, "_HELD_VALUES", held_values)
    X = np.random.default_rng(0).integers(5, size=(3, 5, 6))
    recipe = ImageGRIL(pairs=[("-intensity", "column")]).fit(X)
    assert len(splits) == (held_values < 0)
    raw = [Bifiltration.cubical(-image, np.indices((5, 6))[1]).values for image in X]
    x, y = (quantiles([own[:, axis] for own in raw]) for axis in (0, 1))
    for image, *expected in zip(X, x, y, strict=True):
        assert_allclose(recipe.bifiltrations(image)[0].values.T, expected)


def stained(rng, n_marks):
    names = ["x", "y", *(f"CD{i}" for i in range(n_marks))]
    return pd.DataFrame(rng.random((12, len(names))), columns=names)


def typed(*types):
    return lambda rng: random_cloud(rng, 3 * len(types), types=types)


NAMED_IN_FULL = {
    "colour": (ImageGRIL(channel_axis=-1), lambda rng: rng.random((5, 6, 3))),
    "volume": (ImageGRIL(), lambda rng: rng.random((5, 5, 6))),
    "components": (TimeSeriesGRIL(), lambda rng: rng.random((17, 20))),
    "named channels": (
        TimeSeriesGRIL(pairs=[("CD0", "-x.slope2"), (1, "time")]),
        lambda rng: stained(rng, 1),
    ),
    "marks": (CloudGRIL(marks=["CD1", 2]), lambda rng: stained(rng, 2)),
    "many marks": (CloudGRIL(marks=range(2, 19)), lambda rng: stained(rng, 17)),
    "many types": (CloudGRIL(marks=["stain"], types="type"), typed(*"abcdef")),
    "numbered types": (CloudGRIL(types="type"), typed(-1, 1, 2)),
    "types like syntax": (CloudGRIL(types="type"), typed("CD4.5", "-B", "others")),
    "types like names": (CloudGRIL(types="type"), typed("to", "mark", "density")),
    "attributes": (
        GraphGRIL(
            ["degree", HeatKernelSignature(t=0.25)],
            node_attributes=["mass", "element", "place.xy"],
            edge_attributes=["length"],
            categorical=["mass"],
        ),
        lambda rng: random_graph(rng, 7),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", NAMED_IN_FULL)
def test_the_fitted_pairs_can_be_asked_for_again(case):
    recipe, make = NAMED_IN_FULL[case]
    recipe, rng = (
        clone(recipe).set_params(n_centers=2, pooling=()),
        np.random.default_rng(0),
    )
    X = [make(rng), make(rng)]
    rows = recipe.fit_transform(X)
    assert rows.any()
    again = clone(recipe).set_params(pairs=recipe.pairs_)
    assert_array_equal(again.fit_transform(X), rows)
    assert again.pairs_ == recipe.pairs_
    assert_array_equal(again.get_feature_names_out(), recipe.get_feature_names_out())

    # A pair owes nothing to the others in its list.
    some = clone(recipe).set_params(pairs=recipe.pairs_[::-3])
    by_pair = rows.reshape(len(X), len(recipe.pairs_), -1)
    assert_array_equal(some.fit_transform(X), by_pair[:, ::-3].reshape(len(X), -1))
