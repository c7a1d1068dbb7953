"""Many marks or channels as a few principal components.

A projection is a plain dict, because it is pickled with its estimator.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.decomposition import PCA

Projection = dict[str, Any]
_Floats = NDArray[np.float64]

MAX_CHANNELS = 16  # more channels or marks are replaced by principal components
N_COMPONENTS = 8

_LEARNED_ROWS = 2**14
_NOISE = 1e-7  # as a share of the longest component


def name_components(n_columns: int) -> list[tuple[int, str]]:
    """The index and the name of each component that an axis may ask for."""
    return [(i, f"component{i}") for i in range(min(n_columns, N_COMPONENTS))]


def subsample_rows(table: _Floats, n_tables: int) -> _Floats:
    """A random sample of one table's rows, so that all tables together stay small."""
    share = _LEARNED_ROWS // n_tables + 1
    rows = np.random.RandomState(0).permutation(len(table))[:share]
    return table[rows]


def learn_projection(tables: Sequence[_Floats]) -> tuple[Projection, _Floats]:
    """PCA of the standardised columns. Return the projection and its components."""
    table = np.concatenate(tables)
    unit = 2.0 ** (np.frexp(np.abs(table).max(axis=0))[1] - 1)  # keeps squares finite
    table /= unit
    mean = table.mean(axis=0)
    spread = np.where(np.ptp(table, axis=0) > 0, table.std(axis=0), np.inf)
    components = np.zeros((N_COMPONENTS, len(mean)))
    if np.isfinite(spread).any():
        found = _principal_axes((table - mean) / spread)[:N_COMPONENTS]
        components[: len(found)] = found
    return {"unit": unit, "mean": mean, "weights": (components / spread).T}, components


def _principal_axes(table: _Floats) -> _Floats:
    pca = PCA(svd_solver="full").fit(table)
    lengths = pca.singular_values_ / pca.singular_values_[0]
    # Past the rank, a component would be rounding noise, which quantiles magnify.
    axes, lengths = pca.components_[lengths > _NOISE], lengths[lengths > _NOISE]
    equally_long = np.split(axes, np.flatnonzero(-np.diff(lengths) > _NOISE) + 1)
    return np.vstack([_canonical_basis(own) for own in equally_long])


def _canonical_basis(axes: _Floats) -> _Floats:
    """A basis for components of equal variance that does not depend on rounding.

    PCA may return any rotation of such components. Here each in turn points at the
    first of the columns that lie most within what is left of their span. For a single
    component, that settles its sign.
    """
    basis, rest = np.zeros_like(axes), axes.copy()
    for component in basis:
        shares = np.linalg.norm(rest, axis=0)
        column = np.argmax(shares > shares.max() - _NOISE)
        direction = rest[:, column] / shares[column]
        component[:] = direction @ rest
        rest -= np.outer(direction, component)
    return basis


def project(projection: Projection, table: _Floats) -> _Floats:
    """Project a table, whose last axis holds the columns, onto the components."""
    with np.errstate(over="ignore", invalid="ignore"):
        centered = table / projection["unit"] - projection["mean"]
        # Unlike BLAS, this rounds equal rows alike, so ties stay ties.
        return np.nan_to_num(np.einsum("...i,ij", centered, projection["weights"]))


def check_projection(projection: Projection, n_columns: int, component: int) -> None:
    """Check a projection from a pickle, which may be damaged."""
    arrays = unit, mean, weights = [projection[k] for k in ("unit", "mean", "weights")]
    is_whole = unit.shape == mean.shape == weights.shape[:-1] == (n_columns,)
    is_finite = all(np.isfinite(array).all() for array in arrays) and unit.all()
    if not (is_whole and is_finite and component in range(weights.shape[1])):
        raise ValueError(f"Its projection is no finite map of {n_columns} columns.")
