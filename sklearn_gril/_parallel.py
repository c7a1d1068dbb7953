"""Work in batches through joblib, with a progress bar."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs
from tqdm import tqdm

_T = TypeVar("_T")

_MAX_BATCH = 256
_BATCHES_PER_JOB = 8


def split(n_samples: int, estimator: Any, most: int = _MAX_BATCH) -> list[slice]:
    """Batches large enough to hide joblib's overhead, and enough to share evenly."""
    n_jobs = effective_n_jobs(estimator.n_jobs)
    n_batches = _BATCHES_PER_JOB * n_jobs if n_jobs > 1 or estimator.verbose else 1
    size = max(1, min(most, _MAX_BATCH, -(-n_samples // n_batches)))
    return [slice(i, min(i + size, n_samples)) for i in range(0, n_samples, size)]


def run_batches(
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
    results: Iterable[_T] = parallel(
        delayed(function)(*arguments(batch)) for batch in batches
    )
    if not estimator.verbose:
        yield from zip(batches, results, strict=True)
        return
    total = batches[-1].stop if batches else 0
    with tqdm(total=total, desc=type(estimator).__name__, unit="sample") as bar:
        for batch, result in zip(batches, results, strict=True):
            bar.update(batch.stop - batch.start)
            yield batch, result


def map_samples(
    function: Callable[[Any], _T], samples: Sequence[Any], estimator: Any
) -> list[_T]:
    """`function` of each sample. An error gains the index of its sample."""
    results = run_batches(
        _map_batch,
        lambda batch: (function, samples[batch], batch.start),
        split(len(samples), estimator),
        estimator,
    )
    return [result for _, batch in results for result in batch]


def _map_batch(
    function: Callable[[Any], _T], samples: Sequence[Any], first: int
) -> list[_T]:
    results = []
    for index, sample in enumerate(samples, first):
        try:
            results.append(function(sample))
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"Sample {index}: {error}") from error
    return results
