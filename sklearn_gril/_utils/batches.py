"""Work in batches through joblib, with a progress bar."""

import math
import re
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import starmap
from typing import Any, NamedTuple, TypeVar

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from numpy.typing import DTypeLike, NDArray
from sklearn import config_context, get_config
from tqdm import tqdm

from .._kernels import check_interrupt, watched
from . import limits
from .flat_arrays import runs

_T = TypeVar("_T")

MAX_BATCH = 256
_MAX_BATCH_BYTES = 2**24
_BATCHES_PER_JOB = 8
_WORKING_BYTES = 48  # for each pixel, taken by the filters and the barcodes


class Jobs(NamedTuple):
    """How an estimator or a layer wants its work run."""

    n_jobs: int | None
    verbose: int
    name: str  # for the progress bar

    @classmethod
    def of(cls, estimator: Any) -> "Jobs":
        return cls(estimator.n_jobs, estimator.verbose, type(estimator).__name__)


class Batch(list[Any]):
    """Consecutive samples, and the index of the first among all."""

    __slots__ = ("first",)

    def __init__(self, samples: Sequence[Any], part: slice = slice(0, None)) -> None:
        super().__init__(samples[part])
        self.first: int = part.start

    @property
    def indices(self) -> range:
        return range(self.first, self.first + len(self))

    def holding(self, items: Sequence[Any], part: slice = slice(0, None)) -> "Batch":
        """A batch of `items[part]`, which has an item in place of each of our samples.

        It keeps the samples' indices, so that errors still name the right one.
        """
        batch = Batch(items, part)
        batch.first += self.first
        return batch

    def runs(self, size_of: Callable[[Any], int]) -> Iterator["Batch"]:
        """Yield a few samples at a time, and fewer if they are large."""
        return (self.holding(self, run) for run in runs(list(map(size_of, self))))

    def map(self, function: Callable[[Any], _T]) -> list[_T]:
        """`function` of each sample. An error gains the index of its sample."""
        results = []
        for index, sample in enumerate(self, self.first):
            check_interrupt()
            try:
                results.append(function(sample))
            except Exception as error:
                add_context(error, f"Sample {index}")
                raise
        return results


def add_context(error: Exception, context: str) -> None:
    """Add context to an error in place, so that a user can still catch its class."""
    if isinstance(error, TypeError | ValueError) and error.args == (str(error),):
        error.args = (f"{context}: {error}",)
    else:
        notes = getattr(error, "__notes__", [])
        error.__notes__ = [*notes, f"{context} caused this."]  # type: ignore[attr-defined, unused-ignore]


@contextmanager
def naming_sample(index: int) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        add_context(error, f"Sample {index}")
        raise


@contextmanager
def renumbering(numbers: Any) -> Iterator[None]:
    """For work on some of the samples: errors get their numbers among all."""

    def renumber(text: str) -> str:
        return re.sub(r"^Sample (\d+)", lambda n: f"Sample {numbers[int(n[1])]}", text)

    try:
        yield
    except Exception as error:
        if numbers is not None:
            if error.args == (str(error),):
                error.args = (renumber(str(error)),)
            notes = getattr(error, "__notes__", [])
            notes[:] = map(renumber, notes)
        raise


