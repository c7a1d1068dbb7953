"""Where a sample's positions are, for the plots."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._complex.cutout import Cutout


class Layout(NamedTuple):
    """A sample as it is drawn."""

    kind: Literal["cloud", "distances", "graph", "image", "series"]
    shape: tuple[int, ...]  # of an array with a number for each position
    values: (
        NDArray[np.float64] | None
    )  # the points, the distances or the channels, if known
    edges: NDArray[np.int64] | None = None
    names: Sequence[Any] = ()  # of a cloud's coordinates
    channel_axis: int | None = None  # of the sample as it was given, if it has one
    channel_order: Sequence[int] = ()  # where each channel is on that axis
    cutout: Cutout | None = None  # the part of an image that `values` holds
    spacing: Sequence[float] | None = None  # along the axes of that part
    # Of a cloud: the column's name, each row's type or None, and the types to stress.
    types: tuple[Any, NDArray[np.object_], list[Any]] | None = None
    window: NDArray[np.int64] | None = None  # the rows of a cloud that count
    cell: NDArray[np.float64] | None = None  # the lattice vectors of a periodic cloud
    numbers: NDArray[np.int64] | None = None  # the atomic ones of an `ase.Atoms`
    molecule: Any = None  # the RDKit `Mol` of a graph
