import numpy as np
import pytest
from numpy.testing import assert_allclose

from sklearn_gril import AlphaBifiltration, GRILVectorizer

torch = pytest.importorskip("torch")

from sklearn_gril.torch import AlphaGRILLayer  # noqa: E402

CENTERS = np.random.default_rng(0).uniform(0.4, 0.95, (12, 2))
PARAMS = {"k_max": 2, "pooling": ("sum", "norm"), "homology_dimensions": (0, 1, 2)}


def cloud(n_points, dimension, seed=0):
    """Each row is a point and its value."""
    rng = np.random.default_rng(seed)
    return np.column_stack(
        [rng.normal(0, 0.7, (n_points, dimension)), 0.6 * rng.random(n_points)]
    )


def lattice(*sides):
    points = 0.9 * np.argwhere(np.ones(sides))
    return np.column_stack([points, cloud(len(points), 1)[:, 1]])


def tensors(rows):
    return [torch.tensor(a, requires_grad=True) for a in (rows[:, :-1], rows[:, -1])]


ODD = {
    "one point": cloud(1, 2),
    "two points": cloud(2, 3),
    "all in one place": cloud(5, 2) * [0, 0, 1],
    "duplicates": np.vstack([cloud(20, 2), cloud(20, 2) * [1, 1, 0.5]])[5:-5],
    "collinear": cloud(9, 1)[:, [0, 0, 1]],
    "collinear but for rounding": cloud(9, 1)[:, [0, 0, 0, 1]] * [1, 0.3, 0.7, 1],
    "coplanar": cloud(20, 2)[:, [0, 1, 1, 2]],
    "squares": lattice(4, 5),
    "cubes": lattice(3, 3, 3),
    "tiny": cloud(20, 2) * [1e-170, 1e-170, 1],
}


@pytest.mark.parametrize(
    "rows",
    [*(cloud(30, d) for d in (1, 2, 3, 4)), *ODD.values()],
    ids=["1-D", "2-D", "3-D", "4-D", *ODD],
)
@pytest.mark.parametrize("ell", [1, 2])
def test_rows_equal_the_vectorizers_and_have_finite_gradients(rows, ell):
    (sample,) = AlphaBifiltration(x=rows.shape[1] - 1, scale=None).fit_transform([rows])
    gril = GRILVectorizer(grid_resolution=None, n_centers=6, ell=ell, **PARAMS)
    expected, inputs = gril.fit([]).transform([sample]), tensors(rows)
    layer = AlphaGRILLayer(ell=ell, **PARAMS)
    found = layer(*inputs)
    assert_allclose(found.detach(), expected, rtol=1e-9, atol=1e-12)
    with torch.no_grad():
        assert torch.equal(layer(*inputs), found)
    by_points, by_values = torch.autograd.grad(found.sum(), inputs)
    assert by_values.isfinite().all()
    assert by_values.any()
    # Moving the whole cloud changes nothing.
    assert_allclose(by_points.sum(dim=0), 0, atol=1e-9)


@pytest.mark.parametrize("dimension", [1, 2, 3, 4])
@pytest.mark.parametrize("ell", [1, 2])
def test_gradient_by_points_values_and_centers(dimension, ell):
    layer = AlphaGRILLayer(centers=CENTERS, ell=ell, **PARAMS)
    rows = cloud(32, dimension) * [*[4 / dimension] * dimension, 1]
    batch = torch.arange(32) % 2

    def function(points, values, centers):
        arguments = points, values, batch
        return torch.func.functional_call(layer, {"centers": centers}, arguments)

    inputs = *tensors(rows), torch.tensor(CENTERS, requires_grad=True)
    assert torch.autograd.gradcheck(function, inputs, eps=1e-8, fast_mode=True)
    gradients = torch.autograd.grad(function(*inputs).sum(), inputs)
    assert min(gradient.count_nonzero() for gradient in gradients) >= 6


def test_a_triangles_hole_lasts_to_its_circumradius():
    angles = torch.arange(3, dtype=torch.float64) * 2 * torch.pi / 3
    points = torch.stack([angles.cos(), angles.sin()], dim=1).requires_grad_()
    layer = AlphaGRILLayer(centers=[[1, 0.95]], k_max=1, homology_dimensions=1)
    width = layer(points, torch.zeros(3))[0, 0]
    assert_allclose(width.detach(), 1 - 0.95)
    assert_allclose(
        torch.autograd.grad(width, points)[0], points.detach() / 3, atol=1e-9
    )


def test_a_batch_equals_its_clouds_on_any_number_of_threads():
    sizes = [9, 0, 1, *range(5, 25)]
    batch = np.random.default_rng(0).permutation(np.repeat(range(len(sizes)), sizes))
    points, values = inputs = tensors(cloud(len(batch), 2))
    masks = [batch == i for i in range(len(sizes))]
    alone = torch.cat([AlphaGRILLayer()(points[m], values[m]) for m in masks])
    expected = alone, torch.autograd.grad(alone.square().sum(), inputs)
    for n_jobs in None, 2:
        rows = AlphaGRILLayer(n_jobs=n_jobs)(points, values[:, None], batch)
        found = rows, torch.autograd.grad(rows.square().sum(), inputs)
        torch.testing.assert_close(found, expected)


@pytest.mark.parametrize(("batch", "n_rows"), [(None, 1), ([], 0)])
def test_no_points(batch, n_rows):
    points, values = tensors(cloud(0, 2))
    rows = AlphaGRILLayer()(points, values, batch)
    rows.sum().backward()
    assert (rows.shape, points.grad.shape) == ((n_rows, 216), (0, 2))


POINTS, VALUES = tensors(cloud(50, 2))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((POINTS, 255 * VALUES), "Sample 0 .*beyond the reach"),
        ((255 * POINTS, VALUES), "Sample 0, on the axis of radii, .* Scale the data"),
        ((POINTS.log(), VALUES), r"points\[0, 1\] is nan"),
        ((POINTS, VALUES / 0), r"values\[0\] is inf"),
        ((POINTS[None], VALUES), r"shape \(n, d\).*torch.cat"),
        ((POINTS, POINTS), "a number for each of the 50 points"),
        ((POINTS, VALUES, [0]), "the cloud, from 0, of each of the 50 points"),
        ((POINTS.long(), VALUES), "points must be a floating-point tensor"),
        ((POINTS.repeat(1, 20), VALUES), "too large"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        AlphaGRILLayer()(*arguments)
