import pickle
from functools import partial
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sklearn_gril import Bifiltration, GRILVectorizer

from ..routes import route

torch = pytest.importorskip("torch")

from sklearn_gril.torch import GRILLoss  # noqa: E402


def shells(shape, *corners, side=7):
    """The outlines of some squares or cubes, as a batch of one channel."""
    image = torch.zeros(shape, dtype=torch.float64)
    for corner in corners:
        image[tuple(slice(i, i + side) for i in corner)] = 1
        image[tuple(slice(i + 1, i + side - 1) for i in corner)] = 0
    return image[None, None]


def noise(*shape, seed=0):
    return torch.tensor(np.random.default_rng(seed).random(shape))


def loss_and_gradient(probabilities, target, **params):
    probabilities = probabilities.clone().requires_grad_()
    loss = GRILLoss(**params)(probabilities, target)
    return loss.detach(), *torch.autograd.grad(loss.sum(), probabilities)


def by_definition(connectivity, probabilities, target):
    """For windows of 8, along sides of 8 or less, or of 14."""
    ramp = np.maximum(1 - np.arange(8, 0, -1) / 3, -0.5)
    along = [
        [(slice(8), ramp), (slice(6, 14), ramp[::-1])]
        if length == 14
        else [(slice(None), np.full(length, -0.5))]
        for length in target.shape
    ]
    gril = GRILVectorizer(
        grid_resolution=None,
        centers=[(t, t) for t in np.linspace(-1 / 8, 9 / 8, 6)],
        ell=1,
        k_max=200,
        homology_dimensions=range(target.ndim),
    ).fit([])
    totals, cubical = [], partial(Bifiltration.cubical, connectivity=connectivity)
    for window in product(*along):
        box, ramps = zip(*window, strict=True)
        y, t = np.max(np.meshgrid(*ramps, indexing="ij"), axis=0), target[box]
        rows = [
            gril.transform([cubical(x, y) for x in (within, union)])
            for p in (probabilities[box], t)
            for within in [1 - np.minimum(p, t) + (1 - t) / 2]
            for union in [1 - np.maximum(p, t) - t / 2]
        ]
        totals.append(abs(rows[0] - rows[1]).sum())
    return np.mean(totals)


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(14, 14), (5, 14), (1, 7), (4, 14, 5)])
@pytest.mark.parametrize("is_soft", [False, True])
@pytest.mark.parametrize("connectivity", [1, "full"])
def test_each_channel_has_the_distance_between_landscapes(shape, is_soft, connectivity):
    probabilities, target = noise(2, 3, *shape), noise(2, 3, *shape, seed=1)
    target = target if is_soft else target > 0.4
    pairs = (a.double().flatten(0, 1).numpy() for a in (probabilities, target))
    with route("general"):
        expected = np.reshape(
            list(map(partial(by_definition, connectivity), *pairs)), (2, 3)
        )
    assert expected.min() > 0
    for reduction, reduce in ("none", np.array), ("sum", np.sum), ("mean", np.mean):
        loss = GRILLoss(
            window=8, reduction=reduction, connectivity=connectivity, n_jobs=2
        )
        assert_allclose(loss(probabilities, target), reduce(expected))
    assert GRILLoss(window=8)(target.double(), target) == 0


@pytest.mark.parametrize("shape", [(2, 2, 11, 9), (1, 2, 5, 7, 6)])
def test_gradient(shape):
    inputs = [noise(*shape, seed=seed).requires_grad_() for seed in (0, 1)]
    loss = GRILLoss(window=6, reduction="none")
    assert torch.autograd.gradcheck(loss, inputs, eps=1e-8, fast_mode=True)
    assert loss_and_gradient(*inputs, window=6)[1].count_nonzero() > 40


