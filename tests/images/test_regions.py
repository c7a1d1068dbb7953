"""Masks and spacings: only what is inside counts, and lengths are true."""

import pickle
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

from sklearn_gril import (
    Bifiltration,
    GRILVectorizer,
    ImageBifiltration,
    ImageGRIL,
    Raster,
)
from sklearn_gril._pixels.gaussian import Field, Region
from sklearn_gril.inspection import explain, saliency

from ..routes import route

RNG = np.random.default_rng(0)
FEW = [("intensity", "-depth"), ("-laplacian", "diagonal"), ("smoothed", "gradient")]


def region(*shape):
    rng = np.random.default_rng(len(shape))
    return rng.normal(size=shape), rng.random(shape) < 0.85


def unscaled(sample, x, y="intensity", **params):
    """The two axes on each pixel inside."""
    (built,) = ImageBifiltration(x, y, scale=None, **params).fit_transform([sample])
    return built.values[built.dimensions == 0].T


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(9, 11), (5, 6, 7)])
@pytest.mark.parametrize("ell", [1, 2])
def test_nothing_outside_has_an_effect(shape, ell):
    values, mask = region(*shape)
    pairs = ["auto", (lambda image: ndimage.uniform_filter(image, 3), "row")]
    recipe = ImageGRIL(pairs=pairs, ell=ell, n_centers=3)
    expected = recipe.fit_transform([Raster(values, mask=mask)])
    weights = RNG.random(expected.size)
    shares = saliency(recipe, Raster(values, mask=mask), weights)
    assert_allclose(shares.sum(), weights @ expected[0])
    assert not shares[~mask].any()
    margin = [(3, 1), (0, 4), (2, 2)][: len(shape)]
    for fill in np.nan, np.inf, -1e300:
        wide = np.pad(np.where(mask, values, fill), margin, constant_values=fill)
        inside = np.pad(mask, margin)
        for sample in [
            Raster(wide, mask=255 * inside.astype(np.uint8)),
            Raster(np.ma.array(wide, mask=~inside), mask=np.ones(wide.shape)),
            np.ma.array(np.asfortranarray(wide), mask=~inside),
        ]:
            assert_array_equal(recipe.fit_transform([sample]), expected)
    assert_array_equal(saliency(recipe, sample, weights), np.pad(shares, margin))


@pytest.mark.parametrize("resolution", [0.01, 0.005, None])
@pytest.mark.parametrize("shape", [(8, 9), (1, 12), (5, 6, 5)])
def test_the_pixels_give_what_the_cubes_inside_give(shape, resolution):
    values, mask = region(*shape)
    X = [Raster(values, mask=mask), Raster(-values, mask=mask | (values > 0))]
    recipe = ImageGRIL(
        pairs=FEW, grid_resolution=resolution, homology_dimensions=range(len(shape))
    )
    with route() as ran:
        rows = recipe.fit_transform(X)
    assert ran == {"pixels"} and rows.any()
    gril = GRILVectorizer(
        centers=recipe.centers_,
        grid_resolution=resolution,
        ell=1,
        k_max=recipe.k_max,
        pooling=recipe.pooling,
        homology_dimensions=range(len(shape)),
    )
    with route("general"):
        expected = [gril.fit_transform(recipe.bifiltrations(x)).ravel() for x in X]
    assert_allclose(rows, expected, rtol=1e-13, atol=0)
    builder = ImageBifiltration("smoothed", "gradient")
    assert builder.fit_transform(X) == [recipe.bifiltrations(x)[2] for x in X]


def test_the_complex_and_its_quantiles_are_those_of_the_cubes_inside():
    values, mask = region(4, 5, 6)
    sample = Raster(np.pad(values, 1), mask=np.pad(mask, 1))
    (built,) = ImageBifiltration(y="intensity", scale=None).fit_transform([sample])
    whole = Bifiltration.cubical(values, ~mask)
    is_inside = whole.values[:, 1] == 0
    assert_array_equal(built.dimensions, whole.dimensions[is_inside])
    assert_array_equal(built.values[:, 0], whole.values[is_inside, 0])
    assert_array_equal(built.positions, np.flatnonzero(sample.mask))
    assert pickle.loads(pickle.dumps(built)) == built

    grades = built.values[:, 0]
    ranks = (grades[:, None] > grades).sum(1) + (grades[:, None] >= grades).sum(1)
    (scaled,) = ImageBifiltration(y="intensity").fit_transform([sample])
    assert_allclose(scaled.values[:, 0], ranks / (2 * len(grades)))


def test_a_hole_in_the_mask_is_a_loop_that_never_fills():
    ring = np.pad(np.pad([[False]], 1, constant_values=True), 2)
    sample = Raster(np.zeros((7, 7)), mask=ring)
    for ell in 1, 2:
        recipe = ImageGRIL(pairs=[("intensity", "smoothed")], ell=ell).fit([sample])
        found = explain(recipe, sample, f"intensity_up_smoothed_up_h1_ell{ell}_k1_c35")
        assert found.value == 0.5 / ell
        assert_array_equal(found.members, np.flatnonzero(ring))


