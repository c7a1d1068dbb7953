"""The public face of a complex with a grade in the plane for each cell."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._utils.flat_arrays import starts_of
from .._utils.public_names import Publishable
from .._utils.state import checking_state, open_state, seal_state
from . import simplicial, stored_form
from .cells import Cells, Corners, Fields, Source, Truncation, Vertices, frozen_values
from .chain_complex import read_cells
from .corners import cliques_of, touching
from .cubical import joins_corners, read_pixels, ungraded_cubes
from .lower_star import on_cubes
from .multicritical import read_multicritical

_Ids = NDArray[np.int64]


class Bifiltration(metaclass=Publishable):
    """A shape that grows as two thresholds, x and y, rise.

    The shape is made of *cells*: vertices, edges, triangles and so on. Each cell has a
    *grade*, the point (x, y) from which on it is present. The builders, such as
    :class:`ImageBifiltration`, make these objects from data, and
    :class:`GRILVectorizer` turns them into features. Make one yourself only if you
    already have such a shape.

    The constructor takes *simplices*, which are vertices, edges, triangles, tetrahedra
    and their like. For pixels, use `cubical`. For simplices with several grades, use
    `multicritical`, and for any other cells, `from_cells`.

    A bifiltration is checked when it is made, and cannot be changed afterwards. Two are
    equal if they list the same cells and values in the same order.

    Read more in the :doc:`User Guide </builders>`.

    Parameters
    ----------
    simplices : sequence of sequences of int
        The simplices, in any order. Each is a list of vertex ids, which are any
        non-negative integers: ``[0]`` is a vertex, and ``[0, 1]`` an edge. All faces of
        a simplex must be listed too, such as the three edges and the three vertices of
        a triangle.
    values : array-like of shape (n_simplices, 2)
        The grade (x, y) of each simplex. Neither coordinate may be lower than that of
        any of its faces.

    Examples
    --------
    >>> from sklearn_gril import Bifiltration
    >>> edge = Bifiltration([[0], [1], [1, 0]], [[0, 0.5], [0.5, 0], [0.7, 0.7]])
    >>> edge.simplices
    [(0,), (1,), (0, 1)]
    """

    __slots__ = (
        "_cells",
        "_corners",
        "_highest",
        "_lowest",
        "_positions",
        "_truncation",
        "_unscaled",
        "_vertices",
    )

    _cells: Cells
    _vertices: _Ids | None  # those of each row, end to end, if they are simplices
    _corners: Corners | None  # in their place, on a torus
    _positions: _Ids | None  # None if they are the vertex ids themselves
    _truncation: Truncation | None
    _lowest: float  # of the values, or 0 with none; every `transform` checks both
    _highest: float
    _unscaled: Source | None  # which is not stored

    def __init__(self, simplices: Iterable[Iterable[int]], values: ArrayLike) -> None:
        start, vertices = simplicial.flatten(list(simplices))
        self._hold(simplicial.simplicial_cells(start, vertices, values), vertices)

    @classmethod
    def lower_star(
        cls,
        simplices: Iterable[Iterable[int]],
        vertex_values: ArrayLike | Mapping[int, ArrayLike],
    ) -> Bifiltration:
        """Make a bifiltration from two values on each vertex.

        Each simplex enters with the last of its vertices: its x is their highest x, and
        its y is their highest y.

        Parameters
        ----------
        simplices : sequence of sequences of int
            The simplices, such as the triangles of a mesh. Those of their faces that
            are not listed are added after them.
        vertex_values : array-like of shape (n, 2), or mapping
            The (x, y) of each vertex, by its id.

        Returns
        -------
        Bifiltration
        """
        start, vertices = simplicial.with_all_faces(
            *simplicial.flatten(list(simplices))
        )
        values = simplicial.maximum_over_vertices(start, vertices, vertex_values, (2,))
        cells = simplicial.simplicial_cells(start, vertices, values)
        return cls.__new__(cls)._hold(cells, vertices)

    @classmethod
    def from_simplex_tree(
        cls, tree: Any, vertex_values: ArrayLike | Mapping[int, float]
    ) -> Bifiltration:
        """Make a bifiltration from a gudhi simplex tree and a value on each vertex.

        Parameters
        ----------
        tree : gudhi.SimplexTree
            The simplices. Their filtration values become y, unchanged. Note that
            gudhi's alpha complex gives the *squared* radius by default.
        vertex_values : array-like of shape (n,), or mapping
            A number for each vertex, by its id. The x of a simplex is the highest
            number among its vertices.

        Returns
        -------
        Bifiltration
        """
        if hasattr(tree, "num_parameters"):
            raise TypeError(
                "This is a multipers tree, which has its own grades in the plane. Use "
                "sklearn_gril.io.from_multipers(tree)."
            )
        if not hasattr(tree, "get_simplices"):
            raise TypeError(
                f"Expected a gudhi SimplexTree; got {type(tree).__name__}. Call a "
                "complex's create_simplex_tree() first."
            )
        cells, vertices = simplicial.tree_cells(tree, vertex_values)
        return cls.__new__(cls)._hold(cells, vertices)

    @classmethod
    def cubical(
        cls, x: ArrayLike, y: ArrayLike, *, connectivity: int | str = 1
    ) -> Bifiltration:
        """Make a bifiltration from two values on each pixel.

        This takes a series, an image or a volume. The pixels are the vertices, and the
        edges, squares and cubes between them enter with the last of their pixels, as in
        gudhi's ``CubicalComplex(vertices=...)``. The rows of `values` are the pixels in
        C order, and then the other cells by increasing dimension.

        Parameters
        ----------
        x, y : array-like
            The two values of each pixel, as two arrays of the same shape with 1 to 3
            axes.
        connectivity : 1 or "full", default=1
            With 1, pixels are neighbours if they share a side. With ``"full"``, a
            corner is enough, so the homology is that of closed pixels, as in gudhi's
            ``CubicalComplex(top_dimensional_cells=...)``. The other cells are then
            simplices of pixels that touch, less some that change no homology. Which
            those are depends on `x` and `y`, so do not reuse them with other values.

        Returns
        -------
        Bifiltration

        Examples
        --------
        >>> from sklearn_gril import Bifiltration
        >>> Bifiltration.cubical([[0, 1], [2, 3]], [[9, 0], [0, 0]]).values[-1]
        array([3., 9.])
        """
        pixels = read_pixels(x, y)
        if joins_corners(connectivity):
            edges = touching(np.ones(pixels.shape[:-1], dtype=bool))
            return cls.__new__(cls)._hold(*cliques_of(edges, pixels.reshape(-1, 2)))
        cubes = ungraded_cubes(pixels.shape[:-1])
        return cls._from_any_cells(cubes.with_values(on_cubes(pixels[None])))

    @classmethod
    def multicritical(
        cls, simplices: Iterable[Iterable[int]], grades: Iterable[ArrayLike]
    ) -> Bifiltration:
        """Make a bifiltration in which a simplex may have several grades.

        A simplex is present at (x, y) if any one of its grades is at or below that
        point. A grade that lies above another of the same simplex adds nothing, and is
        dropped. `simplices` and `values` have a row for each remaining grade of each
        simplex, by increasing x. Scaling keeps these rows, and
        :meth:`GRILVectorizer.jacobian` refers to them.

        Parameters
        ----------
        simplices : sequence of sequences of int
            Every simplex once, with all its faces.
        grades : sequence of array-like of shape (k, 2)
            The grades of each simplex, in any order. Each must be at or above some
            grade of every face.

        Returns
        -------
        Bifiltration

        Examples
        --------
        >>> from sklearn_gril import Bifiltration
        >>> Bifiltration.multicritical([[0]], [[[1, 0], [0, 1], [1, 1]]]).values
        array([[0., 1.],
               [1., 0.]])
        """
        start, vertices = simplicial.flatten(list(simplices))
        return cls.__new__(cls)._hold(
            *read_multicritical(start, vertices, list(grades))
        )

    @classmethod
    def from_cells(
        cls,
        dimensions: Iterable[int],
        faces: Iterable[Iterable[int]],
        values: ArrayLike,
    ) -> Bifiltration:
        """Make a bifiltration from cells of any shape, such as a mesh of polygons.

        A cell is identified by its index in the arguments, and that index is also the
        id of a vertex. The cells may form any chain complex over Z/2. That means that
        among the faces of a cell's faces, each must occur an even number of times.

        Parameters
        ----------
        dimensions : sequence of int
            The dimension of each cell, in any order.
        faces : sequence of sequences of int
            For each cell, the indices of the cells in its boundary, which have one
            dimension less. Leave out those that cancel in pairs: an edge from a vertex
            to itself has no faces.
        values : array-like of shape (n_cells, 2)
            The grade (x, y) of each cell. Neither coordinate may be lower than that of
            any of its faces.

        Returns
        -------
        Bifiltration

        Examples
        --------
        A disc, of a vertex, a loop and the cell that fills it:

        >>> from sklearn_gril import Bifiltration
        >>> Bifiltration.from_cells([0, 1, 2], [[], [], [1]], [[0, 0], [0, 1], [2, 2]])
        Bifiltration(n_simplices=3, dimension=2)
        """
        return cls._from_any_cells(read_cells(list(dimensions), list(faces), values))

    @property
    def simplices(self) -> list[tuple[int, ...]]:
        """The simplex of each row of `values`, as a sorted tuple of vertex ids.

        This raises a ValueError if the cells are not simplices, as in an image or a
        periodic cloud.
        """
        if self._vertices is None:
            raise ValueError(
                "The cells of this Bifiltration are not simplices, so it cannot list "
                "them as such. Use its dimensions and values."
            )
        vertices, start = self._vertices.tolist(), starts_of(self.dimensions + 1)
        return [tuple(vertices[i:j]) for i, j in pairwise(start.tolist())]

    @property
    def values(self) -> NDArray[np.float64]:
        """The grade (x, y) of each cell, as a read-only array (n_simplices, 2)."""
        return self._cells.values.view()

    @property
    def dimensions(self) -> NDArray[np.intc]:
        """The dimension of each row of `values`, as a read-only array."""
        return self._cells.dimensions[: len(self._cells.values)]

    @property
    def positions(self) -> _Ids | range:
        """For each vertex id, where that vertex is in the original sample.

        In a builder's result, this is the row of a cloud, the index of a node, or the
        index of a pixel in the flattened image. If no builder made the bifiltration, or
        it was pickled by release 0.1, it is the id itself. The result is an array, or a
        `range` if the ids are too far apart for an array. Positions are ignored when
        two bifiltrations are compared.
        """
        if self._positions is not None:
            return self._positions.copy()
        n_ids = simplicial.last_vertex(self._cells, self._vertices) + 1
        return np.arange(n_ids) if n_ids <= 2**20 + self.n_simplices else range(n_ids)

    @property
    def n_simplices(self) -> int:
        """The number of rows of `values`, whatever the kind of cell."""
        return len(self._cells.values)

    @property
    def dimension(self) -> int:
        """The largest dimension of a cell, or -1 if there is none."""
        return int(self.dimensions.max(initial=-1))

    @classmethod
    def _from_any_cells(cls, cells: Cells) -> Bifiltration:
        return cls.__new__(cls)._hold(*simplicial.recognize_simplices(cells))

    def _hold(
        self,
        cells: Cells,
        vertices: Vertices,
        positions: _Ids | None = None,
        truncation: Truncation | None = None,
    ) -> Bifiltration:
        values = frozen_values(cells.values)
        # On a small array, `min` takes several times as long.
        places = (values.argmin(), values.argmax()) if len(values) else ()
        low, high = list(map(values.item, places)) or [0, 0]
        return self._set((cells, vertices, positions, truncation), values, low, high)

    def _set(
        self,
        fields: Fields,
        values: NDArray[np.float64],
        lowest: float,
        highest: float,
        source: Source | None = None,
    ) -> Bifiltration:
        cells, own, self._positions, self._truncation = fields
        self._vertices, self._corners = (
            (None, own) if isinstance(own, Corners) else (own, None)
        )
        cells.dimensions.setflags(write=False)
        self._cells = cells.with_values(values)
        self._lowest, self._highest, self._unscaled = lowest, highest, source
        return self

    def _fields(self) -> Fields:
        vertices = self._corners or self._vertices
        return self._cells, vertices, self._positions, self._truncation

    def _contents(self) -> tuple[bytes, ...]:
        cells = self._cells
        arrays: list[NDArray[Any]] = [cells.dimensions, cells.values]
        arrays += cells[1:3] if self._vertices is None else [self._vertices]
        return tuple(array.tobytes() for array in arrays)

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
        fields = self._cells, self._vertices, self._positions, self._truncation
        return seal_state(stored_form.store(*fields))

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = open_state(Bifiltration, state)
        with checking_state(Bifiltration):
            self._hold(*stored_form.restore(state))
