"""What gudhi's helper processes run.

They run this file alone, to start quickly, so it imports nothing from the package.
"""

import os
import pickle
import runpy
import signal
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray


def alpha_tree(points: NDArray[np.float64]) -> Any:
    """The values are squared radii."""
    import gudhi

    tree = gudhi.AlphaComplex(points=points).create_simplex_tree()
    tree.prune_above_filtration(np.finfo(float).max)  # a sliver's may overflow
    return tree


def _serve(flatten_tree: Callable[[Any], Any]) -> None:
    """Answer each cloud on standard input, until that is closed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what to stop
    requests, answers = os.fdopen(0, "rb"), os.fdopen(1, "wb")
    while requests.peek(1):
        try:
            answer = flatten_tree(alpha_tree(pickle.load(requests)))
        except Exception as error:
            answer = error
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    _serve(runpy.run_path(sys.argv[2])["flatten_tree"])
