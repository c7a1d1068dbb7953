"""The two kinds of descriptor."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._utils.state import StoredEstimator
from ..._utils.validation import check_choice
from ..graph import Graph
from ..reading import as_graph


class Descriptor(StoredEstimator):
    def __call__(self, graph: Any) -> NDArray[np.float64]:
        """Give the raw values on a graph, in any form that the builder accepts."""
        self._check_params()
        return np.asarray(self.compute(as_graph(graph)), dtype=np.float64)

    def compute(self, graph: Graph) -> ArrayLike:
        """Compute the raw values. Subclasses define this.

        Parameters
        ----------
        graph : Graph
            The graph.

        Returns
        -------
        array-like
            A finite number for each node, or for each row of ``graph.edges``.
        """
        raise NotImplementedError(f"{type(self).__name__} must define compute(graph).")

    def _check_params(self) -> None:
        pass


class NodeDescriptor(Descriptor):
    """Base class for your own descriptors with a value on each node.

    Define `compute` in a subclass. If it has parameters, store each argument of
    ``__init__`` under its own name, as in any scikit-learn estimator, so that a search
    can vary it. An edge enters with the later of its two nodes.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_gril import Graph
    >>> from sklearn_gril.descriptors import NodeDescriptor
    >>> class IsLeaf(NodeDescriptor):
    ...     def compute(self, graph):
    ...         return np.bincount(graph.edges.ravel(), minlength=graph.n_nodes) == 1
    >>> IsLeaf()(Graph(3, [(0, 1), (1, 2)]))
    array([1., 0., 1.])
    """


class EdgeDescriptor(Descriptor):
    """Base class for your own descriptors with a value on each edge.

    Define `compute` in a subclass, to return one value for each row of ``graph.edges``.
    If it has parameters, store each argument of ``__init__`` under its own name, as in
    any scikit-learn estimator, so that a search can vary it.

    Attributes
    ----------
    node_values : {"mean", "min"}
        Whether a node takes the mean or the minimum of the values of its edges. An edge
        cannot enter before its two nodes, so the mean delays some edges, while the
        minimum leaves every edge at its own value. A node with no edges gets 0. The
        default is ``"mean"``.
    """

    node_values = "mean"

    def _check_params(self) -> None:
        check_choice("node_values", self.node_values, ("mean", "min"))
