"""Exact GRIL as PyTorch layers, with its true gradient. Needs the ``torch`` extra."""

# The layers are defined here, so that `torch.serialization.safe_globals` allows them
# under the public path that their pickles name.

from collections.abc import Iterable

from numpy.typing import ArrayLike

from ._complex.bifiltration import Bifiltration
from ._complex.cubical import joins_corners
from ._torch import base_layer, clouds, graphs, loss, pixels
from ._torch.complexes import linearize
from ._torch.gradient import as_output, attach
from ._torch.masks import read_masks
from ._torch.values import check_values, lower_star, to_numpy
from ._utils.batches import Jobs
from ._utils.migrations import alias_old_modules
from ._utils.public_names import publish
from ._utils.validation import check_choice, check_integer

# isort: split
# After `_torch`, which says how to install it.
from torch import Tensor, compiler, float32, promote_types

__all__ = [
    "GRILLayer",
    "GraphGRILLayer",
    "CubicalGRILLayer",
    "AlphaGRILLayer",
    "GRILLoss",
    "lower_star",
]


class GRILLayer(base_layer.BaseLayer):
    """A differentiable layer that computes GRIL features of one simplicial complex.

    Use it for a complex that you build yourself, from vertices, edges, triangles and so
    on. Each of those has two values, x and y, which should lie between about 0 and 1.
    Gradients reach those values and, if you ask, the centres. A feature is the *width*
    of the largest region around a centre over which pieces or holes last.

    The output equals that of ``GRILVectorizer(grid_resolution=None)``. It is computed
    on the CPU in double precision, and returned with the input's type and device.

    Read more in the :doc:`User Guide </gradients>`.

    Parameters
    ----------
    n_centers : int or (int, int), default=10
        The number of centres along each axis, or along x and along y. The centres are
        the points of the unit square at which the features are measured. More of them
        catch narrower structures, but take longer and give more features.
    centers : array-like of shape (m, 2), default=None
        The (x, y) of each centre, in place of the lattice that `n_centers` gives.
    learn_centers : bool, default=False
        Whether the centres are trained with the network. If so, `centers` is a
        parameter of the module, and otherwise a buffer.
    ell : int or sequence of int, default=2
        The length of the *worm*, the region around a centre over which a piece or hole
        must last. With 1 it is a square. With more it is a band from the upper left to
        the lower right, which is harder to last over. Each length in a sequence gives
        its own set of features.
    k_max : int, default=5
        The highest *rank*. The feature of rank k is the width over which k pieces or
        holes last together, so rank 1 describes the most prominent one. Each further
        rank adds as many features as the first.
    pooling : str or sequence of str, default=()
        Summaries of the widths of all ranks at a centre, including those above `k_max`:
        how many are positive (``"count"``), their ``"sum"``, or the root of the sum of
        their squares (``"norm"``). Each adds as many features as one rank. The gradient
        of a sum or a norm reaches every piece and hole at the centre, and that of a
        count is 0.
    homology_dimensions : int or sequence of int, default=(0, 1)
        What is measured: 0 for connected pieces, 1 for loops and 2 for voids.
    n_jobs : int, default=None
        The number of threads among which the samples of a batch are shared.

    Attributes
    ----------
    out_features : int
        The number of features of one sample.
    feature_shape : tuple of int
        The shape to which one sample's features can be reshaped: (homology dimension,
        ell, rank, centre). Pooled features follow the ranks.
    """

    @compiler.disable
    def forward(self, simplices: Iterable[Iterable[int]], values: Tensor) -> Tensor:
        """Compute the features of one complex.

        Parameters
        ----------
        simplices : sequence of sequences of int
            Each simplex as a list of vertex ids. All faces of a simplex must be listed
            too, such as the two vertices of an edge.
        values : torch.Tensor of shape (n_simplices, 2)
            The (x, y) at which each simplex enters. Neither may be lower than that of
            any of its faces. :func:`lower_star` makes such values from values on the
            vertices.

        Returns
        -------
        torch.Tensor of shape (out_features,)
        """
        check_values("values", values)
        sample = Bifiltration(simplices, to_numpy(values))
        return self._rows([sample], values)[0]


