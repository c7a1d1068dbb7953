"""A ridge in its dual form, with the penalty that predicts held-out samples best."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

_Floats = NDArray[np.floating]
_Ids = NDArray[np.intp]

ALPHAS = np.logspace(-4, 3, 15)  # for rows with a mean squared length of 1
_ROUNDING = 1e-6  # of an eigenvalue in single precision, as a share of the largest


class Solution(NamedTuple):
    dual: _Floats  # by (landmark, target)
    intercept: _Floats
    alpha: float
    held_out: _Floats  # each sample's prediction by a ridge that did not see it


class Spectrum(NamedTuple):
    """Of the kernel, centred, and with each sample times the root of its weight."""

    vectors: _Floats  # by (sample, component)
    values: _Floats
    to_dual: _Floats  # by (landmark, component)


def solve_ridge(
    kernel: _Floats, targets: _Floats, weights: _Floats, parts: Sequence[_Ids] = ()
) -> Solution:
    """`kernel` has a column for each *landmark*, which are the first samples.

    If they are not all, the solution is the best within their span. `parts` are held
    out in turn, or else single samples.
    """
    shares, roots = weights / weights.sum(), np.sqrt(weights)[:, None]
    means, middle = shares.astype(kernel.dtype) @ kernel, shares @ targets
    decompose = _exactly if len(kernel) == len(means) else _within_span
    vectors, values, to_dual = decompose(kernel, shares, roots)
    centered = roots * (targets - middle)
    components = vectors.T @ centered.astype(vectors.dtype)

    def residuals(alpha: float) -> _Floats:
        kept = (values / (values + alpha)).astype(vectors.dtype)
        left = centered - vectors @ (kept[:, None] * components)
        if not parts:
            leverages = np.einsum("ij,ij,j->i", vectors, vectors, kept) + shares
            return left / np.maximum(1 - leverages, 1e-12)[:, None]
        for part in parts:
            own = np.column_stack([vectors[part] * kept**0.5, shares[part] ** 0.5])
            left[part] = _without_leverage(own, left[part])
        return left

    by_alpha = list(map(residuals, ALPHAS))
    best = np.argmin([np.square(own).sum() for own in by_alpha])
    dual = to_dual @ (components / (values + ALPHAS[best])[:, None])
    held_out = targets - by_alpha[best] / roots
    return Solution(dual, middle - means @ dual, float(ALPHAS[best]), held_out)


def _without_leverage(own: _Floats, left: _Floats) -> _Floats:
    """Solve (I - own own') x = left, by Woodbury's identity if that is smaller."""
    n_rows, n_columns = own.shape
    if n_rows <= n_columns:
        return np.linalg.solve(np.eye(n_rows) - own @ own.T, left)
    return left + own @ np.linalg.solve(np.eye(n_columns) - own.T @ own, own.T @ left)


def _exactly(kernel: _Floats, shares: _Floats, roots: _Floats) -> Spectrum:
    centered = kernel - shares @ kernel
    centered -= (centered @ shares)[:, None]
    centered *= roots
    centered *= roots.T
    values, vectors = linalg.eigh(centered, overwrite_a=True, driver="evd")
    return Spectrum(vectors, values.clip(min=0), roots * vectors)


def _within_span(kernel: _Floats, shares: _Floats, roots: _Floats) -> Spectrum:
    """By Nyström's coordinates, in the kernel's precision, to bound the memory."""
    values, vectors = _leading(kernel[: kernel.shape[1]])
    whitening = vectors / np.sqrt(values)
    coordinates = kernel @ whitening
    coordinates -= shares.astype(kernel.dtype) @ coordinates
    coordinates *= roots
    values, turn = _leading(coordinates.T @ coordinates)
    lengths = np.sqrt(values)
    return Spectrum(coordinates @ (turn / lengths), values, whitening @ turn * lengths)


def _leading(symmetric: _Floats) -> tuple[_Floats, _Floats]:
    driver = "evd" if len(symmetric) > 1 else "ev"  # older SciPy fails on one row
    values, vectors = linalg.eigh(symmetric, driver=driver)
    is_kept = values > _ROUNDING * values.max(initial=0)
    return values[is_kept], vectors[:, is_kept]
