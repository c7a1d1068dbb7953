"""The diagonal of exp(-t L), for each component by the route that costs it least.

L is I - N, where N joins two neighbours with the root of the product of their shares.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import ive
from sklearn.utils import gen_batches

from ..._kernels import check_interrupt, fill_squared_series
from ..._utils.flat_arrays import owners_of
from .structure import Components

_Floats = NDArray[np.float64]

EIGENSOLVER_NODES = 1000  # with more it would hold up Ctrl-C
_SQUARING_NODES = 8000  # for memory
_LONG_TIME = 1000  # from which the eigensolver rounds much less than the others
_ISOLATED, _SERIES, _EIGENVECTORS, _SQUARING = range(4)


def choose_routes(n_nodes: _Floats, n_arcs: _Floats, t: float) -> NDArray[np.intp]:
    """The quickest route for each component, by a rough count of seconds."""
    is_small = n_nodes <= EIGENSOLVER_NODES
    n_terms, n_products = 10 + 6 * math.sqrt(t), 4 + _count_squarings(t)
    series = 1e-10 * (n_nodes + 8) * (n_arcs + 4 * n_nodes) * n_terms
    eigenvectors = 2e-5 + 6e-8 * n_nodes**2 + 1e-10 * n_nodes**3
    squaring = 2.5e-11 * n_nodes**3 * n_products
    seconds = np.array(
        [
            np.where(n_arcs == 0, 0, np.inf),
            np.where(is_small & (t > _LONG_TIME), np.inf, series),
            np.where(is_small, eigenvectors, np.inf),
            np.where(is_small | (n_nodes > _SQUARING_NODES), np.inf, squaring),
        ]
    )
    return seconds.argmin(axis=0)


def heat_diagonal(
    parts: Components, shares: _Floats, routes: NDArray[np.intp], t: float
) -> _Floats:
    """The diagonal, with the nodes in the order of `parts`, as in `shares`."""
    diagonal = np.ones(len(shares))
    begins, ends = parts.bounds[:-1], parts.bounds[1:]
    if (chosen := routes == _SERIES).any():
        graph = parts.start, parts.neighbors, shares
        fill_squared_series(begins[chosen], ends[chosen], *graph, _series(t), diagonal)
    for i in np.flatnonzero(routes > _SERIES):
        check_interrupt()
        solve = _by_eigenvectors if routes[i] == _EIGENVECTORS else _by_squaring
        own = slice(begins[i], ends[i])
        diagonal[own] = solve(_laplacian(parts, shares, own), t)
    return diagonal


def _series(t: float) -> _Floats:
    """The Chebyshev coefficients of exp(-t L / 2) in N that rounding leaves."""
    coefficients = ive(np.arange(30 + 7 * math.sqrt(t)), t / 2)
    coefficients[1:] *= 2
    return coefficients[coefficients > 1e-17]


def _laplacian(parts: Components, shares: _Floats, own: slice) -> _Floats:
    start, roots = parts.start[own.start : own.stop + 1], np.sqrt(shares[own])
    u, v = owners_of(start), parts.neighbors[start[0] : start[-1]] - own.start
    laplacian = np.eye(len(roots))
    laplacian[u, v] = -roots[u] * roots[v]
    return laplacian


def _by_eigenvectors(laplacian: _Floats, t: float) -> _Floats:
    eigenvalues, eigenvectors = np.linalg.eigh(laplacian)
    eigenvalues[0] = 0  # a long time would magnify its noise
    return np.square(eigenvectors, out=eigenvectors) @ np.exp(-t * eigenvalues)


def _count_squarings(t: float) -> int:
    """How many squarings lead from a time of at most 1 / 32 to t / 2."""
    return max(0, math.frexp(t)[1] + 4)


def _by_squaring(laplacian: _Floats, t: float) -> _Floats:
    """Over so short a time, eight terms of Taylor's series in N leave only rounding."""
    n_squarings = _count_squarings(t)
    time, diagonal = t / 2 ** (n_squarings + 1), np.diag_indices_from(laplacian)
    step = np.multiply(laplacian, -time, out=laplacian)
    step[diagonal] = 0
    square, heat = _product(step, step), np.zeros_like(step)
    for k in 6, 4, 2, 0:
        heat = _product(heat, square) if k < 6 else heat
        heat += step / math.factorial(k + 1)
        heat[diagonal] += 1 / math.factorial(k)
    del square
    heat *= math.exp(-time)
    for _ in range(n_squarings):
        heat = _product(heat, heat)
    return np.einsum("ij,ij->i", heat, heat)


def _product(a: _Floats, b: _Floats) -> _Floats:
    """The product of commuting symmetric matrices, of which only half is computed."""
    product = np.empty_like(a)
    for rows in gen_batches(len(a), 128):
        check_interrupt()
        block = a[rows] @ b[: rows.stop].T
        product[rows, : rows.stop], product[: rows.stop, rows] = block, block.T
    return product
