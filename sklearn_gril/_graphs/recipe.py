"""The recommended features of graphs, as one transformer."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._base.form import Form
from .._base.legend import Axis
from .._base.recipe import Measured, Pair, Recipe
from .._complex.runs import assemble_graphs
from .._utils.batches import Batch, map_batches
from .descriptor_choice import (
    choose_descriptors,
    choose_pairs,
    describe_attribute,
    name_descriptors,
)
from .descriptors.axes import GraphFunction
from .form import graph_form
from .graph import Graph
from .legend import descriptor_axis, lay_out_graph
from .measuring import measure_graphs
from .reading import as_graph


class GraphGRIL(Recipe):
    """Turn graphs into GRIL features over every pair of several descriptors.

    Each pair is filtered from low to high and from high to low, on quantile
    scales learned in `fit`. Each descriptor is computed once for a graph. The
    features suit ``ExtraTreesClassifier(200, min_samples_leaf=2)``.

    Parameters
    ----------
    descriptors : "auto" or sequence, default="auto"
        Descriptors, short names or functions, as for :class:`GraphBifiltration`.
        ``"auto"`` is now the heat kernel signature at t = 10 and t = 1, Forman
        curvature, degree and closeness. It may improve between releases; a
        fitted transformer keeps its own.
    node_attributes, edge_attributes : str or sequence of str, default=()
        Attributes to use too, each column as one more descriptor. Numbers of any type
        are amounts, as are dates and durations. Text, booleans, the labels of a TU file
        and an unordered pandas Categorical are categories, which enter from the
        commonest to the rarest. A mixture is an error. For another order, put a
        ``NodeAttribute`` in `descriptors`.
    categorical : str or sequence of str, default=()
        Those of the attributes that are categories whatever they hold, such as atoms
        that are coded by numbers.
    grid_resolution : float or None, default=0.01
        As in :class:`GRILVectorizer`, like the next six.
    n_centers : int or (int, int), default=8
        The centres along each axis.
    ell : int or sequence of int, default=2
        The worm's length.
    k_max : int, default=3
        The greatest rank.
    pooling : str or sequence of str, default=()
        Summaries over every rank.
    homology_dimensions : int or sequence of int, default=(0, 1)
        0 counts components, and 1 loops.
    dtype : {np.float64, np.float32}, default=np.float64
        The type of the output.
    check_units : bool, default=True
        Whether `transform` refuses samples that seem to be in other units than the
        training samples, as when an attribute in grams follows one in kilograms.
    n_jobs : int, default=None
        The number of joblib workers, by default threads. -1 uses all cores.
    verbose : int, default=0
        If positive, show progress bars.

    Attributes
    ----------
    descriptors_ : list
        The descriptors in use, those of the attributes included.
    pairs_ : list of (int, int, bool)
        For each bifiltration, the indices of x and y in `descriptors_`, and
        whether both are reversed.
    centers_ : ndarray of shape (m, 2)
        The centres.
    feature_shape_ : tuple of int
        A row reshapes to this: (pair, dimension, ell, k, centre).

    Examples
    --------
    >>> from sklearn_gril import Graph, GraphGRIL
    >>> water = Graph(3, [(0, 1), (1, 2)], {"element": ["H", "O", "H"]})
    >>> GraphGRIL(node_attributes=["element"]).fit([water]).feature_shape_
    (30, 2, 1, 3, 64)
    """

    _sample_noun, _sample_axes = "graph", 2
    _lay_out = staticmethod(lay_out_graph)

    def __init__(
        self,
        descriptors: str | Sequence[str | GraphFunction] = "auto",
        *,
        node_attributes: Sequence[str] = (),
        edge_attributes: Sequence[str] = (),
        categorical: Sequence[str] = (),
        grid_resolution: float | None = 0.01,
        n_centers: int | tuple[int, int] = 8,
        ell: int | tuple[int, ...] = 2,
        k_max: int = 3,
        pooling: str | tuple[str, ...] = (),
        homology_dimensions: int | tuple[int, ...] = (0, 1),
        dtype: DTypeLike = np.float64,
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.descriptors = descriptors
        self.node_attributes = node_attributes
        self.edge_attributes = edge_attributes
        self.categorical = categorical
        self.grid_resolution = grid_resolution
        self.n_centers = n_centers
        self.ell = ell
        self.k_max = k_max
        self.pooling = pooling
        self.homology_dimensions = homology_dimensions
        self.dtype = dtype
        self.check_units = check_units
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _choose(self, samples: list[Any]) -> list[Graph]:
        groups = [[descriptor] for descriptor in choose_descriptors(self.descriptors)]
        graphs = map_batches(partial(Batch.map, function=as_graph), samples, self)
        attributes = [
            (kind, name)
            for kind in ("node", "edge")
            for name in _names(self, f"{kind}_attributes")
        ]
        categorical = _names(self, "categorical")
        if unused := set(categorical) - {name for _, name in attributes}:
            raise ValueError(
                f"categorical names {unused.pop()!r}, which is not among "
                "node_attributes or edge_attributes. List it there too."
            )
        groups += [
            describe_attribute(graphs, kind, name, name in categorical)
            for kind, name in attributes
        ]
        self.descriptors_ = [descriptor for group in groups for descriptor in group]
        self.pairs_ = choose_pairs(groups)
        self._learn_form(graphs)
        return graphs

    def _measure(self, batch: Batch) -> list[Measured]:
        """A column for each descriptor, followed by one for its reverse."""
        axes = list(product(range(len(self.descriptors_)), (False, True)))
        measured = measure_graphs(batch, self.descriptors_, axes, self._check_form)
        graphs, tables = zip(*measured, strict=True)
        values = np.concatenate([table[:, :2] for table in tables])
        complexes = assemble_graphs([(g.n_nodes, g.edges) for g in graphs], values)
        return list(map(Measured, complexes, tables))

    def _form_of(self, sample: Any) -> Form:
        return graph_form(as_graph(sample), self.descriptors_)

    def _axis(self, index: int, falls: bool, name: str) -> Axis:
        return descriptor_axis(
            self.descriptors_[index // 2], self._scales[index], falls
        )

    def _n_axes(self) -> int:
        return 2 * len(self.descriptors_)

    def _pairs(self) -> list[Pair]:
        names = name_descriptors(self.descriptors_)
        return [
            Pair(
                f"{names[x]}_{names[y]}_{'down' if reverse else 'up'}",
                (names[x], names[y]),
                (2 * x + reverse, 2 * y + reverse),
                (reverse, reverse),
            )
            for x, y, reverse in self.pairs_
        ]


def _names(recipe: GraphGRIL, argument: str) -> list[Any]:
    names = getattr(recipe, argument)
    if not np.iterable(names):
        raise TypeError(f"{argument} must list names; got {names!r}.")
    return [names] if isinstance(names, str) else list(names)
