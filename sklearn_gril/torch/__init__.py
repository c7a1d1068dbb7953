"""Exact GRIL as PyTorch layers, with its true gradient. Needs the ``torch`` extra."""

# The layers are defined here, so that `torch.serialization.safe_globals` allows them
# under the public path that their pickles name.

from collections.abc import Iterable

from .._complex.bifiltration import Bifiltration
from .._utils.migrations import alias_old_modules as _alias_old_modules
from .._utils.public_names import publish as _publish
from .._utils.validation import check_choice as _check_choice
from .._utils.validation import check_integer as _check_integer
from .._utils.validation import import_extra as _import_extra

_import_extra("torch", "torch", "sklearn_gril.torch")

from torch import Tensor, compiler  # noqa: E402
from torch import float32 as _float32  # noqa: E402
from torch import promote_types as _promote_types  # noqa: E402

from . import _base_layer, _clouds, _graphs, _loss, _pixels, _values  # noqa: E402
from ._complexes import linearize as _linearize  # noqa: E402
from ._gradient import attach as _attach  # noqa: E402
from ._values import lower_star  # noqa: E402

__all__ = [
    "GRILLayer",
    "GraphGRILLayer",
    "CubicalGRILLayer",
    "AlphaGRILLayer",
    "GRILLoss",
    "lower_star",
]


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
    pooling : str or sequence of str, default=()
        Summaries of the widths of every rank at a centre: their ``"count"``,
        ``"sum"`` or ``"norm"``. They follow the ranks along the k axis. The gradient
        of a sum or a norm reaches every class, and that of a count is 0.
    homology_dimensions : int or sequence of int, default=(0, 1)
        0 counts components, 1 loops and 2 voids.
    n_jobs : int, default=None
        The number of threads over the samples of a batch.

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
            *_graphs.split_batch(
                node_values, edge_index, batch, edge_values, num_graphs
            )
        )


class CubicalGRILLayer(_base_layer.PooledLayer):
    """Exact GRIL of each series, image or volume in a batch.

    Each pixel has two values, x and y, which should lie between about 0 and 1. Low
    values enter first. A row is that of ``GRILVectorizer(grid_resolution=None)`` for
    :meth:`Bifiltration.cubical(x, y) <sklearn_gril.Bifiltration.cubical>`. It is
    computed on the CPU in double precision, and returned with the input's type and
    device.

    Parameters
    ----------
    n_centers : int or (int, int), default=6
        A lattice of centres in the unit square, as in
        :class:`~sklearn_gril.GRILVectorizer`.
    centers : array-like of shape (m, 2), default=None
        Centres to use instead.
    learn_centers : bool, default=False
        Whether `centers` is a parameter rather than a buffer.
    ell : int or sequence of int, default=1
        The worm's length. With 1, the centres on one diagonal share their work, and
        the layer is many times faster than with any other length.
    k_max : int, default=2
        The greatest rank.
    pooling : str or sequence of str, default=("sum",)
        Summaries of the widths of every rank at a centre: their ``"count"``,
        ``"sum"`` or ``"norm"``. They follow the ranks along the k axis. The gradient
        of a sum or a norm reaches every class, and that of a count is 0.
    homology_dimensions : int or sequence of int, default=(0, 1)
        0 counts components, 1 loops and 2 voids.
    n_jobs : int, default=None
        The number of threads over the samples of a batch.

    Attributes
    ----------
    out_features : int
        The length of a row.
    feature_shape : tuple of int
        A row reshapes to this: (dimension, ell, k, centre).

    Examples
    --------
    >>> import torch
    >>> from sklearn_gril.torch import CubicalGRILLayer
    >>> CubicalGRILLayer()(torch.rand(8, 2, 32, 32)).shape
    torch.Size([8, 216])
    """

    @compiler.disable
    def forward(self, values: Tensor) -> Tensor:
        """Compute a row for each sample.

        Parameters
        ----------
        values : torch.Tensor of shape (batch, 2, ...)
            The x and the y of each pixel, on 1 to 3 further axes.

        Returns
        -------
        torch.Tensor of shape (batch, out_features)
        """
        plan = self._plan(self.centers)
        images = _pixels.read_images(plan, values)
        found = _pixels.linearize_images(
            plan, images, self, self._wants_gradient(values)
        )
        return _attach(plan, found, values[:, 0], values[:, 1], self.centers).to(values)


