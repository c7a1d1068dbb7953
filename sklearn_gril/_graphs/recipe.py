"""The recommended features of graphs, as one transformer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._estimators.recipe import Recipe
from .catalog import Wanted
from .descriptors.axes import GraphFunction
from .kind import Graphs, RecipeChoice


class GraphGRIL(Recipe):
    """Turn graphs into features of their pieces and cycles.

    The features describe how a graph falls into pieces and closes into cycles as its
    nodes and edges are added in various orders, such as by their degree or by an
    attribute. To predict from them, give this recipe to :class:`GRILClassifier` or
    :class:`GRILRegressor`.

    A sample is a :class:`Graph`, a networkx graph, a dense or sparse adjacency matrix,
    a PyTorch Geometric ``Data`` or an RDKit ``Mol``. Directions, self loops and
    repeated edges are ignored. The triangles of a mesh are filled, and a molecule is
    read with implicit hydrogens and aromatic rings, however it is written.

    The features come from *pairs* of functions on the sample, called *axes*. A
    threshold on each axis selects a part of the sample, and all those parts together
    are a *bifiltration*. It is examined at a lattice of points in the plane of the two
    thresholds, the *centres*. At each centre, a feature is the *width* of the largest
    region around it over which a piece or a hole lasts.

    The axes of a graph are called *descriptors*. By default every two descriptors make
    a pair, except for two columns of one attribute. Each pair is used twice, with both
    axes rising and with both falling. Values are replaced by their quantiles among the
    training graphs. The pairs and their scales are chosen in `fit` and stored, so a
    saved model gives the same features after an upgrade.

    Read more in the :doc:`User Guide </graphs>`.

    Parameters
    ----------
    descriptors : "auto" or sequence, default="auto"
        The functions on the nodes or edges that ``pairs="auto"`` combines. Each is an
        object from :mod:`sklearn_gril.descriptors`, a name such as ``"degree"``, or a
        function from a :class:`Graph` to one value for each node. ``"auto"`` is the
        heat kernel signature at the times 10 and 1, Forman curvature, degree and
        closeness. The number of pairs grows with the square of the number of
        descriptors.
    pairs : "auto" or list of (x, y), default="auto"
        The pairs of axes. Each gives one bifiltration, so the time and the number of
        features grow with the number of pairs. ``"auto"`` takes the pairs described
        above, and may also be an entry of the list, to add your own pairs to those. An
        axis is a name such as ``"degree"`` or ``"node.label.0"``, a descriptor, or a
        function from the graph to one value for each node. An :class:`Axis` gives any
        of those a name or reverses it. Low values enter first, unless a minus sign
        stands before the name. :doc:`/axes` lists the names, and :doc:`/own_axes` has
        examples.
    node_attributes, edge_attributes : str or sequence of str, default=()
        The names of attributes to use as well. Each column of an attribute becomes one
        more descriptor. Numbers, dates and durations are read as amounts, and enter by
        their size. Text, booleans, the labels of a TU data set and an unordered pandas
        Categorical are read as categories, and enter from the commonest to the rarest.
        An attribute that mixes the two is an error. For another order of the
        categories, put a ``NodeAttribute`` in `descriptors`.
    categorical : str or sequence of str, default=()
        The names of attributes that are to be read as categories even if they hold
        numbers, such as codes for the kinds of atom. Each must also be in
        `node_attributes` or `edge_attributes`, unless you list the `pairs` yourself.
    grid_resolution : float or None, default=0.01
        The step to which values and widths are rounded, on axes that run from 0 to 1. A
        smaller step shows finer differences, and can take longer. None gives exact
        values, and is several times slower.
    n_centers : int or (int, int), default=8
        The number of centres along each axis, or along x and along y. More centres
        catch narrower structures, but take longer, and doubling the number on both axes
        gives four times as many features.
    ell : int or sequence of int, default=2
        The length of the *worm*, the region around a centre over which a piece or hole
        must last. With 1 it is a square. With more it is a band from the upper left to
        the lower right, which is harder to last over. Each length in a sequence gives
        its own set of features.
    k_max : int, default=3
        The highest *rank*. The feature of rank k is the width over which k pieces or
        holes last together, so rank 1 describes the most prominent one. Each further
        rank adds as many features as the first.
    pooling : str or sequence of str, default=()
        Summaries of the widths of all ranks at a centre, including those above `k_max`:
        how many are positive (``"count"``), their ``"sum"``, or the root of the sum of
        their squares (``"norm"``). They describe samples with many small pieces or
        holes. Each adds as many features as one rank, and on large samples pooling
        takes a few times as long. Unlike single widths, pooled features are not stable:
        a little noise can change them a lot.
    homology_dimensions : int or sequence of int, default=(0, 1)
        What is measured: 0 for connected pieces, 1 for cycles, and 2 for the voids
        of a mesh.
    dtype : {np.float64, np.float32}, default=np.float64
        The type of the output. ``np.float32`` halves its memory.
    check_units : bool, default=True
        Whether `transform` raises an error for samples that seem to be in other units
        than the training samples, as when an attribute in grams follows one in
        kilograms. Set it to False if such samples are intended; that needs no new fit.
    n_jobs : int, default=None
        The number of jobs to run in parallel, which are threads by default. None means
        1, unless a joblib context says otherwise, and -1 means all cores.
    verbose : int, default=0
        If positive, show progress bars.

    Attributes
    ----------
    descriptors_ : list
        The descriptors in use, those of the attributes included.
    pairs_ : list of (str, str)
        The names of the axes x and y of each pair. A minus sign marks an axis whose
        highest values enter first.
    centers_ : ndarray of shape (m, 2)
        The (x, y) of each centre, on the scaled axes that run from 0 to 1.
    feature_shape_ : tuple of int
        The shape to which one sample's features can be reshaped: (pair, homology
        dimension, ell, rank, centre). Pooled features follow the ranks.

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

    def _make_kind(self) -> Graphs:
        wanted = Wanted(*(getattr(self, name) for name in Wanted._fields))
        return Graphs(choice=RecipeChoice(wanted))
