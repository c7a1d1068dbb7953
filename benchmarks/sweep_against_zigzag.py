"""The sweep against the paper's algorithm, on the HKS-Ricci bifiltration."""

from functools import partial

import numpy as np
from common import (
    GRAPH_SETS,
    hardware,
    one_core,
    peak_megabytes,
    print_header,
    print_row,
    race,
)

from sklearn_gril import GraphBifiltration, GRILVectorizer
from sklearn_gril.datasets import fetch_tu_dataset

SAMPLE_SIZE = 20


def measure(name: str) -> None:
    X = GraphBifiltration().fit_transform(fetch_tu_dataset(name).data)
    sweep = GRILVectorizer(n_centers=50).fit(X)
    zigzag = GRILVectorizer(n_centers=50, algorithm="zigzag").fit(X)
    rows, peak = peak_megabytes(partial(sweep.transform, X))
    chosen = np.random.default_rng(0).choice(len(X), SAMPLE_SIZE, replace=False)
    sample = [X[i] for i in chosen]
    np.testing.assert_array_equal(zigzag.transform(sample), rows[chosen])
    whole, quick, slow = race(
        lambda: sweep.transform(X),
        lambda: sweep.transform(sample),
        lambda: zigzag.transform(sample),
        rounds=2,
    )
    print_row(
        name,
        f"{1000 * whole / len(X):.3f}",
        f"{1000 * slow / SAMPLE_SIZE:.0f}",
        f"{slow / quick:,.0f}",
        f"{max(0, peak - rows.nbytes / 1e6):.0f}",
    )


if __name__ == "__main__":
    print_header(
        f"50 x 50 centres, k <= 5, H0 and H1, ell = 2, one core of: {hardware()}",
        "data set",
        "sweep, ms a graph",
        f"zigzag, ms a graph ({SAMPLE_SIZE} of them)",
        "times faster on those",
        "MB beyond the output",
    )
    with one_core():
        for name in GRAPH_SETS:
            measure(name)
