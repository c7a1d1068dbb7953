"""From graphs to bifiltrations."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.axis_scales import check_scales
from .._base.builder import Builder
from .._complex.access import assemble
from .._complex.bifiltration import Bifiltration
from .._complex.simplicial import graph_cells
from .._utils.batches import Batch
from .._utils.validation import check_flag, check_pair
from .descriptors.axes import SHORT_NAMES, GraphFunction, evaluate, extend, resolve
from .reading import as_graph
from .unused_weights import warn_of_unused_weights


class GraphBifiltration(Builder):
    """Filter each graph by two descriptors, by default the paper's HKS and Ricci.

    A sample is a :class:`Graph`, a networkx graph, a dense or sparse adjacency
    matrix, or a PyTorch Geometric ``Data``, and is read as a simple undirected
    graph. Each descriptor is computed, negated if `reverse`, extended to all
    nodes and edges, and scaled. The simplices are the nodes, then the edges.

    Parameters
    ----------
    x : str, descriptor or callable, default="hks"
        An object from :mod:`sklearn_gril.descriptors`, its short name, or a
        function from a :class:`Graph` to one value a node, in an array or in a
        dict by node. A descriptor's parameters are searchable, as in ``x__t``,
        also behind a short name.
    y : str, descriptor or callable, default="forman"
        The same for the second axis.
    scale : str, None, or a pair of them, default="quantile"
        As in :class:`BifiltrationScaler`.
    reverse : (bool, bool), default=(False, False)
        For x and y, whether the highest values enter first.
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

    _sample_noun, _sample_axes = "graph", 2

    def __init__(
        self,
        x: str | GraphFunction = "hks",
        y: str | GraphFunction = "forman",
        *,
        scale: str | tuple[str | None, str | None] | None = "quantile",
        reverse: tuple[bool, bool] = (False, False),
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.x = x
        self.y = y
        self.scale = scale
        self.reverse = reverse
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
        return {
            "descriptors": (resolve("x", self.x), resolve("y", self.y)),
            "reverse": check_pair("reverse", self.reverse, check_flag),
            "scales": check_scales(self.scale),
        }

    def _arguments(self) -> dict[str, Any]:
        arguments = super()._arguments()
        arguments["x"], arguments["y"] = arguments.pop("descriptors")
        return arguments

    def _review(self, samples: list[Any]) -> None:
        warn_of_unused_weights(samples, self._settings["descriptors"])

    def _build(self, batch: Batch) -> list[Bifiltration]:
        return batch.map(self._filter)

    def _filter(self, sample: Any) -> Bifiltration:
        graph, reverse = as_graph(sample), self._settings["reverse"]
        values = np.empty((graph.n_nodes + graph.n_edges, 2))
        for axis, descriptor in enumerate(self._settings["descriptors"]):
            raw = evaluate(descriptor, graph)
            values[:, axis] = extend(descriptor, -raw if reverse[axis] else raw, graph)
        return assemble(*graph_cells(graph.n_nodes, graph.edges, values))
