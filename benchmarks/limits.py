"""Time and peak memory of one large sample of each kind, from raw data to features.

Each runs in a fresh process. The first table must stay within 4 GB; the second is at
the limits of doc/limits.md. Name `usual` or `limits` to run only that one.
"""

import multiprocessing
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from common import hardware, print_header, print_row, resident_megabytes
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter
from sklearn.preprocessing import FunctionTransformer

from sklearn_gril import (
    AlphaBifiltration,
    DelaunayBifiltration,
    GraphBifiltration,
    GRILVectorizer,
    ImageBifiltration,
    RipsBifiltration,
    TimeSeriesBifiltration,
)
from sklearn_gril.descriptors import EdgeAttribute
from sklearn_gril.io import read_bifiltration, write_bifiltration

_Array = NDArray[np.float64]
RNG = np.random.default_rng(0)


def texture(*shape: int) -> _Array:
    return gaussian_filter(RNG.random(shape), 1.5)


def ring(n_points: int) -> _Array:
    angles = RNG.uniform(0, 2 * np.pi, n_points)
    points = RNG.normal(0, 0.05, (n_points, 50))
    points[:, :2] += np.column_stack([np.cos(angles), np.sin(angles)])
    return points


def shapeless(n_points: int) -> _Array:
    points = RNG.normal(size=(n_points, 50))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def network(top: int) -> tuple[Any, _Array]:
    strength = EdgeAttribute("weight")
    builder = GraphBifiltration(
        lambda graph: RNG.random(graph.n_nodes),
        strength,
        reverse=(False, True),
        clique_dimension=top,
    )
    return builder, np.corrcoef(RNG.normal(size=(200, 100)))


def file(folder: str) -> tuple[Any, Path]:
    path = Path(folder) / "image.scc"
    write_bifiltration(
        ImageBifiltration().fit_transform([texture(1580, 1580)])[0], path, "scc2020"
    )
    return FunctionTransformer(lambda paths: list(map(read_bifiltration, paths))), path


CASES: dict[str, dict[str, Callable[[str], tuple[Any, Any]]]] = {
    "usual": {
        "image, 512 x 512": lambda _: (ImageBifiltration(), texture(512, 512)),
        "volume, 64^3": lambda _: (ImageBifiltration(), texture(64, 64, 64)),
        "series, 100,000 steps": lambda _: (TimeSeriesBifiltration(), texture(10**5)),
        "Rips, 1,000 near a ring": lambda _: (RipsBifiltration(), ring(1000)),
        "Rips, 300 shapeless": lambda _: (RipsBifiltration(), shapeless(300)),
        "degree-Rips, 100 shapeless": lambda _: (
            RipsBifiltration("degree"),
            shapeless(100),
        ),
        "function-Delaunay, 50,000 in 2-D": lambda _: (
            DelaunayBifiltration(),
            RNG.random((50_000, 2)),
        ),
        "complete graph, 200 nodes, triangles": lambda _: network(2),
        "the same, tetrahedra": lambda _: network(3),
    },
    "limits": {
        "image, 2,048 x 2,048": lambda _: (ImageBifiltration(), texture(2048, 2048)),
        "volume, 128^3": lambda _: (ImageBifiltration(), texture(128, 128, 128)),
        "series, 10 million steps": lambda _: (
            TimeSeriesBifiltration(),
            texture(10**7),
        ),
        "Rips, 3,000 near a ring": lambda _: (RipsBifiltration(), ring(3000)),
        "Rips, 1,000 shapeless": lambda _: (RipsBifiltration(), shapeless(1000)),
        "Rips, 3,000 shapeless": lambda _: (RipsBifiltration(), shapeless(3000)),
        "degree-Rips, 1,000 near a ring": lambda _: (
            RipsBifiltration("degree"),
            ring(1000),
        ),
        "alpha, 2,000,000 in 2-D": lambda _: (
            AlphaBifiltration(),
            RNG.random((2_000_000, 2)),
        ),
        "alpha, 400,000 in 3-D": lambda _: (
            AlphaBifiltration(),
            RNG.random((400_000, 3)),
        ),
        "function-Delaunay, 500,000 in 2-D": lambda _: (
            DelaunayBifiltration(),
            RNG.random((500_000, 2)),
        ),
        "function-Delaunay, 100,000 in 3-D": lambda _: (
            DelaunayBifiltration(),
            RNG.random((100_000, 3)),
        ),
        "scc2020 file": file,
    },
}


def measure(table: str, name: str) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        builder, sample = CASES[table][name](folder)
        Path("/proc/self/clear_refs").write_text("5")  # resets the peak
        start = time.perf_counter()

        def cost() -> str:
            gigabytes = resident_megabytes("VmHWM") / 1000
            return f"{time.perf_counter() - start:.1f} s, {gigabytes:.1f} GB"

        try:
            built = builder.fit_transform([sample])
        except ValueError:
            return ["refused", cost(), "-"]
        building = cost()
        GRILVectorizer().fit_transform(built)
        return [f"{built[0].n_simplices:,}", building, cost()]


def main() -> None:
    for table in sys.argv[1:] or CASES:
        print_header(hardware(), "sample", "cells", "built", "and vectorized")
        for name in CASES[table]:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                print_row(name, *pool.submit(measure, table, name).result())


if __name__ == "__main__":
    main()
