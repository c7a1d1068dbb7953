"""From samples to rows of numbers, in one pass for all that is wanted of them."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._gril.arguments import check_dtype
from .._gril.plan import Plan
from .._utils.batches import Batch, Jobs, fill_rows
from .blocks import Block
from .kind import Fitted

_Rows = NDArray[np.floating]


class Output(Protocol):
    """Some of the columns."""

    @property
    def grid(self) -> Plan: ...

    @property
    def n_columns(self) -> int: ...

    def write(self, block: Block, rows: _Rows) -> None:
        """Write the block's share of its columns, in the rows of its samples."""


class Landscapes(NamedTuple):
    """The features of a plan, for each pair in turn."""

    grid: Plan
    n_pairs: int

    @property
    def n_columns(self) -> int:
        return self.n_pairs * self.grid.n_features

    def write(self, block: Block, rows: _Rows) -> None:
        by_pair = rows.reshape(len(rows), self.n_pairs, -1)[:, block.first_pair :]
        block.fill(self.grid, block.pairs, by_pair[:, : len(block.pairs)])


def compute_rows(
    fitted: Fitted,
    outputs: Sequence[Output],
    samples: list[Any],
    dtype: DTypeLike,
    jobs: Jobs,
) -> _Rows:
    """The columns of these outputs, side by side."""
    fill = partial(fill_batch, fitted, outputs)
    n_columns = sum(output.n_columns for output in outputs)
    return fill_rows(fill, samples, n_columns, check_dtype(dtype), jobs)


def fill_batch(
    fitted: Fitted, outputs: Sequence[Output], batch: Batch, out: _Rows
) -> None:
    for block in fitted.kind.blocks(fitted, batch, [own.grid for own in outputs]):
        rows = out[block.samples.start - batch.first :][: len(block.samples)]
        for output in outputs:
            output.write(block, rows[:, : output.n_columns])
            rows = rows[:, output.n_columns :]
