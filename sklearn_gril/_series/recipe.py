"""The recommended features of time series, as one transformer."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._base.pixel_recipe import PixelRecipe
from .kind import SeriesKind


class TimeSeriesGRIL(PixelRecipe, SeriesKind):
    """Turn time series into GRIL features of their peaks, slopes and bends.

    Samples are as for :class:`TimeSeriesBifiltration`, whose functions these are. A
    series gets 20 pairs of functions, under Gaussians of three widths. Those with the
    time say when things happen, and the others what happens together. Each pair is
    filtered in all four directions, on scales learned in `fit`. The features suit the
    classifier ``"ridge"`` of :func:`make_gril_pipeline`.

    Of several channels, each gets eight of those pairs. The values, slopes and bends of
    up to four channels are also paired with each other, and of more, each channel is
    paired with the next. Beyond 16 channels, 8 principal components take their place.
    The pairs are chosen in `fit` and stored, so a saved model gives the same features
    after an upgrade.

    Parameters
    ----------
    pairs : "auto" or list of (x, y), default="auto"
        The pairs of axes, each of which gives one bifiltration. An entry ``"auto"`` in
        the list stands for the recipe's own. An axis is a name such as ``"slope3"``;
        a channel's number or name; a function from the series to one value a step;
        or an :class:`Axis`, which names or reverses any of those. With a minus sign
        before a name, the highest values enter first. See :doc:`/own_axes`.
    channel_axis : {0, -1}, default=None
        The axis of *one sample* that holds its channels: 0 as in aeon, or -1 as in
        tslearn. By default it is 0 in an array and -1 in a table, and samples that
        would have at least as many channels as steps are refused as ambiguous.
    scale : {"foreground", "quantile"}, default="foreground"
        How each axis is mapped to [0, 1]. Both replace a value by its quantile among
        the training samples, but ``"foreground"`` does not let a flat background take
        most of the scale. See :class:`BifiltrationScaler`.
    grid_resolution : float or None, default=0.01
        As in :class:`GRILVectorizer`, like the next six.
    n_centers : int or (int, int), default=8
        The centres along each axis. With ``ell=1`` on a grid they are a whole number
        of steps apart, which is quickest, unless they would then not span the axis.
    ell : int or sequence of int, default=1
        The worm's length. With 1, all centres on a diagonal share one barcode, and
        no complex is built, which is many times quicker.
    k_max : int, default=4
        The greatest rank.
    pooling : str or sequence of str, default=("count", "sum", "norm")
        Summaries over every rank.
    homology_dimensions : int, sequence of int or "auto", default="auto"
        ``"auto"`` is 0, since a path has no loops.
    dtype : {np.float64, np.float32}, default=np.float64
        The type of the output.
    check_units : bool, default=True
        Whether `transform` refuses samples that seem to be in other units than the
        training samples, as when millivolts follow volts.
    n_jobs : int, default=None
        The number of joblib workers, by default threads. -1 uses all cores.
    verbose : int, default=0
        If positive, show progress bars.

    Attributes
    ----------
    n_channels_ : int
        The number of channels in a sample.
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
    >>> from sklearn_gril import TimeSeriesGRIL
    >>> TimeSeriesGRIL().fit([[0, 2, 1, 3], [4, 0, 4]]).pairs_[:2]
    [('value', 'slope'), ('value', '-slope')]
    """

    def __init__(
        self,
        *,
        pairs: str | Sequence[Any] = "auto",
        channel_axis: int | None = None,
        scale: str = "foreground",
        grid_resolution: float | None = 0.01,
        n_centers: int | tuple[int, int] = 8,
        ell: int | tuple[int, ...] = 1,
        k_max: int = 4,
        pooling: str | tuple[str, ...] = ("count", "sum", "norm"),
        homology_dimensions: int | tuple[int, ...] | str = "auto",
        dtype: DTypeLike = np.float64,
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.pairs = pairs
        self.channel_axis = channel_axis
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
