"""What NumPy would misread as an array, or would never finish reading."""

from collections.abc import Sequence

import numpy as np
import pytest
from PIL import Image, ImageSequence

from sklearn_gril import (
    AlphaBifiltration,
    CloudGRIL,
    Graph,
    GraphGRIL,
    ImageBifiltration,
    ImageGRIL,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
)

VOLUME = np.random.default_rng(0).integers(256, size=(5, 6, 6), dtype=np.uint8)


class Endless:
    """Each of its items is another one, as each row of an AnnData is."""

    n_reads = 0

    def __len__(self):
        return 6

    def __getitem__(self, index):
        Endless.n_reads += 1
        assert Endless.n_reads < 200, "It is being read as an array."
        return self


class EndlessSequence(Endless, Sequence):
    def __iter__(self):
        return (self[i] for i in range(6))


AnnData = type("AnnData", (Endless,), {"__module__": "anndata._core", "shape": (6, 6)})
Nifti1Image = type(
    "Nifti1Image", (), {"__module__": "nibabel.nifti1", "shape": (6,) * 3}
)


@pytest.mark.parametrize(
    ("cls", "valid"),
    [
        (CloudGRIL, VOLUME[0, :, :2]),
        (AlphaBifiltration, VOLUME[0, :, :2]),
        (ImageGRIL, VOLUME[0]),
        (ImageBifiltration, VOLUME[0]),
        (TimeSeriesGRIL, VOLUME[0, 0]),
        (GraphGRIL, Graph(2, [])),
    ],
)
@pytest.mark.parametrize(
    ("kind", "message"),
    [
        (AnnData, r"obsm\['spatial'\]"),
        (Nifti1Image, "get_fdata"),
        (Endless, "no array"),
        (EndlessSequence, "too deeply"),
    ],
)
def test_what_only_looks_like_a_sequence(cls, valid, kind, message):
    for use in cls().fit, cls().fit([valid]).transform:
        for X in [kind()], [valid, [kind()]], kind():
            Endless.n_reads = 0
            with pytest.raises((TypeError, ValueError), match=message):
                use(X)


@pytest.mark.parametrize("cls", [ImageBifiltration, ImageGRIL])
def test_a_picture_of_many_pages(cls, tmp_path):
    first, *others = map(Image.fromarray, VOLUME)
    first.save(tmp_path / "stack.tif", save_all=True, append_images=others)
    with Image.open(tmp_path / "stack.tif") as image:
        for sample in image, list(ImageSequence.Iterator(image)):
            with pytest.raises(ValueError, match="Sample 0: .*5 pages.*np.stack"):
                cls().fit([sample])
        advised = np.stack([np.array(page) for page in ImageSequence.Iterator(image)])
        assert np.array_equal(advised, VOLUME)
        assert len(cls().fit_transform([image.copy()])) == 1


@pytest.mark.parametrize(
    ("cls", "values"),
    [
        (ImageBifiltration, VOLUME),
        (TimeSeriesBifiltration, VOLUME[0, :2]),
        (AlphaBifiltration, VOLUME[0, :, :2]),
    ],
)
def test_masked_entries_are_refused_in_a_list_of_parts_too(cls, values):
    masked = np.ma.masked_greater(values, 150)
    whole = [] if cls is ImageBifiltration else [masked]  # whose mask is a region
    for sample in *whole, list(masked), tuple(map(list, masked)):
        with pytest.raises(ValueError, match="Sample 0: .*masked entries"):
            cls().fit([sample])
    unmasked = list(np.ma.masked_greater(values, 999))
    assert cls().fit_transform([unmasked]) == cls().fit_transform([values])


def test_a_masked_attribute():
    for values in np.ma.masked_equal([1, 2], 2), [1, np.ma.masked]:
        graph = Graph(2, [], {"a": values})
        with pytest.raises(ValueError, match="'a' is missing on node 1"):
            GraphGRIL(node_attributes="a").fit([graph])
