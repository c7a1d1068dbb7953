"""With ell = 1, one barcode a diagonal gives what the sweeps and the oracle give."""

import pickle
from functools import partial
from itertools import product

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    BifiltrationScaler,
    GRILVectorizer,
    _kernels,
)
from sklearn_gril._complex.access import cells_of, with_values
from sklearn_gril._gril.pictures import Pictures, compact, three_sided

from .. import complexes, other_cells
from ..oracle import Module
from ..routes import route

ABSENT = 1e6
ALL = ("count", "sum", "norm")
GENERATORS = st.integers(0, 2**16).map(np.random.default_rng)
examples = partial(
    settings,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)


@st.composite
def pictures(draw, sides=((30, 1, 2), (9, 1, 2, 3), (6, 5, 1, 2)), top=40):
    """x and y in whole steps. Few levels make ties, and walls make holes and voids."""
    n_axes, rng = draw(st.sampled_from([2, 3, 1])), draw(GENERATORS)
    shape = draw(st.tuples(*[st.sampled_from(sides[n_axes - 1])] * n_axes))
    n_levels = draw(st.sampled_from([top, 2, 4, 1]))
    x, y = rng.integers(n_levels, size=(2, *shape)) * (top // n_levels)
    is_low = rng.random(shape) < draw(st.sampled_from([0.85, 0, 0.6]))
    x, y = np.where(is_low, [x // 4, y // 4], [x, y]).astype(float)
    is_absent = rng.random(shape) < draw(st.sampled_from([0, 0.15, 1]))
    return np.where(is_absent, ABSENT, [x, y])


def from_pixels(gril, axes, in_bytes, is_wide):
    """The kernel itself, which also takes series."""
    plan = gril._fitted.plan
    steps = plan.in_steps(axes.reshape(2, -1))
    steps = compact(plan.request, steps) if in_bytes else steps
    out, pair = np.empty((1, 1, plan.n_features)), np.array([[0, 1]], np.intc)
    shapes = three_sided([axes.shape[1:]])
    _kernels.sweep_pixels(steps, shapes, pair, plan.request, out, is_wide)
    return out[0]


def assert_same(found, expected, resolution):
    # Exact sums are taken in another order.
    assert_allclose(found, expected, rtol=0 if resolution else 1e-13, atol=0)


@pytest.mark.slow
@examples(max_examples=250)
@given(
    axes=pictures(),
    rng=GENERATORS,
    resolution=st.sampled_from([1, None, 0.1, 3]),
    is_even=st.booleans(),
    k_max=st.sampled_from([3, 1, 300]),
    pooling=st.sampled_from([ALL, (), ("norm", "sum")]),
    dimensions=st.sampled_from([(0, 1, 2), (2, 0), (1,), (0, 5)]),
)
def test_pixels_agree_with_the_sweep(
    axes, rng, resolution, is_even, k_max, pooling, dimensions
):
    lattice = 6 + 7 * np.argwhere(np.ones((4, 3)))
    gril = GRILVectorizer(
        ell=1,
        centers=lattice if is_even else rng.integers(-8, 200, (9, 2)) / 4,
        grid_resolution=resolution,
        k_max=k_max,
        pooling=pooling,
        homology_dimensions=dimensions,
    ).fit([])
    X = [Bifiltration.cubical(*axes)]
    with route("centers"):
        expected = gril.transform(X)
    with route("diagonals"):
        assert_same(gril.transform(X), expected, resolution)
    for in_bytes, is_wide in np.ndindex(2, 2):
        assert_same(from_pixels(gril, axes, in_bytes, is_wide), expected, resolution)


@examples(max_examples=25)
@given(pictures(((12, 1), (5, 1, 3), (3, 4)), top=12), GENERATORS)
def test_pixels_agree_with_the_oracle(axes, rng):
    centers, cubes = (
        rng.integers(3, 10, (3, 2)).tolist(),
        other_cells.naive_cubes(*axes),
    )
    gril = GRILVectorizer(
        ell=1,
        centers=centers,
        grid_resolution=1,
        k_max=3,
        homology_dimensions=(0, 1, 2),
    ).fit([])
    modules = [Module(cubes, dimension) for dimension in range(3)]
    expected = [[module.gril(p, 1, 3) for p in centers] for module in modules]
    for in_bytes in False, True:
        found = from_pixels(gril, axes, in_bytes, True).reshape(3, 3, 3)
        assert_array_equal(found.transpose(0, 2, 1), expected)


@pytest.mark.parametrize("shape", [(19, 21, 20), (70, 75), (3, 16_100), (5000,)])
@pytest.mark.parametrize("is_smooth", [False, True])
def test_pictures_of_many_chunks(shape, is_smooth):
    """Noise in a volume has stars of every kind, and a wide image is turned."""
    axes = np.random.default_rng(0).random((2, *shape)) ** 3
    if is_smooth:
        ramp = np.linspace(0.7, 0, axes[0].size).reshape(shape)
        axes = ramp + 0.3 * axes**3
    dimensions = range(len(shape))
    gril = GRILVectorizer(
        ell=1, n_centers=3, pooling=ALL, homology_dimensions=dimensions
    ).fit([])
    with route("centers"):
        expected = gril.transform([Bifiltration.cubical(*axes)])
    assert expected.reshape(len(shape), -1).any(axis=1).all()
    for in_bytes in False, True:
        assert_array_equal(from_pixels(gril, axes, in_bytes, True), expected)


def test_many_stars_of_a_voxel():
    """Each 3 x 3 x 3 box has its own lower star, in a block that fills in later."""
    rng = np.random.default_rng(0)
    share = rng.choice([0.3, 0.6, 0.8, 0.92], (150, 1, 1, 1))
    boxes = np.where(rng.random((150, 3, 3, 3)) < share, 0.1, 0.9)
    boxes[0] = 0.1
    boxes[0, ::2, ::2, ::2] = 0.9  # seven saddles, the most that there can be
    boxes[:, 1, 1, 1] = 0.5
    volume = np.pad(boxes, [(0, 0), (0, 1), (1, 1), (1, 1)], constant_values=0.3)
    axes = np.array([volume.reshape(-1, 5, 5)] * 2)
    centers = np.repeat([[0.2], [0.4], [0.7]], 2, axis=1)
    gril = GRILVectorizer(
        ell=1, centers=centers, pooling=ALL, homology_dimensions=(0, 1, 2)
    ).fit([])
    with route("centers"):
        expected = gril.transform([Bifiltration.cubical(*axes)])
    assert_array_equal(from_pixels(gril, axes, True, True), expected)


@pytest.mark.parametrize("resolution", [1, None, 0.001])
def test_any_complex_by_diagonals(resolution):
    """At the finest grid, the widths do not fit in 16 bits."""
    gril = GRILVectorizer(
        ell=1,
        centers=8 + 3 * np.argwhere(np.ones((4, 4))),
        grid_resolution=resolution,
        pooling=("sum", "norm"),
        homology_dimensions=(0, 1, 2),
    ).fit([])
    X = [Bifiltration(*complexes.draw(complexes.FAMILIES[i % 5], i)) for i in range(40)]
    with route("general"):
        expected = gril.transform(X)
    with route("diagonals") as ran:
        assert_same(gril.transform(X), expected, resolution)
    assert ran == {"diagonals"}
    assert expected.reshape(40, 3, -1).any(axis=(0, 2)).all()


@pytest.mark.parametrize("dimension", [2, 3])
def test_gradients_by_diagonals(dimension):
    rng = np.random.default_rng(0)
    (sample,) = AlphaBifiltration().fit_transform([rng.random((60, dimension))])
    noise = 1e-4 * (sample.dimensions[:, None] + rng.random(sample.values.shape))
    sample = with_values(sample, sample.values + noise)  # no two values tie
    gril = GRILVectorizer(ell=1, grid_resolution=None, pooling="norm").fit([])
    with route("centers"):
        expected = gril.jacobian(sample)
    with route("diagonals") as ran:
        assert abs(gril.jacobian(sample) - expected).max() < 1e-12
    assert "diagonals" in ran and expected.nnz


@examples(max_examples=100)
@given(pictures(), GENERATORS)
def test_the_origins_of_the_gradient_give_the_features_of_pixels(axes, rng):
    """Without PyTorch, so that the builds with bounds checks and sanitizers run it."""
    centers = rng.integers(-8, 200, (9, 2)) / 4
    gril = GRILVectorizer(
        ell=1,
        centers=centers,
        grid_resolution=None,
        pooling="sum",
        homology_dimensions=(0, 1, 2),
    ).fit([])
    plan, steps = gril._fitted.plan, axes.reshape(2, -1)
    sample = Pictures(steps, three_sided([axes.shape[1:]]))
    rows, pieces = sample.differentiate(plan.request, plan.n_features)
    origins, features = pieces["origins"], pieces["feature"]
    offsets = steps[[0, 1], origins] - centers[features % len(centers)]
    widths = pieces["slope"] * offsets.sum(axis=1, where=origins >= 0)
    with route("centers"):
        expected = gril.transform([Bifiltration.cubical(*axes)])
    assert_same(rows, expected, None)
    assert_same(np.bincount(features, widths, plan.n_features), expected[0], None)


def test_a_count_keeps_widths_of_one_rounding_error():
    values = np.array([[0.1, 0.1 * 3, 0.2, 0.7, 0.1, 0.3, 0.1], [0.1] * 7])
    X = [Bifiltration.cubical(*values), Bifiltration.cubical(*values[::-1])]
    gril = GRILVectorizer(ell=1, grid_resolution=None, pooling="count").fit(X)
    with route("centers"):
        expected = gril.transform(X)
    assert ((expected > 0) & (expected < 1e-15)).any()
    with route("diagonals"):
        assert_array_equal(gril.transform(X), expected)


IMAGE = Bifiltration.cubical(*np.random.default_rng(0).random((2, 20, 30)))
(CLOUD,) = AlphaBifiltration().fit_transform(
    np.random.default_rng(0).random((1, 300, 2))
)


def late_square():
    values = IMAGE.values.copy()
    values[-100] = 2
    return with_values(IMAGE, values)


def other_faces():
    """An image's dimensions and values, but its last square fills nothing."""
    cells = cells_of(Bifiltration.cubical(*np.full((2, 20, 30), 0.1)))
    faces = [own.tolist() for own in np.split(cells.faces, cells.start[1:-1])]
    faces[-1] = []
    return Bifiltration.from_cells(cells.dimensions, faces, cells.values)


@pytest.mark.parametrize(
    ("sample", "params", "expected"),
    [
        (IMAGE, {}, "pixels"),
        (IMAGE, {"grid_resolution": None}, "pixels"),
        (IMAGE, {"worm": "squares", "dtype": np.float32}, "pixels"),
        (pickle.loads(pickle.dumps(IMAGE)), {}, "pixels"),
        (BifiltrationScaler().fit_transform([IMAGE])[0], {}, "pixels"),
        (with_values(IMAGE, IMAGE.values - 0.3), {}, "pixels"),
        (Bifiltration.cubical(*np.zeros((2, 9, 1, 30))), {}, "pixels"),
        (IMAGE, {"ell": 2}, "centers"),
        (late_square(), {"grid_resolution": None}, "diagonals"),
        (other_faces(), {}, "centers"),
        (CLOUD, {"grid_resolution": None}, "diagonals"),
        (CLOUD, {"pooling": "sum"}, "diagonals"),
        (CLOUD, {"centers": [[0.5, 0.5], [0.5, 0.7]], "pooling": "sum"}, "centers"),
    ],
)
def test_the_vectorizer_chooses_its_route(sample, params, expected):
    gril = GRILVectorizer(**{"ell": 1} | params).fit([sample])
    with route() as ran:
        found = gril.transform([sample])
    assert ran == {expected}
    with route("centers"):
        assert_allclose(found, gril.transform([sample]), rtol=1e-13, atol=1e-15)


@pytest.mark.parametrize("name", ["pixels", "diagonals"])
@pytest.mark.parametrize(
    "far",
    [
        [(1e16, 1e16)],
        [(-1e16, -1e16)],
        [(1e300, 0.3), (1e300, 0.6)],
        [(1e9, 1e9 + 0.3)],
    ],
)
def test_a_far_centre_leaves_the_exact_values_of_the_others(name, far):
    X = [Bifiltration.cubical(*np.random.default_rng(0).random((2, 20, 20)))]
    near = list(product([0.3, 0.6, 0.9], repeat=2))
    gril = GRILVectorizer(ell=1, grid_resolution=None, centers=near + far).fit([])
    with route("general"):
        expected = gril.transform(X)
    with route(name) as ran:
        assert_same(gril.transform(X), expected, None)
    assert ran == {name} and expected.any()


def test_exact_centres_share_their_diagonals_despite_rounding():
    request = GRILVectorizer(ell=1, grid_resolution=None).fit([])._fitted.plan.request
    assert len(request.barcode_start) - 1 == 19
