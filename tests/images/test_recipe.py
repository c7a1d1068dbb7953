import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import ImageBifiltration, ImageGRIL
from sklearn_gril._utils import limits

from ..recipes import by_pair, same_refusal, vectorized

RNG = np.random.default_rng(0)


def raw(name, images, **params):
    """A function as the builder has it."""
    built = ImageBifiltration(name, scale=None, **params).fit_transform(images)
    return [b.values[b.dimensions == 0, 0] for b in built]


def check_pairs(images, shapes, n_pairs, **params):
    recipe = ImageGRIL(grid_resolution=None, n_centers=4, **params)
    found = by_pair(recipe, recipe.fit_transform(images))
    assert len(found) == n_pairs

    def axis(name):
        channel, _, own = name.lstrip("-").rpartition(".")
        if not channel:
            return own
        c = int(channel[-1])
        return lambda image: raw(own, [image[c]])[0].reshape(image.shape[1:])

    for (x, y), rows in found.items():
        reverse = x[0] == "-", y[0] == "-"
        builder = ImageBifiltration(
            axis(x), axis(y), scale="foreground", reverse=reverse, **params
        )
        built = builder.fit_transform(images)
        expected = vectorized(recipe, built, range(len(shapes[0])))
        assert_allclose(rows, expected, atol=1e-9, err_msg=f"{x}, {y}")
        assert rows.any()
    return recipe


def test_each_pair_is_what_the_builder_gives():
    shapes = [(5, 7), (6, 4), (1, 1), (1, 5)]
    recipe = check_pairs([RNG.random(shape) for shape in shapes], shapes, 92)
    names = recipe.get_feature_names_out().reshape(recipe.feature_shape_)
    assert names[2, 1, 0, 5, 5] == "intensity_down_row_up_h1_ell1_sum_c5"


def test_volumes_have_planes_tunnels_and_voids():
    check_pairs(RNG.random((2, 4, 5, 6)), [(4, 5, 6)] * 2, 52)


@pytest.mark.slow
def test_channels_are_paired():
    check_pairs(RNG.random((2, 2, 5, 6)), [(5, 6)] * 2, 92 + 4 + 2 * 24, channel_axis=0)


def test_the_diagonals():
    (diagonal,), (other,) = (
        raw(n, [np.eye(2, 3)]) for n in ("diagonal", "antidiagonal")
    )
    assert diagonal.tolist() == [0, 0.25, 0.5, 0.5, 0.75, 1]
    assert other.tolist() == [0.5, 0.25, 0, 1, 0.75, 0.5]


def test_many_channels_become_eight_components():
    images = RNG.random((3, 4, 5, 6, 40))
    recipe = ImageGRIL(channel_axis=-1, n_centers=3)
    rows = by_pair(recipe, recipe.fit_transform(images))
    assert len(rows) == 52 + 7 * 4 + 8 * 24
    images[..., -2:] += RNG.random((3, 4, 5, 6, 1)) * [1, -1]  # the mean stays
    changed = by_pair(recipe, recipe.transform(images))
    pair = "component0.intensity", "component1.intensity"
    assert (changed[pair] != rows[pair]).any()


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["opposites", "shares", "equally long"])
def test_rounding_does_not_choose_the_components(kind):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        some = rng.random((2, 4, 5, 9))
        images = {
            "opposites": np.concatenate([some, -some], axis=-1),
            "shares": np.concatenate([some, 1 - some], axis=-1),
            "equally long": np.eye(20)[rng.permutation(40).reshape(2, 4, 5) % 20],
        }[kind]
        recipe = ImageGRIL(channel_axis=-1, spatial_dims=2, n_centers=2)
        assert_array_equal(
            recipe.fit_transform(3 * images), recipe.fit_transform(images)
        )


def test_too_large_an_output_is_refused_before_the_images_are_read(monkeypatch):
    monkeypatch.setattr(limits, "output_bytes", lambda: 64e9)
    with pytest.raises(ValueError, match="20,000 rows .* 883.2 GB"):
        ImageGRIL(n_centers=100).fit_transform([np.eye(9)] + [None] * 19_999)
    monkeypatch.setattr(limits, "output_bytes", lambda: 1e5)
    recipe = ImageGRIL()
    with pytest.raises(ValueError, match="2 rows"):
        recipe.fit_transform([np.eye(9)] * 2)
    assert vars(recipe) == vars(ImageGRIL())


@pytest.mark.parametrize("scale", [0, 1e-300, 1e300])
def test_components_of_extreme_channels(scale):
    images = scale * RNG.random((2, 3, 3, 17))
    recipe = ImageGRIL(channel_axis=2, spatial_dims=2, n_centers=2)
    assert np.isfinite(recipe.fit_transform(images)).all()


def test_any_real_type_and_a_narrow_output():
    images = RNG.integers(0, 256, (3, 6, 5))
    expected = ImageGRIL().fit_transform(images.astype(float))
    rows = ImageGRIL(dtype=np.float32).fit_transform(images.astype(np.uint8))
    assert_array_equal(rows, expected.astype(np.float32), strict=True)


@pytest.mark.parametrize(
    ("X", "params"),
    [
        (np.zeros((5, 784)), {}),
        ([np.eye(3), np.full((3, 3), np.nan)], {}),
        ([np.eye(3), [[1, 2], [3]]], {}),
        ([np.eye(3), "image.png"], {}),
        ([np.zeros((0, 3))], {}),
        ([np.broadcast_to(0, (9000, 9000))], {}),
        ([np.eye(3)], {"channel_axis": 0}),
        ([np.eye(3)], {"channel_axis": "last"}),
    ],
)
def test_it_refuses_what_its_builder_does(X, params):
    same_refusal(ImageBifiltration(**params), ImageGRIL(**params), X)


def test_colours_need_their_axis_and_must_agree():
    with pytest.raises(ValueError, match="channel_axis=-1.*spatial_dims=3"):
        ImageGRIL().fit(np.zeros((1, 9, 9, 3)))
    thin = ImageGRIL(spatial_dims=3).fit(np.zeros((1, 6, 6, 4)))
    assert thin.feature_shape_[:2] == (52, 3)
    colour, other = np.zeros((5, 5, 3)), np.zeros((5, 5, 4))
    recipe = ImageGRIL(channel_axis=-1).fit([colour])
    for method in recipe.fit, recipe.transform:
        with pytest.raises(ValueError, match="Sample 1: .* 4 channels, but .* 3"):
            method([colour, other])
