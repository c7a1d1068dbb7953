import pickle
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


def by_definition(probabilities, target):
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
    totals = []
    for window in product(*along):
        box, ramps = zip(*window, strict=True)
        y, t = np.max(np.meshgrid(*ramps, indexing="ij"), axis=0), target[box]
        rows = [
            gril.transform([Bifiltration.cubical(x, y) for x in (within, union)])
            for p in (probabilities[box], t)
            for within in [1 - np.minimum(p, t) + (1 - t) / 2]
            for union in [1 - np.maximum(p, t) - t / 2]
        ]
        totals.append(abs(rows[0] - rows[1]).sum())
    return np.mean(totals)


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(14, 14), (5, 14), (1, 7), (4, 14, 5)])
@pytest.mark.parametrize("is_soft", [False, True])
def test_each_channel_has_the_distance_between_landscapes(shape, is_soft):
    probabilities, target = noise(2, 3, *shape), noise(2, 3, *shape, seed=1)
    target = target if is_soft else target > 0.4
    pairs = (a.double().flatten(0, 1).numpy() for a in (probabilities, target))
    with route("general"):
        expected = np.reshape(list(map(by_definition, *pairs)), (2, 3))
    assert expected.min() > 0
    for reduction, reduce in ("none", np.array), ("sum", np.sum), ("mean", np.mean):
        loss = GRILLoss(window=8, reduction=reduction, n_jobs=2)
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


FOUND, TARGET = noise(2, 1, 8, 8), noise(2, 1, 8, 8, seed=1) > 0.5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((FOUND.logit(), TARGET), "probabilities must lie between 0 and 1.*sigmoid"),
        ((255 * FOUND, TARGET), "probabilities must lie .* to 25.*0 to 255"),
        ((FOUND, 255 * TARGET), "target must lie .* 0 to 255. Divide"),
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


@pytest.mark.parametrize("params", [{"reduction": "max"}, {"window": 3}])
def test_bad_arguments(params):
    with pytest.raises(ValueError, match=next(iter(params))):
        GRILLoss(**params)
    damaged = GRILLoss()
    vars(damaged).update(params)
    with pytest.raises(ValueError, match="stored GRILLoss is damaged"):
        pickle.loads(pickle.dumps(damaged))
