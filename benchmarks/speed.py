"""Our whole `transform` against multipers' landscapes, a weaker invariant.

Both get the same bifiltrations, 50 x 50 centres and k <= 5. The peer gets the best
of its four routes for each dimension, and building its input is not timed.
"""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
from common import hardware, one_core, print_header, print_row, race

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    GraphBifiltration,
    GRILVectorizer,
)
from sklearn_gril.datasets import fetch_tu_dataset

try:
    import multipers
    import multipers.invariants
    import multipers.ops
except ImportError:
    multipers = None

N_GRAPHS = 200
GRID = [np.arange(1, 51) / 50] * 2


def to_slicer(bifiltration: Bifiltration, vineyard: bool) -> Any:
    tree = multipers.SimplexTreeMulti(num_parameters=2)
    cells = zip(bifiltration.simplices, bifiltration.values.copy(), strict=True)
    for simplex, value in sorted(cells, key=lambda cell: len(cell[0])):
        tree.insert(list(simplex), value)
    return multipers.Slicer(tree, vineyard=vineyard)


def peer_landscapes(slicers: list[Any], degree: int, minimize: bool) -> None:
    for slicer in slicers:
        if minimize:
            slicer = multipers.ops.minimal_presentation(
                slicer, degree=degree, full_resolution=False
            )
        multipers.invariants.persistence_landscape(
            slicer, degree=degree, ks=np.arange(5), grid=GRID, n_jobs=1
        )


def peer_routes(X: list[Bifiltration], dimensions: tuple[int, ...]) -> list[Any]:
    slicers = [[to_slicer(b, vineyard) for b in X] for vineyard in (False, True)]
    routes = product(dimensions, slicers, (False, True))
    return [partial(peer_landscapes, s, q, minimize) for q, s, minimize in routes]


def compare(name: str, X: list[Bifiltration], dimensions: tuple[int, ...]) -> None:
    gril = partial(GRILVectorizer, n_centers=50, homology_dimensions=dimensions)
    times = race(
        partial(np.ones, (len(X), 2500 * 5 * len(dimensions))),
        *(partial(gril(ell=ell).fit(X).transform, X) for ell in (2, 3)),
        *(peer_routes(X, dimensions) if multipers else ()),
    )
    milliseconds = 1000 * np.array(times) / len(X)
    cells = [f"{time:.3g}" for time in milliseconds[:3]]
    if multipers is None:
        print_row(name, *cells, "-", "-", "-")
        return
    peer = milliseconds[3:].reshape(len(dimensions), 4).min(axis=1).sum()
    print_row(
        name, *cells, f"{peer:.3g}", *(f"{peer / t:.1f}" for t in milliseconds[1:3])
    )


def main() -> None:
    if multipers is None:
        print("multipers cannot be imported, so its columns are empty.")
    print_header(
        f"Milliseconds a sample on one core of: {hardware()}",
        *("input", "writing the output", "ell = 2", "ell = 3", "multipers"),
        *("times faster, ell = 2", "times faster, ell = 3"),
    )
    rng = np.random.default_rng(0)
    for name in "MUTAG", "PROTEINS", "IMDB-BINARY":
        X = GraphBifiltration().fit_transform(fetch_tu_dataset(name).data)
        sample = [X[i] for i in rng.permutation(len(X))[:N_GRAPHS]]
        compare(f"{name}, H0 + H1", sample, (0, 1))
    clouds = AlphaBifiltration().fit_transform(rng.random((5, 1000, 2)))
    compare("1,000 planar points, H1", clouds, (1,))


if __name__ == "__main__":
    with one_core():
        main()
