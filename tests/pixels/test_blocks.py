"""The quick way from pixels to features gives what the plain one gives."""

from unittest.mock import Mock

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

from sklearn_gril import CellCounts, GRILVectorizer, ImageGRIL, Raster, TimeSeriesGRIL
from sklearn_gril._axes import scales
from sklearn_gril._complex.lower_star import on_cubes
from sklearn_gril._estimators.counts import Counts
from sklearn_gril._gril.pictures import three_sided
from sklearn_gril._pixels import blocks, gaussian
from sklearn_gril._pixels import values as pixel_values
from sklearn_gril._utils import limits
from sklearn_gril._utils.batches import Batch
from sklearn_gril.inspection import saliency

from ..routes import route

RNG = np.random.default_rng(0)


@pytest.mark.parametrize(
    "shape", [(300,), (1,), (7, 300), (40, 1), (3, 4, 5), (21, 35, 3)]
)
@pytest.mark.parametrize("sigma", [0, 0.1, 0.7, 1.3, 9])
def test_filters_are_those_of_scipy(shape, sigma):
    """On x86-64 they are equal. Elsewhere SciPy may fuse a product with a sum."""
    values = RNG.normal(size=shape[::-1]).T
    values -= values.min()
    smooth = ndimage.gaussian_filter(values, sigma)
    field = gaussian.Field(values, remembers=True)
    assert_allclose(field.smooth(sigma), smooth, rtol=1e-14)
    for order, differences in (1, [-0.5, 0, 0.5]), (2, [1, -2, 1]):
        for axis, found in enumerate(field.derivatives(sigma, order)):
            expected = ndimage.correlate1d(smooth, differences, axis)
            if sigma >= 0.7:
                orders = order * np.eye(len(shape), dtype=int)[axis]
                leak = ndimage.gaussian_filter1d([1.0], sigma, order=order)
                expected = (
                    ndimage.gaussian_filter(values, sigma, orders) - leak * smooth
                )
            assert_allclose(found, expected, atol=1e-14, rtol=0)


@pytest.mark.parametrize(
    "shapes", [[(1,)], [(50,), (3,)], [(9, 8), (1, 4)], [(5, 4, 6)], [(370, 360)]]
)
@pytest.mark.parametrize("n_levels", [1, 5, 10**9])
def test_quantiles_of_pixels_are_those_of_their_cubes(shapes, n_levels):
    images = [RNG.integers(n_levels, size=shape) - 2.5 for shape in shapes]
    values = np.concatenate([image.ravel() for image in images])
    for n_values in 10, 3 * 2**18, 2**30:
        found = scales.summarize_cubes(values, three_sided(shapes), n_values)
        for sign, summary in zip((1, -1), found, strict=True):
            cubes = [on_cubes(sign * image[None, ..., None])[:, 0] for image in images]
            expected = scales.summarize(np.concatenate(cubes), n_values)
            assert_array_equal(summary.ranked, expected.ranked)
            assert summary[1:] == expected[1:]


def both_ways(values, training, resolution):
    """The steps on two grids by the quick way, or None, and by the plain one."""
    vectorizers = (GRILVectorizer(grid_resolution=own) for own in (resolution, 0.1))
    plans = [own.fit([])._fitted.plan for own in vectorizers]
    ways = [(scales.learn_scale("quantile", [s * training]), s < 0) for s in (1, -1)]
    levels = scales.scale_both_ways(values, np.array([0, len(values)]), ways)
    by_grid = [own.thresholds(int(own.in_steps(np.ones(1)).item())) for own in plans]
    found = scales.steps_of_quantiles(values, ways, scales.Thresholds.of(by_grid))
    return found, [[plan.in_steps(own) for plan in plans] for own in levels]


@pytest.mark.parametrize("resolution", [0.01, 0.004, 0.3])
@pytest.mark.parametrize(
    "draw",
    [
        RNG.random,
        RNG.standard_cauchy,
        lambda n: RNG.lognormal(0, 2, n) * 1e-20,
        lambda n: RNG.integers(256, size=n) / 1,
        lambda n: np.arange(n) % 2 / 1,  # the levels 1/4 and 3/4 are on the grid
        np.zeros,
    ],
)
def test_steps_need_no_sort(draw, resolution):
    training = draw(4000)
    found, expected = both_ways(np.append(training, draw(4000)), training, resolution)
    assert_array_equal(found, expected)


