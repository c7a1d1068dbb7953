"""GRIL in the autograd graph."""

from functools import partial
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from .._complex.bifiltration import Bifiltration
from .._gril.plan import Plan
from .._utils.batches import Batch, fill_rows, map_batches
from ._values import is_differentiated


def gril(
    plan: Plan, samples: list[Bifiltration], values: Tensor, centers: Tensor, layer: Any
) -> Tensor:
    """`values` must be the samples' values end to end, and `centers` the plan's."""
    if samples and (is_differentiated(values) or is_differentiated(centers)):
        first_rows = np.cumsum([0, *(sample.n_simplices for sample in samples)])
        parts = map_batches(partial(_differentiate, plan, first_rows), samples, layer)
        rows, origins, slopes = (
            np.concatenate(arrays) if arrays[1:] else arrays[0]
            for arrays in zip(*parts, strict=True)
        )
        pieces = (
            torch.from_numpy(origins).to(values.device),
            torch.from_numpy(slopes).to(values),
        )
        return _LinearPieces.apply(values, centers, rows, *pieces)
    features = fill_rows(plan.fill, samples, plan.n_features, np.float64, layer)
    return torch.from_numpy(features).to(values)


def _differentiate(
    plan: Plan, first_rows: NDArray[np.int64], batch: Batch
) -> list[Any]:
    return [plan.differentiate(batch, first_rows[batch.first])]


class _LinearPieces(torch.autograd.Function):
    """Each value is linear in one x and one y, so derivatives gather or scatter."""

    generate_vmap_rule = True

    @staticmethod
    def forward(
        values: Tensor,
        centers: Tensor,
        rows: NDArray[np.float64],
        origins: Tensor,
        slopes: Tensor,
    ) -> Tensor:
        return torch.from_numpy(rows).to(values)

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Tensor) -> None:
        values, centers, _, origins, slopes = inputs
        ctx.save_for_backward(origins, slopes)
        ctx.save_for_forward(origins, slopes)
        ctx.n_simplices, ctx.n_centers = len(values), len(centers)
        ctx.like_centers = {"device": centers.device, "dtype": centers.dtype}

    @staticmethod
    def jvp(ctx: Any, by_values: Tensor, by_centers: Tensor, *_: Any) -> Tensor:
        origins, slopes = ctx.saved_tensors
        padded = torch.cat([by_values.new_zeros(1, 2), by_values])
        of_centers = by_centers.to(slopes).repeat(slopes.shape[1] // ctx.n_centers, 1)
        x, y = (
            (padded[origins[..., i] + 1, i] - of_centers[:, i]) * (origins[..., i] >= 0)
            for i in (0, 1)
        )
        return slopes * (x + y)

    @staticmethod
    def backward(ctx: Any, upstream: Tensor) -> tuple[Tensor | None, ...]:
        origins, slopes = ctx.saved_tensors
        pulled = (upstream * slopes).reshape(-1)
        origins = origins.reshape(-1, 2)
        by_values = by_centers = None
        if ctx.needs_input_grad[0]:
            zeros = pulled.new_zeros(ctx.n_simplices + 1)  # row 0 is for "no origin"
            axes = [zeros.scatter_add(0, origins[:, i] + 1, pulled) for i in (0, 1)]
            by_values = torch.stack(axes, dim=1)[1:]
        if ctx.needs_input_grad[1]:
            axes = [pulled * (origins[:, i] >= 0) for i in (0, 1)]
            sums = [axis.reshape(-1, ctx.n_centers).sum(dim=0) for axis in axes]
            by_centers = -torch.stack(sums, dim=1).to(**ctx.like_centers)
        return by_values, by_centers, None, None, None
