"""Filtration values as tensors."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from .._complex.simplicial import flatten


def to_numpy(values: Tensor) -> NDArray[np.float64]:
    return values.detach().cpu().double().numpy()


def check_values(name: str, values: Any, n_rows: int | None = None) -> None:
    """A finite (x, y) in each row."""
    if not isinstance(values, Tensor) or not values.is_floating_point():
        got = values.dtype if isinstance(values, Tensor) else type(values).__name__
        raise TypeError(f"{name} must be a floating-point tensor; got {got}.")
    if values.shape[1:] != (2,) or n_rows not in (None, len(values)):
        raise ValueError(
            f"{name} must have the shape ({'n' if n_rows is None else n_rows}, 2); "
            f"got {tuple(values.shape)}."
        )
    is_finite = np.isfinite(to_numpy(values))
    if not is_finite.all():
        row = int(is_finite.argmin()) // 2
        raise ValueError(
            f"Row {row} of {name} is {values[row].tolist()}. Values must be finite, "
            "not NaN or inf."
        )


def lower_star(simplices: Iterable[Iterable[int]], vertex_values: Tensor) -> Tensor:
    """Give each simplex the maximum over its vertices, differentiably.

    Parameters
    ----------
    simplices : sequence of sequences of int
        Their vertex ids index `vertex_values`.
    vertex_values : torch.Tensor of shape (n_vertices, 2)
        The (x, y) of each vertex.

    Returns
    -------
    torch.Tensor of shape (n_simplices, 2)
        The values for :class:`GRILLayer`. Tied vertices share the gradient.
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