def test_values_that_tie_across_a_step_take_the_sort():
    training = 1 + np.arange(1000) * 1e-7
    chain = 1.00005 + np.arange(-300_000, 300_000, 3) * 1e-12
    found, ((rising, _), _) = both_ways(chain, training, 0.005)
    plain = np.interp(chain, training, np.linspace(0.0005, 0.9995, 1000))
    assert len(np.unique(np.ceil(plain / 0.005))) > 1 == len(np.unique(rising))
    assert found is None


def test_a_recipe_takes_the_sort_where_in_doubt(monkeypatch):
    X = RNG.random((3, 9, 8))
    recipe = ImageGRIL().fit(X)
    expected = recipe.transform(X)
    sort = Mock(wraps=blocks.scale_both_ways)
    monkeypatch.setattr(blocks, "scale_both_ways", sort)
    recipe.transform(X)
    sort.assert_not_called()
    monkeypatch.setattr(blocks, "steps_of_quantiles", lambda *arguments: None)
    assert_array_equal(recipe.transform(X), expected)
    sort.assert_called()


@pytest.mark.parametrize(
    ("recipe", "steps"),
    [
        (ImageGRIL(), [15, 32, 49, 66, 83, 100]),
        (TimeSeriesGRIL(), [16, 28, 40, 52, 64, 76, 88, 100]),
        (ImageGRIL(n_centers=1), [100]),
        (ImageGRIL(n_centers=30), range(13, 101, 3)),
        (ImageGRIL(n_centers=60), np.rint(np.arange(1, 61) / 0.6)),
        (ImageGRIL(n_centers=3, grid_resolution=0.03), [33, 66, 99]),
        (ImageGRIL(n_centers=4, grid_resolution=0.5), [50, 100]),
        (ImageGRIL(ell=2), [17, 33, 50, 67, 83, 100]),
    ],
)
def test_centres_are_a_whole_number_of_steps_apart(recipe, steps):
    recipe.fit(RNG.random((1, 5, 5) if isinstance(recipe, ImageGRIL) else (1, 5)))
    assert len(recipe.centers_) == recipe.n_centers**2
    for axis in recipe.centers_.T:
        assert_allclose(100 * np.unique(axis), steps)


@pytest.mark.parametrize(
    ("params", "expected"),
    [
        ({}, "pixels"),
        ({"grid_resolution": None}, "pixels"),
        ({"grid_resolution": 0.001, "n_centers": (2, 5)}, "pixels"),
        ({"ell": 2}, "centers"),
    ],
)
@pytest.mark.parametrize("shape", [(40,), (9, 8), (4, 5, 6)])
def test_the_route_of_a_recipe(params, expected, shape):
    X = RNG.random((1, *shape))
    recipe = (ImageGRIL if shape[1:] else TimeSeriesGRIL)(**params).fit(X)
    with route() as ran:
        row = recipe.transform(X)
    assert ran == {expected}
    plan, built = recipe._fitted.plan, recipe.bifiltrations(X[0])
    swept = np.empty((len(built), plan.n_features))
    with route("centers"):
        plan.fill(built, swept)
    assert_allclose(row[0], swept.ravel(), rtol=1e-13, atol=1e-15)


@pytest.mark.parametrize(
    "shape", [(1,), (4097,), (8193,), (3, 4096), (70, 67), (4100, 1), (5, 65, 64)]
)
@pytest.mark.parametrize("by_dimension", [False, True])
def test_counts_of_pixels_are_those_of_their_cubes(shape, by_dimension):
    """The kernel takes 4096 pixels at a time, wherever the rows end."""
    X, make = RNG.random((1, *shape)), ImageGRIL if shape[1:] else TimeSeriesGRIL
    recipe = make(pairs=[(0, "-detail")]).fit(X)
    fitted = recipe._fitted
    counts = Counts.of(fitted, 7, by_dimension)
    found, expected = np.empty((2, 1, counts.n_columns))
    for grids, rows in ([counts.grid], found), ([], expected):
        (block,) = fitted.kind.blocks(fitted, Batch(X), grids)
        counts.write(block, rows)
    assert_array_equal(found, expected)
    in_bins, below = found.reshape(-1, 2, 7, 7).swapaxes(0, 1)
    assert_array_equal(below, in_bins.cumsum(1).cumsum(2))
    assert in_bins.sum() == np.prod(2 * np.array(shape) - 1)


