"""Reading a gudhi simplex tree.

gudhi's helper processes run this file alone, so it imports nothing from the package.
"""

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
    return (
        np.fromiter(sizes, np.int64, len(sizes)),
        np.fromiter(vertices, np.int64, len(vertices)),
        np.fromiter(values, np.float64, len(values)),
    )
