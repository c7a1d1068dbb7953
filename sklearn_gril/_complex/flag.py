"""Flag complexes, with little more than their lower homology needs."""

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._utils import limits
from .._utils.flat_arrays import starts_of

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]

# A pass that keeps more than this share of the edges is the last.
_SETTLED = 0.9


def flag_simplices(
    edges: _Ids, values: _Floats, dimension: int, advice: str, floor: float = -np.inf
) -> tuple[_Ids, _Ids, _Floats]:
    """`start`, `vertices` and `values` of a graph's cliques up to a dimension.

    `values` are those of the nodes and then of the edges (u, v), u < v. Simplices that
    change no homology below `dimension` may be left out, if their y is above `floor`.
    """
    n_nodes = len(values) - len(edges)
    order = np.argsort(edges[:, 0] * n_nodes + edges[:, 1], kind="stable")
    edges, grades = edges[order], values[n_nodes + order]
    while True:
        (tried,) = np.nonzero(grades[:, 1] > floor)
        latest_first = tried[np.lexsort(-grades[tried].T[::-1])].astype(np.int64)
        remains = _kernels.remove_dominated_edges(
            n_nodes, edges, grades, latest_first, limits.TRIANGLES
        )
        if remains is None:
            raise _too_many(limits.TRIANGLES, "triangles", advice)
        edges, grades = edges[remains], grades[remains]
        if len(edges) >= _SETTLED * len(remains):
            break

    sizes = np.repeat([1, 2], [n_nodes, len(edges)])
    vertices = np.concatenate([np.arange(n_nodes, dtype=np.int64), edges.ravel()])
    parts = [(sizes, vertices, np.vstack([values[:n_nodes], grades]))]
    if dimension > 1:
        cliques = _list_cliques(n_nodes, edges, grades, dimension, floor)
        if cliques is None:
            raise _too_many(limits.SIMPLICES, "cliques", advice)
        parts.append(cliques)
    sizes, vertices, values = map(np.concatenate, zip(*parts, strict=True))
    return starts_of(sizes), vertices, values


def _list_cliques(
    n_nodes: int, edges: _Ids, grades: _Floats, dimension: int, floor: float
) -> tuple[_Ids, _Ids, _Floats] | None:
    # Counting is far quicker than listing, and these triangles would all be listed.
    certain = edges if dimension > 2 else edges[grades[:, 1] <= floor]
    if _kernels.count_triangles(n_nodes, certain).sum() > 3 * limits.SIMPLICES:
        return None
    return _kernels.list_cliques(
        n_nodes, edges, grades, dimension, floor, limits.SIMPLICES
    )


def _too_many(limit: int, noun: str, advice: str) -> ValueError:
    return ValueError(
        f"The edges that are not dominated span too many {noun}: the limit is "
        f"{limit:,}. {advice}"
    )
