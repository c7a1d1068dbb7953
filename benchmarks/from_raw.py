"""From raw samples to default features, against what the field takes for as much.

gudhi and redzed-tda give one-parameter diagrams, and multipers landscapes on our
default grid. Each gets the best of its routes, which are first tried on one sample.
"""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import gudhi
import numpy as np
import redzed_tda
from common import hardware, marked_ring, one_core, print_header, print_row, race
from gudhi.sklearn.cech_persistence import CechPersistence
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist, pdist

from sklearn_gril import (
    AlphaBifiltration,
    DelaunayBifiltration,
    RipsBifiltration,
    make_gril_pipeline,
)

try:
    import multipers
    import multipers.invariants
    import multipers.ops
except ImportError:
    multipers = None

_Array = NDArray[np.float64]
AXIS = np.arange(1, 11) / 10


def delaunay_diagram(filtration: str, points: _Array) -> None:
    """The alpha and the Delaunay-Cech filtration have the same diagram."""
    delaunay = gudhi.DelaunayComplex(points=points, precision="fast")
    tree = delaunay.create_simplex_tree(filtration=filtration)
    tree.compute_persistence(homology_coeff_field=2)  # reading the bars is not timed


def estimator_diagram(points: _Array) -> None:
    peer = CechPersistence([0, 1], precision="fast", homology_coeff_field=2)
    peer.fit_transform([points])


def rips_diagram(points: _Array) -> None:
    redzed_tda.rips(pdist(points), maxdim=1)


def landscapes(slicer: Any, axis: _Array, minimize: bool) -> None:
    for degree in 0, 1:
        module = slicer
        if minimize:
            module = multipers.ops.minimal_presentation(
                slicer, degree=degree, full_resolution=False
            )
        multipers.invariants.persistence_landscape(
            module, degree=degree, grid=[axis, axis]
        )


def peer_rips(collapse: dict[str, Any], minimize: bool, points: _Array) -> None:
    distances = cdist(points, points)
    density = np.sort(distances)[:, 1:6].mean(axis=1)
    tree = multipers.filtrations.RipsLowerstar(
        distance_matrix=distances, function=density
    )
    tree.collapse_edges(ignore_warning=True, **collapse)
    tree.expansion(2)
    landscapes(multipers.Slicer(tree), AXIS * distances.max(), minimize)


def peer_delaunay(minimize: bool, points: _Array) -> None:
    density = KDTree(points).query(points, 6)[0][:, 1:].mean(axis=1)
    slicer = multipers.Slicer(multipers.filtrations.DelaunayLowerstar(points, density))
    landscapes(slicer, AXIS / 6, minimize)


def compare(name: str, builder: Any, X: Any, *routes: Callable[[Any], None]) -> None:
    best = routes[np.argmin(race(*(partial(r, X[0]) for r in routes), rounds=3))]
    features = make_gril_pipeline(builder)[:2]
    times = race(
        lambda: [best(sample) for sample in X],
        lambda: features.fit_transform(X),
        lambda: [features.transform([sample]) for sample in X],
    )
    peer, together, alone = 1000 * np.array(times) / len(X)
    figures = peer, together, peer / together, alone, peer / alone
    print_row(name, *(f"{figure:.3g}" for figure in figures))


def main() -> None:
    print_header(
        f"Milliseconds a sample on one core of: {hardware()}",
        *("input and peer", "peer", "ours", "times faster"),
        *("ours, a sample at a time", "times faster"),
    )
    rng = np.random.default_rng(0)
    diagrams = [partial(delaunay_diagram, name) for name in ("alpha", "cech")]
    for dimension in 2, 3:
        name = f"alpha, 1,000 points in {dimension}-D; gudhi"
        clouds = rng.random((20, 1000, dimension))
        compare(name, AlphaBifiltration(), clouds, *diagrams, estimator_diagram)
    for size, n_clouds in (300, 5), (1000, 2):
        rings = [marked_ring(size, 8, seed)[0] for seed in range(n_clouds)]
        shapes = {"near a ring": rings, "normal": rng.normal(size=(n_clouds, size, 8))}
        for shape, clouds in shapes.items():
            name = f"Rips, {size:,} points in 8-D, {shape}; redzed-tda"
            compare(name, RipsBifiltration(), clouds, rips_diagram)
    if multipers is None:
        print("multipers cannot be imported, so its rows are missing.")
        return
    collapses = [
        {"num": passes, "strong": strong, "full": not strong}
        for passes, strong in product((1, 2, 100), (True, False))
    ] + [{"num": -1}, {"num": -2}]
    compare(
        "Rips, 200 points near a ring in 50-D; multipers",
        RipsBifiltration(),
        [marked_ring(200, 50, seed)[0] for seed in range(5)],
        *(partial(peer_rips, c, m) for c, m in product(collapses, (True, False))),
    )
    compare(
        "function-Delaunay, 1,000 planar points; multipers",
        DelaunayBifiltration(),
        rng.random((5, 1000, 2)),
        *(partial(peer_delaunay, minimize) for minimize in (True, False)),
    )


if __name__ == "__main__":
    with one_core():
        main()
