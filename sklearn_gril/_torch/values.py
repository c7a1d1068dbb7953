"""Filtration values as tensors."""

from collections.abc import Callable, Iterable
from typing import Any, NoReturn

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.autograd import forward_ad

from .._complex.simplicial import flatten
from .._utils.validation import as_array, check_integer


class _Peek(torch.autograd.Function):
    """Inside `torch.func`, only a Function's `forward` sees a tensor with data."""

    @staticmethod
    def forward(tensor: Tensor, keep: Callable[[Tensor], None]) -> Tensor:
        keep(tensor)
        return tensor.new_zeros(())

    @staticmethod
    def setup_context(ctx: Any, inputs: Any, output: Tensor) -> None:
        ctx.mark_non_differentiable(output)

    @staticmethod
    def vmap(*_: Any) -> NoReturn:
        raise TypeError(
            "GRIL cannot be mapped over its inputs by vmap. Loop over them, or give "
            "the layer a batch of graphs, images or clouds."
        )


def _peek(tensor: Tensor) -> tuple[NDArray[Any], bool]:
    """The data, and whether a transform of `torch.func` is at work."""
    detached, seen = tensor.detach(), []
    _Peek.apply(
        detached, lambda inner: seen.append((as_array(inner), inner is not detached))
    )
    return seen[0]


def to_array(tensor: Any) -> NDArray[Any]:
    return _peek(tensor)[0] if isinstance(tensor, Tensor) else np.asarray(tensor)


def to_numpy(values: Tensor) -> NDArray[np.float64]:
    return to_array(values).astype(np.float64, copy=False)


def is_differentiated(tensor: Tensor) -> bool:
    """Whether a gradient may be wanted.

    Inside any transform of `torch.func` it may be, since an inner one hides the outer.
    """
    return (
        (tensor.requires_grad and torch.is_grad_enabled())
        or _peek(tensor)[1]
        or forward_ad.unpack_dual(tensor).tangent is not None
    )


def check_floating(name: str, values: Any) -> None:
    if not isinstance(values, Tensor) or not values.is_floating_point():
        got = values.dtype if isinstance(values, Tensor) else type(values).__name__
        raise TypeError(f"{name} must be a floating-point tensor; got {got}.")


def read_finite(name: str, values: Tensor) -> NDArray[np.float64]:
    array = to_numpy(values)
    if not (is_finite := np.isfinite(array)).all():
        index = tuple(map(int, np.unravel_index(is_finite.argmin(), array.shape)))
        raise ValueError(
            f"{name}{list(index)} is {array[index]}. Values must be finite, not NaN "
            "or inf."
        )
    return array


def check_values(name: str, values: Any, n_rows: int | None = None) -> None:
    """A finite (x, y) in each row."""
    check_floating(name, values)
    if values.shape[1:] != (2,) or n_rows not in (None, len(values)):
        raise ValueError(
            f"{name} must have the shape ({'n' if n_rows is None else n_rows}, 2); "
            f"got {tuple(values.shape)}."
        )
    read_finite(name, values)


def as_indices(name: str, indices: Any) -> NDArray[np.int64]:
    array = to_array(indices)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"{name} must hold integers; got {array.dtype}.")
    return array.astype(np.int64)


def check_batch(
    batch: Any,
    n_rows: int,
    num_graphs: int | None,
    sample: str = "graph",
    rows: str = "nodes",
) -> tuple[NDArray[np.int64], int]:
    """The sample of each row, as PyTorch Geometric gives it, and how many there are."""
    owners = np.zeros(n_rows, np.int64) if batch is None else as_indices("batch", batch)
    if owners.shape != (n_rows,) or owners.min(initial=0) < 0:
        raise ValueError(
            f"batch must give the {sample}, from 0, of each of the {n_rows} {rows}; "
            f"got the shape {owners.shape} and the minimum {owners.min(initial=0)}."
        )
    least = 1 if batch is None else int(owners.max(initial=-1)) + 1
    if num_graphs is None:
        return owners, least
    return owners, check_integer("num_graphs", num_graphs, least)


@torch.compiler.disable
def lower_star(simplices: Iterable[Iterable[int]], vertex_values: Tensor) -> Tensor:
    """Turn values on the vertices into values on all simplices, differentiably.

    Each simplex gets the highest x and the highest y of its vertices, so it enters with
    the last of them. That is the form that :class:`GRILLayer` needs.

    Parameters
    ----------
    simplices : sequence of sequences of int
        Each simplex as a list of vertex ids, which are rows of `vertex_values`.
    vertex_values : torch.Tensor of shape (n_vertices, 2)
        The (x, y) of each vertex.

    Returns
    -------
    torch.Tensor of shape (n_simplices, 2)
        The (x, y) of each simplex. Vertices that tie for the maximum share the
        gradient.
    """
    check_values("vertex_values", vertex_values)
    start, vertices = flatten(list(simplices))
    if vertices.max(initial=-1) >= len(vertex_values):
        raise ValueError(
            f"vertex_values has {len(vertex_values)} rows, so none for vertex "
            f"{vertices.max()}."
        )
    sizes = np.diff(start)
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return maximum_by_row(vertex_values[torch.from_numpy(vertices)], owner, len(sizes))


def maximum_by_row(values: Tensor, row_of: NDArray[np.integer], n_rows: int) -> Tensor:
    index = torch.as_tensor(row_of, dtype=torch.int64, device=values.device)
    lowest = values.new_full((n_rows, 2), -torch.inf)
    return lowest.scatter_reduce(0, index[:, None].expand(-1, 2), values, "amax")
