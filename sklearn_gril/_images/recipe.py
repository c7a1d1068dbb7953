"""The recommended features of images, as one transformer."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._estimators.recipe import Recipe
from .._pixels.kind import Pixels
from .files import stamp_lazy_images
from .reader import ImageReader


class ImageGRIL(Recipe):
    """Turn images or volumes into features of their shapes and textures.

    The features say how many pieces and holes a sample has, how clearly they stand out,
    and where they lie. To predict from them, give this recipe to
    :class:`GRILClassifier` or :class:`GRILRegressor`.

    A sample is a 2-D or 3-D array of numbers, with one more dimension if it has
    channels. It may also be a :class:`Raster`, a masked array, or an image from
    nibabel, SimpleITK, MONAI or TorchIO, which is turned to one anatomical orientation.
    Samples may differ in size, but not in their number of dimensions or of channels.

    The features come from *pairs* of functions on the sample, called *axes*. A
    threshold on each axis selects a part of the sample, and all those parts together
    are a *bifiltration*. It is examined at a lattice of points in the plane of the two
    thresholds, the *centres*. At each centre, a feature is the *width* of the largest
    region around it over which a piece or a hole lasts.

    By default a grey image gets 23 pairs, and a volume 13. They describe its texture,
    the directions of its edges, and where its parts lie. If all training samples have a
    mask, the intensity is also paired with the depth inside the mask. Each pair is used
    in four directions, with either axis rising or falling. With several channels, those
    pairs are taken of the channels' mean, and more are added for each channel and
    between channels. Beyond 16 channels, 8 principal components take their place. The
    pairs and their scales are chosen in `fit` and stored, so a saved model gives the
    same features after an upgrade.

    Read more in the :doc:`User Guide </images_and_series>`.

    Parameters
    ----------
    pairs : "auto" or list of (x, y), default="auto"
        The pairs of axes. Each gives one bifiltration, so the time and the number of
        features grow with the number of pairs. ``"auto"`` takes the pairs described
        above, and may also be an entry of the list, to add your own pairs to those. An
        axis is a name such as ``"gradient"``, a channel's number, or a function from
        the image to one value for each pixel. An :class:`Axis` gives any of those a
        name or reverses it. Low values enter first, unless a minus sign stands before
        the name. :doc:`/axes` lists the names, and :doc:`/own_axes` has examples.
    channel_axis : int, default=None
        The array axis of *one sample* that holds its channels, such as -1 for RGB. None
        means that an array has no channels. All samples must have the same channels.
    spatial_dims : {2, 3}, default=None
        2 if the samples are images, and 3 if they are volumes. It is needed only where
        their shape does not tell: volumes of the shape ``(6, 6, 4)`` could also be
        images in colour.
    resample : bool or float, default=True
        Whether samples that have a spacing are brought to one grid, so that the
        features show less of the scanner. If the training samples have equally thick
        slices, it is their median grid. Otherwise it is an even one, about as coarse as
        their slices. A number gives the step of an even grid, and False leaves each
        sample on its own.
    connectivity : 1 or "full", default=1
        Which pixels are neighbours, as in scikit-image: with 1 those that share a side,
        and with ``"full"`` also those that share only a corner. Take ``"full"`` for
        structures that are about one pixel wide, such as fine vessels, which would
        otherwise fall apart wherever they run diagonally. Explanations then take
        images of up to 3.25 million pixels, and volumes of up to a million voxels.
    scale : {"foreground", "quantile"}, default="foreground"
        How the values of each axis are brought to the range from 0 to 1. Both choices
        replace a value by its quantile among the training samples. ``"foreground"``
        also keeps a flat background from taking up most of that range.
    grid_resolution : float or None, default=0.01
        The step to which values and widths are rounded, on axes that run from 0 to 1. A
        smaller step shows finer differences, and can take longer. None gives exact
        values, and is several times slower.
    n_centers : int or (int, int), default=6
        The number of centres along each axis, or along x and along y. More centres
        catch narrower structures, but take longer, and doubling the number on both axes
        gives four times as many features. With ``ell=1``, the centres are moved
        slightly to be a whole number of grid steps apart, which is quicker, unless the
        grid is too coarse for that.
    ell : int or sequence of int, default=1
        The length of the *worm*, the region around a centre over which a piece or hole
        must last. With 1 it is a square. With more it is a band from the upper left to
        the lower right, which is harder to last over. Each length in a sequence gives
        its own set of features. Any length but 1 is many times slower, and needs much
        more memory.
    k_max : int, default=4
        The highest *rank*. The feature of rank k is the width over which k pieces or
        holes last together, so rank 1 describes the most prominent one. Each further
        rank adds as many features as the first.
    pooling : str or sequence of str, default=("count", "sum")
        Summaries of the widths of all ranks at a centre, including those above `k_max`:
        how many are positive (``"count"``), their ``"sum"``, or the root of the sum of
        their squares (``"norm"``). They describe samples with many small pieces or
        holes. Each adds as many features as one rank, and on large samples pooling
        takes a few times as long. Unlike single widths, pooled features are not stable:
        a little noise can change them a lot. Pass ``()`` to have none.
    homology_dimensions : int, sequence of int or "auto", default="auto"
        What is measured: 0 for connected pieces, 1 for loops and 2 for voids.
        ``"auto"`` is pieces and loops in images, and all three in volumes. The loops of
        a volume, which are its tunnels, take most of its time; pass ``(0, 2)`` to leave
        them out.
    dtype : {np.float64, np.float32}, default=np.float64
        The type of the output. ``np.float32`` halves its memory.
    check_units : bool, default=True
        Whether `transform` raises an error for samples that seem to be in other units
        than the training samples, as when pixels from 0 to 1 follow pixels from 0 to
        255. Set it to False if such samples are intended; that needs no new fit.
    n_jobs : int, default=None
        The number of jobs to run in parallel, which are threads by default. None means
        1, unless a joblib context says otherwise, and -1 means all cores.
    verbose : int, default=0
        If positive, show progress bars.

    Attributes
    ----------
    spacing_ : tuple of float or None
        The grid that samples are resampled to, by plane, row and column. It is None if
        they have no spacing, or with ``resample=False``.
    n_channels_ : int
        The number of channels in a sample.
    sigma_ : float or None
        The width of the Gaussian filter that axes such as ``"gradient"`` smooth with,
        in the units of the samples' spacing. It is None if they have no spacing, and
        the width then follows each sample's size.
    components_ : ndarray of shape (8, n_channels) or None
        The weights of the standardised channels in each principal component, or None if
        no axis uses the components.
    pairs_ : list of (str, str)
        The names of the axes x and y of each pair. A minus sign marks an axis whose
        highest values enter first.
    centers_ : ndarray of shape (m, 2)
        The (x, y) of each centre, on the scaled axes that run from 0 to 1.
    feature_shape_ : tuple of int
        The shape to which one sample's features can be reshaped: (pair, homology
        dimension, ell, rank, centre). Pooled features follow the ranks.

    Examples
    --------
    >>> from sklearn.datasets import load_digits
    >>> from sklearn_gril import ImageGRIL
    >>> ImageGRIL().fit(load_digits().images[:10]).feature_shape_
    (92, 2, 1, 6, 36)
    """

    _takes_scale = True

    def __init__(
        self,
        *,
        pairs: str | Sequence[Any] = "auto",
        channel_axis: int | None = None,
        spatial_dims: int | None = None,
        resample: bool | float = True,
        connectivity: int | str = 1,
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
        self.resample = resample
        self.connectivity = connectivity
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

    def _make_kind(self) -> Pixels:
        arguments = self.channel_axis, self.spatial_dims, self.resample
        return Pixels(ImageReader.checked(*arguments), self.connectivity)

    def __sklearn_clone__(self) -> Any:
        stamp_lazy_images()  # a pipeline clones a step just before it asks its `memory`
        return super().__sklearn_clone__()
