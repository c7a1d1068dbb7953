"""Samples in other units than those of training, and those that are merely unusual."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.base import clone

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    BifiltrationScaler,
    CloudGRIL,
    DelaunayBifiltration,
    Graph,
    GraphBifiltration,
    GraphGRIL,
    ImageBifiltration,
    ImageGRIL,
    RipsBifiltration,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
)
from sklearn_gril.descriptors import EdgeAttribute

RNG = np.random.default_rng(0)
VALUES = RNG.uniform(0.8, 1, (6, 1, 1)) * RNG.random((6, 12, 12))
IMAGES = (255 * VALUES).astype(np.uint8)
SMALL = {"n_centers": 1, "pooling": ()}


def ring(values):
    edges = [(i, (i + 1) % 12) for i in range(12)]
    return Graph(12, edges, edge_data={"w": values[0]})


# Each with the way from a square of numbers to a sample.
CASES = [
    (ImageBifiltration(), np.array),
    (ImageGRIL(**SMALL), np.array),
    (TimeSeriesBifiltration(), np.ravel),
    (TimeSeriesGRIL(**SMALL), lambda values: values[:2]),
    (AlphaBifiltration(), lambda values: values.reshape(-1, 2)),
    (DelaunayBifiltration(), lambda values: values[:, :2]),
    (RipsBifiltration(), lambda values: values[:, :5]),
    (RipsBifiltration(metric="precomputed"), lambda values: cdist(values, values)),
    (CloudGRIL(**SMALL), lambda values: values[:, :2]),
    (CloudGRIL(marks=2, **SMALL), lambda v: np.c_[VALUES[0, :, :2], v[0]]),
    (AlphaBifiltration(2), lambda v: np.c_[VALUES[0, :, :2], v[0]]),
    (GraphBifiltration(y=EdgeAttribute("w")), ring),
    (GraphGRIL(["degree"], edge_attributes="w", **SMALL), ring),
    (BifiltrationScaler(), lambda values: Bifiltration.cubical(values, VALUES[0])),
]


@pytest.fixture(params=CASES, ids=lambda case: type(case[0]).__name__)
def case(request):
    estimator, make = request.param
    fitted = clone(estimator).fit(list(map(make, VALUES)))
    return pickle.loads(pickle.dumps(fitted)), make


@pytest.mark.slow
@pytest.mark.parametrize("factor", [255, 1 / 255, 1e6])
def test_one_sample_in_other_units(case, factor):
    fitted, make = case
    X = [make(VALUES[0]), make(VALUES[1]), make(factor * VALUES[2])]
    for index, given in (2, X), (0, X[2:]):
        with pytest.raises(ValueError, match=f"Sample {index}: .*check_units=False"):
            fitted.transform(given)
    assert len(fitted.set_params(check_units=False).transform(X)) == 3


@pytest.mark.slow
def test_what_is_merely_unusual(case):
    fitted, make = case
    spiked = VALUES[0].copy()
    spiked[0, 0] = 1e6
    blank = [np.full((12, 12), level) for level in (0.0, 255.0)]
    for X in blank, VALUES / 2, VALUES / 16, VALUES * 16, 30 + VALUES:
        assert len(fitted.transform(list(map(make, X)))) == len(X)
    if fitted.get_params().get("metric") != "precomputed":  # where it fills a whole row
        assert len(fitted.transform([make(spiked)] * 2)) == 2


@pytest.mark.parametrize("estimator", [ImageBifiltration(), ImageGRIL(**SMALL)])
def test_the_ranges_of_images_are_named(estimator):
    top = IMAGES.max()
    with pytest.raises(
        ValueError, match=rf"0 to 0\.\d+, but in training from 0 to {top}"
    ):
        estimator.fit(IMAGES).transform(IMAGES / 255)
    with pytest.raises(ValueError, match=r"0 to \d+, but in training from 0 to 0\.\d+"):
        estimator.fit(IMAGES / 255).transform(IMAGES)


def test_odd_training_images_do_not_hide_other_units():
    spiked = IMAGES[0] + 1e6 * (np.arange(144).reshape(12, 12) == 0)
    X = [np.zeros((12, 12)), IMAGES[0] // 30, spiked, *IMAGES]
    fitted = ImageBifiltration().fit(X)
    for image in X:  # but each of them, and one half as bright, is welcome
        fitted.transform([image, image // 2, image // 2])
    for other in IMAGES / 255, IMAGES[:1] / 255, IMAGES * 257.0:
        with pytest.raises(ValueError, match="other units"):
            fitted.transform(other)


@pytest.mark.slow
@pytest.mark.parametrize("power", [1, -1])
def test_a_long_tail_of_sizes_may_go_on(case, power):
    """As in `make_orbits`, where an orbit may stay near a fixed point."""
    fitted, make = case
    sizes = np.array([1, 1, 1, 1, 1, 1, 5, 20, 35.0]) ** power
    fitted.fit([make(size * VALUES[0]) for size in sizes])
    assert len(fitted.transform([make(140.0**power * VALUES[0])])) == 1
    with pytest.raises(ValueError, match="other units"):
        fitted.transform([make(1e4**power * VALUES[0])])


def test_masks_and_dark_frames():
    masks = IMAGES > 99
    fitted = ImageBifiltration().fit(255 * masks)
    for other in masks, masks.astype(np.uint8), masks / 1:
        with pytest.raises(ValueError, match="other units"):
            fitted.transform(other)
    dark = RNG.integers(3, size=(12, 12), dtype=np.uint8)
    assert len(fitted.transform([dark, dark / 1])) == 2
    assert len(fitted.fit(IMAGES).transform([dark, dark // 2])) == 2


def test_a_bright_field_may_be_half_as_bright():
    bright = 250 + IMAGES % 5
    assert len(ImageBifiltration().fit(bright).transform(bright // 2)) == 6


@pytest.mark.parametrize(
    "estimator", [TimeSeriesBifiltration(), TimeSeriesGRIL(**SMALL)]
)
def test_what_an_anomaly_detector_is_for(estimator):
    saturation, fever = 98 + RNG.normal(0, 0.3, (50, 48)), 39.5 + VALUES[:, 0]
    assert len(estimator.fit(saturation).transform(saturation - 13)) == 50
    assert len(estimator.fit(fever - 3).transform(fever)) == 6
    tail = np.exp(RNG.normal(0, 2, (400, 1))) * RNG.normal(size=(400, 20))
    assert len(estimator.fit(tail[:100]).transform(tail)) == 400


@pytest.mark.parametrize("factor", [1e-6, 1e-3, 1e3, 1e6])
def test_volts_and_microvolts(factor):
    X = np.exp(RNG.normal(0, 0.3, (20, 3, 1))) * RNG.normal(size=(20, 3, 30))
    fitted = TimeSeriesBifiltration().fit(X)
    for sample in factor * X:
        with pytest.raises(ValueError, match="Sample 0: .*other units"):
            fitted.transform([sample])


@pytest.mark.slow
@pytest.mark.parametrize("channels", [slice(None), 2], ids=["all", "sweat"])
def test_a_subject_who_was_left_out(channels):
    builder, subject = TimeSeriesBifiltration(), np.arange(30) // 2
    for _ in range(10):
        own = RNG.normal([72, 33, 0], [9, 1.4, 1.1], (15, 3))[subject, :, None]
        X = own + RNG.normal(0, [[3], [0.1], [0.15]], (30, 3, 30))
        X[:, 2] = np.exp(X[:, 2])
        for is_out in subject == np.arange(15)[:, None]:
            builder.fit(X[~is_out, channels])
            assert len(builder.transform(X[is_out, channels])) == 2


@pytest.mark.parametrize("brightness", [100, 4000])
def test_the_first_positive_image_of_a_rare_channel(brightness):
    X = RNG.poisson(0.05, (9, 16, 16, 3)).astype(float)
    X[:, 4:12, 4:12, 0] += brightness
    X[-1, 4:12, 4:12, 2] += brightness
    assert len(ImageBifiltration(2, channel_axis=-1).fit(X[:-1]).transform(X)) == 9


def test_a_channel_that_was_constant_or_becomes_so():
    steady, varying = np.full((6, 12), 98.0), 98 - 13 * VALUES[:, 1]
    for first, second in (steady, varying), (varying, steady), (0 * steady, varying):
        fitted = TimeSeriesBifiltration().fit(np.stack([VALUES[:, 0], first], axis=1))
        assert len(fitted.transform(np.stack([VALUES[:, 0], second], axis=1))) == 6


def test_one_channel_that_dwarfs_all_of_training():
    X = VALUES[:, :3]
    with pytest.raises(ValueError, match="other units"):
        TimeSeriesBifiltration().fit(X).transform(X * [[1], [1000], [1]])


def test_clouds_that_are_moved_larger_or_tiny():
    fitted = AlphaBifiltration().fit(RNG.random((4, 20, 2)))
    larger = 60 * RNG.random((2, 3600 * 5, 2))  # at about the same spacing
    for X in RNG.random((2, 20, 2)) + 1e6, larger, RNG.random((2, 3, 2)) / 10:
        assert len(fitted.transform(X)) == 2


@pytest.mark.parametrize(
    "builder",
    [
        ImageBifiltration(scale="sample"),
        ImageBifiltration("row", "column"),
        RipsBifiltration(metric="cosine"),
    ],
)
def test_where_the_units_do_not_matter(builder):
    expected = builder.fit_transform(VALUES)
    for built, same in zip(builder.transform(1024 * VALUES), expected, strict=True):
        assert_array_equal(built.values, same.values)
