"""Each layer under each of PyTorch's ways to differentiate, and in each precision."""

import copy
import doctest
import pickle

import numpy as np
import pytest

torch = pytest.importorskip("torch")

import sklearn_gril.torch as layers  # noqa: E402

from .test_layers import CENTERS, SAMPLE, random_batch  # noqa: E402

close = torch.testing.assert_close
PARAMS = {"centers": CENTERS, "k_max": 2, "pooling": ("sum", "norm")}


def uniform(high, *shape):
    return torch.tensor(np.random.default_rng(1).uniform(0, high, shape))


def case(name):
    """A module, its arguments as a function of one tensor, and that tensor."""
    simplices, (nodes, edges, batch) = SAMPLE.simplices, random_batch([7, 9])
    if name == "GRILLoss":
        target = uniform(1, 2, 1, 7, 6).flip(0) > 0.4
        return (
            layers.GRILLoss(reduction="none"),
            lambda v: (v, target),
            uniform(1, 2, 1, 7, 6),
        )
    return getattr(layers, name)(**PARAMS), *{
        "GRILLayer": (
            lambda v: (simplices, layers.lower_star(simplices, v)),
            uniform(0.6, max(map(max, simplices)) + 1, 2),
        ),
        "GraphGRILLayer": (
            lambda v: (v * 1, torch.tensor(edges), torch.tensor(batch)),
            torch.tensor(nodes),
        ),
        "CubicalGRILLayer": (lambda v: (v,), uniform(0.9, 2, 2, 4, 5)),
        "AlphaGRILLayer": (
            lambda v: (3 * v[:, 1:], v[:, 0] / 2, torch.tensor(batch)),
            uniform(1, len(batch), 3),
        ),
    }[name]


NAMES = [name for name in layers.__all__ if "GRIL" in name]
EACH = pytest.mark.parametrize("name", NAMES)


def function_and_inputs(name):
    module, arguments, values = case(name)

    def function(values, *centers):
        state = {"centers": centers[0]} if centers else {}
        return torch.func.functional_call(module, state, arguments(values))

    return function, (values, *module.buffers())


@pytest.mark.slow
@EACH
def test_forward_mode_and_function_transforms(name):
    function, inputs = function_and_inputs(name)
    jacobians = torch.autograd.functional.jacobian(function, inputs)
    tangents = tuple(torch.rand_like(given) for given in inputs)
    expected = sum(
        torch.tensordot(j, t, t.ndim) for j, t in zip(jacobians, tangents, strict=True)
    )
    assert jacobians[0].count_nonzero() >= 10
    every = tuple(range(len(inputs)))

    forward_ad = torch.autograd.forward_ad
    with torch.no_grad(), forward_ad.dual_level():
        dual = function(*map(forward_ad.make_dual, inputs, tangents))
        close(forward_ad.unpack_dual(dual).tangent, expected)
    close(torch.func.jvp(function, inputs, tangents), (function(*inputs), expected))
    close(torch.func.jacrev(function, every)(*inputs), jacobians)
    close(torch.func.jacfwd(function, every)(*inputs), jacobians)
    gradient = torch.func.grad(lambda *given: function(*given).sum())(*inputs)
    close(gradient, jacobians[0].reshape(-1, *gradient.shape).sum(dim=0))


@EACH
def test_second_derivatives(name):
    function, inputs = function_and_inputs(name)
    inputs = [given.clone().requires_grad_() for given in inputs]
    assert torch.autograd.gradgradcheck(function, inputs, eps=1e-7, fast_mode=True)


def test_a_gradient_through_an_inner_transform():
    function, (values, _) = function_and_inputs("GRILLayer")
    (expected,) = torch.autograd.grad(function(values.requires_grad_()).sum(), values)
    inner = torch.func.grad(lambda w: (w * function(values)).sum())(
        torch.tensor(1.0).double()
    )
    close(torch.autograd.grad(inner, values)[0], expected)
    with pytest.raises(TypeError, match="batch of graphs"):
        torch.func.vmap(function)(values.detach()[None])


def value_and_gradient(module, arguments, values):
    values = values.clone().requires_grad_()
    output = module(*arguments(values))
    return output, *torch.autograd.grad(output.sum(), values)


@pytest.mark.slow
@EACH
@pytest.mark.filterwarnings("ignore:The .grad attribute")  # PyTorch's own, as it traces
def test_compiled_and_stored(name):
    module, arguments, values = case(name)
    expected = value_and_gradient(module, arguments, values)
    assert expected[1].any()
    stored = pickle.loads(pickle.dumps(module))
    for twin in torch.compile(module), copy.deepcopy(module), stored:
        close(value_and_gradient(twin, arguments, values), expected)


@EACH
@pytest.mark.parametrize("dtype", [torch.float32, torch.float16, torch.bfloat16])
def test_lower_precision_under_autocast(name, dtype):
    module, arguments, values = case(name)
    values = (256 * values).round() / 256  # which every type holds
    if name == "AlphaGRILLayer":
        values = (64 * values).round() / 64  # and three times it
    expected = value_and_gradient(module, arguments, values)
    with torch.autocast("cpu", torch.bfloat16 if dtype.itemsize > 2 else dtype):
        found = value_and_gradient(module, arguments, values.to(dtype))
    assert found[0].dtype == (torch.float32 if name == "GRILLoss" else dtype)
    close(found, expected, check_dtype=False, atol=0, rtol=4 * torch.finfo(dtype).eps)


@pytest.mark.parametrize("name", ["CubicalGRILLayer", "AlphaGRILLayer", "GRILLoss"])
def test_docstring(name):
    (example,) = doctest.DocTestFinder().find(getattr(layers, name), module=False)[:1]
    failed, attempted = doctest.DocTestRunner().run(example)
    assert failed == 0 < attempted


@EACH
def test_another_default_device(name):
    module, arguments, values = case(name)
    given = arguments(values.requires_grad_())
    expected = module(*given)
    with torch.device("meta"):
        found = module(*given)
    close(found, expected)
    assert torch.autograd.grad(found.sum(), values)[0].any()


@pytest.mark.parametrize("learn_centers", [False, True])
def test_centers_move_to_a_device_with_no_double_precision(learn_centers):
    def move(tensor):  # as `to("mps")` does
        if tensor.dtype == torch.float64:
            raise TypeError("This device has no float64.")
        return tensor

    layer, values = (
        layers.CubicalGRILLayer(learn_centers=learn_centers),
        uniform(1, 1, 2, 5, 5),
    )
    expected = layer(values)
    assert layer.to("cpu").centers.dtype == torch.float64
    close(torch.nn.Sequential(layer)._apply(move)(values), expected, rtol=0, atol=1e-6)
    assert layer.centers.requires_grad == learn_centers
