"""Work in batches through joblib, with a progress bar."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from typing import Any, TypeVar

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from numpy.typing import DTypeLike, NDArray
from tqdm import tqdm

from .._kernels import check_interrupt, watched
from . import limits

_T = TypeVar("_T")

_MAX_BATCH = 256
_MAX_BATCH_BYTES = 2**24
_BATCHES_PER_JOB = 8


def _split(n_samples: int, estimator: Any, most: int = _MAX_BATCH) -> list[slice]:
    """Batches large enough to hide joblib's overhead, and enough to share evenly."""
    n_jobs = effective_n_jobs(estimator.n_jobs)
    n_batches = _BATCHES_PER_JOB * n_jobs if n_jobs > 1 or estimator.verbose else 1
    size = max(1, min(most, _MAX_BATCH, -(-n_samples // n_batches)))
    return [slice(i, min(i + size, n_samples)) for i in range(0, n_samples, size)]


class _StopFlag(threading.Event):
    """Ends the work of other threads. Other processes are their backend's to end."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _StopFlag, ()


def _run_watching(stop: _StopFlag, function: Callable[..., _T], *arguments: Any) -> _T:
    outer = getattr(watched, "flags", ())
    watched.flags = (*outer, stop)
    try:
        return function(*arguments)
    finally:
        watched.flags = outer


def _run_batches(
    function: Callable[..., _T],
    arguments: Callable[[slice], tuple[Any, ...]],
    batches: list[slice],
    estimator: Any,
) -> Iterator[tuple[slice, _T]]:
    """Yield each batch with `function(*arguments(batch))`, in order.

    `estimator` gives `n_jobs`, `verbose` and the name of the bar.
    """
    options = {"n_jobs": estimator.n_jobs, "prefer": "threads", "batch_size": 1}
    try:
        parallel = Parallel(return_as="generator", **options)
    except ValueError:  # the backend can only return all results at once
        parallel = Parallel(**options)
    stop = _StopFlag()
    with ExitStack() as on_exit:
        on_exit.callback(stop.set)
        if estimator.verbose:
            total, name = batches[-1].stop if batches else 0, type(estimator).__name__
            bar = on_exit.enter_context(tqdm(total=total, desc=name, unit="sample"))
        results = parallel(
            delayed(_run_watching)(stop, function, *arguments(batch))
            for batch in batches
        )
        for batch, result in zip(batches, results, strict=True):
            if estimator.verbose:
                bar.update(batch.stop - batch.start)
            yield batch, result


def map_batches(
    function: Callable[..., _T],
    arguments: Callable[[slice], tuple[Any, ...]],
    n_samples: int,
    estimator: Any,
) -> list[_T]:
    """`function(*arguments(batch))` for each slice of the samples."""
    results = _run_batches(function, arguments, _split(n_samples, estimator), estimator)
    return [result for _, result in results]


def map_samples(
    function: Callable[[Any], _T], samples: Sequence[Any], estimator: Any
) -> list[_T]:
    """`function` of each sample. An error gains the index of its sample."""
    results = map_batches(
        _map_batch,
        lambda batch: (function, samples[batch], batch.start),
        len(samples),
        estimator,
    )
    return [result for batch in results for result in batch]


def _map_batch(
    function: Callable[[Any], _T], samples: Sequence[Any], first: int
) -> list[_T]:
    results = []
    for index, sample in enumerate(samples, first):
        check_interrupt()
        try:
            results.append(function(sample))
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"Sample {index}: {error}") from error
    return results


def fill_rows(
    fill: Callable[[Sequence[Any], NDArray[Any]], None],
    samples: Sequence[Any],
    n_features: int,
    dtype: DTypeLike,
    estimator: Any,
) -> NDArray[Any]:
    """The matrix whose rows `fill(batch, rows)` writes."""
    size = len(samples) * n_features * np.dtype(dtype).itemsize
    if size > limits.output_bytes():
        raise ValueError(
            f"{len(samples):,} rows of {n_features:,} features take {size / 1e9:,.1f} "
            f"GB, and the limit is this machine's {limits.output_bytes() / 1e9:,.1f}. "
            "Lower n_centers or k_max, or transform the samples in chunks."
        )
    out = np.empty((len(samples), n_features), dtype)
    most = _MAX_BATCH_BYTES // (n_features * out.itemsize)
    for batch, rows in _run_batches(
        _fill_batch,
        lambda batch: (fill, samples[batch], _Rows(out[batch])),
        _split(len(samples), estimator, most),
        estimator,
    ):
        if rows.base is not out:
            out[batch] = rows
    return out


class _Rows:
    """Rows of the output. A thread fills them in place; a process gets its own."""

    def __init__(self, array: NDArray[Any]) -> None:
        self.array = array

    @classmethod
    def empty(cls, shape: tuple[int, ...], dtype: DTypeLike) -> "_Rows":
        return cls(np.empty(shape, dtype))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.empty, (self.array.shape, self.array.dtype)


def _fill_batch(
    fill: Callable[[Sequence[Any], NDArray[Any]], None],
    samples: Sequence[Any],
    rows: _Rows,
) -> NDArray[Any]:
    fill(samples, rows.array)
    return rows.array
