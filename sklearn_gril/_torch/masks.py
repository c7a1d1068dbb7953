"""The input of the loss: a predicted mask, a true one, and the pixels that count."""

from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from .._complex.cubical import check_pixel_count
from .values import check_floating, read_finite, to_array

_ROUNDING = 1e-5  # by which a probability may pass 0 or 1, or else one step of its type

_NOUNS = {2: "images", 3: "volumes"}
_OF_LOGITS = "Apply a sigmoid or a softmax to logits, or divide 0 to 255 by 255."
_OF_LABELS = (
    "If a value such as 255 or -100 marks pixels with no label, leave them out with "
    "the argument mask, as in mask=target != that value. If 255 is the structure, "
    "divide by 255. If the values are classes, give each a channel (one-hot)."
)


def read_masks(
    probabilities: Tensor, target: Tensor, mask: Any, spatial_dims: int | None
) -> tuple[Tensor, Tensor, NDArray[np.bool_] | None]:
    """The first two in double precision on the CPU, and 0 where they do not count."""
    _check_real("probabilities", probabilities)
    _check_real("target", target)
    is_swapped = target.requires_grad and not probabilities.requires_grad
    if is_swapped and torch.is_grad_enabled():
        raise ValueError(
            "target needs a gradient, and probabilities does not. The prediction comes "
            "first: loss(probabilities, target). If it does, detach the target."
        )
    check_floating("probabilities", probabilities)
    _check_shapes(tuple(probabilities.shape), tuple(target.shape), spatial_dims)
    inside = None if mask is None else _read_inside(mask, tuple(target.shape))
    return (
        _read_shares("probabilities", probabilities, inside, _OF_LOGITS),
        _read_shares("target", target, inside, _OF_LABELS),
        inside,
    )


def _check_real(name: str, given: Any) -> None:
    if not isinstance(given, Tensor) or given.is_complex():
        got = given.dtype if isinstance(given, Tensor) else type(given).__name__
        raise TypeError(f"{name} must be a tensor of real numbers; got {got}.")


def _check_shapes(found: tuple[int, ...], true: tuple[int, ...], n_axes: Any) -> None:
    if found != true or len(found) not in (4, 5) or 0 in found[1:]:
        raise ValueError(
            "probabilities and target must have the same shape, (batch, channels, "
            f"*shape), where shape has 2 or 3 sides; got {found} and {true}."
            + _advice_on_shapes(found, true)
        )
    if n_axes not in (None, len(found) - 2):
        raise ValueError(
            f"With spatial_dims={n_axes} the samples must be {_NOUNS[n_axes]}, but the "
            f"shape {found} is that of {_NOUNS[len(found) - 2]}."
            + " If the channel axis is missing, add it with unsqueeze(1)."
            * (n_axes > 2)
        )
    if found[-1] == 1 < found[1]:
        raise ValueError(
            f"The shape {found} seems to have its channel last, but the channels come "
            "second. Move that axis with movedim(-1, 1). If it is a side of one pixel, "
            "swap it with the side before it."
        )
    check_pixel_count(found[2:])


def _advice_on_shapes(found: tuple[int, ...], true: tuple[int, ...]) -> str:
    if len(found) > 3 and found[1] > 1:
        batch, _, *shape = found
        if true in [(batch, *shape), (batch, 1, *shape)]:
            return (
                " If the target holds a label for each pixel, as for cross-entropy, "
                "give each class a channel: for labels of the shape (batch, *shape), "
                f"that is one_hot(labels, {found[1]}).movedim(-1, 1). Then drop the "
                "background from both tensors, as by [:, 1:]. Set any pixels with no "
                "label to 0 first, and leave them out with the argument mask."
            )
    if 3 in (len(found), len(true)) or len(found) != len(true):
        return " If the channel axis is missing, add it with unsqueeze(1)."
    return ""


def _read_inside(mask: Any, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    _check_real("mask", mask)
    if tuple(mask.shape) not in (shape, (shape[0], 1, *shape[2:])):
        raise ValueError(
            f"mask must have the shape of probabilities, {shape}, or that with one "
            f"channel; got {tuple(mask.shape)}."
        )
    values = to_array(mask)
    if ((values != 0) & (values != 1)).any():
        raise ValueError(
            "mask must hold only True and False, or 1 and 0. To count the pixels that "
            "are not 0, pass mask != 0."
        )
    return np.broadcast_to(values != 0, shape)


def _read_shares(name: str, given: Tensor, inside: Any, advice: str) -> Tensor:
    values = given.cpu().double()
    if inside is not None:
        values = values.masked_fill(torch.from_numpy(~inside), 0)
    array = read_finite(name, values)
    step = torch.finfo(given.dtype).eps if given.is_floating_point() else 0
    slack = max(_ROUNDING, step)
    if array.size and not -slack <= array.min() <= array.max() <= 1 + slack:
        raise ValueError(
            f"{name} must lie between 0 and 1; got values from {array.min():.4g} to "
            f"{array.max():.4g}. {advice}"
        )
    return values
