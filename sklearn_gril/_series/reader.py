"""How `Pixels` and `DelayEmbedding` read and check time series."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._input.layout import Layout
from .._input.schema import Form, Schema
from .._input.units import Quantity
from .._kinds.stored import rule
from .._pixels.catalog import PixelCatalog
from .._pixels.gaussian import check_sigma
from .._pixels.reading import Reading, count_pixels
from .._utils import limits
from .._utils.batches import Jobs
from .._utils.data_frames import Frame, is_frame
from .._utils.samples import as_samples
from .._utils.text import words_in
from .._utils.validation import as_floats, check_integer, is_instance
from . import axes
from .containers import Channels, is_channel, refuse_long
from .steps import are_steps, check_index, is_time, order_steps

_Floats = NDArray[np.float64]


class _Oriented(NamedTuple):
    values: _Floats  # with time on the last axis
    names: Sequence[Any] = ()  # of the channels
    doubt: str = ""
    is_turned: bool = False  # whether the channels were on the last axis


@dataclass(frozen=True)
class SeriesReader:
    noun: ClassVar[str] = "series"
    functions: ClassVar[Mapping[str, Callable[..., Any]]] = axes.AXES

    channel_axis: int | None  # 0 or 1
    sigma: Any  # a number, or "auto"
    reads_names: bool = rule("names")  # of channels and of steps
    reads_shapes: bool = rule("shapes")  # or else an array has its channels first
    checks_order: bool = rule("order")

    @classmethod
    def checked(cls, channel_axis: Any, sigma: Any = "auto") -> SeriesReader:
        if channel_axis is not None:
            channel_axis = check_integer("channel_axis", channel_axis, -2, 1) % 2
        return cls(channel_axis, check_sigma(sigma))

    def samples(self, X: Any, schema: Schema) -> list[Any]:
        return self.training_samples(X, schema)[0]

    def training_samples(self, X: Any, blank: Schema) -> tuple[list[Any], Schema]:
        """If each column of a table is a step, the schema gets their names in order."""
        if self.reads_names and is_instance(X, "pandas", "DataFrame", "Series"):
            refuse_long(X)
        if not is_frame(X) or len((table := Frame.read(X)).names) < 2:
            return as_samples(X, "series", 1), blank
        columns = list(range(len(table.names)))
        if len(table.data) and any(map(is_channel, table.data.row(0))):
            rows = zip(*map(table.items, columns), strict=True)
            return [Channels(table.names, row) for row in rows], blank
        if self.reads_names:
            columns = order_steps(table.names, blank.steps, self.checks_order)
        schema = blank._replace(steps=[table.names[j] for j in columns])
        return list(table.numbers("The column", columns).T), schema

    def size_of(self, sample: Any, schema: Schema) -> int:
        return count_pixels(sample, schema)

    def read(self, sample: Any, schema: Schema, lists_cubes: bool) -> Reading:
        """Drop the NaN at its end, and order its channels as in `fit`."""
        limit = limits.SERIES_VALUES if lists_cubes else limits.PIXELS
        _check_size(getattr(sample, "shape", ()), limit)  # before it is copied
        series, names, doubt, _ = self._orient(sample, schema)
        if series.ndim not in (1, 2) or series.size == 0:
            raise ValueError(
                "A series must have the shape (n_times,) or (n_channels, n_times), and "
                f"at least one value; got {series.shape}. Wrap a single series in a "
                "list: [X]."
            )
        columns = []
        if names and self.reads_names:
            columns = schema.match_columns(names, lambda: list(range(len(names))))
            series = series[columns]
        if not np.isfinite(series).all():
            series = _unpad(series, doubt)
        channels = series if series.ndim == 2 else series[None]
        _check_size(channels.shape, limit)
        values = Quantity("values", channels)
        form = Form({"channels": len(channels)}, [values], names, columns, doubt)
        return Reading(series, channels, form)

    def _orient(self, sample: Any, schema: Schema) -> _Oriented:
        if not isinstance(sample, np.ndarray):
            if is_frame(sample):
                return self._orient_table(sample, schema)
            if is_instance(sample, "pandas", "Series") and self.reads_names:
                sample = self._from_row(sample, schema)
            if isinstance(sample, Channels):
                self._check_indices(*sample.cells)
                return _Oriented(_stack(sample), sample.names)
            self._check_indices(sample)
        series = as_floats("A series", sample)
        if series.ndim != 2 or not self.reads_shapes or self.channel_axis == 0:
            return _Oriented(series)
        if self.channel_axis == 1:
            return _Oriented(np.ascontiguousarray(series.T), is_turned=True)
        n_rows, n_columns = series.shape
        if n_columns == 1:
            return _Oriented(series[:, 0] if n_rows > 1 else series, is_turned=True)
        return _Oriented(series, (), _either_way(series.shape) * (n_rows >= n_columns))

    def _orient_table(self, sample: Any, schema: Schema) -> _Oriented:
        """Unless something says otherwise, a column is a channel."""
        table = Frame.read(sample)
        names, by_column = table.names, table.numbers("The column")
        if not self.reads_shapes or self.channel_axis == 1:
            self._check_indices(sample)
            return _Oriented(by_column, names, is_turned=True)
        shape = len(table.data), len(names)
        rows: Any = getattr(sample, "index", ())
        are_named = len(rows) > 1 and isinstance(rows[0], str)
        may_be_steps = shape[1] >= max(shape[0], 2) and (are_named or are_steps(names))
        if self.channel_axis == 0 or (may_be_steps and shape[0] == 1):
            ordered = by_column[order_steps(names, schema.steps, self.checks_order)]
            return _Oriented(np.ascontiguousarray(ordered.T), list(rows) * are_named)
        self._check_indices(sample)
        doubt = _either_way(shape) * may_be_steps
        for name, column in zip(names, by_column, strict=True):
            if len(names) > 1 and _is_key(name, column):
                doubt = (
                    f"The column {name!r} seems to hold times or ids, but each column "
                    "of a series is a channel. Drop it; or, if it is one, pass "
                    "channel_axis=-1."
                )
        return _Oriented(by_column, names, doubt, is_turned=True)

    def _from_row(self, row: Any, schema: Schema) -> Any:
        """A pandas Series may be one row of a nested table, or of a table of steps."""
        if len(row) and is_channel(row.iloc[0]):
            return Channels(list(row.index), tuple(row))
        if len(row) > 1 and isinstance(row.index[0], str):
            return row.iloc[order_steps([*row.index], schema.steps, self.checks_order)]
        return row

    def _check_indices(self, *series: Any) -> None:
        for own in series if self.checks_order else ():
            check_index(own)

    def lay_out(self, sample: Any, schema: Schema) -> Layout:
        """Its shape includes any padding."""
        padded, *_, is_turned = self._orient(sample, schema)
        reading = self.read(sample, schema, False)
        return Layout(
            "series",
            padded.shape[-1:],
            reading.channels,
            channel_axis=-1 if is_turned else 0 if padded.ndim == 2 else None,
            channel_order=reading.form.columns,
        )

    def recommend(self, catalog: PixelCatalog, samples: list[Any]) -> list[Any]:
        if len(catalog.paired) == 1:
            return list(axes.OF_SERIES)
        across = catalog.across_channels(*axes.ACROSS_CHANNELS)
        return catalog.of_each_channel(axes.OF_CHANNEL) + across

    def sigma_for(self, shape: tuple[int, ...]) -> float:
        auto = min(max(0.7, shape[0] / 100), 100)
        return auto if self.sigma == "auto" else self.sigma

    def fit(self, samples: list[Any], schema: Schema, jobs: Jobs) -> SeriesReader:
        return self

    def check_fit(self, schema: Schema) -> None:
        pass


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
