"""From graphs to bifiltrations."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._base.builder import Builder
from .._base.kind import Block, Measured
from .._base.pairs import Axis
from .._base.scales import apply_scale
from .._complex.cells import Truncation
from .._complex.flag import flag_simplices
from .._complex.simplicial import trusted_cells
from .._utils import limits
from .._utils.batches import Batch
from .._utils.validation import check_integer
from .descriptors.axes import SHORT_NAMES, GraphFunction, resolve
from .kind import GraphKind


class GraphBifiltration(GraphKind, Builder):
    """Filter each graph by two descriptors, by default the paper's HKS and Ricci.

    A sample is a :class:`Graph`, a networkx graph, a dense or sparse adjacency
    matrix, a PyTorch Geometric ``Data`` or an RDKit ``Mol``, and is read as a simple
    undirected graph. Each descriptor is computed, negated if `reverse`, extended to
    all nodes and edges, and scaled. The simplices are the nodes, then the edges.

    Parameters
    ----------
    x : str, descriptor or callable, default="hks"
        An object from :mod:`sklearn_gril.descriptors`, its short name, or a
        function from a :class:`Graph` to one value a node, in an array or in a
        dict by node. A descriptor's parameters are searchable, as in ``x__t``,
        also behind a short name. Any other axis of :class:`GraphGRIL` will do too.
    y : str, descriptor or callable, default="forman"
        The same for the second axis.
    scale : str, None, or a pair of them, default="quantile"
        As in :class:`BifiltrationScaler`.
    reverse : (bool, bool), default=(False, False)
        For x and y, whether the highest values enter first.
    clique_dimension : int, default=1
        From 2 on, cliques up to this dimension are filled, each at the maximum of
        its edges, as dense weighted networks need. Homology is then right *below*
        this dimension, and edges and cliques that cannot change it are left out.
        The scale is still that of all nodes and edges.
    check_units : bool, default=True
        Whether `transform` refuses samples that seem to be in other units than the
        training samples, as when an attribute in grams follows one in kilograms.
    n_jobs : int, default=None
        The number of joblib workers, by default threads. -1 uses all cores.
    verbose : int, default=0
        If positive, show a progress bar.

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
        """Set parameters. A short name becomes its descriptor to take one.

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

    def _configure(self) -> dict[str, Any]:
        top = limits.CLIQUE_DIMENSION
        dimension = check_integer("clique_dimension", self.clique_dimension, 1, top)
        return super()._configure() | {"clique_dimension": dimension}

    def _measure(self, batch: Batch) -> list[Measured]:
        measured = super()._measure(batch)
        if self._settings["clique_dimension"] == 1:
            return measured
        return batch.holding(measured).map(self._fill_cliques)

    def _fill_cliques(self, graph: Measured) -> Measured:
        top = self._settings["clique_dimension"]
        advice = "Drop weak edges, or lower clique_dimension."
        network, values = graph
        start, vertices, grades = flag_simplices(network.edges, values, top, advice)
        cells = trusted_cells(start, vertices, grades)
        filled = cells, vertices, None, Truncation(top - 1, "clique_dimension")
        return Measured(network._replace(filled=filled), values)

    def _grade(self, measured: Batch) -> Iterator[Block]:
        if self._settings["clique_dimension"] == 1:
            yield from super()._grade(measured)
            return
        for row, (network, values) in enumerate(measured):
            # A sample's range and ties are those of its whole graph.
            both = np.vstack([values, network.filled[0].values])
            levels = np.column_stack(list(map(apply_scale, self._scales, both.T)))
            own = slice(row, row + 1)
            yield Block(own, [network.filled], levels[len(values) :], 0, [(0, 1)])
