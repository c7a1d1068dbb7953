"""Small samples are measured together, and each gives what it would alone."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import CellCounts, ImageGRIL, Raster, TimeSeriesGRIL
from sklearn_gril._images.axes import AXES as IMAGE_AXES
from sklearn_gril._pixels import values as pixel_values
from sklearn_gril._pixels.functions import WIDTHLESS
from sklearn_gril._series.axes import AXES as SERIES_AXES
from sklearn_gril._utils.batches import Batch

RNG = np.random.default_rng(0)
OF_VOLUMES = [name for name in IMAGE_AXES if name != "depth"]
OF_IMAGES = [name for name in OF_VOLUMES if "plane" not in name]


def samples_of(first, second):
    """In two shapes. Their ranges differ by more than a rounding error of one."""
    shapes = [first, first, first, first, second, first, second, second]
    factors = [1, 1e15, 0, 1e-15, 1, 3, 1e15, 1]
    return [(RNG.random(s) + 1) * f for s, f in zip(shapes, factors, strict=True)]


def assert_as_alone(recipe, X):
    fitted = recipe.set_params(check_units=False, n_centers=2).fit(X)._fitted
    for sample, found in zip(X, fitted.kind.measure(fitted, Batch(X)), strict=True):
        (alone,) = fitted.kind.measure(fitted, Batch([sample]))
        assert found.values.tobytes() == alone.values.tobytes()
    for model in recipe, CellCounts(recipe).fit(X):
        assert_array_equal(model.transform(X), [model.transform([s])[0] for s in X])


def pairs_of(names):
    return [(name, f"-{names[0]}") for name in names[1:]]


@pytest.mark.parametrize("width", ["0.5", "2"])
@pytest.mark.parametrize(
    ("recipe", "names", "shapes"),
    [
        (TimeSeriesGRIL(), [*SERIES_AXES], [(30,), (1,)]),
        (TimeSeriesGRIL(), [*SERIES_AXES, "channel1.slope"], [(9, 30), (9, 12)]),
        (ImageGRIL(), OF_IMAGES, [(4, 7), (7, 4)]),
        (ImageGRIL(spatial_dims=3), OF_VOLUMES, [(4, 5, 6), (1, 5, 2)]),
        (
            ImageGRIL(channel_axis=-1),
            [*OF_IMAGES, "red_green.gradient", "component0", "component1.detail"],
            [(6, 7, 3), (5, 5, 3)],
        ),
    ],
)
def test_each_function_of_mixed_shapes(recipe, names, shapes, width):
    """Below a width of 0.7, a derivative is a difference."""
    fixed = *WIDTHLESS, names[0], "component0"
    names = [name if name in fixed else name + width for name in names]
    recipe.set_params(pairs=pairs_of(names))
    assert_as_alone(recipe, samples_of(*shapes))


def test_masks_spacings_and_binary_shapes_in_one_batch():
    images = RNG.integers(2, size=(8, 6, 7))
    X = [Raster(own, spacing=(1, 1 + i // 5)) for i, own in enumerate(images)]
    X[2].mask = RNG.random((6, 7)) > 0.2
    recipe = ImageGRIL(pairs=pairs_of([*OF_IMAGES, "depth"]), resample=False)
    assert_as_alone(recipe, X)


def test_a_stack_is_bounded_and_has_one_shape(monkeypatch):
    X = [RNG.random(n) for n in (10, 10, 10, 10, 20, 10, 10)]
    fitted = TimeSeriesGRIL(pairs=[("value", "time")]).fit(X)._fitted
    readings = [fitted.kind.reader.read(own, fitted.schema, False) for own in X]
    monkeypatch.setattr(pixel_values, "_STACKED", 90)
    assert list(map(len, pixel_values.stacks(readings, fitted.axes))) == [3, 1, 1, 2]


def test_a_users_function_gets_each_sample_once():
    X, seen = RNG.random((4, 5, 6)), []
    recipe = ImageGRIL(pairs=[("gradient", lambda own: seen.append(own) or own)]).fit(X)
    seen.clear()
    recipe.transform(X)
    assert_array_equal(seen, X)


BINARY = np.eye(5)
BAD = {
    "not binary": BINARY * np.arange(5),
    "overflows": (2 * BINARY - 1) * 1e308,
    "not finite": BINARY * np.nan,
    "a volume": np.ones((5, 5, 5)),
}


@pytest.mark.parametrize("later", BAD)
@pytest.mark.parametrize("first", BAD)
def test_the_first_bad_sample_gives_its_own_error(first, later):
    pairs = [("row", "depth"), ("intensity", "gradient")]
    recipe = ImageGRIL(pairs=pairs, check_units=False).fit([BINARY])
    with pytest.raises(ValueError, match="^Sample 0: ") as alone:
        recipe.transform([BAD[first]])
    with pytest.raises(ValueError, match="^Sample 2: ") as among:
        recipe.transform([BINARY, BINARY, BAD[first], BINARY, BAD[later], BINARY])
    assert str(among.value) == str(alone.value).replace("Sample 0", "Sample 2")
    assert among.value.__context__ is None
