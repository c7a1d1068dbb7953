"""One scan gives one row, however a file or a library holds it."""

from itertools import permutations, product
from pathlib import Path

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation
from sklearn.base import clone
from sklearn.dummy import DummyClassifier
from sklearn.pipeline import make_pipeline

from sklearn_gril import ImageGRIL, Raster
from sklearn_gril.inspection import saliency

RNG = np.random.default_rng(0)
VALUES, AFFINE = RNG.random((7, 6, 5)), np.diag([0.8, 0.9, 2.5, 1])
MASK = np.pad(RNG.random((5, 5, 4)) < 0.9, [(2, 0), (0, 1), (1, 0)]).astype(np.uint8)
SCAN = nib.Nifti1Image(VALUES, AFFINE)
PAIRS = [("intensity", y) for y in ("row", "column", "gradient")]


def rows(*X, **params):
    return ImageGRIL(pairs=PAIRS, n_centers=3, **params).fit_transform(X)


def through_simpleitk(image, folder):
    nib.save(image, folder / "scan.nii")
    return sitk.ReadImage(str(folder / "scan.nii"))


@pytest.mark.slow
@pytest.mark.parametrize("resample", [True, 1.2])
def test_every_orientation(resample, tmp_path):
    images = SCAN, nib.Nifti1Image(MASK, AFFINE)
    recipe = ImageGRIL(pairs=PAIRS, n_centers=3, resample=resample)
    (row,) = recipe.fit_transform([Raster(SCAN, mask=images[1])])
    shares = nib.Nifti1Image(saliency(recipe, Raster(SCAN, mask=MASK), row), AFFINE)
    for order, signs in product(permutations(range(3)), product((1, -1), repeat=3)):
        scan, mask, expected = (
            own.as_reoriented(np.c_[order, signs]) for own in (*images, shares)
        )
        X = [
            Raster(scan, mask=mask),
            Raster(scan.get_fdata(), mask=mask),
            Raster(through_simpleitk(scan, tmp_path), mask=mask),
        ]
        assert_array_equal(recipe.transform(X), [row] * 3)
        assert_allclose(saliency(recipe, X[0], row), expected.get_fdata())


def test_the_affine_is_the_geometry():
    stale = nib.Nifti1Image(VALUES, np.eye(4))
    stale.set_sform(AFFINE, code=1)
    tilted, sheared = AFFINE.copy(), AFFINE.copy()
    tilted[:3] = Rotation.from_rotvec([0.2, 0.1, 0.3]).as_matrix() @ AFFINE[:3]
    for image in (
        nib.Nifti1Image.from_bytes(stale.to_bytes()),
        nib.Nifti1Image(VALUES, tilted),
    ):
        assert_array_equal(rows(image), rows(SCAN))
    sheared[1, 2] = 0.6
    with pytest.raises(ValueError, match="Sample 0: .*sheared.*resample_to_output"):
        rows(nib.Nifti1Image(VALUES, sheared))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_monai_and_torchio(tmp_path):
    monai, torchio = pytest.importorskip("monai"), pytest.importorskip("torchio")
    turn, path = [[1, -1], [2, 1], [0, -1]], tmp_path / "scan.nii"
    nib.save(SCAN.as_reoriented(turn), path)
    mask = nib.Nifti1Image(MASK, AFFINE).as_reoriented(turn)
    plain, first = (
        monai.transforms.LoadImage(dtype=None, ensure_channel_first=is_first)(path)
        for is_first in (False, True)
    )
    lazy = torchio.ScalarImage(path)
    for image in plain, first, lazy:
        assert_array_equal(rows(image), rows(SCAN))
        assert_array_equal(
            rows(Raster(image, mask=mask)), rows(Raster(SCAN, mask=MASK))
        )
    for image in first, lazy:
        assert_array_equal(rows(image, channel_axis=0), rows(SCAN))
    batch = monai.data.list_data_collate([first, first])
    assert_array_equal(
        ImageGRIL(pairs=PAIRS, n_centers=3).fit_transform(batch), rows(SCAN, SCAN)
    )


