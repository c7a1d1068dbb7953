"""A simplicial complex with a grade in the plane for each simplex."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._clouds.helper_program import FlatTree, flatten_tree
from .._kernels import index_simplices
from .._utils.samples import as_samples, is_instance
from .._utils.state import open_state, seal_state, stored_as
from .._utils.validation import as_floats
from .simplicial import check_distinct_vertices, flatten, simplex_at, starts_of


@stored_as("sklearn_gril")
class Bifiltration:
    """A simplicial complex in which each simplex enters at one point of the plane.

    It is checked once and immutable. Two are equal if they list the same
    simplices and values in the same order.

    Parameters
    ----------
    simplices : sequence of sequences of int
        Every simplex, with all its faces, in any order. Vertex ids are any
        non-negative integers.
    values : array-like of shape (n_simplices, 2)
        The grade (x, y) of each simplex. No face may enter after its coface in
        either coordinate.

    Examples
    --------
    >>> from sklearn_gril import Bifiltration
    >>> edge = Bifiltration([[0], [1], [1, 0]], [[0, 0.5], [0.5, 0], [0.7, 0.7]])
    >>> edge.simplices
    [(0,), (1,), (0, 1)]
    """

    __slots__ = ("_facets", "_lowest", "_start", "_values", "_vertices")

    _start: NDArray[np.int64]
    _vertices: NDArray[np.int64]
    _facets: NDArray[np.intc]  # the simplex left by dropping each of `_vertices`
    _values: NDArray[np.float64]
    _lowest: float  # of the values; every `transform` checks it

    def __init__(self, simplices: Iterable[Iterable[int]], values: ArrayLike) -> None:
        self._set_checked(*flatten(list(simplices)), values)

    @classmethod
    def lower_star(
        cls,
        simplices: Iterable[Iterable[int]],
        vertex_values: ArrayLike | Mapping[int, ArrayLike],
    ) -> Bifiltration:
        """Give each simplex the maximum over its vertices, in each coordinate.

        Parameters
        ----------
        simplices : sequence of sequences of int
            Every simplex, with all its faces.
        vertex_values : array-like of shape (n, 2), or mapping
            The (x, y) of each vertex, by its id.

        Returns
        -------
        Bifiltration
        """
        start, vertices = flatten(list(simplices))
        values = _maximum_over_vertices(start, vertices, vertex_values, (2,))
        return cls._from_flat(start, vertices, values)

    @classmethod
    def from_simplex_tree(
        cls, tree: Any, vertex_values: ArrayLike | Mapping[int, float]
    ) -> Bifiltration:
        """Pair a function on the vertices with a gudhi simplex tree's filtration.

        Parameters
        ----------
        tree : gudhi.SimplexTree
            Its filtration becomes y, unchanged. That of an alpha complex is the
            *squared* radius by default.
        vertex_values : array-like of shape (n,), or mapping
            A number for each vertex, by its id. Their lower star becomes x.

        Returns
        -------
        Bifiltration
        """
        if not hasattr(tree, "get_simplices"):
            raise TypeError(
                f"Expected a gudhi SimplexTree; got {type(tree).__name__}. Call a "
                "complex's create_simplex_tree() first."
            )
        return cls._from_flat_tree(flatten_tree(tree), vertex_values)

    @classmethod
    def _from_flat_tree(cls, tree: FlatTree, vertex_values: Any) -> Bifiltration:
        sizes, vertices, y = tree
        start = starts_of(sizes)
        if vertices.min(initial=0) < 0:
            raise ValueError(f"Vertex ids must not be negative; got {vertices.min()}.")
        x = _maximum_over_vertices(start, vertices, vertex_values, ())
        return cls._from_flat(start, vertices, np.column_stack([x, y]))

    @property
    def simplices(self) -> list[tuple[int, ...]]:
        """The simplices in the order given, each as a sorted tuple."""
        vertices = self._vertices.tolist()
        return [tuple(vertices[i:j]) for i, j in pairwise(self._start.tolist())]

    @property
    def values(self) -> NDArray[np.float64]:
        """The grades, as a read-only array of shape (n_simplices, 2)."""
        return self._values.view()

    @property
    def n_simplices(self) -> int:
        """The number of simplices."""
        return len(self._values)

    @property
    def dimension(self) -> int:
        """The largest dimension of a simplex, or -1 if there is none."""
        return int(np.diff(self._start).max(initial=0)) - 1

    @classmethod
    def _from_flat(
        cls, start: NDArray[np.int64], vertices: NDArray[np.int64], values: ArrayLike
    ) -> Bifiltration:
        self = cls.__new__(cls)
        self._set_checked(start, vertices, values)
        return self

    @classmethod
    def _from_trusted(
        cls,
        start: NDArray[np.int64],
        vertices: NDArray[np.int64],
        facets: NDArray[np.intc],
        values: NDArray[np.float64],
    ) -> Bifiltration:
        self = cls.__new__(cls)
        self._start, self._vertices, self._facets = start, vertices, facets
        self._set_values(values)
        return self

    def _with_values(self, values: NDArray[np.float64]) -> Bifiltration:
        """The same complex, after a monotone map of each axis."""
        return self._from_trusted(self._start, self._vertices, self._facets, values)

    def _set_values(self, values: NDArray[np.float64]) -> None:
        self._values = np.add(values, 0.0, order="C")  # a copy, and -0.0 hashes as 0.0
        self._values.flags.writeable = False
        self._lowest = float(self._values.min(initial=np.inf))

    def _set_checked(
        self, start: NDArray[np.int64], vertices: NDArray[np.int64], values: ArrayLike
    ) -> None:
        n_simplices = len(start) - 1
        grades = as_floats("values", values)
        if grades.shape == (0,):
            grades = grades.reshape(0, 2)
        if grades.shape != (n_simplices, 2):
            raise ValueError(
                f"values must have the shape ({n_simplices}, 2), an (x, y) for each "
                f"simplex; got {grades.shape}."
            )
        first, self._facets = index_simplices(start, vertices)
        self._start, self._vertices = start, vertices
        self._set_values(grades)
        check_distinct_vertices(start, vertices)
        self._check_simplices(first)
        self._check_faces()

    def _name(self, index: Any) -> str:
        return f"{index}, {simplex_at(self._start, self._vertices, index)},"

    def _check_simplices(self, first: NDArray[np.intc]) -> None:
        for index in np.flatnonzero(first != np.arange(len(first))):
            raise ValueError(
                f"Simplex {self._name(index)} repeats simplex {first[index]}. List "
                "each simplex once, at its one grade."
            )
        for index in np.flatnonzero(~np.isfinite(self._values)) // 2:
            raise ValueError(
                f"Simplex {self._name(index)} has the value "
                f"{self._values[index].tolist()}. Values must be finite, not NaN or "
                "inf; leave out a simplex that never enters."
            )

    def _check_faces(self) -> None:
        sizes = np.diff(self._start)
        coface = np.repeat(np.arange(len(sizes)), sizes)
        face = np.where(sizes[coface] > 1, self._facets, coface)
        for slot in np.flatnonzero(face < 0):
            index = coface[slot]
            simplex = simplex_at(self._start, self._vertices, index)
            missing = tuple(v for v in simplex if v != self._vertices[slot])
            raise ValueError(
                f"Simplex {self._name(index)} lacks its face {missing}. List every "
                "face as a simplex of its own."
            )
        late = self._values.take(face, axis=0) > self._values.take(coface, axis=0)
        for slot in np.flatnonzero(late) // 2:
            raise ValueError(
                f"Simplex {self._name(coface[slot])} enters at "
                f"{self._values[coface[slot]].tolist()}, earlier than its face "
                f"{self._name(face[slot])} at {self._values[face[slot]].tolist()}. "
                "Raise it to at least its faces' values in both coordinates."
            )

    def _contents(self) -> tuple[bytes, bytes, bytes]:
        return self._start.tobytes(), self._vertices.tobytes(), self._values.tobytes()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Bifiltration):
            return NotImplemented
        return self._contents() == other._contents()

    def __hash__(self) -> int:
        return hash(self._contents())

    def __repr__(self) -> str:
        return (
            f"Bifiltration(n_simplices={self.n_simplices}, dimension={self.dimension})"
        )

    def __getstate__(self) -> dict[str, Any]:
        id_type = np.min_scalar_type(self._vertices.max(initial=0))
        return seal_state(
            {
                # A simplex of 256 vertices would have 2**256 faces.
                "sizes": np.diff(self._start).astype(np.uint8),
                "vertices": self._vertices.astype(id_type),
                "values": self._values,
            }
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = open_state(Bifiltration, state)
        vertices = np.array(state["vertices"], dtype=np.int64)
        self._set_checked(starts_of(state["sizes"]), vertices, state["values"])


def _maximum_over_vertices(
    start: NDArray[np.int64],
    vertices: NDArray[np.int64],
    vertex_values: Any,
    shape: tuple[int, ...],
) -> NDArray[np.float64]:
    """The lower star of `vertex_values`, each of which has the given shape."""
    if len(vertices) == 0:
        return np.empty((0, *shape))
    if isinstance(vertex_values, Mapping) or is_instance(
        vertex_values, "pandas", "Series"
    ):
        ids, vertices = np.unique(vertices, return_inverse=True)
        for vertex in ids.tolist():
            if vertex not in vertex_values:
                raise ValueError(f"vertex_values has no entry for vertex {vertex}.")
        vertex_values = [vertex_values[vertex] for vertex in ids.tolist()]
    table = as_floats("vertex_values", vertex_values)
    if table.ndim == 0 or table.shape[1:] != shape:
        wanted = "an (x, y)" if shape else "one number"
        raise ValueError(
            f"vertex_values must hold {wanted} for each vertex; got the shape "
            f"{table.shape}."
        )
    if vertices.max() >= len(table):
        raise ValueError(
            f"vertex_values has {len(table)} rows, so none for vertex "
            f"{vertices.max()}. For ids with gaps, pass a mapping."
        )
    return np.maximum.reduceat(table[vertices], start[:-1])


def as_bifiltrations(X: Any) -> list[Bifiltration]:
    """The samples of `X`, which must all be bifiltrations."""
    advice = (
        "Put a builder first, GraphBifiltration() for graphs or AlphaBifiltration() "
        "for point clouds, or use make_gril_pipeline."
    )
    try:
        samples = as_samples(X, "Bifiltration")
    except (TypeError, ValueError) as error:
        if isinstance(X, Bifiltration):
            raise
        raise type(error)(f"{error} Raw data? {advice}") from None
    for index, sample in enumerate(samples):
        if not isinstance(sample, Bifiltration):
            raise TypeError(
                f"Sample {index} is a {type(sample).__name__}, not a Bifiltration. "
                + advice
            )
    return samples