@pytest.mark.parametrize("n_axes", [2, 3])
@pytest.mark.parametrize("doubt", [0, 0.1])
def test_a_gap_in_one_corner_and_a_spare_loop_in_another(n_axes, doubt):
    shape, near, far = (48,) * n_axes, (2,) * n_axes, (38,) * n_axes
    gap, target = (0, 0, 2, *(5,) * (n_axes - 1)), shells(shape, near)
    found = shells(shape, near, far)
    found[gap] = 0
    found = found.clamp(doubt, 1 - doubt)
    loss, gradient = loss_and_gradient(found, target)
    assert loss > GRILLoss()(target.clamp(doubt, 1 - doubt), target) + 0.3
    assert gradient[gap] < 0
    assert (gradient * shells(shape, far)).sum() > 0


def test_place_tells_apart_what_a_count_cannot():
    """A cell is filled in one corner, and a false one appears beside another."""
    target = shells((64, 64), (2, 2), (50, 50))
    found = shells((64, 64), (2, 2), (50, 50), (50, 44))
    filled = found.clone()
    filled[..., 2:9, 2:9] = 1
    whole, by_place = GRILLoss(window=None), GRILLoss()
    alone = [loss(found, target) for loss in (whole, by_place)]
    assert whole(filled, target) <= alone[0]  # the second fault hides the first
    assert by_place(filled, target) > 2 * alone[1]


@pytest.mark.parametrize("shape", [(33, 70), (56, 57)])
def test_a_gap_is_found_wherever_it_is(shape):
    target = torch.zeros(shape[1] - 2, 1, *shape, dtype=torch.float64)
    target[:, :, 28] = 1
    found, each = target.clone(), torch.arange(len(target))
    found[each, 0, 28, each + 1] = 0
    gradient = loss_and_gradient(found, target, reduction="sum")[1]
    assert (gradient[each, 0, 28, each + 1] < 0).all()


@pytest.mark.parametrize("shape", [(0, 1, 40, 40), (2, 2, 40, 9), (1, 1, 1, 1, 1)])
@pytest.mark.parametrize("level", [0.0, 0.5, 1.0])
@pytest.mark.parametrize("truth", [0, 1])
def test_empty_batches_constant_images_and_empty_targets(shape, level, truth):
    target = torch.full(shape, truth, dtype=torch.uint8)
    loss, gradient = loss_and_gradient(torch.full(shape, level), target)
    assert loss.isfinite()
    assert gradient.isfinite().all()
    assert (loss > 0) == (level != truth and shape[0] > 0)
    assert (gradient.sum() * (level - truth) > 0) == (loss > 0)


@pytest.mark.parametrize("n_axes", [2, 3])
def test_a_thin_diagonal_line_is_whole_until_it_is_cut(n_axes):
    target = torch.zeros(1, 1, *(20,) * n_axes, dtype=torch.float64)
    target[(0, 0, *[torch.arange(20)] * n_axes)] = 1
    whole, gap = 0.1 + 0.8 * target, (0, 0, *(9,) * n_axes)
    cut = whole.clone()
    cut[gap] = 0.1
    loss, gradient = loss_and_gradient(cut, target)
    assert (
        GRILLoss()(whole, target) + 0.3 < loss < GRILLoss(connectivity=1)(whole, target)
    )
    assert gradient[gap] < 0


@pytest.mark.parametrize("n_channels", [1, 2])
def test_pixels_outside_the_mask_have_no_effect(n_channels):
    found, target = noise(2, 2, 40, 9), (noise(2, 2, 40, 9, seed=1) > 0.5).long()
    mask = noise(2, n_channels, 40, 9, seed=2) > 0.2
    expected = GRILLoss()(found * mask, target * mask)
    for unlabelled in 255, -100, torch.nan:
        given = found.where(mask, torch.nan).requires_grad_()
        loss = GRILLoss()(given, target.where(mask, unlabelled), mask)
        assert loss == expected
        (gradient,) = torch.autograd.grad(loss, given)
        assert gradient.isfinite().all()
        assert (gradient * mask).any()
        assert not (gradient * ~mask).any()


def test_windows_outside_the_mask_do_not_dilute_the_loss():
    found, target = noise(1, 1, 80, 8), noise(1, 1, 80, 8, seed=1) > 0.5
    mask = (torch.arange(80) < 20)[:, None].expand(1, 1, 80, 8)
    short = (own[:, :, :56] for own in (found, target, mask))
    assert GRILLoss()(found, target, mask) == GRILLoss()(*short) > 0


