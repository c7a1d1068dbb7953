"""With fewer large images than workers, the workers share each one's pairs."""

from functools import partial
from typing import Any

import numpy as np
from joblib import effective_n_jobs
from numpy.typing import NDArray

from .._kinds.lower_star import Measured
from .._kinds.rows import Landscapes, fill_batch
from .._utils.batches import Batch, Jobs, check_output_size, map_batches
from .kind import Pixels

_LARGE = 2**14  # from this many pixels, one sample's pairs are worth several workers


def has_spare_workers(fitted: Any, samples: list[Any], jobs: Jobs) -> bool:
    return (
        isinstance(fitted.kind, Pixels)
        and fitted.plan.suits_pixels
        and 0 < len(samples) < effective_n_jobs(jobs.n_jobs)
        and all(fitted.kind.size_of(fitted, sample) >= _LARGE for sample in samples)
    )


def share_out_pairs(
    fitted: Any, samples: list[Any], dtype: np.dtype[Any], jobs: Jobs
) -> NDArray[np.floating]:
    pairs, rows = fitted.axes.pairs, []
    check_output_size(len(samples), len(pairs) * fitted.plan.n_features, dtype)
    for i in range(len(samples)):
        (sample,) = fitted.kind.measure(fitted, Batch(samples, slice(i, i + 1)))
        parts = map_batches(partial(_some_pairs, fitted, sample), pairs, jobs, "pair")
        rows.append(np.hstack(parts))
    return np.vstack(rows, dtype=dtype)


def _some_pairs(fitted: Any, sample: Measured, pairs: Batch) -> list[NDArray[Any]]:
    some = fitted._replace(axes=fitted.axes._replace(pairs=pairs))
    row = np.empty((1, len(pairs) * fitted.plan.n_features))
    fill_batch(some, [Landscapes(fitted.plan, len(pairs))], Batch([sample]), row)
    return [row]
