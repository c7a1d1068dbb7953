"""From graphs to bifiltrations."""

from __future__ import annotations

from typing import Any

from .._axes.pairs import Axis
from .._estimators.builder import Builder
from .._utils import limits
from .._utils.validation import check_integer
from .descriptors.axes import SHORT_NAMES, GraphFunction, resolve
from .kind import Graphs


class GraphBifiltration(Builder):
    """Build a bifiltration of each graph from two functions on its nodes or edges.

    This is a *builder*: it makes one :class:`Bifiltration` of each sample, which
    :class:`GRILVectorizer` then turns into features. Use it if you know which two
    functions, or *descriptors*, matter; :class:`GraphGRIL` tries many. At the
    thresholds (x, y), the bifiltration consists of the nodes and edges whose two values
    are at most x and y. The defaults are those of the GRIL paper: the heat kernel
    signature and a Ricci curvature.

    A sample is a :class:`Graph`, a networkx graph, a dense or sparse adjacency matrix,
    a PyTorch Geometric ``Data`` or an RDKit ``Mol``. Directions, self loops and
    repeated edges are ignored. The triangles of a mesh are filled, and a molecule is
    read with implicit hydrogens and aromatic rings, however it is written.

    Read more in the :doc:`User Guide </builders>`.

    Parameters
    ----------
    x : str, descriptor or callable, default="hks"
        The first descriptor. It is an object from :mod:`sklearn_gril.descriptors`, a
        name from :doc:`/axes` such as ``"degree"``, or a function from a :class:`Graph`
        to one value for each node, in an array or in a dict by node. A search can vary
        a descriptor's parameters, as in ``x__t``, even if it was given by its short
        name.
    y : str, descriptor or callable, default="forman"
        The second descriptor, with the same choices as `x`.
    scale : str, None, or a pair of them, default="quantile"
        How the values of each axis are brought to the range from 0 to 1, where
        :class:`GRILVectorizer` looks. A pair sets x and y separately.

        - ``"quantile"`` replaces a value by its quantile among the training samples.
        - ``"foreground"`` does the same, but gives less room to a flat background.
        - ``"minmax"`` stretches the range of the training samples linearly.
        - ``"sample"`` stretches each sample's own range linearly.
        - None leaves the values as they are.
    reverse : (bool, bool), default=(False, False)
        For x and for y, whether the highest values enter first instead of the lowest.
    clique_dimension : int, default=1
        With 1, the graph is used as it is, and every cycle is a loop. With 2, each
        triangle is filled when its last edge enters, so that only larger holes count,
        as suits dense weighted networks. With 3, tetrahedra are filled too, and so on,
        at a steeply growing cost. From 2 on, the vectorizer may ask only for homology
        dimensions *below* this number, and edges and cliques that cannot affect those
        are left out.
    check_units : bool, default=True
        Whether `transform` raises an error for samples that seem to be in other units
        than the training samples, as when an attribute in grams follows one in
        kilograms. Set it to False if such samples are intended; that needs no new fit.
    n_jobs : int, default=None
        The number of jobs to run in parallel, which are threads by default. None means
        1, unless a joblib context says otherwise, and -1 means all cores.
    verbose : int, default=0
        If positive, show a progress bar.

    Notes
    -----
    Each descriptor is computed, negated if `reverse` says so, extended to all nodes and
    edges, and then scaled. The scale is learned from all nodes and edges, whatever
    `clique_dimension` is. A result lists the nodes first, and then the edges.

    Examples
    --------
    >>> from sklearn_gril import Graph, GraphBifiltration
    >>> GraphBifiltration().fit_transform([Graph(3, [(0, 1), (1, 2)])])
    [Bifiltration(n_simplices=5, dimension=1)]
    """

    def __init__(
        self,
        x: str | Axis | GraphFunction = "hks",
        y: str | Axis | GraphFunction = "forman",
        *,
        scale: str | tuple[str | None, str | None] | None = "quantile",
        reverse: tuple[bool, bool] = (False, False),
        clique_dimension: int = 1,
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.x = x
        self.y = y
        self.scale = scale
        self.reverse = reverse
        self.clique_dimension = clique_dimension
        self.check_units = check_units
        self.n_jobs = n_jobs
        self.verbose = verbose

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Get the parameters, with those of descriptors given by a short name.

        Parameters
        ----------
        deep : bool, default=True
            Whether to include the descriptors' parameters.

        Returns
        -------
        dict
        """
        params = super().get_params(deep)
        for axis in ("x", "y") if deep else ():
            if isinstance(params[axis], str) and params[axis] in SHORT_NAMES:
                nested = SHORT_NAMES[params[axis]]().get_params()
                params.update({f"{axis}__{key}": v for key, v in nested.items()})
        return params

    def set_params(self, **params: Any) -> GraphBifiltration:
        """Set the parameters, including those of the descriptors.

        If you set a parameter of a descriptor that was given by its short name, as in
        ``x__t=3``, the name is replaced by the descriptor object.

        Parameters
        ----------
        **params : dict
            The new values.

        Returns
        -------
        self
        """
        for axis in "x", "y":
            given = params.get(axis, getattr(self, axis))
            if isinstance(given, str) and any(
                key.startswith(f"{axis}__") for key in params
            ):
                params[axis] = resolve(axis, given)
        return super().set_params(**params)

    def _make_kind(self) -> Graphs:
        top = limits.CLIQUE_DIMENSION
        return Graphs(check_integer("clique_dimension", self.clique_dimension, 1, top))
