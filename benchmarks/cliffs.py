"""Pairs of inputs that should take about the same time."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from common import hardware, one_core, print_header, print_row, race

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    DelaunayBifiltration,
    Graph,
    GraphBifiltration,
    GRILVectorizer,
    ImageBifiltration,
    group_clouds,
)
from sklearn_gril.datasets import fetch_tu_dataset
from sklearn_gril.descriptors import Closeness, HeatKernelSignature

Job = Callable[[], Any]


def vectorizing(X: Any, **params: Any) -> Job:
    return partial(GRILVectorizer(**params).fit(X).transform, X)


def star(direction: int, n_leaves: int = 30_000) -> Job:
    edges = [(leaf, n_leaves) for leaf in range(n_leaves)[::direction]]
    builder = GraphBifiltration("degree", "forman")
    return vectorizing(builder.fit_transform([Graph(n_leaves + 1, edges)]))


def complete(n_nodes: int) -> Graph:
    return Graph(n_nodes, np.column_stack(np.triu_indices(n_nodes, 1)))


def pairs() -> Iterator[tuple[str, Job, Job]]:
    yield "a star of 30,000 nodes: edges ascending; descending", star(1), star(-1)

    rng = np.random.default_rng(0)
    proteins = fetch_tu_dataset("PROTEINS").data[::10]
    for name, X in {
        "1,000 points": AlphaBifiltration().fit_transform(rng.random((2, 1000, 2))),
        "64 x 64 noise": ImageBifiltration().fit_transform(rng.random((2, 64, 64))),
        "PROTEINS": GraphBifiltration().fit_transform(proteins),
    }.items():
        h0 = partial(vectorizing, X, ell=3, k_max=300, homology_dimensions=0)
        exact = h0(grid_resolution=None)
        for step in 0.01, 0.001:
            case = f"H0, ell = 3, k <= 300, {name}: exact; steps of {step}"
            yield case, exact, h0(grid_resolution=step)

    strays, along = rng.random((10, 3)), np.outer(rng.random(20_000), [1, 0, 0])
    clouds = [np.vstack([own, strays]) for own in (rng.random((20_000, 3)), along)]
    built = (AlphaBifiltration().fit_transform([cloud]) for cloud in clouds)
    case = "H1 of 20,000 points in space: uniform; on a line, with ten strays"
    yield case, *(vectorizing(X, homology_dimensions=1) for X in built)
    rods = (np.zeros((2, *shape)) for shape in [(3, 3, 8000), (8000, 3, 3)])
    case = "H1 of a constant volume: 3 x 3 x 8,000; 8,000 x 3 x 3"
    built = ([Bifiltration.cubical(*rod)] for rod in rods)
    yield case, *(vectorizing(X, homology_dimensions=1) for X in built)

    few, many = (
        pd.DataFrame({"x": rng.random(n), "slide": rng.integers(n // 50, size=n)})
        for n in (50_000, 500_000)
    )
    yield (
        "`group_clouds` of 50 rows each: 1,000 ten times; 10,000",
        lambda: [group_clouds(few, "slide") for _ in range(10)],
        partial(group_clouds, many, "slide"),
    )

    heat = (partial(HeatKernelSignature(), complete(n)) for n in (1000, 1001))
    yield "heat on a complete graph: 1,000 nodes; 1,001", next(heat), next(heat)
    few, many = (Graph(2 * n, np.arange(2 * n).reshape(n, 2)) for n in (5000, 50_000))
    yield (
        "closeness of disjoint edges: 5,000 ten times; 50,000",
        lambda: [Closeness()(few) for _ in range(10)],
        partial(Closeness(), many),
    )
    spots = rng.random((101, 2))
    delaunay = DelaunayBifiltration().fit([spots])
    few, many = (spots[np.maximum(np.arange(-n, 101), 0)] for n in (5000, 50_000))
    yield (
        "function-Delaunay of 100 points and copies of one: 5,000 ten times; 50,000",
        partial(delaunay.transform, [few] * 10),
        partial(delaunay.transform, [many]),
    )


if __name__ == "__main__":
    print_header(
        f"Milliseconds on one core of: {hardware()}", "case", "first", "second", "ratio"
    )
    with one_core():
        for name, *jobs in pairs():
            first, second = 1000 * np.array(race(*jobs, rounds=3))
            print_row(name, f"{first:.1f}", f"{second:.1f}", f"{second / first:.2f}")