@pytest.mark.parametrize("spacing", [None, (3.0, 0.5)])
def test_filters_are_those_of_the_normalised_convolution(spacing):
    values, mask = region(12, 14)
    steps = np.array(spacing or (1, 1))

    def quotient(*shift):
        """At places between the pixels too."""
        offsets = (np.argwhere(mask)[:, None] - np.argwhere(mask)) * steps + shift
        weights = np.exp(-(offsets**2).sum(axis=-1) / (2 * 3.0**2))
        return weights @ values[mask] / weights.sum(axis=1)

    own, h = Field(values, Region(mask, spacing)), 1e-3
    assert_allclose(own.smooth(3)[mask], quotient(0, 0), atol=2e-4)
    first, second = (own.derivatives(3, order) for order in (1, 2))
    for shift, slope, curve in zip(h * np.eye(2), first, second, strict=True):
        after, before = quotient(*shift), quotient(*-shift)
        assert_allclose(slope[mask], (after - before) / (2 * h), atol=2e-4)
        assert_allclose(
            curve[mask], (after - 2 * quotient(0, 0) + before) / h**2, atol=2e-4
        )


@pytest.mark.parametrize("sigma", [0, 0.5, 1.5])
@pytest.mark.parametrize("mask", [None, np.ones((30, 30, 30))], ids=["whole", "masked"])
def test_derivatives_are_in_the_units_of_the_spacing(sigma, mask):
    spacing = 2.5, 0.7, 1
    z, y, x = np.indices((30, 30, 30)) * np.reshape(spacing, (3, 1, 1, 1))
    for values, name, expected in [
        (2 * z + 3 * y + 6 * x, "gradient", 7),
        (z**2 + 2 * y**2 - 7 * x**2, "laplacian", -8),
    ]:
        sample = Raster(values, mask=mask, spacing=spacing)
        found = unscaled(sample, name, sigma=sigma)[0].reshape(30, 30, 30)
        assert_allclose(found[12:18, 12:18, 12:18], expected, rtol=0.02)


@pytest.mark.parametrize("name", ["gradient", "laplacian"])
def test_plateaus_have_no_slope_at_all(name):
    mask = region(9, 30)[1] & (abs(np.arange(30) - 15) > 5)
    values = np.tile(np.where(np.arange(30) < 15, -1000.1, 333.3), (9, 1))
    assert not unscaled(Raster(values, mask=mask, spacing=(3, 1)), name, sigma=2)[
        0
    ].any()


def test_a_phantom_keeps_its_row_on_another_grid():
    def sampled(spacing):
        z, y, x = np.ix_(*(np.arange(-20, 20.1, step) for step in spacing))
        values = np.sin(x / 3) * np.cos(y / 4) + np.sin(z / 3.5 + x / 9)
        return values, x**2 + y**2 + z**2 < 18**2, spacing

    def gap(X):
        recipe = ImageGRIL(pairs=[("gradient", "-depth"), ("intensity", "laplacian")])
        fine, coarse = recipe.set_params(pooling=()).fit(X[:1]).transform(X)
        return np.linalg.norm(fine - coarse)

    both = sampled((1, 1, 1)), sampled((2.5, 0.7, 0.7))
    told = gap([Raster(v, mask=m, spacing=spacing) for v, m, spacing in both])
    assert told < gap([Raster(v, mask=m) for v, m, _ in both]) / 2


def test_the_width_is_one_length_from_training():
    image = RNG.random((10, 256))
    X = [Raster(image, spacing=(step, step)) for step in (1, 2, 3)]
    assert ImageGRIL(pairs=FEW[2:]).fit(X).sigma_ == 8
    recipe = ImageGRIL().fit(X[:1])
    assert_array_equal(recipe.transform(X[:1]), ImageGRIL().fit_transform([image]))
    assert recipe.fit([image]).sigma_ is None


def test_depth_and_places():
    sample = Raster(np.zeros((5, 7)), mask=np.pad(np.ones((3, 3)), [(2, 0), (1, 3)]))
    depth, row = unscaled(sample, "depth", "row")
    assert depth.tolist() == [1, 1, 1, 1, 2, 1, 1, 1, 1]
    assert row.tolist() == [0] * 3 + [0.5] * 3 + [1] * 3
    sample.spacing = 5, 2
    assert unscaled(sample, "depth")[0].tolist() == [2, 4, 2] * 3
    stripe = np.tile([0, 0, 255, 255, 255, 0], (2, 1))
    assert unscaled(stripe, "depth")[0, :6].tolist() == [-2, -1, 1, 2, 1, -1]
    assert not unscaled(0 * stripe, "depth").any()


def test_depth_is_recommended_only_if_all_have_masks():
    values, mask = region(6, 6)
    masked = [Raster(values, mask=mask), np.ma.array(values, mask=~mask)]
    assert ImageGRIL().fit(masked).pairs_[92] == ("intensity", "depth")
    assert len(ImageGRIL().fit([*masked, values]).pairs_) == 92


