"""The layers."""

from collections.abc import Iterable
from typing import Any

import torch
from numpy.typing import ArrayLike
from torch import Tensor, nn

from .._complex.bifiltration import Bifiltration
from .._gril.arguments import check_range, make_plan
from .._utils.state import open_state, seal_state, stored_as, with_defaults
from .._utils.validation import check_flag
from ._batches import split_batch
from ._function import gril
from ._values import check_values, to_numpy


class _Layer(nn.Module):
    centers: Tensor
    verbose = 0

    def __init__(
        self,
        *,
        n_centers: int | tuple[int, int] = 10,
        centers: ArrayLike | Tensor | None = None,
        learn_centers: bool = False,
        ell: int | tuple[int, ...] = 2,
        k_max: int = 5,
        homology_dimensions: int | tuple[int, ...] = (0, 1),
        n_jobs: int | None = None,
    ) -> None:
        super().__init__()
        self.n_centers, self.n_jobs = n_centers, n_jobs
        self.learn_centers = check_flag("learn_centers", learn_centers)
        self.ell, self.k_max, self.homology_dimensions = ell, k_max, homology_dimensions
        plan = self._plan(centers)
        self.out_features, self.feature_shape = plan.n_features, plan.shape
        if learn_centers:
            self.centers = nn.Parameter(torch.from_numpy(plan.centers))
        else:
            self.register_buffer("centers", torch.from_numpy(plan.centers))

    def _plan(self, centers: Any) -> Any:
        return make_plan(
            grid_resolution=None,
            n_centers=self.n_centers,
            centers=to_numpy(centers) if isinstance(centers, Tensor) else centers,
            ell=self.ell,
            k_max=self.k_max,
            homology_dimensions=self.homology_dimensions,
        )

    def _rows(self, samples: list[Bifiltration], values: Tensor) -> Tensor:
        plan = self._plan(self.centers)
        check_range(plan, samples)
        return gril(plan, samples, values, self.centers, self)

    def extra_repr(self) -> str:
        return f"ell={self.ell}, k_max={self.k_max}, out_features={self.out_features}"

    def __getstate__(self) -> dict[str, Any]:
        return seal_state(super().__getstate__())

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = with_defaults(type(self), open_state(type(self), state))
        state.pop("centers", None)  # PyTorch keeps that among its tensors
        super().__setstate__(state)


@stored_as("sklearn_gril.torch")
class GRILLayer(_Layer):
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
        check_values("values", values)
        return self._rows([Bifiltration(simplices, to_numpy(values))], values)[0]


@stored_as("sklearn_gril.torch")
class GraphGRILLayer(_Layer):
    """Exact GRIL of each graph in a PyTorch Geometric batch.

    The parameters and attributes are those of :class:`GRILLayer`.
    """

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
            *split_batch(node_values, edge_index, batch, edge_values, num_graphs)
        )
