"""The named axes, on images whose derivatives are known."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

from sklearn_gril import ImageBifiltration, ImageGRIL, Raster
from sklearn_gril._images.axes import AXES
from sklearn_gril.inspection import saliency

RNG = np.random.default_rng(0)


def axis(name, sample, **params):
    builder = ImageBifiltration(name, "row", scale=None, **params)
    (built,) = builder.fit_transform([sample])
    return built.values[built.dimensions == 0, 0]


@pytest.mark.parametrize("is_masked", [False, True])
@pytest.mark.parametrize("spacing", [None, (1.5, 1, 0.5)])
def test_derivatives_of_a_quadric(spacing, is_masked):
    hessian = np.array([[1, 0.5, -1], [0.5, -2, 3], [-1, 3, 4]])
    plane, row, column = slope = np.array([0.5, 2, -3])
    places = (np.indices((19, 19, 23)).T - [9, 9, 11]).T.reshape(3, -1).T
    places = places * (spacing or 1)
    values = places @ slope + ((places @ hessian) * places).sum(axis=1) / 2
    values = values.reshape(19, 19, 23)
    sample = Raster(
        values, mask=values < np.inf if is_masked else None, spacing=spacing
    )
    eigenvalues = np.linalg.eigvalsh(hessian)
    for name, expected in {
        "plane_slope": plane,
        "row_slope": row,
        "column_slope": column,
        "diagonal_slope": (row + column) / 2**0.5,
        "antidiagonal_slope": (row - column) / 2**0.5,
        "plane_curvature": 1,
        "row_curvature": -2,
        "column_curvature": 4,
        "anisotropy": np.linalg.norm(eigenvalues - eigenvalues.mean()),
        "detail": -(1.2**2) * np.trace(hessian) / 2,
    }.items():
        found = axis(name, sample, sigma=1.2)[values.size // 2]
        assert found == pytest.approx(expected, rel=0.02), name


def test_anisotropy_is_0_on_a_ball_and_on_a_ramp():
    rows, columns = np.indices((21, 21)) - 10
    for image in rows**2 + columns**2, 255 + 0.1 * rows - 0.7 * columns:
        assert not axis("anisotropy", image).reshape(21, 21)[5:-5, 5:-5].any()


@pytest.mark.parametrize("name", [name for name in AXES if "_" in name] + ["detail"])
def test_a_plateau_has_no_rounding_errors(name):
    volume = np.full((3, 24, 24), 100.1)
    volume[:, :3, :3], volume[:, -12:] = 0.3, 177.7
    found = axis(name, volume, spatial_dims=3).reshape(volume.shape)
    assert np.abs(found[:, :7, 8:]).max() == 0


@pytest.mark.parametrize("name", ["anisotropy2", "detail", "eccentricity"])
@pytest.mark.parametrize("unit", [1, 1e-200, 1e200])
def test_some_axes_turn_with_the_image_in_any_unit(name, unit):
    image = RNG.random((8, 11))
    turned = axis(name, unit * np.rot90(image)).reshape(11, 8)
    expected = np.rot90(axis(name, image).reshape(8, 11))
    assert_allclose(turned, expected * (1 if name == "eccentricity" else unit))


def test_eccentricity_follows_the_spacing():
    sample = Raster(np.zeros((3, 3)), spacing=(3, 4))
    assert_allclose(5 * axis("eccentricity", sample), [5, 3, 5, 4, 0, 4, 5, 3, 5])
    assert axis("eccentricity", [[7]]) == 0


def test_a_flat_image_has_no_planes():
    with pytest.raises(ValueError, match="Only a volume has planes"):
        axis("plane_slope", np.eye(5))


def test_opponent_colours():
    image = RNG.integers(256, size=(6, 7, 3), dtype=np.uint8)
    red, green, blue = np.moveaxis(image, -1, 0).astype(float)
    assert_array_equal(axis("red_green", image, channel_axis=-1), (red - green).ravel())
    assert_allclose(
        axis("yellow_blue.smoothed2", image, channel_axis=-1),
        ndimage.gaussian_filter((red + green) / 2 - blue, 2).ravel(),
    )
    recipe = ImageGRIL(channel_axis=-1).fit([image])
    assert len(recipe.pairs_) == 92 + 3 * 4 + 3 * 24 + 28
    assert ("red_green", "-yellow_blue") in recipe.pairs_

    recipe.set_params(pairs=[("red_green", "row")])
    (row,) = recipe.fit_transform([image])
    shares = saliency(recipe, image, np.ones(len(row)), by_channel=True)
    assert_allclose(shares.sum(axis=(0, 1)), row.sum() * np.array([0.5, 0.5, 0]))
    with pytest.raises(ValueError, match="must be one of"):
        recipe.fit([image[..., :2]])
