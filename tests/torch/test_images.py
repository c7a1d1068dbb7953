import numpy as np
import pytest
from numpy.testing import assert_allclose

from sklearn_gril import Bifiltration, GRILVectorizer

from ..routes import route

torch = pytest.importorskip("torch")

from sklearn_gril.torch import CubicalGRILLayer  # noqa: E402

SHAPES = [(40,), (9, 11), (1, 13), (5, 4, 6), (6, 1, 5)]
CENTERS = np.random.default_rng(0).uniform(0.4, 0.95, (8, 2))
EVERYTHING = {"pooling": ("norm", "count", "sum"), "homology_dimensions": (0, 1, 2)}


def noise(*shape, seed=0):
    values = np.random.default_rng(seed).random(shape)
    values[:, 1] *= values[:, 0]  # or few loops would last
    return torch.tensor(values, requires_grad=True)


def vectorizer(**params):
    defaults = {"n_centers": 6, "ell": 1, "k_max": 2, "pooling": "sum"}
    return GRILVectorizer(grid_resolution=None, **defaults | params).fit([])


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("params", [{}, EVERYTHING, {"ell": (1, 2)}])
@pytest.mark.parametrize("n_levels", [3, 10**9])
@pytest.mark.parametrize("connectivity", [1, "full"])
def test_rows_equal_the_vectorizers(shape, params, n_levels, connectivity):
    values = (noise(3, 2, *shape) * n_levels).round() / n_levels
    samples = [
        Bifiltration.cubical(*image, connectivity=connectivity)
        for image in values.detach().numpy()
    ]
    with route("general"):
        expected = vectorizer(**params).transform(samples)
    for given in values, values.detach():
        rows = CubicalGRILLayer(**params, connectivity=connectivity)(given)
        assert rows.requires_grad == given.requires_grad
        assert_allclose(rows.detach(), expected, rtol=1e-13, atol=1e-15)
    assert np.count_nonzero(expected) > 50


def test_the_default_lists_no_cubes():
    with route() as ran:
        CubicalGRILLayer()(noise(1, 2, 4, 4))
    assert ran == {"pixels"}


@pytest.mark.parametrize("shape", [(20,), (6, 7), (4, 3, 4)])
@pytest.mark.parametrize("ell", [1, 2])
@pytest.mark.parametrize("slope", [0, -0.2])  # the kernel reads a falling one backwards
@pytest.mark.parametrize("connectivity", [1, "full"])
def test_gradient_by_pixels_and_centers(shape, ell, slope, connectivity):
    params = EVERYTHING | {"connectivity": connectivity}
    layer = CubicalGRILLayer(centers=CENTERS, ell=ell, **params)
    ramp = slope * torch.linspace(0, 1, int(np.prod(shape))).reshape(shape)

    def function(values, centers):
        return torch.func.functional_call(layer, {"centers": centers}, values + ramp)

    inputs = noise(2, 2, *shape), torch.tensor(CENTERS, requires_grad=True)
    assert torch.autograd.gradcheck(function, inputs, eps=1e-8, fast_mode=True)
    (by_pixels,) = torch.autograd.grad(function(*inputs).sum(), inputs[0])
    assert by_pixels.flatten(2).count_nonzero(dim=2).min() >= 1 + (connectivity == 1)


def test_an_image_too_wide_to_be_read_by_rows():
    values, layer = noise(1, 2, 3, 16_100), CubicalGRILLayer(2)
    turned = values.transpose(2, 3)
    gradients = [torch.autograd.grad(layer(v).sum(), values) for v in (values, turned)]
    torch.testing.assert_close(*gradients)


def test_an_unknown_connectivity():
    with pytest.raises(ValueError, match="connectivity must be"):
        CubicalGRILLayer(connectivity=8)


def test_a_count_too_large_for_half_precision_comes_in_single():
    board = torch.from_numpy(np.indices((400, 400)).sum(axis=0) % 2).half()
    layer = CubicalGRILLayer(
        centers=[[0.5, 0.5]], pooling="count", homology_dimensions=0
    )
    assert layer(board.expand(1, 2, -1, -1))[0, -1] == 80_000
    assert layer(board[:9].expand(1, 2, -1, -1)).dtype == torch.float16


def test_a_sum_moves_every_class():
    values = noise(1, 2, 64, 64)
    n_moved = [
        torch.autograd.grad(layer(values).sum(), values)[0].count_nonzero()
        for layer in (CubicalGRILLayer(pooling=()), CubicalGRILLayer())
    ]
    assert n_moved[0] < 150 < 1000 < n_moved[1]


@pytest.mark.parametrize("ell", [1, 2])
def test_a_batch_equals_its_images_on_any_number_of_threads(ell):
    values, weights = noise(37, 2, 6, 5), torch.rand(37, 216, dtype=torch.float64)
    alone = torch.cat([CubicalGRILLayer(ell=ell)(image[None]) for image in values])
    expected = alone, torch.autograd.grad(alone, values, weights)
    for n_jobs in None, 2:
        rows = CubicalGRILLayer(ell=ell, n_jobs=n_jobs)(values)
        torch.testing.assert_close(
            (rows, torch.autograd.grad(rows, values, weights)), expected
        )


@pytest.mark.parametrize("shape", [(0, 2, 5, 5), (2, 2, 5, 5), (1, 2, 1)])
@pytest.mark.parametrize("level", [0, 0.5, 1])
def test_empty_batches_and_constant_images(shape, level):
    values = torch.full(shape, float(level), requires_grad=True)
    rows = CubicalGRILLayer(pooling=("sum", "norm"))(values)
    rows.sum().backward()
    assert rows.shape == (shape[0], 288)
    assert (rows.amax(dim=1) == 1 - level).all()
    assert values.grad.isfinite().all()


IMAGES = noise(2, 2, 8, 8).detach()
ON_BLACK = 255 * IMAGES * (IMAGES > 0.8)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (255 * IMAGES, "Sample 0 has values from .* beyond the reach"),
        (ON_BLACK, "values from 0 to 25"),
        (torch.cat([IMAGES, IMAGES + 1.5]), "Sample 2 .* beyond the reach"),
        (IMAGES - 1e305, "beyond the reach"),
        (
            IMAGES.where(IMAGES[1, 0, 2, 3] != IMAGES, torch.nan),
            r"\[1, 0, 2, 3\] is nan",
        ),
        (IMAGES[:, 0], r"channel axis.*got \(2, 8, 8\)"),
        (IMAGES[:, :1], "channel axis"),
        (IMAGES[..., None, None], "1 to 3 sides"),
        (IMAGES[:, :, :0], "1 to 3 sides"),
        (IMAGES.to(torch.uint8), "floating-point tensor; got torch.uint8"),
        (IMAGES.numpy(), "tensor; got ndarray"),
        (torch.zeros(1).expand(1, 2, 10**4, 10**4), "the limit is"),
    ],
)
def test_bad_input(values, message):
    with pytest.raises((TypeError, ValueError), match=message):
        CubicalGRILLayer()(values)


def test_centers_in_the_datas_own_units():
    rows = CubicalGRILLayer(centers=255 * CENTERS)(255 * IMAGES)
    assert_allclose(rows, 255 * CubicalGRILLayer(centers=CENTERS)(IMAGES), atol=1e-12)
    with pytest.raises(ValueError, match="beyond the reach"):
        CubicalGRILLayer(centers=CENTERS)(ON_BLACK)
