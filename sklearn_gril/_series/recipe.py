"""The recommended features of time series, as one transformer."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._estimators.recipe import Recipe
from .._pixels.kind import Pixels
from .reader import SeriesReader


class TimeSeriesGRIL(Recipe):
    """Turn time series into features of their peaks, slopes and bends.

    The features say how many peaks and valleys a series has, how pronounced they are,
    when they come, and what happens together. To predict from them, give this recipe to
    :class:`GRILClassifier` or :class:`GRILRegressor`.

    `X` is an array of the shape ``(n_series, n_times)`` or
    ``(n_series, n_channels, n_times)``, or a list of series of any lengths. A series
    that is a DataFrame has a row for each time step, and its columns are matched by
    name with those seen in `fit`. NaN at the end of a series is taken for padding, and
    is dropped.

    The features come from *pairs* of functions on the time steps, called *axes*, such
    as the value and the slope. A threshold on each axis selects some pieces of the
    series, and all those selections together are a *bifiltration*. It is examined at a
    lattice of points in the plane of the two thresholds, the *centres*. At each centre,
    a feature is the *width* of the largest region around it over which a piece lasts.

    By default a series gets 20 pairs, with three degrees of smoothing. Each pair is
    used in four directions, with either axis rising or falling. If there are several
    channels, each gets eight of those pairs, and more are added between channels.
    Beyond 16 channels, 8 principal components take their place. The pairs and their
    scales are chosen in `fit` and stored, so a saved model gives the same features
    after an upgrade.

    Read more in the :doc:`User Guide </images_and_series>`.

    Parameters
    ----------
    pairs : "auto" or list of (x, y), default="auto"
        The pairs of axes. Each gives one bifiltration, so the time and the number of
        features grow with the number of pairs. ``"auto"`` takes the pairs described
        above, and may also be an entry of the list, to add your own pairs to those. An
        axis is a name such as ``"slope"``, a channel's number or name, or a function
        from the series to one value for each step. An :class:`Axis` gives any of those
        a name or reverses it. Low values enter first, unless a minus sign stands before
        the name. :doc:`/axes` lists the names, and :doc:`/own_axes` has examples.
    channel_axis : {0, -1}, default=None
        The array axis of *one sample* that holds its channels: 0 as in aeon, or -1 as
        in tslearn. By default it is 0 for an array and -1 for a table, and samples that
        would then have at least as many channels as steps are refused as ambiguous.
    scale : {"foreground", "quantile"}, default="foreground"
        How the values of each axis are brought to the range from 0 to 1. Both choices
        replace a value by its quantile among the training samples. ``"foreground"``
        also keeps a flat background from taking up most of that range.
    grid_resolution : float or None, default=0.01
        The step to which values and widths are rounded, on axes that run from 0 to 1. A
        smaller step shows finer differences, and can take longer. None gives exact
        values, and is several times slower.
    n_centers : int or (int, int), default=8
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
    pooling : str or sequence of str, default=("count", "sum", "norm")
        Summaries of the widths of all ranks at a centre, including those above `k_max`:
        how many are positive (``"count"``), their ``"sum"``, or the root of the sum of
        their squares (``"norm"``). They describe samples with many small pieces or
        holes. Each adds as many features as one rank, and on large samples pooling
        takes a few times as long. Unlike single widths, pooled features are not stable:
        a little noise can change them a lot. Pass ``()`` to have none.
    homology_dimensions : int, sequence of int or "auto", default="auto"
        What is measured. ``"auto"`` is 0, which stands for connected pieces. A series
        has no loops or voids, so higher dimensions give only zeros.
    dtype : {np.float64, np.float32}, default=np.float64
        The type of the output. ``np.float32`` halves its memory.
    check_units : bool, default=True
        Whether `transform` raises an error for samples that seem to be in other units
        than the training samples, as when millivolts follow volts. Set it to False if
        such samples are intended; that needs no new fit.
    n_jobs : int, default=None
        The number of jobs to run in parallel, which are threads by default. None means
        1, unless a joblib context says otherwise, and -1 means all cores.
    verbose : int, default=0
        If positive, show progress bars.

    Attributes
    ----------
    n_channels_ : int
        The number of channels in a sample.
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
    >>> from sklearn_gril import TimeSeriesGRIL
    >>> TimeSeriesGRIL().fit([[0, 2, 1, 3], [4, 0, 4]]).pairs_[:2]
    [('value', 'slope'), ('value', '-slope')]
    """

    _takes_scale = True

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

    def _make_kind(self) -> Pixels:
        return Pixels(SeriesReader.checked(self.channel_axis))
