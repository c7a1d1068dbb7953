"""Alpha complexes from gudhi, as flat arrays.

A call into gudhi cannot be interrupted, so a long one gets a process of its own,
which runs this file alone. It therefore imports nothing from the package.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Each simplex's number of vertices, all their vertices, and each one's value.
FlatTree = tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]
_CHILD = "import runpy, sys; runpy.run_path(sys.argv[1], run_name='__main__')"


def flatten_tree(tree: Any) -> FlatTree:
    # Keeping a list for each simplex would set off the garbage collector.
    sizes, vertices, values = [], [], []
    for simplex, value in tree.get_simplices():
        sizes.append(len(simplex))
        vertices += simplex
        values.append(value)
    return np.array(sizes, np.int64), np.array(vertices, np.int64), np.array(values)


def alpha_complex(points: NDArray[np.float64]) -> FlatTree:
    """The values are squared radii."""
    import gudhi

    tree = gudhi.AlphaComplex(points=points).create_simplex_tree()
    tree.prune_above_filtration(np.finfo(float).max)  # a sliver's may overflow
    return flatten_tree(tree)


def alpha_complex_apart(
    points: NDArray[np.float64], check_interrupt: Callable[[], None]
) -> FlatTree:
    """The same in a child process, which is killed if `check_interrupt` raises."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "arrays.npz"
        np.savez(path, points)
        with subprocess.Popen(
            [sys.executable, "-c", _CHILD, __file__, path],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            stderr=subprocess.PIPE,
        ) as child:
            try:
                errors = None
                while errors is None:
                    check_interrupt()
                    with suppress(subprocess.TimeoutExpired):
                        errors = child.communicate(timeout=0.05)[1]
            finally:
                child.kill()
        if child.returncode:
            raise RuntimeError(
                f"gudhi ended with the code {child.returncode} on {len(points):,} "
                f"points; it may have run out of memory. {errors.decode()[-300:]}"
            )
        with np.load(path) as arrays:
            return arrays["arr_0"], arrays["arr_1"], arrays["arr_2"]


if __name__ == "__main__":
    with np.load(sys.argv[2]) as given:
        result = alpha_complex(given["arr_0"])
    np.savez(sys.argv[2], *result)
