"""Images and volumes."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

from sklearn_gril import Bifiltration, GRILVectorizer, ImageBifiltration

from .. import answers
from ..naive import betti
from ..other_cells import naive_cubes
from ..routes import by_every_route

RGB = np.random.default_rng(0).integers(256, size=(6, 9, 3), dtype=np.uint8)
GREY = RGB[..., 0]


def build(image, *axes, **params):
    builder = ImageBifiltration(*axes, **{"scale": None} | params)
    return builder.fit_transform([image])[0]


def pixels(image, axis, **params):
    built = build(image, axis, "row", **params)
    return built.values[built.dimensions == 0, 0]


@pytest.mark.answers
@pytest.mark.parametrize("shape", [(5, 6), (3, 3, 4)], ids=str)
def test_the_oracle(shape):
    n_non_zero = np.zeros(len(shape), dtype=int)
    for seed in range(14):
        rng = np.random.default_rng(seed)
        image, reverse = rng.integers(6, size=(*shape, 2)), rng.random(2) < 0.5
        image[(1, 1) if seed % 2 else (1,) * len(shape)] += 12  # a tunnel or a void
        given = np.moveaxis(np.where(reverse, -image, image), -1, seed % 3)
        built = build(given, 0, -1, channel_axis=seed % 3, reverse=tuple(reverse))
        cells = naive_cubes(image[..., 0], image[..., 1])
        centers = [[3, 4], [5, 4], [9, 8]]
        for q in range(len(shape)):
            params = {"centers": centers, "k_max": 2, "homology_dimensions": q}
            actual = by_every_route(built, grid_resolution=1, **params)[0, 0].T
            assert_array_equal([[actual]], answers.widths(cells, [q], [2], centers, 2))
            n_non_zero[q] += np.count_nonzero(actual)
    assert n_non_zero.min() >= 6, n_non_zero


@pytest.mark.parametrize(
    "form", [np.array, np.transpose, np.asfortranarray, pd.DataFrame]
)
def test_a_peak_is_a_loop(form):
    image = np.zeros((3, 4))
    image[1, 1] = 5
    built = build(form(image), np.zeros_like, "intensity")
    assert betti(built, 0, 0, [-0.1, 0, 9]) == [0, 1, 1]
    assert betti(built, 1, 0, [-0.1, 0, 4.9, 5]) == [0, 1, 1, 0]


@pytest.mark.parametrize("image", [[[0, 1], [1, 0]], [[1, 0], [0, 1]]])
def test_pixels_do_not_touch_diagonally(image):
    assert betti(build(image, "row", "intensity"), 0, 1, [0, 0.9, 1]) == [2, 2, 1]


@pytest.mark.parametrize("shape", [(6, 9), (5, 6, 7)], ids=str)
def test_the_named_axes(shape):
    image = np.random.default_rng(0).random(shape)
    image -= image.min()
    places = np.indices(shape) / np.reshape(
        np.subtract(shape, 1), (-1, *[1] * len(shape))
    )
    expected = {
        "intensity": image,
        "smoothed": ndimage.gaussian_filter(image, 1.5),
        "gradient": ndimage.gaussian_gradient_magnitude(image, 1.5),
    } | dict(zip(["column", "row", "plane"], places[::-1], strict=False))
    for name, values in expected.items():
        assert_allclose(pixels(image, name, sigma=1.5), values.ravel(), atol=1e-12)
    laplacian = ndimage.gaussian_laplace(image, 1.5).ravel()
    assert_allclose(pixels(image, "laplacian", sigma=1.5), laplacian, atol=1e-3)
    assert build(image, "intensity", np.negative) == Bifiltration.cubical(image, -image)
    assert_allclose(pixels(image, "laplacian", sigma=0), ndimage.laplace(image).ravel())
    assert_allclose(
        pixels(image + 1e6, "laplacian"), pixels(image, "laplacian"), atol=1e-8
    )


@pytest.mark.parametrize("sigma", [0, 0.5, 0.69, 0.7, 1, 2])
def test_the_derivatives_of_a_ramp_and_a_bowl(sigma):
    row, column = np.indices((21, 21)) - 10.0
    ramp, bowl, middle = 255 + 3 * row + 4 * column, row**2 + column**2, 21 * 10 + 10
    assert pixels(ramp, "gradient", sigma=sigma)[middle] == pytest.approx(5, rel=0.01)
    assert pixels(ramp, "laplacian", sigma=sigma)[middle] == pytest.approx(0, abs=1e-9)
    assert pixels(bowl, "laplacian", sigma=sigma)[middle] == pytest.approx(4, rel=0.03)
    assert_allclose(
        pixels(-bowl, "laplacian", sigma=sigma),
        -pixels(bowl, "laplacian", sigma=sigma),
        atol=1e-9,
    )


def test_sigma_follows_the_size():
    large = np.random.default_rng(0).random((5, 192))
    assert build(large) == build(large, sigma=3)
    assert build(GREY) == build(GREY, sigma=1) != build(GREY, sigma=2)


def test_channels():
    assert build(RGB, channel_axis=-1) == build(RGB.mean(axis=2))
    assert build(RGB.transpose(2, 0, 1), 2, 0, channel_axis=0) == Bifiltration.cubical(
        RGB[..., 2], GREY
    )
    difference = pixels(
        RGB, lambda image: image[..., 0] - image[..., 1], channel_axis=2
    )
    assert_array_equal(difference, (GREY.astype(int) - RGB[..., 1]).ravel())


@pytest.mark.parametrize("axis", ["smoothed", "gradient", "laplacian"])
@pytest.mark.parametrize("dtype", [np.uint8, np.int16, bool, np.float16, np.float32])
def test_no_type_wraps_around(axis, dtype):
    image, params = GREY.astype(dtype), {"reverse": (True, True)}
    assert build(image, "intensity", axis, **params) == build(
        image.astype(float), "intensity", axis, **params
    )


@pytest.mark.parametrize("axis", ["gradient", "laplacian", "row"])
def test_odd_sizes_give_finite_rows(axis):
    images = [GREY, GREY[:1], GREY[:, :1], [[7]], np.full((4, 5), 3.0)]
    built = ImageBifiltration(y=axis).fit_transform(images)
    assert [b.n_simplices for b in built] == [187, 17, 11, 1, 63]
    assert np.isfinite(GRILVectorizer().fit_transform(built)).all()
    assert_array_equal(built[0].positions, range(54))
    assert not pixels(images[-1], "laplacian").any()


def test_colours_that_would_be_misread():
    fitted = ImageBifiltration().fit([GREY])
    volumes = ImageBifiltration().fit([np.tile(RGB, 3)])
    for X, axis in (RGB[None], -1), ([RGB.transpose(2, 0, 1)], 0), ([RGB[:4, :4]], -1):
        for use in ImageBifiltration().fit, fitted.transform:
            with pytest.raises(ValueError, match=f"Sample 0.*channel_axis={axis}"):
                use([*X, *X])
        assert len(volumes.transform([*X, *X])) == 2  # the fit has settled it
    with pytest.raises(ValueError, match="Sample 1: .*3 axes.*channel_axis=-1"):
        ImageBifiltration().fit([GREY, RGB])
    with pytest.raises(ValueError, match="6 channels.*channel_axis=0"):
        build(RGB.transpose(2, 0, 1), channel_axis=1)
    for single in np.tile(RGB, (2, 1, 1)), np.zeros((12, 12, 1)):
        with pytest.raises(ValueError, match="channel_axis=-1.*spatial_dims=2"):
            ImageBifiltration().fit(single)
        assert len(ImageBifiltration(spatial_dims=2).fit_transform(single)) == 12
    palette = pytest.importorskip("PIL.Image").fromarray(RGB).convert("P")
    with pytest.raises(ValueError, match="palette"):
        build(palette)
    assert build(palette.convert("RGB"), channel_axis=-1).dimension == 2


@pytest.mark.parametrize("shape", [(6, 6, 4), (6, 6, 3), (2, 6, 6)], ids=str)
def test_thin_volumes(shape):
    thin, thick = (np.random.default_rng(0).random(s) for s in (shape, (6, 6, 6)))
    expected = Bifiltration.cubical(thin, thin)
    with pytest.raises(ValueError, match="spatial_dims=3"):
        build(thin)
    assert build(thin, "intensity", "intensity", spatial_dims=3) == expected
    # Beside other volumes, or after them, one needs no argument.
    builder = ImageBifiltration("intensity", "intensity", scale=None)
    assert builder.fit([thick]).transform([thin]) == [expected]
    assert builder.fit([thick, thin]).transform([thin, thin]) == [expected] * 2


@pytest.mark.parametrize(
    ("X", "params", "message"),
    [
        (np.zeros((5, 784)), {}, "Wrap a single image.*reshape"),
        (pd.DataFrame(np.zeros((5, 784))), {}, "reshape"),
        (list(np.zeros((5, 784))), {}, r"Sample 0.*\(784,\).*reshape"),
        (RGB, {"channel_axis": -1}, "Wrap a single image.*channel_axis=None"),
        ([GREY], {"channel_axis": -1}, "Sample 0.*channel_axis=None"),
        (RGB[None], {"channel_axis": 3}, "Sample 0.*axes of one image"),
        ([np.zeros((2, 2, 2, 2))], {}, "Sample 0.*pass channel_axis"),
        ([np.zeros((0, 3))], {}, r"Sample 0.*\(0, 3\)"),
        ([GREY, [[0, 1], [np.nan, 1]]], {}, r"Sample 1.*pixel \(1, 0\) is nan"),
        ([GREY * 1j], {}, "Sample 0.*real numbers"),
        ([np.ma.masked_less(GREY, 999)], {}, "Sample 0: The mask is empty"),
        (["cat.png"], {}, "Sample 0.*Open the file first"),
        ([[[1e308, -1e308]]], {}, "Sample 0: y is .*finite"),
        ([np.broadcast_to(0, (5000, 5000))], {}, "Sample 0.*cubes, and the limit"),
        ([np.broadcast_to(0, (10**5, 10**5))], {}, "Sample 0.*pixels, and the limit"),
        ([GREY], {"x": 1}, "Sample 0.*channel 1.*0 to 0"),
        ([GREY], {"x": "plane"}, "Sample 0.*Only a volume"),
        ([GREY], {"y": np.transpose}, r"Sample 0: y must.*\(6, 9\); got \(9, 6\)"),
        ([GREY], {"x": "edges"}, "x must be one of 'intensity'"),
        ([GREY], {"x": True}, "x must be one of"),
        ([GREY], {"spatial_dims": 3}, "Sample 0.*along 3 axes.*spatial_dims"),
        ([GREY], {"spatial_dims": 1}, "spatial_dims == 1, must be >= 2"),
        ([GREY], {"sigma": -1}, "sigma"),
        ([GREY], {"sigma": 1e9}, "sigma"),
        ([GREY], {"channel_axis": "last"}, "channel_axis"),
    ],
)
def test_bad_input(X, params, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ImageBifiltration(**params).fit(X)
