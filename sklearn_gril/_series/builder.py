"""From time series to bifiltrations."""

from typing import Any

from .._base.pixel_builder import PixelAxis, PixelBuilder, Pixels
from .functions import FUNCTIONS, auto_sigma
from .reading import lay_out_series, read_series, warn_of_transposed


class TimeSeriesBifiltration(PixelBuilder):
    """Filter the path of each series' steps by two functions on them.

    `X` is an ``(n_series, n_times)`` array, an ``(n_series, n_channels, n_times)``
    array, or a list of series of any lengths. A series that is a DataFrame has a
    row for each step. NaN at the end of a series is padding, and is dropped.

    A path has no loops, so vectorize with ``homology_dimensions=0``. For the loops
    of a periodic signal, see :class:`DelayEmbedding`.

    Parameters
    ----------
    x : str, int or callable, default="value"
        - ``"value"``: the mean of the channels.
        - ``"smoothed"``, ``"slope"``, ``"curvature"``: that under a Gaussian, and its
          first and second derivatives by the step. The series is mirrored at its ends.
        - ``"time"``: from 0 to 1.
        - A channel's number.
        - A function from the series, as floats with time on the last axis, to one
          value a step.
    y : str, int or callable, default="time"
        The same for the second axis.
    sigma : float or "auto", default="auto"
        The Gaussian's width, in steps. ``"auto"`` is a hundredth of each series'
        length, kept between 0.7 and 100. Below 0.7, derivatives are central
        differences.
    scale : str, None, or a pair of them, default="quantile"
        As in :class:`BifiltrationScaler`.
    reverse : (bool, bool), default=(False, False)
        For x and y, whether the highest values enter first.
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

    _sample_noun, _sample_axes = "series", 1
    _lay_out = staticmethod(lay_out_series)
    _functions, _auto_sigma = FUNCTIONS, staticmethod(auto_sigma)

    def __init__(
        self,
        x: PixelAxis = "value",
        y: PixelAxis = "time",
        *,
        sigma: float | str = "auto",
        scale: str | tuple[str | None, str | None] | None = "quantile",
        reverse: tuple[bool, bool] = (False, False),
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.x = x
        self.y = y
        self.sigma = sigma
        self.scale = scale
        self.reverse = reverse
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _read(self, sample: Any) -> Pixels:
        return read_series(sample)

    def _review(self, samples: list[Any]) -> None:
        warn_of_transposed(samples)

    _compare = _review
