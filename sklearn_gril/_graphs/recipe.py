"""The recommended features of graphs, as one transformer."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .._base.axis_scales import Scale, apply_scales, learn_scale
from .._complex.access import assemble, with_values
from .._complex.simplicial import graph_cells
from .._gril.arguments import make_plan
from .._gril.plan import Plan
from .._utils.batches import fill_rows, map_samples
from .._utils.samples import SequenceInputMixin, as_samples, keeps_series_index
from .._utils.state import StoredEstimator, stored_as
from .descriptor_choice import (
    choose_descriptors,
    choose_pairs,
    describe_attribute,
    name_descriptors,
)
from .descriptors.axes import GraphFunction, evaluate, extend
from .graph import Graph
from .reading import as_graph

# A graph, and on its simplices a column for each descriptor and for its reverse.
_Described = tuple[Graph, NDArray[np.float64]]


@stored_as("sklearn_gril")
@keeps_series_index
class GraphGRIL(SequenceInputMixin, TransformerMixin, StoredEstimator):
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
        Attributes to use too, each column as one more descriptor. Text, and
        integers with at most 32 different values, are categories, which enter
        from the commonest to the rarest. Other numbers are amounts. To decide
        for yourself, put a ``NodeAttribute`` in `descriptors`.
    grid_resolution : float or None, default=0.01
        As in :class:`GRILVectorizer`, like the next four.
    n_centers : int or (int, int), default=8
        The centres along each axis.
    ell : int or sequence of int, default=2
        The worm's length.
    k_max : int, default=3
        The greatest rank.
    homology_dimensions : int or sequence of int, default=(0, 1)
        0 counts components, and 1 loops.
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

    def __init__(
        self,
        descriptors: str | Sequence[str | GraphFunction] = "auto",
        *,
        node_attributes: Sequence[str] = (),
        edge_attributes: Sequence[str] = (),
        grid_resolution: float | None = 0.01,
        n_centers: int | tuple[int, int] = 8,
        ell: int | tuple[int, ...] = 2,
        k_max: int = 3,
        homology_dimensions: int | tuple[int, ...] = (0, 1),
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.descriptors = descriptors
        self.node_attributes = node_attributes
        self.edge_attributes = edge_attributes
        self.grid_resolution = grid_resolution
        self.n_centers = n_centers
        self.ell = ell
        self.k_max = k_max
        self.homology_dimensions = homology_dimensions
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> GraphGRIL:
        """Choose the descriptors, and learn their categories and scales.

        Parameters
        ----------
        X : sequence of graphs
            In any form that :class:`GraphBifiltration` accepts.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        self._fit(X)
        return self

    def transform(self, X: Any) -> NDArray[np.float64]:
        """Compute the features.

        Parameters
        ----------
        X : sequence of graphs
            In any form that :class:`GraphBifiltration` accepts.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            Each row reshapes to `feature_shape_`.
        """
        check_is_fitted(self)
        describe = partial(_describe, self.descriptors_)
        return self._vectorize(map_samples(describe, as_samples(X, "graph"), self))

    def fit_transform(self, X: Any, y: Any = None) -> NDArray[np.float64]:
        """Fit and transform, computing the descriptors only once.

        Parameters
        ----------
        X : sequence of graphs
            In any form that :class:`GraphBifiltration` accepts.
        y : None
            Ignored.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
        """
        return self._vectorize(self._fit(X))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name the features, as in ``hks10_forman_down_h0_ell2_k1_c17``.

        Parameters
        ----------
        input_features : None
            Ignored.

        Returns
        -------
        ndarray of str
        """
        check_is_fitted(self)
        names = name_descriptors(self.descriptors_)
        suffixes = Plan(**self._plan_state).feature_names()
        features = [
            f"{names[x]}_{names[y]}_{'down' if reverse else 'up'}_{suffix}"
            for x, y, reverse in self.pairs_
            for suffix in suffixes
        ]
        return np.array(features, dtype=object)

    def _fit(self, X: Any) -> list[_Described]:
        plan = make_plan(
            grid_resolution=self.grid_resolution,
            n_centers=self.n_centers,
            centers=None,
            ell=self.ell,
            k_max=self.k_max,
            homology_dimensions=self.homology_dimensions,
        )
        groups = [[descriptor] for descriptor in choose_descriptors(self.descriptors)]
        graphs = map_samples(as_graph, as_samples(X, "graph"), self)
        if not graphs:
            raise ValueError("GraphGRIL needs at least one sample to fit.")
        for kind, names in (
            ("node", self.node_attributes),
            ("edge", self.edge_attributes),
        ):
            if not np.iterable(names):
                raise TypeError(f"{kind}_attributes must list names; got {names!r}.")
            for name in [names] if isinstance(names, str) else names:
                groups.append(describe_attribute(graphs, kind, name))
        pairs = choose_pairs(groups)
        descriptors = [descriptor for group in groups for descriptor in group]
        described = map_samples(partial(_describe, descriptors), graphs, self)

        n_values = sum(len(axes) for _, axes in described)
        self._scales = [
            learn_scale("quantile", (axes[:, axis] for _, axes in described), n_values)
            for axis in range(2 * len(descriptors))
        ]
        self._plan_state = plan.to_state()
        self.descriptors_, self.pairs_ = descriptors, pairs
        self.centers_, self.feature_shape_ = plan.centers, (len(pairs), *plan.shape)
        return described

    def _vectorize(self, described: list[_Described]) -> NDArray[np.float64]:
        plan = Plan(**self._plan_state)
        fill = partial(_fill, plan, self._scales, self.pairs_)
        n_features = len(self.pairs_) * plan.n_features
        return fill_rows(fill, described, n_features, np.float64, self)


def _describe(descriptors: list[GraphFunction], sample: Any) -> _Described:
    graph = as_graph(sample)
    axes = []
    for descriptor in descriptors:
        raw = evaluate(descriptor, graph)
        axes += [extend(descriptor, raw, graph), extend(descriptor, -raw, graph)]
    return graph, np.column_stack(axes)


def _fill(
    plan: Plan,
    scales: list[Scale],
    pairs: list[tuple[int, int, bool]],
    batch: Sequence[_Described],
    out: NDArray[np.float64],
) -> None:
    columns = [[2 * x + reverse, 2 * y + reverse] for x, y, reverse in pairs]
    for (graph, axes), row in zip(batch, out, strict=True):
        scaled = apply_scales(scales, axes)
        first = assemble(*graph_cells(graph.n_nodes, graph.edges, scaled[:, :2]))
        bifiltrations = [with_values(first, scaled[:, pair]) for pair in columns]
        plan.fill(bifiltrations, row.reshape(len(pairs), -1))
