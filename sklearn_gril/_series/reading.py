"""Reading and checking time series."""

import math
import warnings
from typing import Any

import numpy as np

from .._base.legend import Layout
from .._base.pixel_builder import Pixels
from .._utils import limits
from .._utils.data_frames import Frame, is_frame
from .._utils.validation import as_floats


def read_series(sample: Any) -> Pixels:
    """Without the NaN that pads its end. A table's rows are its steps."""
    _check_size(getattr(sample, "shape", ()))  # before it is copied
    if is_frame(sample):
        sample = Frame.read(sample).numbers("The column")
    series = as_floats("A series", sample)
    _check_size(series.shape)
    if series.ndim not in (1, 2) or series.size == 0:
        raise ValueError(
            "A series must have the shape (n_times,) or (n_channels, n_times), and at "
            f"least one value; got {series.shape}. Wrap a single series in a list: [X]."
        )
    (observed,) = np.nonzero(~np.isnan(np.atleast_2d(series)).all(axis=0))
    if len(observed) == 0:
        raise ValueError("The series is all NaN. Leave it out.")
    series = series[..., : observed[-1] + 1]
    channels = np.atleast_2d(series)
    if not np.isfinite(channels).all():
        step, channel = np.argwhere(~np.isfinite(channels.T))[0]
        raise ValueError(
            f"Step {step} is {channels[channel, step]}. Only the end of a series may "
            "be padded with NaN, in all channels alike; interpolate gaps inside it."
        )
    return Pixels(series, channels)


def lay_out_series(sample: Any) -> Layout:
    """Its padding has positions too."""
    channels = read_series(sample).channels
    n_steps = len(sample) if is_frame(sample) else np.shape(sample)[-1]
    return Layout("series", (n_steps,), channels)


def _check_size(shape: tuple[int, ...]) -> None:
    if math.prod(shape) > limits.SERIES_VALUES:
        raise ValueError(
            f"The series has {math.prod(shape):,} values, and the limit is "
            f"{limits.SERIES_VALUES:,}. Cut it into windows, or lower its rate."
        )


def warn_of_transposed(samples: list[Any]) -> None:
    """Many libraries put the channels last, which would be read as a few steps."""
    if not samples:
        return
    shape = np.shape(samples[0])
    is_tall = len(shape) == 2 and shape[0] > max(4, 2 * shape[1])
    if is_tall and not is_frame(samples[0]):
        warnings.warn(
            f"Sample 0 is read as {shape[0]} channels of {shape[1]} steps. If its "
            "channels are on the last axis, transpose each series.",
            UserWarning,
            stacklevel=5,
        )
