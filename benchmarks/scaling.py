"""How time and memory grow with the input, and shrink with a second thread."""

from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from common import (
    GRAPH_SETS,
    children_peak_megabytes,
    hardware,
    one_core,
    print_header,
    print_row,
    race,
    resident_megabytes,
    take_turns,
)

from sklearn_gril import AlphaBifiltration, GraphBifiltration, GRILVectorizer
from sklearn_gril.datasets import fetch_tu_dataset

FAMILIES = {
    "small-world graphs": lambda n, seed: nx.watts_strogatz_graph(n, 4, 0.1, seed),
    "scale-free graphs": lambda n, seed: nx.barabasi_albert_graph(n, 2, seed),
    "random graphs": lambda n, seed: nx.gnm_random_graph(n, 2 * n, seed),
}


def transform(X: Any, **params: Any) -> Any:
    return partial(GRILVectorizer(**{"n_centers": 50} | params).fit(X).transform, X)


def tenfold(name: str, builder: Any, small: Any, large: Any, dimensions: Any) -> None:
    inputs = builder.fit_transform(small), builder.fit_transform(large)
    times = race(*(transform(X, homology_dimensions=dimensions) for X in inputs))
    cells = (f"{1000 * time / len(small):.3g}" for time in times)
    print_row(name, *cells, f"{times[1] / times[0]:.1f}")


def growth() -> None:
    print_header(
        f"Ten times the size, at 50 x 50 centres, on one core of: {hardware()}",
        *("input", "small, ms", "large, ms", "ratio"),
    )
    for name, make in FAMILIES.items():
        graphs = ([make(n, seed) for seed in range(10)] for n in (100, 1000))
        tenfold(f"{name}, 100 to 1,000 nodes", GraphBifiltration(), *graphs, (0, 1))
    rng = np.random.default_rng(0)
    clouds = rng.random((5, 1000, 2)), rng.random((5, 10_000, 2))
    tenfold("1,000 to 10,000 planar points, H1", AlphaBifiltration(), *clouds, 1)


def large_cloud() -> None:
    cloud = np.random.default_rng(0).random((100_000, 2))
    X = []
    (build,) = race(
        lambda: X.extend(AlphaBifiltration().fit_transform([cloud])), rounds=1
    )
    helper_peak = children_peak_megabytes()
    (sweep,) = race(transform(X, n_centers=10, homology_dimensions=1), rounds=1)
    print_header(
        "100,000 planar points, H1, 10 x 10 centres",
        *("builder, s", "vectorizer, s", "peak, MB", "peak of gudhi's helper, MB"),
    )
    peaks = (f"{peak:.0f}" for peak in (resident_megabytes("VmHWM"), helper_peak))
    print_row(f"{build:.1f}", f"{sweep:.1f}", *peaks)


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
        large_cloud()
        growth()
    threads()
