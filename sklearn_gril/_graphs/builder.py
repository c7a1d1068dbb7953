"""From graphs to bifiltrations."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.axis_scales import Scale, apply_scales, check_scales, scale_runs
from .._base.builder import Builder
from .._base.form import Form
from .._base.legend import Axis
from .._complex.access import assemble, with_values
from .._complex.bifiltration import Bifiltration
from .._complex.cells import Truncation
from .._complex.flag import flag_simplices
from .._complex.runs import assemble_graphs
from .._complex.simplicial import trusted_cells
from .._utils import limits
from .._utils.batches import Batch
from .._utils.validation import check_flag, check_integer, check_pair
from .descriptors.axes import SHORT_NAMES, GraphFunction, resolve
from .form import graph_form, is_attribute
from .legend import descriptor_axis, lay_out_graph
from .measuring import measure_graphs
from .reading import as_graph


class GraphBifiltration(Builder):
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
        also behind a short name.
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

    _sample_noun, _sample_axes = "graph", 2
    _lay_out = staticmethod(lay_out_graph)

    def __init__(
        self,
        x: str | GraphFunction = "hks",
        y: str | GraphFunction = "forman",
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
        return {
            "descriptors": (resolve("x", self.x), resolve("y", self.y)),
            "reverse": check_pair("reverse", self.reverse, check_flag),
            "scales": check_scales(self.scale),
            "clique_dimension": check_integer(
                "clique_dimension", self.clique_dimension, 1, limits.CLIQUE_DIMENSION
            ),
        }

    def _arguments(self) -> dict[str, Any]:
        arguments = super()._arguments()
        arguments["x"], arguments["y"] = arguments.pop("descriptors")
        return arguments

    def _axes(self, scales: list[Scale]) -> list[Axis]:
        descriptors, reverse = self._settings["descriptors"], self._settings["reverse"]
        return list(map(descriptor_axis, descriptors, scales, reverse))

    def _training_samples(self, X: Any) -> list[Any]:
        return Batch(super()._training_samples(X), slice(0, None)).map(as_graph)

    def _form_of(self, sample: Any) -> Form:
        descriptors = self._settings["descriptors"]
        form = graph_form(as_graph(sample), descriptors)
        is_scaled = any(
            self._learns_scale(i) and is_attribute(d) and d.categories is None
            for i, d in enumerate(descriptors)
        )
        return form if is_scaled else form._replace(quantities=())

    def _build(self, batch: Batch) -> list[_Built]:
        axes = list(enumerate(self._settings["reverse"]))
        descriptors = self._settings["descriptors"]
        measured = measure_graphs(batch, descriptors, axes, self._check_form)
        built = [_Built(g.n_nodes, g.edges, values) for g, values in measured]
        if self._settings["clique_dimension"] == 1:
            return built
        return batch.holding(built).map(self._fill_cliques)

    def _fill_cliques(self, graph: _Built) -> _Built:
        top = self._settings["clique_dimension"]
        advice = "Drop weak edges, or lower clique_dimension."
        start, vertices, grades = flag_simplices(graph.edges, graph.values, top, advice)
        cells = trusted_cells(start, vertices, grades)
        truncation = Truncation(top - 1, "clique_dimension")
        return graph._replace(filled=assemble(cells, vertices, None, truncation))

    def _scale(self, built: list[_Built]) -> list[Bifiltration]:
        if self._settings["clique_dimension"] > 1:
            return list(map(self._scale_cliques, built))
        scaled: list[Bifiltration] = []
        for run, values, _ in scale_runs(self._scales, [g.values for g in built]):
            scaled += assemble_graphs([g[:2] for g in built[run]], values)
        return scaled

    def _scale_cliques(self, graph: _Built) -> Bifiltration:
        """A sample's range and ties are those of its whole graph."""
        assert graph.filled is not None
        table = np.vstack([graph.values, graph.filled.values])
        (both,) = apply_scales(self._scales, [table])
        return with_values(graph.filled, both[len(graph.values) :])


class _Built(NamedTuple):
    n_nodes: int
    edges: NDArray[np.int64]
    values: NDArray[np.float64]  # of all nodes and edges
    filled: Bifiltration | None = None
