"""The data structures and small tools that all stages share.

complex, views
    `Complex`, a bifiltered chain complex in arrays that Python owns.
chains
    `Chains`, the three chain groups on which the homology in one dimension depends.
graph
    Bifiltered graphs, their extra vertex called the ground, and union-find.
columns
    Sparse matrices over Z/2, and the standard persistence reduction.
sorting
    A stable bucket sort.
dispatch
    Chooses AVX2 at run time, where the processor has it.
interrupt
    `poll`, which long loops call so that Ctrl-C can stop them.
"""

from typing import Any

from numpy.typing import NDArray

# Dimensions, start, faces, values and joins, as complex.pxd describes them.
CellArrays = tuple[NDArray[Any], NDArray[Any], NDArray[Any], NDArray[Any], NDArray[Any]]
