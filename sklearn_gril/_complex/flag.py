"""Flag complexes, with little more than their lower homology needs."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._utils import limits
from .._utils.flat_arrays import starts_of
from .lower_star import on_edges

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]
_Simplices = tuple[_Ids, _Ids, _Floats]  # sizes or starts, vertices, and grades

# A pass that keeps more than this share of the edges is the last.
_SETTLED = 0.9
# With fewer nodes a matrix of ranks gains nothing, and its keys can hold no more.
_RIPS_NODES = range(32, 4097)


class _Graph(NamedTuple):
    x: _Floats  # by node
    edges: _Ids  # sorted
    grades: _Floats  # by edge
    ranks: _Ids  # by edge, of y

    def keeping(self, edges: _Ids) -> "_Graph":
        x, *by_edge = self
        return _Graph(x, *(np.take(own, edges, axis=0) for own in by_edge))

    def is_like_rips(self) -> bool:
        """Whether it is dense, and each edge has the greater x of its ends."""
        n_nodes, x = len(self.x), self.grades[:, 0]
        is_dense = n_nodes in _RIPS_NODES and n_nodes**2 < 256 * len(x)
        return is_dense and np.array_equal(on_edges(self.x, self.edges), x)

    def x_ranks(self) -> _Ids:
        """For each node, how many have no greater x."""
        return np.sort(self.x).searchsorted(self.x, "right")


def flag_simplices(
    edges: _Ids, values: _Floats, dimension: int, advice: str, floor: float = -np.inf
) -> _Simplices:
    """`start`, `vertices` and `values` of a graph's cliques up to a dimension.

    `values` are those of the nodes and then of the edges (u, v), u < v. Simplices that
    change no homology below `dimension` may be left out, if their y is above `floor`.
    """
    n_nodes = len(values) - len(edges)
    order = np.argsort(edges[:, 0] * n_nodes + edges[:, 1], kind="stable")
    grades = values.take(n_nodes + order, axis=0)
    latest_first, ranks = _kernels.rank_edges(grades)
    graph = _Graph(values[:n_nodes, 0], edges.take(order, axis=0), grades, ranks)
    kept = _undominated(graph, latest_first[grades[:, 1].take(latest_first) > floor])
    if kept is None:
        raise _too_many(limits.TRIANGLES, "triangles", advice)
    graph = graph.keeping(kept)

    sizes = np.repeat([1, 2], [n_nodes, len(kept)])
    vertices = np.concatenate([np.arange(n_nodes, dtype=np.int64), graph.edges.ravel()])
    parts = [(sizes, vertices, np.vstack([values[:n_nodes], graph.grades]))]
    if dimension > 1:
        cliques = _list_cliques(graph, dimension, floor)
        if cliques is None:
            raise _too_many(limits.SIMPLICES, "cliques", advice)
        parts.append(cliques)
    sizes, vertices, values = map(np.concatenate, zip(*parts, strict=True))
    return starts_of(sizes), vertices, values


def _undominated(graph: _Graph, order: _Ids) -> _Ids | None:
    """The edges that remain once these were tried, or None for too many triangles."""
    remove: Any = partial(_kernels.remove_dominated_edges, len(graph.x))
    by_edge: list[Any] = [graph.edges, graph.grades, np.arange(len(graph.edges))]
    if graph.is_like_rips():
        by_x = graph.x.argsort()
        remove = partial(_kernels.remove_dominated_rips_edges, graph.x_ranks()[by_x])
        by_edge[:2] = by_x.argsort().take(graph.edges), graph.ranks
    while len(order):
        remains = remove(*by_edge[:2], order, limits.TRIANGLES)
        if remains is None:
            return None
        by_edge = [own.compress(remains, axis=0) for own in by_edge]
        order = (remains.cumsum() - 1).take(order.compress(remains.take(order)))
        if len(by_edge[2]) >= _SETTLED * len(remains):
            break
    return by_edge[2]


def _list_cliques(graph: _Graph, dimension: int, floor: float) -> _Simplices | None:
    x, edges, grades, ranks = graph
    wants_lenses = dimension == 2 and floor == -np.inf and graph.is_like_rips()
    if wants_lenses and np.diff(np.sort(ranks)).all():
        return _list_by_lenses(graph)
    # Counting is far quicker than listing, and these triangles would all be listed.
    certain = edges if dimension > 2 else edges[grades[:, 1] <= floor]
    if _kernels.count_triangles(len(x), certain).sum() > 3 * limits.SIMPLICES:
        return None
    return _kernels.list_cliques(
        len(x), edges, grades, dimension, floor, limits.SIMPLICES
    )


def _list_by_lenses(graph: _Graph) -> _Simplices | None:
    """The same triangles as `list_cliques` gives, and in its order."""
    x, edges, grades, ranks = graph
    found = _kernels.list_rips_triangles(
        graph.x_ranks(), edges, ranks, limits.SIMPLICES
    )
    if found is None:
        return None
    longest, node = found.T
    corners = np.sort(np.column_stack([edges.take(longest, axis=0), node]))
    grades = grades.take(longest, axis=0)
    grades[:, 0] = np.maximum(grades[:, 0], x[node])
    order = np.ravel_multi_index(tuple(corners.T), (len(x),) * 3).argsort()
    return np.full(len(order), 3), corners[order].ravel(), grades[order]


def _too_many(limit: int, noun: str, advice: str) -> ValueError:
    return ValueError(
        f"The edges that are not dominated span too many {noun}: the limit is "
        f"{limit:,}. {advice}"
    )
