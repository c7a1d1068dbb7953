"""Reading and checking time series."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.form import Form, Record, match_columns
from .._base.legend import Layout
from .._base.pixel_kind import Pixels
from .._base.settings import SettingsMixin
from .._base.units import Quantity
from .._utils import limits
from .._utils.data_frames import Frame, is_frame
from .._utils.text import words_in
from .._utils.validation import as_floats, check_integer, is_instance
from .containers import Channels, as_series, is_channel
from .steps import are_steps, check_index, is_time, order_steps

_Floats = NDArray[np.float64]


class SeriesReader(SettingsMixin):
    """How the transformers of series read their samples."""

    _sample_noun, _sample_axes = "series", 1
    channel_axis: int | None

    def _configure(self) -> dict[str, Any]:
        axis = self.channel_axis
        if axis is not None:
            axis = check_integer("channel_axis", axis, -2, 1) % 2
        return super()._configure() | {"channel_axis": axis}

    def _lists_cubes(self) -> bool:
        return True

    def _samples(self, X: Any) -> list[Any]:
        return as_series(X, self._form)[0]

    def _training_samples(self, X: Any) -> list[Any]:
        samples, self._form["steps"] = as_series(X, self._form)
        return super()._training_samples(samples)

    def _read(self, sample: Any) -> Pixels:
        limit = limits.SERIES_VALUES if self._lists_cubes() else limits.PIXELS
        _check_size(getattr(sample, "shape", ()), limit)  # before it is copied
        pixels = read_series(sample, self._settings["channel_axis"], self._form)
        _check_size(pixels.channels.shape, limit)
        return pixels

    def _lay_out(self, sample: Any) -> Layout:
        """A series as it is drawn. Its shape includes any padding."""
        padded, *_, is_turned = _orient(
            sample, self._settings["channel_axis"], self._form
        )
        pixels = self._read(sample)
        return Layout(
            "series",
            padded.shape[-1:],
            pixels.channels,
            channel_axis=-1 if is_turned else 0 if padded.ndim == 2 else None,
            channel_order=pixels.form.columns,
        )


class _Oriented(NamedTuple):
    values: _Floats  # with time on the last axis
    names: Sequence[Any] = ()  # of the channels
    doubt: str = ""
    is_turned: bool = False  # whether the channels were on the last axis


def read_series(sample: Any, channel_axis: int | None, record: Record) -> Pixels:
    """Read a series, drop the NaN at its end, and order its channels as in `fit`."""
    series, names, doubt, _ = _orient(sample, channel_axis, record)
    if series.ndim not in (1, 2) or series.size == 0:
        raise ValueError(
            "A series must have the shape (n_times,) or (n_channels, n_times), and at "
            f"least one value; got {series.shape}. Wrap a single series in a list: [X]."
        )
    columns = []
    if names and "names" not in record["waived"]:
        columns = match_columns(record, names, lambda: list(range(len(names))))
        series = series[columns]
    if not np.isfinite(series).all():
        series = _unpad(series, doubt)
    channels = series if series.ndim == 2 else series[None]
    values = Quantity("values", channels)
    form = Form({"channels": len(channels)}, [values], names, columns, doubt)
    return Pixels(series, channels, form)


def _orient(sample: Any, channel_axis: int | None, record: Record) -> _Oriented:
    if not isinstance(sample, np.ndarray):
        if is_frame(sample):
            return _orient_table(sample, channel_axis, record)
        if is_instance(sample, "pandas", "Series") and "names" not in record["waived"]:
            sample = _from_row(sample, record)
        if isinstance(sample, Channels):
            for cell in sample.cells:
                check_index(cell, record)
            return _Oriented(_stack(sample), sample.names)
        check_index(sample, record)
    series = as_floats("A series", sample)
    if series.ndim != 2 or "shapes" in record["waived"]:
        return _Oriented(series)
    if channel_axis == 1:
        return _Oriented(np.ascontiguousarray(series.T), is_turned=True)
    if channel_axis == 0:
        return _Oriented(series)
    n_rows, n_columns = series.shape
    if n_columns == 1:
        return _Oriented(series[:, 0] if n_rows > 1 else series, is_turned=True)
    return _Oriented(series, (), _either_way(series.shape) * (n_rows >= n_columns))


def _orient_table(sample: Any, channel_axis: int | None, record: Record) -> _Oriented:
    """Unless something says otherwise, a column is a channel."""
    table = Frame.read(sample)
    names, by_column = table.names, table.numbers("The column")
    if "shapes" in record["waived"] or channel_axis == 1:
        check_index(sample, record)
        return _Oriented(by_column, names, is_turned=True)
    shape = len(table.data), len(names)
    rows: Any = getattr(sample, "index", ())
    are_named = len(rows) > 1 and isinstance(rows[0], str)
    may_be_steps = shape[1] >= max(shape[0], 2) and (are_named or are_steps(names))
    if channel_axis == 0 or (may_be_steps and shape[0] == 1):
        ordered = by_column[order_steps(names, record)]
        return _Oriented(np.ascontiguousarray(ordered.T), list(rows) * are_named)
    check_index(sample, record)
    doubt = _either_way(shape) * may_be_steps
    for name, column in zip(names, by_column, strict=True):
        if len(names) > 1 and _is_key(name, column):
            doubt = (
                f"The column {name!r} seems to hold times or ids, but each column of a "
                "series is a channel. Drop it; or, if it is one, pass channel_axis=-1."
            )
    return _Oriented(by_column, names, doubt, is_turned=True)


def _is_key(name: Any, column: _Floats) -> bool:
    """Whether it is called "time", or is named like a time or an id and is sorted."""
    words = words_in(name)
    if words - {"s", "ms", "sec", "min", "h"} in ({"time"}, {"timestamp"}):
        return True
    if not (is_time(name) or words & {"id", "index", "unnamed"}):
        return False
    changes = np.diff(column)
    return not changes.min(initial=0) < 0 < changes.max(initial=0)


def _either_way(shape: tuple[int, ...]) -> str:
    return (
        f"The shape {shape} may be {shape[0]} channels of {shape[1]} steps, or "
        f"{shape[0]} steps of {shape[1]} channels. Pass channel_axis=0 for the first, "
        "or channel_axis=-1 for the second."
    )


def _from_row(sample: Any, record: Record) -> Any:
    """A pandas Series may be one row of a nested table, or of a table of steps."""
    if len(sample) and is_channel(sample.iloc[0]):
        return Channels(list(sample.index), tuple(sample))
    if len(sample) > 1 and isinstance(sample.index[0], str):
        return sample.iloc[order_steps(list(sample.index), record)]
    return sample


def _stack(row: Channels) -> _Floats:
    pairs = zip(row.names, row.cells, strict=True)
    channels = [as_floats(f"The channel {name!r}", cell) for name, cell in pairs]
    if len({channel.shape for channel in channels}) > 1:
        shapes = {n: c.shape for n, c in zip(row.names, channels, strict=True)}
        raise ValueError(
            f"The channels of a series must be equally long; got the shapes {shapes}. "
            "Resample them, or drop the columns that are no channels."
        )
    _check_size((len(channels), channels[0].size), limits.PIXELS)
    return np.array(channels)


def _unpad(series: _Floats, doubt: str) -> _Floats:
    (observed,) = np.nonzero(~np.isnan(np.atleast_2d(series)).all(axis=0))
    if len(observed) == 0:
        raise ValueError("The series is all NaN. Leave it out.")
    series = series[..., : observed[-1] + 1]
    channels = np.atleast_2d(series)
    if not np.isfinite(channels).all():
        step, channel = np.argwhere(~np.isfinite(channels.T))[0]
        raise ValueError(
            f"Step {step} is {channels[channel, step]}. Only the end of a series may "
            "be padded with NaN, in all channels alike; interpolate gaps inside it. "
            f"{doubt}".rstrip()
        )
    return series


def _check_size(shape: tuple[int, ...], limit: int) -> None:
    if math.prod(shape) > limit:
        raise ValueError(
            f"The series has {math.prod(shape):,} values, and the limit is "
            f"{limit:,}. Cut it into windows, or lower its rate."
        )
