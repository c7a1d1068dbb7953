"""Complexes, sparse matrices over Z/2, and Ctrl-C."""

from typing import Any

from numpy.typing import NDArray

# Dimensions, start, faces, values and joins, as complex.pxd describes them.
CellArrays = tuple[NDArray[Any], NDArray[Any], NDArray[Any], NDArray[Any], NDArray[Any]]
