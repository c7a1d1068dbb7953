"""From time series to bifiltrations."""

from typing import Any

from .._base.builder import Builder
from .._base.gaussian import check_sigma
from .._base.pixel_kind import PixelAxis
from .kind import SeriesKind


class TimeSeriesBifiltration(SeriesKind, Builder):
    """Filter the path of each series' steps by two functions on them.

    `X` is an ``(n_series, n_times)`` array, an ``(n_series, n_channels, n_times)``
    array, or a list of series of any lengths. A series that is a DataFrame has a
    row for each step, and its columns are matched by name with those of training. NaN
    at the end of a series is padding, and is dropped.

    A path has no loops, so vectorize with ``homology_dimensions=0``. For the loops
    of a periodic signal, see :class:`DelayEmbedding`.

    Parameters
    ----------
    x : str, int or callable, default="value"
        - ``"value"``: the mean of the channels.
        - ``"smoothed"``, ``"slope"``, ``"curvature"``: that under a Gaussian, and its
          first and second derivatives by the step. The series is mirrored at its ends.
        - ``"jerk"``: the third derivative.
        - ``"detail"``: the value less the smoothed value.
        - ``"roughness"``: the absolute detail, smoothed.
        - ``"lagged"``: the value `sigma` steps earlier, rounded and at least one.
        - ``"time"``: from 0 to 1.
        - A channel's number.
        - A function from the series, as floats with time on the last axis, to one
          value a step.
        - Any other axis of :class:`TimeSeriesGRIL`, such as ``"channel2.slope3"``.
    y : str, int or callable, default="time"
        The same for the second axis.
    channel_axis : {0, -1}, default=None
        The axis of *one sample* that holds its channels: 0 as in aeon, or -1 as in
        tslearn. By default it is 0 in an array and -1 in a table, and samples that
        would have at least as many channels as steps are refused as ambiguous.
    sigma : float or "auto", default="auto"
        The Gaussian's width, in steps. ``"auto"`` is a hundredth of each series'
        length, kept between 0.7 and 100. Below 0.7, derivatives are central
        differences.
    scale : str, None, or a pair of them, default="quantile"
        As in :class:`BifiltrationScaler`.
    reverse : (bool, bool), default=(False, False)
        For x and y, whether the highest values enter first.
    check_units : bool, default=True
        Whether `transform` refuses samples that seem to be in other units than the
        training samples, as when millivolts follow volts.
    n_jobs : int, default=None
        The number of joblib workers, by default threads. -1 uses all cores.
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
        x: PixelAxis = "value",
        y: PixelAxis = "time",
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

    def _configure(self) -> dict[str, Any]:
        return super()._configure() | {"sigma": check_sigma(self.sigma)}
