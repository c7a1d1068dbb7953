"""The record under every bifiltration, and the checks that any kind of cell needs."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._utils.flat_arrays import owners_of
from .._utils.validation import as_floats

NO_JOINS = np.empty((0, 2), dtype=np.intc)

# Gives the name of cell i for an error. The name starts with "Simplex" or "Cell".
Namer = Callable[[Any], str]


class Cells(NamedTuple):
    """A chain complex over Z/2 with one grade a cell, as the kernels take it.

    The first cells are the rows that users see. Any after them are the links of a
    multi-critical complex, which take their grades from those rows. So scales,
    plots and gradients need know only `values`.
    """

    dimensions: NDArray[np.intc]
    start: NDArray[np.int64]  # the boundary of cell i is faces[start[i]:start[i + 1]]
    faces: NDArray[np.intc]
    values: NDArray[np.float64]  # the (x, y) of each row
    joins: NDArray[np.intc] = NO_JOINS  # by link: the row of its x, and that of its y

    def with_values(self, values: NDArray[np.float64]) -> "Cells":
        return Cells(self.dimensions, self.start, self.faces, values, self.joins)


class Truncation(NamedTuple):
    """Marks a complex whose homology is right only up to some dimension."""

    dimension: int
    argument: str  # the builder's parameter that would raise that dimension


class Source(NamedTuple):
    """The unscaled grades of a complex, whose reduction serves every scale and grid."""

    key: bytes  # a digest of all that the complex was made from
    values: NDArray[np.float64]


class Corners(NamedTuple):
    """Those of the simplices on a torus, which may hold two copies of one vertex.

    Neither vertex ids nor faces can tell them. They serve explanations, and are not
    stored.
    """

    start: NDArray[np.int64]  # the corners of row i are copies[start[i]:start[i + 1]]
    copies: NDArray[np.int64]
    vertices: NDArray[np.int64]  # by copy
    points: NDArray[np.float64]  # by copy, in the sample's coordinates


Vertices = NDArray[np.int64] | Corners | None
# All of a bifiltration: its cells, and any vertices, positions and truncation.
Fields = tuple[Cells, Vertices, NDArray[np.int64] | None, Truncation | None]


def frozen_values(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """A read-only copy, in which -0.0 is 0.0, so that they hash alike."""
    values = np.add(values, 0.0, order="C")
    values.setflags(write=False)
    return values


def read_values(values: Any, n_rows: int, noun: str) -> NDArray[np.float64]:
    table = as_floats("values", values)
    if table.shape == (0,):
        table = table.reshape(0, 2)
    if table.shape != (n_rows, 2):
        raise ValueError(
            f"values must have the shape ({n_rows}, 2), an (x, y) for each {noun}; "
            f"got {table.shape}."
        )
    return table


def check_finite(values: NDArray[np.float64], name: Namer) -> None:
    is_finite = np.isfinite(values)
    if not is_finite.all():
        row = is_finite.argmin() // 2
        raise ValueError(
            f"{name(row)} has the value {values[row].tolist()}. Values must be "
            "finite, not NaN or inf; leave out what never enters."
        )


def check_faces_come_first(cells: Cells, name: Namer) -> None:
    values, cofaces = cells.values, owners_of(cells.start)
    is_late = values.take(cells.faces, axis=0) > values.take(cofaces, axis=0)
    if is_late.any():
        slot = is_late.argmax() // 2
        cell, face = cofaces[slot], cells.faces[slot]
        raise ValueError(
            f"{name(cell)} enters at {values[cell].tolist()}, earlier than its face "
            f"{name(face).partition(' ')[2]} at {values[face].tolist()}. Raise it to "
            "at least its faces' values in both coordinates."
        )
