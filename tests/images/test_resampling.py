"""Scans on several grids are brought to one."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import ImageBifiltration, ImageGRIL, Raster
from sklearn_gril.inspection import explain, saliency

RNG = np.random.default_rng(0)
PAIR = {"pairs": [("intensity", "gradient")], "n_centers": 4}


def ball(spacing, hollow=0):
    """A smooth function, with NaN outside its mask."""
    z, y, x = np.ix_(*(np.arange(-(12 // h), 12 // h + 1) * h for h in spacing))
    distance = np.sqrt(x**2 + y**2 + z**2)
    values = np.sin(x / 3) * np.cos(y / 4) + np.sin(z / 3.5) + 9 * (distance < hollow)
    inside = distance < 10
    return Raster(np.where(inside, values, np.nan), mask=inside, spacing=spacing)


def pixels(builder, sample):
    (built,) = builder.fit_transform([sample])
    return built.values[built.dimensions == 0, 0]


@pytest.mark.parametrize(
    ("spacings", "params", "expected"),
    [
        ([(2.5, 1, 1), (2.5, 1, 1.2), (2.6, 1, 0.7)], {}, (2.5, 1, 1)),
        ([(2.5, 1, 1), (1.5, 1, 1)], {}, (2, 2, 2)),
        ([(8, 0.5, 0.25), (4, 0.5, 0.5)], {}, (2, 2, 2)),
        ([(2.5, 1, 1)], {"resample": 3}, (3, 3, 3)),
        ([(2.5, 1, 1), (1, 1, 1)], {"resample": False}, None),
        ([None], {}, None),
    ],
)
def test_the_grid_that_is_learned(spacings, params, expected):
    X = [Raster(RNG.random((5, 6, 7)), spacing=own) for own in spacings]
    for estimator in ImageGRIL(**PAIR, **params), ImageBifiltration(**params):
        assert estimator.fit(X).spacing_ == expected


def test_two_grids_give_nearly_the_same_voxels():
    X = [ball((1, 1, 1)), ball((2.5, 0.7, 0.7))]
    for resample, is_alike in (True, True), (False, False):
        built = ImageBifiltration(resample=resample, scale=None).fit_transform(X)
        fine, thick = (own.values[own.dimensions == 0] for own in built)
        assert (abs(len(fine) / len(thick) - 1) < 0.1) == is_alike
        assert_allclose(fine.std(axis=0), thick.std(axis=0), atol=0.05)


@pytest.mark.parametrize("step", [0.5, 2])
def test_a_ramp_stays_one(step):
    ramp = Raster(np.tile(np.arange(12.0), (8, 1)), spacing=(1, 1))
    found = pixels(ImageBifiltration(resample=step, scale=None), ramp)
    places = (np.arange(12 / step) + 0.5) * step - 0.5
    assert_allclose(
        found.reshape(int(8 / step), -1)[:, 1:-1] - places[1:-1], 0, atol=1e-9
    )


def test_a_binary_image_stays_binary_and_a_blank_one_blank():
    square = np.pad(np.full((5, 5), 7), 4)
    builder = ImageBifiltration("intensity", "depth", resample=0.7, scale=None)
    assert set(pixels(builder, Raster(square, spacing=(1, 1)))) == {0, 7}
    assert set(pixels(builder, Raster(0 * square + 0.1, spacing=(1, 1)))) == {0.1}


def test_a_slice_stays_one_and_a_mask_never_vanishes():
    builder = ImageBifiltration(resample=2, scale=None)
    assert len(pixels(builder, Raster(np.ones((1, 8, 8)), spacing=(9, 1, 1)))) == 16
    sparse = Raster(np.full((9, 9), 3), mask=np.eye(9), spacing=(0.1, 0.1))
    assert pixels(builder, sparse).tolist() == [3]


@pytest.mark.parametrize("ell", [1, 2])
@pytest.mark.parametrize("step", [1.4, 2.6])
def test_inspection_stays_on_the_users_voxels(step, ell):
    scan = ball((3, 1, 1), hollow=4)
    recipe = ImageGRIL(resample=step, ell=ell, **PAIR)
    (row,) = recipe.fit_transform([scan])
    shares = saliency(recipe, scan, np.ones_like(row))
    assert shares.shape == scan.values.shape
    assert_allclose(shares.sum(), row.sum())
    assert not shares[~scan.mask].any()
    whole = explain(recipe, scan, f"intensity_up_gradient_up_h0_ell{ell}_k1_c15")
    assert_array_equal(whole.present, np.flatnonzero(scan.mask))
    assert shares[scan.mask].all()


@pytest.mark.parametrize("step", [0.7, 1.4, 2.6])
def test_the_saliency_of_an_even_scan_has_no_stripes(step):
    scan = Raster(np.ones((40, 40)), spacing=(1, 1))
    recipe = ImageGRIL(resample=step, **PAIR)
    (row,) = recipe.fit_transform([scan])
    inner = saliency(recipe, scan, np.ones_like(row))[3:-3, 3:-3]
    assert inner.min() > 0
    assert_allclose(inner, inner.mean(), rtol=0.15)


def test_a_tunnel_counts_by_default():
    z, y, x = np.indices((9, 15, 15)) - np.reshape([4, 7, 7], (3, 1, 1, 1))
    closed = np.hypot(np.hypot(x, y) - 4.5, z) < 1.6
    recipe = ImageGRIL(pairs=[("-intensity", "-intensity")], n_centers=4)
    rows = recipe.fit_transform([closed, closed & ((abs(y) > 1) | (x < 0))])
    assert [own[0, 1].any() for own in rows.reshape(2, *recipe.feature_shape_)] == [
        True,
        False,
    ]


def test_bad_arguments_and_a_grid_past_the_limit():
    for given in 0, -1, "auto", None:
        with pytest.raises((TypeError, ValueError), match="resample"):
            ImageGRIL(resample=given).fit([np.eye(3)])
    with pytest.raises(ValueError, match="Sample 0: .*the limit"):
        ImageGRIL(resample=1e-4, **PAIR).fit([ball((1, 1, 1))])