def test_simpleitks_spacing_passed_back(tmp_path):
    image = through_simpleitk(SCAN, tmp_path)
    for spacing in (
        image.GetSpacing(),
        np.divide(image.GetSpacing(), 10),
        (0.8, 0.9, 2.51),
    ):
        with pytest.raises(ValueError, match=r"Sample 0: .*order of GetSpacing\(\)"):
            rows(Raster(image, spacing=spacing))
    assert_array_equal(
        rows(Raster(image, spacing=image.GetSpacing()[::-1])), rows(SCAN)
    )


def test_no_spatial_axis_becomes_the_channels(tmp_path):
    both = np.stack([VALUES, VALUES**2], axis=-1)
    image = nib.Nifti1Image(both, AFFINE)
    expected, in_time = rows(image, channel_axis=-1), through_simpleitk(image, tmp_path)
    assert_array_equal(rows(in_time, channel_axis=0), expected)
    vectors = sitk.Compose([in_time[..., 0], in_time[..., 1]])
    assert_array_equal(rows(vectors, channel_axis=-1), expected)
    for own, wrong, right in (in_time, -1, 0), (vectors, 0, 3), (image, 0, 3):
        with pytest.raises(ValueError, match=f"Sample 0: .*channel_axis={right}"):
            rows(own, channel_axis=wrong)
    single = nib.Nifti1Image(VALUES[..., None], AFFINE)
    assert_array_equal(rows(single, channel_axis=-1), rows(SCAN))


def test_an_afni_file():
    image = nib.load(Path(nib.__file__).parent / "tests/data/scaled+tlrc.HEAD")
    same = nib.Nifti1Image(image.get_fdata()[..., 0], image.affine)
    box = np.pad(MASK, [(20, 20), (24, 24), (19, 19)])
    assert_array_equal(rows(Raster(image, mask=box)), rows(Raster(same, mask=box)))


def test_spare_bits_in_the_units_and_a_mask_that_has_none():
    in_microns = np.diag([800, 900, 2500, 1])
    image = nib.Nifti1Image(VALUES, in_microns)
    image.header["xyzt_units"] = 3 + 128
    for affine in in_microns, AFFINE:
        found = rows(Raster(image, mask=nib.Nifti1Image(MASK, affine)))
        assert_array_equal(found, rows(Raster(SCAN, mask=MASK)))


def test_rgb24(tmp_path):
    colours = RNG.integers(256, size=(7, 6, 5, 3), dtype=np.uint8)
    packed = colours.view([(c, "u1") for c in "RGB"])[..., 0]
    nib.save(nib.Nifti1Image(packed, AFFINE), tmp_path / "rgb.nii")
    image, same = nib.load(tmp_path / "rgb.nii"), nib.Nifti1Image(colours, AFFINE)
    assert_array_equal(rows(image, channel_axis=-1), rows(same, channel_axis=-1))
    with pytest.raises(ValueError, match="pass channel_axis"):
        rows(image)


def test_one_dicom_slice_with_a_flat_mask(tmp_path):
    pixels, path = (999 * VALUES[..., 0]).astype(np.int16), str(tmp_path / "slice.dcm")
    sitk.WriteImage(sitk.GetImageFromArray(pixels), path)
    image, mask = sitk.ReadImage(path), MASK[..., 2]
    expected = rows(Raster(image, mask=mask[None]))
    for own in mask, sitk.GetImageFromArray(mask):
        assert_array_equal(rows(Raster(image, mask=own)), expected)


@pytest.mark.parametrize("wrap", [Raster, lambda image: image], ids=["Raster", "bare"])
def test_a_pipelines_memory_notices_a_rewritten_file(wrap, tmp_path):
    recipe, path = ImageGRIL(pairs=PAIRS, n_centers=3), tmp_path / "scan.nii"
    model = make_pipeline(recipe, DummyClassifier(), memory=str(tmp_path / "kept"))
    for n_fits, values in enumerate([VALUES, VALUES**2], 1):
        nib.save(nib.Nifti1Image(values, AFFINE), path)
        for _ in range(2):
            X = [wrap(nib.load(path))]
            found = clone(model).fit(X, [0])[0].transform(X)
            assert_array_equal(found, rows(*X))
            assert len(list(tmp_path.rglob("output.pkl"))) == n_fits