def test_an_empty_mask_gives_zero():
    found = noise(2, 1, 8, 8).requires_grad_()
    loss = GRILLoss()(found, found.detach() > 0.9, torch.zeros(2, 1, 8, 8))
    assert loss == 0
    assert not torch.autograd.grad(loss, found)[0].any()


def test_spatial_dims():
    volume = noise(2, 1, 4, 5, 6)
    assert GRILLoss(spatial_dims=3)(volume, volume) == 0
    with pytest.raises(ValueError, match=r"must be volumes.*unsqueeze"):
        GRILLoss(spatial_dims=3)(volume[:, 0], volume[:, 0])
    with pytest.raises(ValueError, match="must be images"):
        GRILLoss(spatial_dims=2)(volume, volume)


@pytest.mark.parametrize("dtype", [torch.float16, torch.bfloat16])
def test_half_precision_may_round_one_step_past_one(dtype):
    target, step = shells((9, 9), (1, 1)), torch.finfo(dtype).eps
    assert GRILLoss()((target * (1 + step)).to(dtype), target) < 0.1
    with pytest.raises(ValueError, match="between 0 and 1"):
        GRILLoss()((target * (1 + 2 * step)).to(dtype), target)


FOUND, TARGET = noise(2, 1, 8, 8), noise(2, 1, 8, 8, seed=1) > 0.5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((FOUND.logit(), TARGET), "probabilities must lie between 0 and 1.*sigmoid"),
        ((255 * FOUND, TARGET), "probabilities must lie .* to 25.*0 to 255"),
        (
            (FOUND, 255 * TARGET),
            "target must lie .* 0 to 255.*argument mask.*divide by",
        ),
        ((FOUND, -100 * TARGET), "-100 marks pixels with no label.*mask"),
        ((TARGET.double(), FOUND.clone().requires_grad_()), "prediction comes first"),
        ((TARGET, FOUND.clone().requires_grad_()), "prediction comes first"),
        ((FOUND.movedim(1, -1), TARGET.movedim(1, -1)), "its channel last"),
        ((FOUND, TARGET, TARGET[..., 1:]), r"mask must have .* got \(2, 1, 8, 7\)"),
        ((FOUND, TARGET, TARGET[:, 0]), "mask must have the shape"),
        ((FOUND, TARGET, FOUND), "mask must hold only"),
        ((FOUND, TARGET, TARGET.numpy()), "mask must be a tensor"),
        ((FOUND, 2 * TARGET), "one-hot"),
        ((FOUND.where(TARGET, torch.nan), TARGET), r"probabilities\[.*\] is nan"),
        ((FOUND, TARGET / TARGET), r"target\[.*\] is nan"),
        ((FOUND, TARGET[..., 1:]), r"same shape.*\(2, 1, 8, 8\) and \(2, 1, 8, 7\).$"),
        ((FOUND, TARGET[:, 0]), "channel axis is missing"),
        ((FOUND[:, 0], TARGET[:, 0]), "channel axis is missing"),
        ((FOUND.repeat(1, 3, 1, 1), TARGET[:, 0]), r"one_hot\(labels, 3\)"),
        ((FOUND.repeat(1, 2, 1, 1), TARGET), r"one_hot\(labels, 2\)"),
        ((FOUND[:, :0], TARGET[:, :0]), r"got \(2, 0, 8, 8\)"),
        ((TARGET, FOUND), "probabilities must be a floating-point tensor"),
        ((FOUND, TARGET.numpy()), "target must be a tensor"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        GRILLoss()(*arguments)


@pytest.mark.parametrize(
    "params",
    [{"reduction": "max"}, {"window": 3}, {"connectivity": 2}, {"spatial_dims": 1}],
)
def test_bad_arguments(params):
    with pytest.raises(ValueError, match=next(iter(params))):
        GRILLoss(**params)
    damaged = GRILLoss()
    vars(damaged).update(params)
    with pytest.raises(ValueError, match="stored GRILLoss is damaged"):
        pickle.loads(pickle.dumps(damaged))
