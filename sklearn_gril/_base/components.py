"""Many marks or channels as a few principal components.

A projection is a plain dict, because it is pickled with its estimator.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Projection = dict[str, Any]
_Floats = NDArray[np.float64]

_LEARNED_ROWS = 2**14
_NOISE = 1e-7  # as a share of the longest component


def thin(table: _Floats, n_tables: int) -> _Floats:
    """A copy of this table's share of the rows to learn from."""
    share = _LEARNED_ROWS // n_tables + 1
    rows = np.random.RandomState(0).permutation(len(table))[:share]
    return table[rows]


def learn_projection(tables: Sequence[_Floats], n_components: int) -> Projection:
    """Each column is standardised first. Few rows give fewer components."""
    table = np.concatenate(tables)
    unit = 2.0 ** (np.frexp(np.abs(table).max(axis=0))[1] - 1)  # keeps squares finite
    table /= unit
    mean = table.mean(axis=0)
    spread = np.where(np.ptp(table, axis=0) > 0, table.std(axis=0), np.inf)
    _, lengths, axes = np.linalg.svd((table - mean) / spread, full_matrices=False)
    # Past the rank, a component would be rounding noise, which quantiles magnify.
    lengths /= lengths[0] or 1
    axes[lengths <= _NOISE] = 0
    is_shorter = -np.diff(lengths) > _NOISE
    axes = np.vstack(
        [_settle(a) for a in np.split(axes, np.flatnonzero(is_shorter) + 1)]
    )
    return {"unit": unit, "mean": mean, "weights": (axes[:n_components] / spread).T}


def _settle(axes: _Floats) -> _Floats:
    """A basis of equally long components that rounding does not choose.

    Each points at the first of the columns that lie most within what is left of their
    span. For a single component, that settles its sign.
    """
    basis, rest = np.zeros_like(axes), axes.copy()
    for component in basis:
        shares = np.linalg.norm(rest, axis=0)
        if shares.max() > _NOISE:
            column = np.argmax(shares > shares.max() - _NOISE)
            direction = rest[:, column] / shares[column]
            component[:] = direction @ rest
            rest -= np.outer(direction, component)
    return basis


def project(projection: Projection | None, table: _Floats) -> _Floats:
    """Its last axis holds the columns."""
    if projection is None:
        return table
    with np.errstate(over="ignore", invalid="ignore"):
        centered = table / projection["unit"] - projection["mean"]
        # Unlike BLAS, this rounds equal rows alike, so ties stay ties.
        return np.nan_to_num(np.einsum("...i,ij", centered, projection["weights"]))


def count_components(projection: Projection | None, n_columns: int) -> int:
    """The number of columns that `project` gives. It checks a stored projection."""
    if projection is None:
        return n_columns
    arrays = unit, mean, weights = [projection[k] for k in ("unit", "mean", "weights")]
    is_whole = unit.shape == mean.shape == weights.shape[:-1] == (n_columns,)
    if not (is_whole and all(np.isfinite(a).all() for a in arrays) and unit.all()):
        raise ValueError(f"Its projection is no finite map of {n_columns} columns.")
    return weights.shape[1]
