"""The derivatives of one sample's exact features by its values."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._complex.bifiltration import Bifiltration
from .plan import Plan


def jacobian(plan: Plan, bifiltration: Bifiltration) -> sparse.csr_array:
    if not plan.pooling:
        return _of_ranks(plan, bifiltration)[1]
    # A pooled feature depends on every positive width, so each needs its derivative.
    every = replace(plan, k_max=plan.every_rank(bifiltration), pooling=())
    widths, by_values = _of_ranks(every, bifiltration)
    return sparse.csr_array(_by_widths(plan, widths) @ by_values)


def _of_ranks(
    plan: Plan, bifiltration: Bifiltration
) -> tuple[NDArray[np.float64], sparse.csr_array]:
    (widths,), (origins,), (slopes,) = plan.differentiate([bifiltration])
    feature, axis = np.nonzero(origins >= 0)
    return widths.reshape(plan.shape), sparse.csr_array(
        (slopes[feature], (feature, 2 * origins[feature, axis] + axis)),
        shape=(plan.n_features, 2 * bifiltration.n_simplices),
    )


def _by_widths(plan: Plan, widths: NDArray[np.float64]) -> sparse.csr_array:
    """The derivatives of the plan's features by the widths of every rank."""
    q, ell, k, center = positive = np.nonzero(widths)
    norms = np.hypot.reduce(widths, axis=2)[q, ell, center]
    slopes = {"count": 0.0, "sum": 1.0, "norm": widths[positive] / norms}
    # A width counts towards its own rank, if that is a feature, and each pooling.
    terms: list[tuple[Any, Any]]
    terms = [(np.minimum(k, plan.k_max - 1), k < plan.k_max)]
    terms += [(plan.k_max + i, slopes[name]) for i, name in enumerate(plan.pooling)]
    columns = np.ravel_multi_index(positive, widths.shape)
    result = sparse.csr_array((plan.n_features, widths.size))
    for slot, slope in terms:
        rows = np.ravel_multi_index((q, ell, slot, center), plan.shape)
        entries = np.broadcast_to(slope, rows.shape).astype(np.float64)
        result += sparse.csr_array((entries, (rows, columns)), shape=result.shape)
    return result
