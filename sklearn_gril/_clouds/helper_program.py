"""Alpha complexes from gudhi, as flat arrays.

The helper processes of `helper_pool` run this file alone, so it imports nothing
from the package.
"""

import os
import pickle
import signal
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Each simplex's number of vertices, all their vertices, and each one's value.
FlatTree = tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]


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


def _serve() -> None:
    """Answer each cloud on standard input, until that is closed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what to stop
    requests, answers = os.fdopen(0, "rb"), os.fdopen(1, "wb")
    while requests.peek(1):
        answer: FlatTree | Exception
        try:
            answer = alpha_complex(pickle.load(requests))
        except Exception as error:
            answer = error
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    _serve()