class AlphaGRILLayer(_base_layer.PooledLayer):
    """Exact GRIL of each point cloud in a batch, differentiable in the points too.

    x is a value on each point, and y the radius at which a simplex joins the alpha
    complex, in the points' own units. A row is that of
    ``GRILVectorizer(grid_resolution=None)`` after
    :class:`AlphaBifiltration(x=..., scale=None) <sklearn_gril.AlphaBifiltration>`.
    Of duplicate points, the one with the lowest value counts and gets the gradient.

    The parameters and attributes are those of :class:`CubicalGRILLayer`.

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
        """Compute a row for each cloud.

        Parameters
        ----------
        points : torch.Tensor of shape (n_points, d)
            The coordinates of all clouds, one below the other.
        values : torch.Tensor of shape (n_points,) or (n_points, 1)
            The x of each point, between about 0 and 1. Low values enter first.
        batch : torch.Tensor of shape (n_points,), default=None
            The cloud of each point, counted from 0. None means one cloud.

        Returns
        -------
        torch.Tensor of shape (n_clouds, out_features)
        """
        plan = self._plan(self.centers)
        complexes = _clouds.alpha_complexes(points, values, batch, plan.centers, self)
        samples = [own.bifiltration for own in complexes]
        found = _linearize(plan, samples, self, self._wants_gradient(points, values))
        radii = _clouds.radii_at_origins(found, complexes, points)
        rows = _attach(plan, found, values, radii, self.centers)
        return rows.to(_promote_types(points.dtype, values.dtype)).to(points.device)


class GRILLoss(_base_layer.StoredModule):
    """A loss for segmentation that penalises gaps, false bridges and stray pieces.

    It compares the components, loops and voids of a prediction with those of its
    target, through their GRIL with place as the second parameter. So a gap in one
    corner is not cancelled by a spare loop in another. It is 0 where the two are
    equal. Its gradient reaches only the pixels that decide the topology, so add it to
    a loss over all pixels, such as cross-entropy.

    Parameters
    ----------
    reduction : {"mean", "sum", "none"}, default="mean"
        How to combine the losses of the samples and channels. With ``"none"`` the
        result has the shape (batch, channels).
    window : int or None, default=32
        The side, in pixels, of the overlapping windows in which the two are compared.
        It is at least 4. The loss is a mean over the windows, so its weight carries
        over to images of other sizes. None takes the whole image as one window.
    n_jobs : int, default=None
        The number of threads over the samples and channels.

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
        n_jobs: int | None = None,
    ) -> None:
        super().__init__()
        self.reduction, self.window, self.n_jobs = reduction, window, n_jobs
        self._check_arguments()

    def _check_arguments(self) -> None:
        _check_choice("reduction", self.reduction, ("mean", "sum", "none"))
        if self.window is not None:
            _check_integer("window", self.window, 4)

    @compiler.disable
    def forward(self, probabilities: Tensor, target: Tensor) -> Tensor:
        """Compute the loss. Each channel is a mask of its own.

        Parameters
        ----------
        probabilities : torch.Tensor of shape (batch, channels, ...)
            Between 0 and 1, on 2 or 3 further axes: apply a sigmoid or a softmax
            first. Pixels are neighbours along the axes, and not diagonally.
        target : torch.Tensor of the same shape
            True or 1 on the structure, and False or 0 elsewhere. Values in between
            are allowed too.

        Returns
        -------
        torch.Tensor
            In at least single precision, on the device of `probabilities`.
        """
        self._check_arguments()
        _loss.check_masks(probabilities, target)
        losses = _loss.distances(probabilities, target, self.window, self)
        if self.reduction == "mean":
            losses = losses / max(losses.numel(), 1)
        if self.reduction != "none":
            losses = losses.sum()
        dtype = _promote_types(probabilities.dtype, _float32)
        return losses.to(dtype).to(probabilities.device)

    def extra_repr(self) -> str:
        return f"reduction={self.reduction!r}, window={self.window}"


_publish(globals())
_alias_old_modules(__name__)