def test_workers_share_the_pairs_of_a_large_image(capsys):
    X = RNG.random((1, 128, 130))
    recipe = ImageGRIL(n_centers=2, dtype=np.float32)
    expected = recipe.fit_transform(X)
    recipe.set_params(n_jobs=2, verbose=1)
    for rows in recipe.transform(X), recipe.fit_transform(X):
        assert_array_equal(rows, expected, strict=True)
    assert "92/92" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize("params", [{}, {"grid_resolution": None}, {"n_jobs": 4}])
def test_a_large_sample_is_measured_one_function_at_a_time(params, monkeypatch):
    large = RNG.random((128, 130))
    X = [large[:9, :9], large, np.ma.masked_less(large, 0.01)]
    pairs = [("intensity", "-gradient"), ("row", "laplacian"), ("-gradient", "row")]
    recipe = ImageGRIL(pairs=pairs, n_centers=2, **params)

    def results():
        rows, counts = recipe.fit_transform(X), CellCounts(recipe).fit_transform(X)
        shares = saliency(recipe, X[2], rows[2])
        return rows, recipe.transform(X[1:]), counts, shares

    expected, built = results(), recipe.bifiltrations(large)
    monkeypatch.setattr(pixel_values, "_LARGEST_TABLE", 1000)
    (measured,) = recipe._fitted.kind.measure(recipe._fitted, Batch([large]))
    assert isinstance(measured.values, pixel_values.Values)
    for found, own in zip(results(), expected, strict=True):
        assert_array_equal(found, own)
    assert recipe.bifiltrations(large) == built
    recipe.set_params(pairs=[("row", lambda image: image[:9, :9])])
    with pytest.raises(ValueError, match="Sample 1: Pair .* must give one value for"):
        recipe.fit(X)


@pytest.mark.parametrize("side", [0.5, 4])
@pytest.mark.parametrize("shape", [(9, 11), (5, 6, 7)])
def test_functions_that_share_filters_have_their_own_values(shape, side, monkeypatch):
    """The samples share their places too, but only on the same grid."""
    arrays = RNG.random((5, *shape))
    even, uneven = (1,) * len(shape), (side, 1, 1)[: len(shape)]
    X = [Raster(own, spacing=even) for own in (*arrays[:2], arrays[2, 1:])]
    X.append(Raster(arrays[3], spacing=uneven))
    X.append(Raster(arrays[4], spacing=even, mask=arrays[4] > 0.2))
    fitted = ImageGRIL(spatial_dims=len(shape), resample=False).fit(X)._fitted
    together = fitted.kind.measure(fitted, Batch(X))
    monkeypatch.setattr(pixel_values, "_SMALL_TABLE", 0)
    for sample, found in zip(X, together, strict=True):
        (alone,) = fitted.kind.measure(fitted, Batch([sample]))
        assert_array_equal(found.values, alone.values)


def test_the_limit_depends_on_whether_cubes_are_listed(monkeypatch):
    monkeypatch.setattr(limits, "CUBES", 100)
    monkeypatch.setattr(limits, "SERIES_VALUES", 30)
    monkeypatch.setattr(limits, "PIXELS", 64)
    for make, shape in (ImageGRIL, (8, 8)), (TimeSeriesGRIL, (64,)):
        X = RNG.random((1, *shape))
        recipe = make().fit(X)
        assert recipe.transform(X).any()
        with pytest.raises(ValueError, match="cubes, and the limit is 100"):
            recipe.bifiltrations(X[0])
        with pytest.raises(ValueError, match="Sample 0.*the limit is (100|30)"):
            make(ell=2).fit(X)
        with pytest.raises(ValueError, match="Sample 0.*the limit is 64"):
            recipe.transform(np.tile(X, 2))


def test_more_values_than_memory_are_refused(monkeypatch):
    recipe = ImageGRIL(pairs=[(f"smoothed{i}", "row") for i in range(2, 200)])
    monkeypatch.setattr(limits, "output_bytes", lambda: 1e9)
    with pytest.raises(ValueError, match=r"199 functions.*1\.8 GB.*fewer pairs"):
        recipe.fit([np.zeros((2000, 2000))])
    with pytest.raises(ValueError, match=r"199 functions.*1\.6 GB.*fewer pairs"):
        recipe.set_params(ell=2).fit([np.zeros((1000, 1000))])