def test_channels_share_a_mask():
    values, mask = RNG.random((7, 8, 20)), region(7, 8)[1]
    hidden = np.where(mask[..., None], values, np.nan)
    hidden[..., 1:] = values[..., 1:]
    recipe = ImageGRIL(pairs=[(3, "component0.gradient")], channel_axis=-1)
    expected = recipe.fit_transform([Raster(values, mask=mask)])
    assert_array_equal(recipe.fit_transform([np.ma.masked_invalid(hidden)]), expected)
    shares = saliency(recipe, Raster(values, mask=mask), expected, by_channel=True)
    assert shares.shape == values.shape and not shares[~mask].any()


@pytest.mark.parametrize("ell", [1, 2])
def test_one_pixel_and_several_pieces(ell):
    values, _ = region(6, 7, 8)
    one, two = np.zeros((2, 6, 7, 8), bool)
    one[2, 3, 4] = two[0, 0, 0] = two[3:, 4:, 5:] = True
    X = [Raster(values, mask=mask, spacing=(1, 2, 3)) for mask in (one, two)]
    assert np.isfinite(ImageGRIL(ell=ell).fit_transform(X[:1])).all()
    X = [Raster(0 * values, mask=mask) for mask in (one, two)]
    recipe = ImageGRIL(pairs=[("intensity", "smoothed")], ell=ell).fit(X)
    counts = recipe.transform(X).reshape(2, *recipe.feature_shape_)[:, 0, 0, 0, -2, -1]
    assert counts.tolist() == [1, 2]


def test_only_the_box_is_copied():
    values = np.broadcast_to(RNG.random(400), (300, 500, 400))
    mask = np.zeros(values.shape, bool)
    mask[100:108, 200:208, 300:308] = True
    tracemalloc.start()
    ImageGRIL().fit_transform([Raster(values, mask=mask, spacing=(1, 1, 1))])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < mask.size / 10


IMAGE = RNG.random((4, 5))
WITH_NAN = np.where(np.arange(20).reshape(4, 5) == 13, np.nan, IMAGE)


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"mask": np.ones((5, 4))}, r"shape \(5, 4\), but.*\(4, 5\).*transpose"),
        ({"mask": np.ones((4, 5, 2))}, "no axis of channels"),
        ({"mask": np.zeros((4, 5))}, "is empty.*Drop this sample"),
        ({"mask": np.arange(20).reshape(4, 5) % 3}, r"\[1, 2\].*mask == 1"),
        ({"mask": np.where(IMAGE > 0.5, np.nan, 0)}, "one label"),
        ({"mask": np.full((4, 5), "a")}, "real numbers"),
        ({"spacing": (1, 0)}, "positive and finite"),
        ({"spacing": (1, np.nan)}, "positive and finite"),
        ({"spacing": (1, -1)}, "without the sign"),
        ({"spacing": (1, 1, 1)}, "each of the image's 2 axes"),
        ({"spacing": 1}, "each of the image's 2 axes"),
        ({"spacing": None}, r"no spacing, but the first.*Raster\(image, spacing"),
        ({"spacing": (1e-3, 1e-3)}, "units of training"),
        ({"values": WITH_NAN, "mask": IMAGE > 0}, r"pixel \(2, 3\) is nan.*the mask"),
        ({"values": IMAGE, "mask": None}, "needs a mask or a binary image"),
    ],
)
def test_bad_input(params, message):
    good = {"values": IMAGE, "mask": IMAGE > 0.2, "spacing": (1, 1)}
    X = [Raster(**good), Raster(**good), Raster(**good | params)]
    recipe = ImageGRIL(pairs=FEW)
    for use in recipe.fit(X[:1]).transform, recipe.fit:
        with pytest.raises(ValueError, match=f"Sample 2: .*{message}"):
            use(X)


def test_a_spacing_after_none_and_one_raster_alone():
    with pytest.raises(ValueError, match="Sample 0: The image has a spacing"):
        ImageGRIL().fit([IMAGE]).transform([Raster(IMAGE, spacing=(1, 1))])
    with pytest.raises(TypeError, match="Wrap a single image"):
        ImageGRIL().fit(Raster(IMAGE))


def test_the_depth_of_a_region_on_one_slice():
    values, mask = region(9, 11)
    expected = unscaled(Raster(values, mask=mask), "depth")
    assert expected[0].max() > 1
    for margin in (0, 0), (2, 1):
        volume, own = (np.pad([x], [margin, (0, 0), (0, 0)]) for x in (values, mask))
        assert_array_equal(unscaled(Raster(volume, mask=own), "depth"), expected)


def test_a_masked_array_that_hides_nothing_has_a_mask():
    values, _ = region(9, 11)
    X = [np.ma.masked_less(values, -99), Raster(values, mask=np.ones(values.shape))]
    recipe = ImageGRIL(n_centers=2)
    assert_array_equal(*recipe.fit_transform(X))
    assert ("intensity", "depth") in recipe.pairs_


def test_a_function_that_spreads_the_mask():
    values, mask = region(9, 11)
    recipe = ImageGRIL(pairs=[(lambda image: image - np.roll(image, 1), "row")])
    with pytest.raises(ValueError, match=r"masked values inside.*\.data"):
        recipe.fit([Raster(values, mask=mask)])
