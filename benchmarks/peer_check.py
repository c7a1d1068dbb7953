"""Our builders and files against multipers, which must be importable.

With ell = 1, exact GRIL is the multiparameter landscape, which multipers computes on
complexes of its own making. It puts the length first, and does not halve it for Rips.
This fails if a difference is above the tolerance, or if a landscape is all zero.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import multipers
import numpy as np
from common import marked_ring, print_header, print_row
from multipers import filtrations
from multipers.invariants import persistence_landscape
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from sklearn_gril import (
    Bifiltration,
    DelaunayBifiltration,
    GRILVectorizer,
    ImageBifiltration,
    RipsBifiltration,
)
from sklearn_gril.io import from_multipers, to_multipers, write_bifiltration

_Array = NDArray[np.float64]
TOLERANCE, K_MAX, DEGREES = 1e-9, 4, (0, 1)
AXIS = np.linspace(0.013, 1.1, 30)


def ours(built: Bifiltration, xs: _Array = AXIS, ys: _Array = AXIS) -> _Array:
    """By (degree, k, x, y)."""
    gril = GRILVectorizer(
        grid_resolution=None,
        centers=[(x, y) for x in xs for y in ys],
        ell=1,
        k_max=K_MAX,
        homology_dimensions=DEGREES,
    )
    return gril.fit([]).transform([built]).reshape(len(DEGREES), K_MAX, len(xs), -1)


def theirs(source: Any, shift: int = 0) -> _Array:
    slicer, ks = multipers.Slicer(source), np.arange(K_MAX)
    return np.array(
        [
            persistence_landscape(slicer, degree=q + shift, ks=ks, grid=[AXIS, AXIS])
            for q in DEGREES
        ]
    )


def comparisons(folder: Path) -> Iterator[tuple[str, _Array, _Array]]:
    for dimension in 2, 50:
        points, marks = marked_ring(80, dimension, dimension)
        builder = RipsBifiltration(-1, scale=None)
        (rips,) = builder.fit_transform([np.column_stack([points, marks])])
        halves = cdist(points, points) / 2
        tree = filtrations.RipsLowerstar(
            distance_matrix=halves, function=marks, threshold_radius=9
        )
        tree.expansion(2)
        yield (
            f"Rips, 80 points in {dimension}-D",
            ours(rips),
            theirs(tree).swapaxes(2, 3),
        )
    yield "from_multipers, a tree", ours(from_multipers(tree)), theirs(tree)

    for dimension in 2, 3:
        points, marks = marked_ring(500, dimension, dimension)
        builder = DelaunayBifiltration(-1, scale=None)
        (delaunay,) = builder.fit_transform([np.column_stack([points, marks])])
        peer = filtrations.DelaunayLowerstar(points, marks)
        name = f"function-Delaunay, 500 points in {dimension}-D"
        yield name, ours(delaunay), theirs(peer).swapaxes(2, 3)
    slicer = multipers.Slicer(peer)
    yield "from_multipers, a slicer", ours(from_multipers(slicer)), theirs(slicer)

    points, degrees = 3 * marked_ring(25, 2, 0)[0], np.linspace(-6.3, 0.9, 30)
    (raw,) = RipsBifiltration("degree", max_degree=24, scale=None).fit_transform(
        [points]
    )
    halves = cdist(points, points) / 2
    tree = filtrations.DegreeRips(distance_matrix=halves, threshold_radius=9)
    tree.expansion(2)
    yield (
        "degree-Rips, 25 points, through from_multipers",
        ours(raw, degrees, 4 * AXIS),
        ours(from_multipers(tree), 4 * AXIS, degrees).swapaxes(2, 3),
    )

    samples = {
        "Rips": rips,
        "function-Delaunay": delaunay,
        "degree-Rips": RipsBifiltration("degree").fit_transform([points])[0],
        "image": ImageBifiltration().fit_transform([cdist(points, points)])[0],
    }
    for name, built in samples.items():
        path, is_multicritical = str(folder / "written.scc"), name == "degree-Rips"
        # It counts the final 0 of scc2020 as a block.
        for format, shift in ("multipers", 0), ("scc2020", 1):
            write_bifiltration(built, path, format)
            read = multipers.Slicer(path, kcritical=is_multicritical)
            yield f"our {format!r} file: {name}", ours(built), theirs(read, shift)
        yield f"to_multipers: {name}", ours(built), theirs(to_multipers(built))


def main() -> None:
    print_header("Landscapes", "case", "non-zero in H0, H1", "largest difference")
    n_failed = 0
    with tempfile.TemporaryDirectory() as folder:
        for name, first, second in comparisons(Path(folder)):
            counts = np.count_nonzero(second, axis=(1, 2, 3))
            difference = np.abs(first - second).max()
            n_failed += not (difference <= TOLERANCE and counts.all())
            print_row(name, ", ".join(map(str, counts)), f"{difference:.1e}")
    sys.exit(f"{n_failed} failed." if n_failed else 0)


if __name__ == "__main__":
    main()
