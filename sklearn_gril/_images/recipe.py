"""The recommended features of images, as one transformer."""

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._base.pixel_recipe import Function, PixelRecipe
from .functions import FUNCTIONS, auto_sigma
from .reading import Axes, ImageReader, check_axes

_PAIRS = [
    # Shapes: where the parts and the holes lie, and where the ridges do.
    ("intensity", "row"),
    ("intensity", "column"),
    ("laplacian", "diagonal"),
    ("laplacian", "antidiagonal"),
    # Textures.
    ("intensity", "smoothed"),
    ("intensity", "gradient"),
    ("intensity", "laplacian"),
]


class ImageGRIL(ImageReader, PixelRecipe):
    """Turn images or volumes into GRIL features of their shapes and their textures.

    Samples are as for :class:`ImageBifiltration`, whose functions these are. The
    intensity is paired with the row, the column, any plane, the smoothed intensity, the
    gradient and the Laplacian; and the Laplacian with both diagonals. Each pair is
    filtered in all four directions, on quantile scales learned in `fit`. The features
    suit ``ExtraTreesClassifier(200, min_samples_leaf=2)``.

    Channels are also paired with each other. More than four are first reduced to four
    principal components, so there are at most 56 bifiltrations; a grey image has 28.
    The pairs may improve between releases; a fitted transformer keeps its own.

    Parameters
    ----------
    channel_axis : int, default=None
        The axis of *one sample* that holds its channels, such as -1 for RGB. All
        samples must have the same channels.
    spatial_dims : {2, 3}, default=None
        Whether the samples are images or volumes. It is needed only where their shape
        does not tell: volumes of the shape ``(6, 6, 4)`` could be images in colour.
    grid_resolution : float or None, default=0.01
        As in :class:`GRILVectorizer`, like the next six.
    n_centers : int or (int, int), default=6
        The centres along each axis.
    ell : int or sequence of int, default=2
        The worm's length.
    k_max : int, default=2
        The greatest rank.
    pooling : str or sequence of str, default=("count", "sum")
        Summaries over every rank.
    homology_dimensions : int, sequence of int or "auto", default="auto"
        ``"auto"`` is components and loops, and in volumes voids too.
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
    (28, 2, 1, 4, 36)
    """

    _spatial_dims: int | None = None
    _functions, _auto_sigma = FUNCTIONS, staticmethod(auto_sigma)

    def __init__(
        self,
        *,
        channel_axis: int | None = None,
        spatial_dims: int | None = None,
        grid_resolution: float | None = 0.01,
        n_centers: int | tuple[int, int] = 6,
        ell: int | tuple[int, ...] = 2,
        k_max: int = 2,
        pooling: str | tuple[str, ...] = ("count", "sum"),
        homology_dimensions: int | tuple[int, ...] | str = "auto",
        dtype: DTypeLike = np.float64,
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.channel_axis = channel_axis
        self.spatial_dims = spatial_dims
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

    def _training_samples(self, X: Any) -> list[Any]:
        axes = check_axes(self.channel_axis, self.spatial_dims)
        self._channel_axis, self._spatial_dims = axes
        return super()._training_samples(X)

    def _fitted_axes(self) -> Axes:
        return Axes(self._channel_axis, self._spatial_dims)

    def _propose(self, n_channels: int, n_axes: int) -> list[tuple[Function, Function]]:
        named = [("intensity", "plane")] * (n_axes == 3) + _PAIRS
        channels = [Function("intensity", channel) for channel in range(n_channels)]
        pairs = [(Function(x), Function(y)) for x, y in named]
        return pairs + list(combinations(channels, 2))

    def _restore_fit(self) -> None:
        super()._restore_fit()
        if hasattr(self, "_plan_state"):
            check_axes(*self._fitted_axes())
