"""Time and memory against the number of small graphs.

Memory is the peak that a step allocates through Python and NumPy, beyond what it
returns or caches. The kernels' own buffers hold one sample at a time.
"""

import tracemalloc
from typing import Any

import numpy as np
from common import empty_cache, hardware, one_core, print_header, print_row, race

from sklearn_gril import Graph, GraphBifiltration, GRILVectorizer


def spare_megabytes(step: Any, X: Any) -> tuple[Any, float]:
    empty_cache()
    tracemalloc.start()
    result = step.fit_transform(X)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return result, (peak - kept) / 1e6


def measure(n_graphs: int) -> None:
    rng = np.random.default_rng(0)
    graphs = [Graph(15, rng.integers(15, size=(25, 2))) for _ in range(n_graphs)]
    builder, vectorizer = GraphBifiltration(), GRILVectorizer()
    (time,) = race(
        lambda: vectorizer.fit_transform(builder.fit_transform(graphs)), rounds=1
    )
    X, building = spare_megabytes(builder, graphs)
    sweeping = spare_megabytes(vectorizer, X)[1]
    cells = time, 1e6 * time / n_graphs, building, sweeping
    print_row(f"{n_graphs:,}", *(f"{cell:.1f}" for cell in cells))


if __name__ == "__main__":
    print_header(
        f"Graphs of 15 nodes, on one core of: {hardware()}",
        *("graphs", "s", "microseconds a graph", "builder, MB", "vectorizer, MB"),
    )
    with one_core():
        for n_graphs in 10_000, 30_000, 100_000:
            measure(n_graphs)
