"""How time and memory grow with the input, and shrink with a second thread."""

from collections.abc import Callable
from functools import partial
from math import isqrt
from typing import Any

import networkx as nx
import numpy as np
from common import (
    GRAPH_SETS,
    hardware,
    one_core,
    peak_megabytes,
    print_header,
    print_row,
    race,
    take_turns,
)

from sklearn_gril import AlphaBifiltration, Graph, GraphBifiltration, GRILVectorizer
from sklearn_gril.datasets import fetch_tu_dataset


def noise(graph: Graph) -> Any:
    return np.random.default_rng(0).random(graph.n_nodes)


def other_noise(graph: Graph) -> Any:
    return np.random.default_rng(1).random(graph.n_nodes)


def uniform(*shape: int) -> Any:
    return np.random.default_rng(0).random(shape)


NOISY = GraphBifiltration(noise, other_noise)
# A builder, the small size, and the sample of a size.
FAMILIES: dict[str, tuple[Any, int, Callable[[int], Any]]] = {
    "points in 2-D": (AlphaBifiltration(), 1000, lambda n: uniform(n, 2)),
    "points in 3-D": (AlphaBifiltration(), 1000, lambda n: uniform(n, 3)),
    "nodes of a grid": (NOISY, 5000, lambda n: nx.grid_2d_graph(*[isqrt(n)] * 2)),
    "nodes, scale-free": (NOISY, 5000, lambda n: nx.barabasi_albert_graph(n, 2, 0)),
    "nodes, scale-free, degree and Forman": (
        GraphBifiltration("degree"),
        5000,
        lambda n: nx.barabasi_albert_graph(n, 2, 0),
    ),
}


def transform(X: Any, **params: Any) -> Any:
    return partial(GRILVectorizer(**{"n_centers": 50} | params).fit(X).transform, X)


def from_raw(builder: Any, X: Any, side: int) -> Any:
    return GRILVectorizer(n_centers=side).fit_transform(builder.fit_transform(X))


def growth() -> None:
    print_header(
        f"The vectorizer at ten times the size, on one core of: {hardware()}",
        *("small input", "centres", "small, ms", "large, ms", "ratio"),
        *("small, MB", "large, MB", "ratio with the builder"),
    )
    for name, (builder, size, make) in FAMILIES.items():
        raw = [[make(n)] for n in (size, 10 * size)]
        inputs = [builder.fit_transform(X) for X in raw]
        for side in 10, 50:
            jobs = [transform(X, n_centers=side) for X in inputs]
            small, large = 1000 * np.array(race(*jobs))
            figures = small, large, large / small, *(peak_megabytes(j)[1] for j in jobs)
            whole = race(*(partial(from_raw, builder, X, side) for X in raw), rounds=3)
            cells = (f"{figure:.1f}" for figure in (*figures, whole[1] / whole[0]))
            print_row(f"{size:,} {name}", f"{side} x {side}", *cells)


def threads() -> None:
    graphs = [graph for name in GRAPH_SETS for graph in fetch_tu_dataset(name).data]
    clouds = np.random.default_rng(0).random((32, 1000, 2))
    print_header(
        "50 x 50 centres",
        *("input", "one thread, s", "two threads, s"),
        *("ratio of best times", "median ratio within a round"),
    )
    for name, X in [
        ("the five graph sets", GraphBifiltration().fit_transform(graphs)),
        ("32 clouds of 1,000 points", AlphaBifiltration().fit_transform(clouds)),
    ]:
        one, two = take_turns(*(transform(X, n_jobs=n) for n in (1, 2)), rounds=20).T
        # On a shared host, one core has a quiet moment more often than two at once.
        figures = one.min(), two.min(), one.min() / two.min(), np.median(one / two)
        print_row(name, *(f"{figure:.2f}" for figure in figures))


if __name__ == "__main__":
    with one_core():
        growth()
    threads()