def _split(n_samples: int, jobs: Jobs, most: int = MAX_BATCH) -> list[slice]:
    """Batches large enough to hide joblib's overhead, and enough to share evenly."""
    n_jobs = effective_n_jobs(jobs.n_jobs)
    n_batches = _BATCHES_PER_JOB * n_jobs if n_jobs > 1 or jobs.verbose else 1
    size = max(1, min(most, MAX_BATCH, -(-n_samples // n_batches)))
    return [slice(i, min(i + size, n_samples)) for i in range(0, n_samples, size)]


class _StopFlag(threading.Event):
    """Tells other threads to stop. Other processes are stopped by their backend."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _StopFlag, ()


def _run_watching(stop: _StopFlag, function: Callable[..., _T], *arguments: Any) -> _T:
    outer = getattr(watched, "flags", ())
    watched.flags = (*outer, stop)
    try:
        return function(*arguments)
    finally:
        watched.flags = outer


def _run_configured(
    config: dict[str, Any], function: Callable[..., _T], *arguments: Any
) -> _T:
    # scikit-learn's own `delayed` does this too, but it also empties and refills the
    # warning filters, which threads share: two at once can leave them empty for good.
    with config_context(**config):
        return function(*arguments)


def _starmap(
    function: Callable[..., _T], calls: Iterable[tuple[Any, ...]], n_jobs: int | None
) -> Iterable[_T]:
    if n_jobs is None:  # left to joblib, `prefer` would override `parallel_config`
        n_jobs = effective_n_jobs(None)
    if n_jobs == 1:
        return starmap(function, calls)
    options = {"n_jobs": n_jobs, "prefer": "threads", "batch_size": 1}
    try:
        parallel = Parallel(return_as="generator", **options)
    except ValueError:  # the backend can only return all results at once
        parallel = Parallel(**options)
    run = partial(delayed(_run_configured), get_config(), function)
    return parallel(starmap(run, calls))


def _run_batches(
    function: Callable[..., _T],
    arguments: Callable[[slice], tuple[Any, ...]],
    parts: list[slice],
    jobs: Jobs,
    unit: str = "sample",
) -> Iterator[tuple[slice, _T]]:
    """Yield each slice of the samples with `function(*arguments(part))`, in order."""
    stop = _StopFlag()
    with ExitStack() as on_exit:
        on_exit.callback(stop.set)
        if jobs.verbose:
            total = parts[-1].stop if parts else 0
            bar = on_exit.enter_context(tqdm(total=total, desc=jobs.name, unit=unit))
        calls = ((stop, function, *arguments(part)) for part in parts)
        results = _starmap(_run_watching, calls, jobs.n_jobs)
        for part, result in zip(parts, results, strict=True):
            if jobs.verbose:
                bar.update(part.stop - part.start)
            yield part, result


def map_batches(
    function: Callable[[Batch], Sequence[_T]],
    samples: Sequence[Any],
    jobs: Jobs,
    unit: str = "sample",
) -> list[_T]:
    """The results of `function` on each batch, end to end."""
    parts = _split(len(samples), jobs)
    done = _run_batches(
        function, lambda part: (Batch(samples, part),), parts, jobs, unit
    )
    return [result for _, results in done for result in results]


def map_each(
    function: Callable[[Any], _T], samples: Sequence[Any], jobs: Jobs
) -> list[_T]:
    return map_batches(partial(Batch.map, function=function), samples, jobs)


def check_output_size(n_rows: int, n_features: int, dtype: DTypeLike) -> None:
    size = n_rows * n_features * np.dtype(dtype).itemsize
    if size > limits.output_bytes():
        raise ValueError(
            f"{n_rows:,} rows of {n_features:,} features take {size / 1e9:,.1f} "
            f"GB, and the limit is this machine's {limits.output_bytes() / 1e9:,.1f}. "
            "Lower n_centers or k_max, or transform the samples in chunks."
        )


def check_values_fit(
    n_functions: int, shape: tuple[int, ...], itemsize: int = 8
) -> None:
    size = (itemsize * n_functions + _WORKING_BYTES) * math.prod(shape)
    if size > 2**30 and size > limits.output_bytes():  # the system call is slow
        raise ValueError(
            f"{n_functions:,} functions of the shape {shape} take {size / 1e9:,.1f} "
            f"GB, and the limit is this machine's {limits.output_bytes() / 1e9:,.1f}. "
            "Use fewer pairs, or smaller samples."
        )


def fill_rows(
    fill: Callable[[Batch, NDArray[Any]], None],
    samples: Sequence[Any],
    n_features: int,
    dtype: DTypeLike,
    jobs: Jobs,
) -> NDArray[Any]:
    """The matrix whose rows `fill(batch, rows)` writes."""
    check_output_size(len(samples), n_features, dtype)
    out = np.empty((len(samples), n_features), dtype)
    most = _MAX_BATCH_BYTES // (n_features * out.itemsize)
    for part, rows in _run_batches(
        _fill_batch,
        lambda part: (fill, Batch(samples, part), _Rows(out[part])),
        _split(len(samples), jobs, most),
        jobs,
    ):
        if rows.base is not out:
            out[part] = rows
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
    fill: Callable[[Batch, NDArray[Any]], None], batch: Batch, rows: _Rows
) -> NDArray[Any]:
    fill(batch, rows.array)
    return rows.array