class GraphGRILLayer(base_layer.BaseLayer):
    """A differentiable layer that computes GRIL features of each graph in a batch.

    It takes a batch in the form of PyTorch Geometric, so it can be the readout of a
    graph neural network. Each node has two values, x and y, which should lie between
    about 0 and 1. Low values enter first. A feature is the *width* of the largest
    region around a centre over which pieces or cycles last.

    The output equals that of ``GRILVectorizer(grid_resolution=None)``. It is computed
    on the CPU in double precision, and returned with the input's type and device.

    Read more in the :doc:`User Guide </gradients>`.

    Parameters
    ----------
    n_centers : int or (int, int), default=10
        The number of centres along each axis, or along x and along y. The centres are
        the points of the unit square at which the features are measured. More of them
        catch narrower structures, but take longer and give more features.
    centers : array-like of shape (m, 2), default=None
        The (x, y) of each centre, in place of the lattice that `n_centers` gives.
    learn_centers : bool, default=False
        Whether the centres are trained with the network. If so, `centers` is a
        parameter of the module, and otherwise a buffer.
    ell : int or sequence of int, default=2
        The length of the *worm*, the region around a centre over which a piece or hole
        must last. With 1 it is a square. With more it is a band from the upper left to
        the lower right, which is harder to last over. Each length in a sequence gives
        its own set of features.
    k_max : int, default=5
        The highest *rank*. The feature of rank k is the width over which k pieces or
        holes last together, so rank 1 describes the most prominent one. Each further
        rank adds as many features as the first.
    pooling : str or sequence of str, default=()
        Summaries of the widths of all ranks at a centre, including those above `k_max`:
        how many are positive (``"count"``), their ``"sum"``, or the root of the sum of
        their squares (``"norm"``). Each adds as many features as one rank. The gradient
        of a sum or a norm reaches every piece and hole at the centre, and that of a
        count is 0.
    homology_dimensions : int or sequence of int, default=(0, 1)
        What is measured: 0 for connected pieces, and 1 for cycles.
    n_jobs : int, default=None
        The number of threads among which the samples of a batch are shared.

    Attributes
    ----------
    out_features : int
        The number of features of one sample.
    feature_shape : tuple of int
        The shape to which one sample's features can be reshaped: (homology dimension,
        ell, rank, centre). Pooled features follow the ranks.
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
        """Compute the features of each graph.

        Parameters
        ----------
        node_values : torch.Tensor of shape (n_nodes, 2)
            The (x, y) at which each node enters.
        edge_index : torch.Tensor of shape (2, n_edges)
            The two nodes of each edge. Directions, repeats and self loops make no
            difference.
        batch : torch.Tensor of shape (n_nodes,), default=None
            The index of the graph that each node belongs to. None means one graph.
        edge_values : torch.Tensor of shape (n_edges, 2), default=None
            The (x, y) of each edge. An edge enters at the maximum of these values, over
            all its repeats, and those of its two nodes. By default it enters with its
            nodes.
        num_graphs : int, default=None
            The number of graphs. It is needed only if the last graphs have no nodes.

        Returns
        -------
        torch.Tensor of shape (num_graphs, out_features)
        """
        return self._rows(
            *graphs.split_batch(node_values, edge_index, batch, edge_values, num_graphs)
        )


class CubicalGRILLayer(base_layer.PooledLayer):
    """A differentiable layer that computes GRIL features of series, images or volumes.

    Each pixel has two values, x and y, such as two channels of a convolution's output.
    They should lie between about 0 and 1, and low values enter first. Gradients reach
    the pixels, so the network can learn which two functions to use. A feature is the
    *width* of the largest region around a centre over which pieces or holes last.

    The output equals that of ``GRILVectorizer(grid_resolution=None)`` for
    :meth:`Bifiltration.cubical(x, y) <sklearn_gril.Bifiltration.cubical>`. It is
    computed on the CPU in double precision, and returned with the input's type and
    device.

    Read more in the :doc:`User Guide </gradients>`.

    Parameters
    ----------
    n_centers : int or (int, int), default=6
        The number of centres along each axis, or along x and along y. The centres are
        the points of the unit square at which the features are measured. More of them
        catch narrower structures, but take longer and give more features.
    centers : array-like of shape (m, 2), default=None
        The (x, y) of each centre, in place of the lattice that `n_centers` gives.
    learn_centers : bool, default=False
        Whether the centres are trained with the network. If so, `centers` is a
        parameter of the module, and otherwise a buffer.
    ell : int or sequence of int, default=1
        The length of the *worm*, the region around a centre over which a piece or hole
        must last. With 1 it is a square. With more it is a band from the upper left to
        the lower right, which is harder to last over. Each length in a sequence gives
        its own set of features. Any length but 1 is many times slower.
    k_max : int, default=2
        The highest *rank*. The feature of rank k is the width over which k pieces or
        holes last together, so rank 1 describes the most prominent one. Each further
        rank adds as many features as the first.
    pooling : str or sequence of str, default=("sum",)
        Summaries of the widths of all ranks at a centre, including those above `k_max`:
        how many are positive (``"count"``), their ``"sum"``, or the root of the sum of
        their squares (``"norm"``). Each adds as many features as one rank. The gradient
        of a sum or a norm reaches every piece and hole at the centre, and that of a
        count is 0.
    homology_dimensions : int or sequence of int, default=(0, 1)
        What is measured: 0 for connected pieces, 1 for loops and 2 for voids.
    connectivity : 1 or "full", default=1
        Which pixels are neighbours: with 1 those that share a side, and with ``"full"``
        also those that share only a corner, as the pixels of a thin diagonal line do.
    n_jobs : int, default=None
        The number of threads among which the samples of a batch are shared.

    Attributes
    ----------
    out_features : int
        The number of features of one sample.
    feature_shape : tuple of int
        The shape to which one sample's features can be reshaped: (homology dimension,
        ell, rank, centre). Pooled features follow the ranks.

    Examples
    --------
    >>> import torch
    >>> from sklearn_gril.torch import CubicalGRILLayer
    >>> CubicalGRILLayer()(torch.rand(8, 2, 32, 32)).shape
    torch.Size([8, 216])
    """

    def __init__(
        self,
        n_centers: int | tuple[int, int] = 6,
        *,
        centers: ArrayLike | Tensor | None = None,
        learn_centers: bool = False,
        ell: int | tuple[int, ...] = 1,
        k_max: int = 2,
        pooling: str | tuple[str, ...] = ("sum",),
        homology_dimensions: int | tuple[int, ...] = (0, 1),
        connectivity: int | str = 1,
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(
            n_centers,
            centers=centers,
            learn_centers=learn_centers,
            ell=ell,
            k_max=k_max,
            pooling=pooling,
            homology_dimensions=homology_dimensions,
            n_jobs=n_jobs,
        )
        self.connectivity = connectivity
        self._check_arguments()

    @compiler.disable
    def forward(self, values: Tensor) -> Tensor:
        """Compute the features of each sample.

        Parameters
        ----------
        values : torch.Tensor of shape (batch, 2, ...)
            The x and the y of each pixel, as two channels. One more axis follows for
            series, two for images, and three for volumes.

        Returns
        -------
        torch.Tensor of shape (batch, out_features)
        """
        plan, corners = self._plan(self.centers), joins_corners(self.connectivity)
        images = pixels.read_images(plan, values)
        found = pixels.linearize_images(
            plan, images, corners, Jobs.of(self), self._wants_gradient(values)
        )
        rows = attach(plan, found, values[:, 0], values[:, 1], self.centers)
        return as_output(rows, values.dtype, values.device)

    def _check_arguments(self) -> None:
        super()._check_arguments()
        joins_corners(self.connectivity)

    def extra_repr(self) -> str:
        return f"{super().extra_repr()}, connectivity={self.connectivity!r}"


class AlphaGRILLayer(base_layer.PooledLayer):
    """A differentiable layer that computes GRIL features of point clouds.

    The first axis, x, is a value on each point, which decides when that point enters.
    The second, y, is the radius of balls around the points, in the units of the
    coordinates. Neither is scaled, so both should lie between about 0 and 1. Gradients
    reach both the values and the coordinates. A feature is the *width* of the largest
    region around a centre over which pieces or holes last.

    The output equals that of :class:`AlphaBifiltration(x=..., scale=None)
    <sklearn_gril.AlphaBifiltration>` followed by
    ``GRILVectorizer(grid_resolution=None)``. Among duplicate points, only the one with
    the lowest value counts, and gets the gradient.

    Read more in the :doc:`User Guide </gradients>`.

    Parameters
    ----------
    n_centers : int or (int, int), default=6
        The number of centres along each axis, or along x and along y. The centres are
        the points of the unit square at which the features are measured. More of them
        catch narrower structures, but take longer and give more features.
    centers : array-like of shape (m, 2), default=None
        The (x, y) of each centre, in place of the lattice that `n_centers` gives.
    learn_centers : bool, default=False
        Whether the centres are trained with the network. If so, `centers` is a
        parameter of the module, and otherwise a buffer.
    ell : int or sequence of int, default=1
        The length of the *worm*, the region around a centre over which a piece or hole
        must last. With 1 it is a square. With more it is a band from the upper left to
        the lower right, which is harder to last over. Each length in a sequence gives
        its own set of features.
    k_max : int, default=2
        The highest *rank*. The feature of rank k is the width over which k pieces or
        holes last together, so rank 1 describes the most prominent one. Each further
        rank adds as many features as the first.
    pooling : str or sequence of str, default=("sum",)
        Summaries of the widths of all ranks at a centre, including those above `k_max`:
        how many are positive (``"count"``), their ``"sum"``, or the root of the sum of
        their squares (``"norm"``). Each adds as many features as one rank. The gradient
        of a sum or a norm reaches every piece and hole at the centre, and that of a
        count is 0.
    homology_dimensions : int or sequence of int, default=(0, 1)
        What is measured: 0 for connected pieces, 1 for loops and 2 for voids.
    n_jobs : int, default=None
        The number of threads among which the samples of a batch are shared.

    Attributes
    ----------
    out_features : int
        The number of features of one sample.
    feature_shape : tuple of int
        The shape to which one sample's features can be reshaped: (homology dimension,
        ell, rank, centre). Pooled features follow the ranks.

    Examples
    --------
    >>> import torch
    >>> from sklearn_gril.torch import AlphaGRILLayer
    >>> batch = torch.arange(4).repeat_interleave(50)
    >>> AlphaGRILLayer()(torch.randn(200, 2), torch.rand(200), batch).shape
    torch.Size([4, 216])
    """

    @compiler.disable
    def forward(
        self, points: Tensor, values: Tensor, batch: Tensor | None = None
    ) -> Tensor:
        """Compute the features of each cloud.

        Parameters
        ----------
        points : torch.Tensor of shape (n_points, d)
            The coordinates of all clouds, one below the other.
        values : torch.Tensor of shape (n_points,) or (n_points, 1)
            The x of each point, between about 0 and 1. Low values enter first.
        batch : torch.Tensor of shape (n_points,), default=None
            The index of the cloud that each point belongs to, counted from 0. None
            means one cloud.

        Returns
        -------
        torch.Tensor of shape (n_clouds, out_features)
        """
        plan, jobs = self._plan(self.centers), Jobs.of(self)
        complexes = clouds.alpha_complexes(points, values, batch, plan.centers, jobs)
        samples = [own.bifiltration for own in complexes]
        found = linearize(plan, samples, jobs, self._wants_gradient(points, values))
        radii = clouds.radii_at_origins(found, complexes, points)
        rows = attach(plan, found, values, radii, self.centers)
        return as_output(rows, promote_types(points.dtype, values.dtype), points.device)


class GRILLoss(base_layer.StoredModule):
    """A loss for segmentation that penalises gaps, false bridges and stray pieces.

    It compares the connected pieces, loops and voids of a prediction with those of its
    target, place by place. So a gap in one corner is not cancelled by a spare loop in
    another. It is 0 if the two are equal. Its gradient reaches only the pixels that
    decide the topology, so add it to a loss over all pixels, such as cross-entropy.

    Read more in the :doc:`User Guide </gradients>`.

    Parameters
    ----------
    reduction : {"mean", "sum", "none"}, default="mean"
        How to combine the losses of the samples and channels. With ``"none"`` the
        result has the shape (batch, channels).
    window : int or None, default=32
        The side, in pixels, of the overlapping windows in which the prediction and the
        target are compared. It is at least 4. In a larger window, errors that are
        farther apart can cancel. The loss is a mean over the windows, so a weight that
        suits it carries over to images of other sizes. None takes the whole image as
        one window.
    connectivity : "full" or 1, default="full"
        Which pixels of the structure are neighbours: with ``"full"`` those that share a
        side or only a corner, as the pixels of a thin diagonal line do, and with 1 only
        those that share a side. The background gets the other rule.
    spatial_dims : {2, 3}, default=None
        Whether the samples must be images or volumes. Give it, since volumes that lack
        their channel axis would otherwise pass for images with many channels.
    n_jobs : int, default=None
        The number of threads among which the samples and channels are shared.

    Examples
    --------
    >>> import torch
    >>> from sklearn_gril.torch import GRILLoss
    >>> ring = torch.ones(1, 1, 3, 3)
    >>> ring[0, 0, 1, 1] = 0
    >>> broken = ring.clone()
    >>> broken[0, 0, 0, 1] = 0
    >>> GRILLoss()(ring, ring), GRILLoss()(broken, ring)
    (tensor(0.), tensor(2.))
    """

    def __init__(
        self,
        *,
        reduction: str = "mean",
        window: int | None = 32,
        connectivity: int | str = "full",
        spatial_dims: int | None = None,
        n_jobs: int | None = None,
    ) -> None:
        super().__init__()
        self.reduction, self.window, self.n_jobs = reduction, window, n_jobs
        self.connectivity, self.spatial_dims = connectivity, spatial_dims
        self._check_arguments()

    def _check_arguments(self) -> None:
        check_choice("reduction", self.reduction, ("mean", "sum", "none"))
        if self.window is not None:
            check_integer("window", self.window, 4)
        if self.spatial_dims is not None:
            check_integer("spatial_dims", self.spatial_dims, 2, 3)
        joins_corners(self.connectivity)

    @compiler.disable
    def forward(
        self, probabilities: Tensor, target: Tensor, mask: Tensor | None = None
    ) -> Tensor:
        """Compute the loss. Each channel is treated as a separate mask.

        Parameters
        ----------
        probabilities : torch.Tensor of shape (batch, channels, ...)
            The prediction, with two more axes for images or three for volumes. The
            values must lie between 0 and 1, so apply a sigmoid or a softmax first.
        target : torch.Tensor of the same shape
            True or 1 on the structure, and False or 0 elsewhere. Values in between
            are allowed too.
        mask : torch.Tensor, default=None
            True on the pixels that count, such as those that have a label. It has the
            same shape, or one channel for all. The other pixels are taken for
            background in both tensors, whatever those hold there, and get no gradient.
            A sample in which no pixel counts has the loss 0, also in a mean.

        Returns
        -------
        torch.Tensor
            The loss, in at least single precision, on the device of `probabilities`.
        """
        self._check_arguments()
        read = read_masks(probabilities, target, mask, self.spatial_dims)
        corners = joins_corners(self.connectivity)
        losses = loss.distances(*read, self.window, corners, Jobs.of(self))
        if self.reduction == "mean":
            losses = losses / max(losses.numel(), 1)
        if self.reduction != "none":
            losses = losses.sum()
        dtype = promote_types(probabilities.dtype, float32)
        return losses.to(dtype).to(probabilities.device)

    def extra_repr(self) -> str:
        names = "reduction", "window", "connectivity", "spatial_dims"
        return ", ".join(f"{name}={getattr(self, name)!r}" for name in names)


publish(globals())
alias_old_modules(__name__)
