"""The recommended features of images, as one transformer."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._base.pixel_recipe import PixelRecipe
from .kind import ImageKind


class ImageGRIL(PixelRecipe, ImageKind):
    """Turn images or volumes into GRIL features of their shapes and their textures.

    Samples are as for :class:`ImageBifiltration`, whose functions these are. A grey
    image gets 23 pairs of functions, and a volume 13. They describe its texture, which
    way its edges run, and where its parts lie. If all training samples have a mask, the
    intensity is paired with the depth too. Each pair is filtered in all four
    directions, on scales learned in `fit`. The features suit the classifier ``"ridge"``
    of :func:`make_gril_pipeline`.

    With several channels, those pairs are of their mean, and each channel has six more.
    Up to four channels are also paired with each other, and of more, each is paired
    with the next. Three channels also get seven pairs of the opponent colours. Beyond
    16 channels, 8 principal components take their place. The pairs are chosen in `fit`
    and stored, so a saved model gives the same features after an upgrade.

    Parameters
    ----------
    pairs : "auto" or list of (x, y), default="auto"
        The pairs of axes, each of which gives one bifiltration. An entry ``"auto"`` in
        the list stands for the recipe's own. An axis is a name such as ``"gradient2"``;
        a channel's number; a function from the image to one value a pixel;
        or an :class:`Axis`, which names or reverses any of those. With a minus sign
        before a name, the highest values enter first. See :doc:`/own_axes`.
    channel_axis : int, default=None
        The axis of *one sample* that holds its channels, such as -1 for RGB. All
        samples must have the same channels.
    spatial_dims : {2, 3}, default=None
        Whether the samples are images or volumes. It is needed only where their shape
        does not tell: volumes of the shape ``(6, 6, 4)`` could be images in colour.
    scale : {"foreground", "quantile"}, default="foreground"
        How each axis is mapped to [0, 1]. Both replace a value by its quantile among
        the training samples, but ``"foreground"`` does not let a flat background take
        most of the scale. See :class:`BifiltrationScaler`.
    grid_resolution : float or None, default=0.01
        As in :class:`GRILVectorizer`, like the next six.
    n_centers : int or (int, int), default=6
        The centres along each axis. With ``ell=1`` on a grid they are a whole number
        of steps apart, which is quickest, unless they would then not span the axis.
    ell : int or sequence of int, default=1
        The worm's length. With 1, all centres on a diagonal share one barcode, and
        no complex is built, which is many times quicker.
    k_max : int, default=4
        The greatest rank.
    pooling : str or sequence of str, default=("count", "sum")
        Summaries over every rank.
    homology_dimensions : int, sequence of int or "auto", default="auto"
        ``"auto"`` is components and loops in images, and components and voids in
        volumes. A volume's tunnels take several times as long; for those too, pass
        ``(0, 1, 2)``.
    dtype : {np.float64, np.float32}, default=np.float64
        The type of the output.
    check_units : bool, default=True
        Whether `transform` refuses samples that seem to be in other units than the
        training samples, as when pixels from 0 to 1 follow pixels from 0 to 255.
    n_jobs : int, default=None
        The number of joblib workers, by default threads. -1 uses all cores.
    verbose : int, default=0
        If positive, show progress bars.

    Attributes
    ----------
    n_channels_ : int
        The number of channels in a sample.
    sigma_ : float or None
        The Gaussian's width, if the samples have a spacing, and in the units of that.
    components_ : ndarray of shape (8, n_channels) or None
        The principal components of the standardised channels, if any axis uses them.
    pairs_ : list of (str, str)
        The names of x and y in each bifiltration. A minus sign marks an axis whose
        highest values enter first.
    centers_ : ndarray of shape (m, 2)
        The centres.
    feature_shape_ : tuple of int
        A row reshapes to this: (pair, dimension, ell, k, centre).

    Examples
    --------
    >>> from sklearn.datasets import load_digits
    >>> from sklearn_gril import ImageGRIL
    >>> ImageGRIL().fit(load_digits().images[:10]).feature_shape_
    (92, 2, 1, 6, 36)
    """

    def __init__(
        self,
        *,
        pairs: str | Sequence[Any] = "auto",
        channel_axis: int | None = None,
        spatial_dims: int | None = None,
        scale: str = "foreground",
        grid_resolution: float | None = 0.01,
        n_centers: int | tuple[int, int] = 6,
        ell: int | tuple[int, ...] = 1,
        k_max: int = 4,
        pooling: str | tuple[str, ...] = ("count", "sum"),
        homology_dimensions: int | tuple[int, ...] | str = "auto",
        dtype: DTypeLike = np.float64,
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.pairs = pairs
        self.channel_axis = channel_axis
        self.spatial_dims = spatial_dims
        self.scale = scale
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
