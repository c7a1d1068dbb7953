"""Exact GRIL as PyTorch layers, with its true gradient. Needs the ``torch`` extra."""

# The layers are defined here, so that `torch.serialization.safe_globals` allows them
# under the public path that their pickles name.

from collections.abc import Iterable

from .._complex.bifiltration import Bifiltration
from .._utils.migrations import alias_old_modules as _alias_old_modules
from .._utils.public_names import publish as _publish
from .._utils.validation import import_extra as _import_extra

_import_extra("torch", "torch", "sklearn_gril.torch")

from torch import Tensor, compiler  # noqa: E402

from . import _base_layer, _batches, _values  # noqa: E402
from ._values import lower_star  # noqa: E402

__all__ = ["GRILLayer", "GraphGRILLayer", "lower_star"]


class GRILLayer(_base_layer.BaseLayer):
    """Exact GRIL of one complex, differentiable in its values and the centres.

    The output is that of ``GRILVectorizer(grid_resolution=None)``. It is computed
    on the CPU in double precision, and returned with the input's type and device.

    Parameters
    ----------
    n_centers : int or (int, int), default=10
        A lattice of centres in the unit square, as in
        :class:`~sklearn_gril.GRILVectorizer`.
    centers : array-like of shape (m, 2), default=None
        Centres to use instead.
    learn_centers : bool, default=False
        Whether `centers` is a parameter rather than a buffer.
    ell : int or sequence of int, default=2
        The worm's length.
    k_max : int, default=5
        The greatest rank.
    homology_dimensions : int or sequence of int, default=(0, 1)
        0 counts components, 1 loops and 2 voids.
    n_jobs : int, default=None
        The number of threads over the graphs of a batch.

    Attributes
    ----------
    out_features : int
        The length of a row.
    feature_shape : tuple of int
        A row reshapes to this: (dimension, ell, k, centre).
    """

    @compiler.disable
    def forward(self, simplices: Iterable[Iterable[int]], values: Tensor) -> Tensor:
        """Compute the row of one bifiltration.

        Parameters
        ----------
        simplices : sequence of sequences of int
            Every simplex, with all its faces.
        values : torch.Tensor of shape (n_simplices, 2)
            Their grades. No face may enter after its coface.

        Returns
        -------
        torch.Tensor of shape (out_features,)
        """
        _values.check_values("values", values)
        return self._rows([Bifiltration(simplices, _values.to_numpy(values))], values)[
            0
        ]


class GraphGRILLayer(_base_layer.BaseLayer):
    """Exact GRIL of each graph in a PyTorch Geometric batch.

    The parameters and attributes are those of :class:`GRILLayer`.
    """

    @compiler.disable
    def forward(
        self,
        node_values: Tensor,
        edge_index: Tensor,
        batch: Tensor | None = None,
        *,
        edge_values: Tensor | None = None,
        num_graphs: int | None = None,
    ) -> Tensor:
        """Compute a row for each graph.

        Parameters
        ----------
        node_values : torch.Tensor of shape (n_nodes, 2)
            The grade of each node.
        edge_index : torch.Tensor of shape (2, n_edges)
            Directions, repeats and self loops make no difference.
        batch : torch.Tensor of shape (n_nodes,), default=None
            The graph of each node. None means one graph.
        edge_values : torch.Tensor of shape (n_edges, 2), default=None
            An edge takes the maximum of its ends and of these, over its repeats.
        num_graphs : int, default=None
            Needed only if the last graphs have no nodes.

        Returns
        -------
        torch.Tensor of shape (num_graphs, out_features)
        """
        return self._rows(
            *_batches.split_batch(
                node_values, edge_index, batch, edge_values, num_graphs
            )
        )


_publish(globals())
_alias_old_modules(__name__)
