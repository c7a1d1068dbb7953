"""GRIL in the autograd graph.

The kernels give the values. To them is added a change that is 0, but is written in
PyTorch's own operations, so that every mode and order of differentiation follows.
"""

from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from .._gril.pieces import Linearized
from .._gril.plan import Plan
from .values import is_differentiated, to_array


def attach(
    plan: Plan, found: Linearized, x: Tensor, y: Tensor, centers: Tensor
) -> Tensor:
    """The features as a tensor that is differentiable in `x`, `y` and the centres."""
    rows, pieces = torch.from_numpy(found.rows).reshape(-1), found.pieces
    features = _tensor(pieces["feature"])
    changes = width_changes(pieces, x, y, centers)
    if "norm" not in plan.pooling:
        return rows.index_add(0, features, changes).reshape(found.rows.shape)
    # Widths w + d have the norm N sqrt(1 + the sum of (2 w + d) d / N^2).
    is_norm = torch.from_numpy(np.tile(plan.is_norm, len(found.rows)))
    relative = changes / rows[features]
    squared = (2 * _tensor(pieces["width"]) / rows[features] + relative) * relative
    terms = torch.where(is_norm[features], squared, changes)
    total = torch.zeros_like(rows).index_add(0, features, terms)
    moved = torch.where(is_norm, rows * (1 + total).sqrt(), rows + total)
    return moved.reshape(found.rows.shape)


def as_output(rows: Tensor, dtype: torch.dtype, device: torch.device) -> Tensor:
    """In single precision, if half precision would make a pooled feature infinite."""
    if dtype == torch.float16 and (to_array(rows) > torch.finfo(dtype).max).any():
        dtype = torch.float32
    return rows.to(dtype).to(device)


def width_changes(
    pieces: NDArray[np.void],
    x: Tensor,
    y: Tensor | None = None,
    centers: Tensor | None = None,
) -> Tensor:
    """A zero for each piece, which has the derivatives of that piece's width.

    An argument that is None is taken as constant.
    """
    total = torch.zeros(len(pieces), dtype=torch.float64, device="cpu")
    for axis, values in enumerate([x, y]):
        rows = torch.from_numpy(pieces["origins"][:, axis] + 1)  # row 0 is for none
        if values is not None and is_differentiated(values):
            total = total + _changes(values).index_select(0, rows)
        if centers is not None and is_differentiated(centers):
            own = torch.from_numpy(pieces["feature"] % len(centers) + 1) * (rows > 0)
            total = total - _changes(centers[:, axis]).index_select(0, own)
    return total * _tensor(pieces["slope"])


def _changes(values: Tensor) -> Tensor:
    """Zeros with the derivatives of the values, after one constant zero for "none".

    They are in double precision, so that the gradients add up in that.
    """
    values = values.cpu().double().reshape(-1)
    return torch.cat([values.new_zeros(1), values - values.detach()])


def _tensor(field: NDArray[Any]) -> Tensor:
    return torch.from_numpy(field.copy())
