"""The recommended features of graphs, as one transformer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._base.pairs import Catalog, fingerprint
from .._base.recipe import Recipe
from .catalog import GraphCatalog
from .descriptors.axes import GraphFunction
from .kind import GraphKind


class GraphGRIL(GraphKind, Recipe):
    """Turn graphs into GRIL features over every pair of several descriptors.

    Each pair is filtered from low to high and from high to low, on quantile
    scales learned in `fit`. Each descriptor is computed once for a graph. The
    features suit ``ExtraTreesClassifier(200, min_samples_leaf=2)``.

    Parameters
    ----------
    descriptors : "auto" or sequence, default="auto"
        Descriptors, short names or functions, as for :class:`GraphBifiltration`.
        ``"auto"`` is the heat kernel signature at t = 10 and t = 1, Forman
        curvature, degree and closeness. They are chosen in `fit` and stored, so a saved
        model gives the same features after an upgrade.
    pairs : "auto" or list of (x, y), default="auto"
        The pairs of axes, each of which gives one bifiltration. An entry ``"auto"`` in
        the list stands for the recipe's own. An axis is a name such as ``"hks3"`` or
        ``"node.label.0"``; a descriptor; a function from the graph to one value a node;
        or an :class:`Axis`, which names or reverses any of those. With a minus sign
        before a name, the highest values enter first. See :doc:`/own_axes`.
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
    pairs_ : list of (str, str)
        The names of x and y in each bifiltration. A minus sign marks an axis whose
        highest values enter first.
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
        pairs: str | Sequence[Any] = "auto",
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
        self.pairs = pairs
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

    def _catalog(self, samples: list[Any]) -> Catalog:
        attributes = [
            (kind, name)
            for kind in ("node", "edge")
            for name in _names(self, f"{kind}_attributes")
        ]
        categorical = _names(self, "categorical")
        unused = set(categorical) - {name for _, name in attributes}
        if unused and isinstance(self.pairs, str):  # or else a pair may name it
            raise ValueError(
                f"categorical names {unused.pop()!r}, which is not among "
                "node_attributes or edge_attributes. List it there too."
            )
        catalog = GraphCatalog(samples, categorical)
        catalog.recommend(self.descriptors, attributes)
        if isinstance(self.pairs, str) and not catalog.recommended:
            raise ValueError("GraphGRIL needs at least two descriptors or attributes.")
        self.descriptors_ = list(catalog.listed.values())
        return catalog

    def _choose(self, samples: list[Any]) -> list[Any]:
        graphs = super()._choose(samples)
        used = {fingerprint(descriptor): descriptor for descriptor in self._functions}
        listed = [own for own in self.descriptors_ if fingerprint(own) in used]
        for descriptor in listed:
            used.pop(fingerprint(descriptor), None)
        self.descriptors_ = [*listed, *used.values()]
        return graphs

    def _top_dimension(self) -> int:
        return 1

    def _prefix(self, x: int, y: int) -> str:
        first, second = self._axes[x], self._axes[y]
        if first["falls"] != second["falls"]:
            return super()._prefix(x, y)
        return f"{first['name']}_{second['name']}_{'down' if first['falls'] else 'up'}"


def _names(recipe: GraphGRIL, argument: str) -> list[Any]:
    names = getattr(recipe, argument)
    if not np.iterable(names):
        raise TypeError(f"{argument} must list names; got {names!r}.")
    return [names] if isinstance(names, str) else list(names)
