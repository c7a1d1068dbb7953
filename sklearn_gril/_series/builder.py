"""From time series to bifiltrations."""

from .._estimators.builder import Builder
from .._pixels.functions import PixelAxis
from .._pixels.kind import Pixels
from .reader import SeriesReader


class TimeSeriesBifiltration(Builder):
    """Build a bifiltration of each time series from two functions on its steps.

    This is a *builder*: it makes one :class:`Bifiltration` of each sample, which
    :class:`GRILVectorizer` then turns into features. Use it if you know which two
    functions matter; :class:`TimeSeriesGRIL` tries many. At the thresholds (x, y), the
    bifiltration consists of the steps whose two values are at most x and y, and
    consecutive steps are joined into pieces.

    `X` is an array of the shape ``(n_series, n_times)`` or
    ``(n_series, n_channels, n_times)``, or a list of series of any lengths. A series
    that is a DataFrame has a row for each time step, and its columns are matched by
    name with those seen in `fit`. NaN at the end of a series is taken for padding, and
    is dropped.

    Such pieces never form loops, so give the vectorizer ``homology_dimensions=0``. To
    see a periodic signal as a loop, use :class:`DelayEmbedding`.

    Read more in the :doc:`User Guide </builders>`.

    Parameters
    ----------
    x : str, int or callable, default="builtin.value"
        The first function. It is one of these:

        - ``"value"``: the value of the series, or the mean of its channels.
        - ``"smoothed"``: the value after a Gaussian filter. The series is mirrored at
          its ends.
        - ``"slope"``, ``"curvature"``, ``"jerk"``: the first, second and third
          derivatives of the smoothed value.
        - ``"detail"``: the value minus the smoothed value.
        - ``"roughness"``: the absolute value of the detail, smoothed.
        - ``"lagged"``: the value `sigma` steps earlier. That number is rounded, and is
          at least one.
        - ``"time"``: the step's place in the series, from 0 to 1.
        - A channel's number.
        - A function from the series, as floats with time on the last axis, to one value
          for each step.
        - Any other name in :doc:`/axes`, such as ``"channel2.slope3"``.
    y : str, int or callable, default="builtin.time"
        The second function, with the same choices as `x`.
    channel_axis : {0, -1}, default=None
        The array axis of *one sample* that holds its channels: 0 as in aeon, or -1 as
        in tslearn. By default it is 0 for an array and -1 for a table, and samples that
        would then have at least as many channels as steps are refused as ambiguous.
    sigma : float or "auto", default="auto"
        The width of the Gaussian filter, in steps. A wider filter removes more noise,
        and more fine detail. ``"auto"`` is a hundredth of each series' length, but from
        0.7 to 100 steps. Below 0.7, derivatives are central differences.
    scale : str, None, or a pair of them, default="quantile"
        How the values of each axis are brought to the range from 0 to 1, where
        :class:`GRILVectorizer` looks. A pair sets x and y separately.

        - ``"quantile"`` replaces a value by its quantile among the training samples.
        - ``"foreground"`` does the same, but gives less room to a flat background.
        - ``"minmax"`` stretches the range of the training samples linearly.
        - ``"sample"`` stretches each sample's own range linearly.
        - None leaves the values as they are.
    reverse : (bool, bool), default=(False, False)
        For x and for y, whether the highest values enter first instead of the lowest.
    check_units : bool, default=True
        Whether `transform` raises an error for samples that seem to be in other units
        than the training samples, as when millivolts follow volts. Set it to False if
        such samples are intended; that needs no new fit.
    n_jobs : int, default=None
        The number of jobs to run in parallel, which are threads by default. None means
        1, unless a joblib context says otherwise, and -1 means all cores.
    verbose : int, default=0
        If positive, show a progress bar.

    Examples
    --------
    >>> from sklearn_gril import TimeSeriesBifiltration
    >>> TimeSeriesBifiltration(scale=None).fit_transform([[7, 5]])[0].values
    array([[7., 0.],
           [5., 1.],
           [7., 1.]])
    """

    def __init__(
        self,
        x: PixelAxis = "builtin.value",
        y: PixelAxis = "builtin.time",
        *,
        channel_axis: int | None = None,
        sigma: float | str = "auto",
        scale: str | tuple[str | None, str | None] | None = "quantile",
        reverse: tuple[bool, bool] = (False, False),
        check_units: bool = True,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.x = x
        self.y = y
        self.channel_axis = channel_axis
        self.sigma = sigma
        self.scale = scale
        self.reverse = reverse
        self.check_units = check_units
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _make_kind(self) -> Pixels:
        return Pixels(SeriesReader.checked(self.channel_axis, self.sigma))
