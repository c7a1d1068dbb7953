"""Files that nibabel and SimpleITK wrote, read by both."""

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from numpy.testing import assert_array_equal

from sklearn_gril import ImageGRIL, Raster
from sklearn_gril.inspection import explain, saliency

RNG = np.random.default_rng(0)
# By (k, j, i).
VALUES, SPACING = RNG.integers(-1000, 400, (5, 7, 9), dtype=np.int16), (2.5, 0.7, 0.6)
MASK = np.pad(RNG.random((4, 5, 6)) < 0.9, [(1, 0), (0, 2), (2, 1)]).astype(np.uint8)
RAS = -1, 0, 0, 0, -1, 0, 0, 0, 1  # as SimpleITK has it


def by_nibabel(array, path):
    nib.save(nib.Nifti1Image(array.T, np.diag([*SPACING[::-1], 1])), path)


def in_microns(array, path):
    image = nib.Nifti1Image(array.T[..., None], np.diag([600, 700, 2500, 1]))
    image.header.set_xyzt_units("micron")
    nib.save(image, path)


def by_simpleitk(array, path):
    image = sitk.GetImageFromArray(array)
    image.SetSpacing(SPACING[::-1])
    image.SetDirection(RAS)
    sitk.WriteImage(image, path)


def saved(folder, write=by_simpleitk, suffix="nii.gz"):
    paths = [str(folder / f"{name}.{suffix}") for name in ("scan", "mask")]
    for array, path in zip((VALUES, MASK), paths, strict=True):
        write(array, path)
    return paths


@pytest.mark.slow
@pytest.mark.parametrize("write", [by_nibabel, in_microns, by_simpleitk])
@pytest.mark.parametrize("suffix", ["nii", "nii.gz"])
def test_either_library_gives_the_row_of_the_arrays(write, suffix, tmp_path):
    scan, mask = saved(tmp_path, write, suffix)
    recipe, readers = ImageGRIL(n_centers=3), (nib.load, sitk.ReadImage)
    expected = recipe.fit_transform([Raster(VALUES, spacing=SPACING)])
    for read in readers:
        assert_array_equal(recipe.fit_transform([read(scan)]), expected)
    expected = recipe.fit_transform([Raster(VALUES, mask=MASK, spacing=SPACING)])
    for read, own in zip(readers, (MASK.T, MASK), strict=True):
        for given in own, *(other(mask) for other in readers):
            found = recipe.fit_transform([Raster(read(scan), mask=given)])
            assert_array_equal(found, expected)


def test_a_format_with_double_precision(tmp_path):
    X = [sitk.ReadImage(saved(tmp_path, suffix=s)[0]) for s in ("nrrd", "nii")]
    assert_array_equal(*ImageGRIL(grid_resolution=None, n_centers=2).fit_transform(X))


@pytest.mark.parametrize("ell", [1, 2])
@pytest.mark.parametrize("has_mask", [False, True])
def test_positions_are_in_each_librarys_own_order(ell, has_mask, tmp_path):
    scan, mask = saved(tmp_path)
    turned, plain = (
        Raster(read(scan), mask=read(mask) if has_mask else None)
        for read in (nib.load, sitk.ReadImage)
    )
    recipe = ImageGRIL(pairs=[("intensity", "plane")], ell=ell)
    (row,) = recipe.fit_transform([plain])
    shares = saliency(recipe, plain, row)
    assert shares.shape == VALUES.shape
    np.testing.assert_allclose(saliency(recipe, turned, row), shares.T)
    found = [explain(recipe, x, row.argmax()).present for x in (turned, plain)]
    pictures = [np.isin(np.arange(VALUES.size), own) for own in found]
    assert_array_equal(pictures[0].reshape(9, 7, 5).T.ravel(), pictures[1])


def test_channels(tmp_path):
    channels = np.stack([VALUES, VALUES[::-1]], axis=-1)
    image = sitk.GetImageFromArray(channels, isVector=True)
    image.SetSpacing(SPACING[::-1])
    image.SetDirection(RAS)
    sitk.WriteImage(image, path := str(tmp_path / "vectors.nii"))
    X = [Raster(channels, spacing=SPACING), nib.load(path), sitk.ReadImage(path)]
    first, *others = ImageGRIL(
        pairs=[(0, "channel1.gradient")], channel_axis=-1
    ).fit_transform(X)
    assert_array_equal(others, [first] * 2)
    with pytest.raises(ValueError, match="Sample 0: .*pass channel_axis"):
        ImageGRIL().fit(X[1:])


def test_a_mask_that_lies_elsewhere(tmp_path):
    scan, mask = saved(tmp_path)
    moved = sitk.ReadImage(mask)
    moved.SetOrigin((0, 0, 5))
    flipped = nib.load(mask).slicer[::-1]
    for sample in (
        Raster(sitk.ReadImage(scan), mask=moved),
        Raster(nib.load(scan), mask=flipped),
    ):
        with pytest.raises(ValueError, match="Sample 0: .*another origin.*Resample"):
            ImageGRIL().fit([sample])


def test_one_image_is_no_list_of_them(tmp_path):
    for read in nib.load, sitk.ReadImage:
        with pytest.raises(TypeError, match="wrap it in a list"):
            ImageGRIL().fit(read(saved(tmp_path)[0]))


def test_a_flipped_mask_from_the_other_library(tmp_path):
    scan, mask = saved(tmp_path)
    nib.save(nib.load(mask).slicer[::-1], flipped := str(tmp_path / "flipped.nii"))
    in_time = sitk.JoinSeries([sitk.ReadImage(scan)] * 2)
    for values, read, axis in [
        (nib.load(scan), sitk.ReadImage, None),
        (sitk.ReadImage(scan), nib.load, None),
        (in_time, sitk.ReadImage, 0),
    ]:
        recipe = ImageGRIL(pairs=[("intensity", "row")], channel_axis=axis)
        recipe.fit([Raster(values, mask=read(mask))])
        with pytest.raises(ValueError, match="Sample 0: .*another origin"):
            recipe.fit([Raster(values, mask=read(flipped))])


def test_channels_of_a_planar_image(tmp_path):
    channels, spacing = np.stack(VALUES[:2], axis=-1), SPACING[1:]
    image = sitk.GetImageFromArray(channels, isVector=True)
    image.SetSpacing(spacing[::-1])
    sitk.WriteImage(image, path := str(tmp_path / "vectors.nii"))
    stack = nib.Nifti1Image(VALUES[:2].T, np.diag([-0.6, -0.7, 2.5, 1]))
    X = [Raster(channels, spacing=spacing), nib.load(path), sitk.ReadImage(path), stack]
    first, *others = ImageGRIL(n_centers=2, channel_axis=-1).fit_transform(X)
    assert_array_equal(others, [first] * 3)


def test_arrays_beside_a_file(tmp_path):
    scan, mask = saved(tmp_path, in_microns)
    X = [
        Raster(VALUES, mask=MASK, spacing=SPACING),
        Raster(nib.load(scan), mask=nib.load(mask).get_fdata()),
        Raster(VALUES, mask=sitk.ReadImage(mask)),
    ]
    first, *others = ImageGRIL(n_centers=2).fit_transform(X)
    assert_array_equal(others, [first] * 2)


def test_a_path_is_no_image():
    for sample in "scan.nii", Raster("scan.nii"), Raster(VALUES, mask="mask.nii"):
        with pytest.raises(TypeError, match="Sample 0: .*Open the file first"):
            ImageGRIL().fit([sample])
