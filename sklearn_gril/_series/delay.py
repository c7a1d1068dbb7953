"""From time series to point clouds."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .._estimators.converter import Converter
from .._input.layout import Layout
from .._input.schema import Schema
from .._kinds.stored import restore, store
from .._utils import limits
from .._utils.batches import Batch, Jobs, map_each
from .._utils.samples import check_not_empty
from .._utils.state import as_it_was_fitted
from .._utils.validation import check_integer
from .reader import SeriesReader

_SIZES = "dimension", "delay", "stride"


class Embedding(NamedTuple):
    """The `Conversion` of a `DelayEmbedding`."""

    reader: SeriesReader
    schema: Schema
    dimension: int
    delay: int
    stride: int

    def samples(self, X: Any) -> list[Any]:
        return self.reader.samples(X, self.schema)

    def convert(self, batch: Batch) -> list[NDArray[np.float64]]:
        return batch.map(lambda sample: np.hstack(list(self.windows(sample))))

    def count_windows(self, sample: Any) -> int:
        return self.windows(sample).shape[1]

    def windows(self, sample: Any) -> NDArray[np.float64]:
        """A view by (channel, window, step)."""
        _, channels, form, *_ = self.reader.read(sample, self.schema, True)
        self.schema.check(form)
        span = (self.dimension - 1) * self.delay + 1
        if channels.shape[1] < span:
            raise ValueError(
                f"The series has {channels.shape[1]} values, and a window needs "
                f"{span}. Lower dimension or delay."
            )
        windows = sliding_window_view(channels, span, axis=1)
        windows = windows[:, :: self.stride, :: self.delay]
        if windows.size > limits.EMBEDDED_VALUES:
            raise ValueError(
                f"The windows hold {windows.size:,} values, and the limit is "
                f"{limits.EMBEDDED_VALUES:,}. Raise stride, or lower dimension."
            )
        return windows

    def legends(self, *sample: Any) -> list[Any]:
        return []

    def lay_out(self, sample: Any) -> Layout:
        return self.reader.lay_out(sample, self.schema)

    def origins(self, positions: NDArray[np.int64]) -> NDArray[np.int64]:
        """The position of a window is that of its first step."""
        return positions * self.stride

    def to_state(self) -> dict[str, Any]:
        state = store(self.reader, self.schema)
        state["_settings"] |= {name: getattr(self, name) for name in _SIZES}
        return state


class DelayEmbedding(Converter):
    """Turn each time series into the point cloud of its sliding windows.

    A periodic series becomes a loop in this cloud, so use it to measure periodicity.
    Each result is an array with a row for each window. Follow this step with
    :class:`CloudGRIL`, or with a builder such as :class:`AlphaBifiltration`.

    `X` is an array of the shape ``(n_series, n_times)`` or
    ``(n_series, n_channels, n_times)``, or a list of series of any lengths. A series
    that is a DataFrame has a row for each time step, and its columns are matched by
    name with those seen in `fit`. NaN at the end of a series is taken for padding, and
    is dropped.

    Read more in the :doc:`User Guide </images_and_series>`.

    Parameters
    ----------
    dimension : int, default=3
        The number of values in a window, which become the coordinates of one point.
        With several channels, a point has this many values of the first channel, then
        of the next, and so on. Clouds in more than three dimensions take much longer to
        turn into features.
    delay : int, default=1
        The number of steps between consecutive values of a window. A loop is roundest
        when ``dimension * delay`` is about the period.
    stride : int, default=1
        The number of steps from the start of one window to the start of the next. A
        larger stride gives fewer points, which are quicker to process.
    channel_axis : {0, -1}, default=None
        The array axis of *one sample* that holds its channels: 0 as in aeon, or -1 as
        in tslearn. By default it is 0 for an array and -1 for a table, and samples that
        would then have at least as many channels as steps are refused as ambiguous.
    n_jobs : int, default=None
        The number of jobs to run in parallel, which are threads by default. None means
        1, unless a joblib context says otherwise, and -1 means all cores.
    verbose : int, default=0
        If positive, show a progress bar.

    Examples
    --------
    >>> from sklearn_gril import DelayEmbedding
    >>> DelayEmbedding(3, delay=2, stride=2).fit_transform([range(7)])
    [array([[0., 2., 4.],
           [2., 4., 6.]])]
    """

    _result_noun, _result_list = "cloud", list

    def __init__(
        self,
        dimension: int = 3,
        delay: int = 1,
        stride: int = 1,
        *,
        channel_axis: int | None = None,
        n_jobs: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.dimension = dimension
        self.delay = delay
        self.stride = stride
        self.channel_axis = channel_axis
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _arguments(self) -> tuple[SeriesReader, list[int]]:
        sizes = [check_integer(name, getattr(self, name), 1) for name in _SIZES]
        return SeriesReader.checked(self.channel_axis), sizes

    def _fit(self, X: Any) -> list[Any]:
        (reader, sizes), jobs = self._arguments(), Jobs.of(self)
        samples, schema = reader.training_samples(X, Schema(reader.noun))
        schema = schema.learn(
            lambda sample, known: reader.read(sample, known, True).form,
            check_not_empty(samples, jobs.name),
            has_units=False,  # only the next step learns a scale
        )
        embedding = Embedding(reader, schema, *sizes)
        map_each(embedding.count_windows, samples, jobs)
        self._fitted = embedding
        return samples

    def _load(self) -> Embedding | None:
        if "_settings" not in (state := self.__dict__):
            return None
        reader, sizes = as_it_was_fitted(self)._arguments()
        schema = Schema.from_state(state["_form"], reader.noun)
        return Embedding(restore(reader, state), schema, *sizes)
