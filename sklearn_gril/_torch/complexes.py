"""The features of a batch of complexes, with the pieces of their gradient."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from .._complex.bifiltration import Bifiltration
from .._gril.pieces import Linearized
from .._gril.plan import Plan
from .._utils.batches import Batch, Jobs, check_output_size, fill_rows, map_batches


def linearize(
    plan: Plan, samples: list[Bifiltration], jobs: Jobs, with_pieces: bool
) -> Linearized:
    """The features and their gradient. Origins number the cells of all samples."""
    if not (samples and with_pieces):
        return Linearized(fill_rows(plan.fill, samples, plan.n_features, float, jobs))
    check_output_size(len(samples), plan.n_features, float)
    first_rows = np.cumsum([0, *(sample.n_simplices for sample in samples)])
    of_batch = partial(_differentiate, plan, first_rows)
    return Linearized.join(map_batches(of_batch, samples, jobs))


def _differentiate(
    plan: Plan, first_rows: NDArray[np.int64], batch: Batch
) -> list[Linearized]:
    return [plan.differentiate(batch, first_rows[batch.first])]
