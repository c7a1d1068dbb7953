"""A model's columns: each pair's GRIL, then each pair's counts, then the covariates."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray
from sklearn.utils import gen_batches

from .._classifiers.roots import FLOOR, standardize
from .._estimators.counts import Counts
from .._kinds.rows import Landscapes, Output, fill_batch
from .._pixels.kind import Pixels
from .._utils.batches import Batch, Jobs, fill_rows, renumbering
from .covariates import Covariate

_Rows = NDArray[np.floating]
_Ids = NDArray[np.intp]
_Finish = Callable[[_Rows], _Rows]

PARTS = {"gril": ("gril",), "counts": ("counts",), "both": ("gril", "counts")}

_VALUES_AT_ONCE = 2**22


class Samples(NamedTuple):
    each: list[Any]
    covariates: _Rows | None
    numbers: Sequence[int] | _Ids | None = None  # in the user's `X`, for errors

    def take(self, rows: _Ids) -> Samples:
        return Samples(
            [self.each[i] for i in rows],
            None if self.covariates is None else self.covariates[rows],
            rows if self.numbers is None else np.take(self.numbers, rows),
        )


class Features(NamedTuple):
    fitted: Any  # the recipe's `Fitted`
    parts: Sequence[str]  # as in `PARTS`
    covariates: Sequence[Covariate]
    n_bins: int = 10

    @property
    def n_pairs(self) -> int:
        return len(self.fitted.axes.pairs)

    @property
    def counts(self) -> Counts:
        # On a grid, the cubes of one dimension tell little more than all together.
        by_dimension = not isinstance(self.fitted.kind, Pixels)
        return Counts.of(self.fitted, self.n_bins, by_dimension)

    @property
    def outputs(self) -> list[Output]:
        gril = Landscapes(self.fitted.plan, self.n_pairs)
        return [gril if part == "gril" else self.counts for part in self.parts]

    @property
    def widths(self) -> list[int]:
        """The number of columns in each block."""
        of_pairs = [output.n_columns // self.n_pairs for output in self.outputs]
        of_covariates = [len(own.names) for own in self.covariates]
        return np.repeat(of_pairs, self.n_pairs).tolist() + of_covariates

    @property
    def n_roots(self) -> int:
        """The number of columns before the covariates."""
        return sum(output.n_columns for output in self.outputs)

    def blocks_of(self, pairs: _Ids) -> _Ids:
        """Those that are left if only these pairs are kept."""
        start = self.n_pairs * np.arange(len(self.parts) + 1)
        of_covariates = start[-1] + np.arange(len(self.covariates))
        return np.append(start[:-1, None] + pairs, of_covariates)

    def spread(self, pairs: _Ids, values: _Rows) -> _Rows:
        """From the values of `blocks_of` these pairs to all blocks, with zeros."""
        spread = np.zeros(len(self.widths))
        spread[self.blocks_of(pairs)] = values
        return spread

    def columns_of(self, pairs: _Ids) -> NDArray[np.bool_]:
        is_kept = np.isin(np.arange(len(self.widths)), self.blocks_of(pairs))
        return is_kept.repeat(self.widths)

    def by_part(self, values: _Rows) -> _Rows:
        """A view of the pairs' blocks, by (part, pair)."""
        return values[: len(self.parts) * self.n_pairs].reshape(-1, self.n_pairs)

    def restricted(self, pairs: _Ids) -> Features:
        return self._replace(fitted=self.fitted.restricted(pairs.tolist()))

    def roots(self, samples: Samples, dtype: DTypeLike, jobs: Jobs) -> _Rows:
        """The roots of the features, and the covariates."""
        return self.map(
            np.asarray, np.empty(sum(self.widths), dtype), samples, dtype, jobs
        )

    def map(
        self,
        finish: _Finish,
        like: _Rows,
        samples: Samples,
        dtype: DTypeLike,
        jobs: Jobs,
    ) -> _Rows:
        """What `finish` makes of the roots: a row of the size and type of `like` each.

        It gets a few rows at a time, in the worker, so that they are never all held.
        """
        each, covariates, numbers = samples
        if covariates is None:
            covariates = np.empty((len(each), 0))
        rows = list(zip(each, covariates, strict=True))
        with renumbering(numbers):
            fill = partial(self._fill, finish, dtype)
            return fill_rows(fill, rows, len(like), like.dtype, jobs)

    def _fill(
        self, finish: _Finish, dtype: DTypeLike, batch: Batch, out: _Rows
    ) -> None:
        (samples, covariates), n_columns = zip(*batch, strict=True), sum(self.widths)
        for part in gen_batches(len(batch), 1 + _VALUES_AT_ONCE // n_columns):
            rows = np.empty((len(out[part]), n_columns), dtype)
            features, others = np.split(rows, [self.n_roots], axis=1)
            fill_batch(
                self.fitted, self.outputs, batch.holding(samples, part), features
            )
            np.sqrt(features, out=features)
            others[:] = covariates[part]
            out[part] = finish(rows)

    def standardized(self, roots: _Rows, weights: _Rows) -> Iterator[Standardized]:
        """One block at a time, so that the rows are not copied as a whole."""
        for start, stop in pairwise(np.cumsum([0, *self.widths])):
            block = roots[:, start:stop].astype(np.float64)
            mean, scale = standardize(block, weights, FLOOR)
            if start >= self.n_roots:  # a rare category stays as rare as it is
                block, scale = block * scale, np.ones(len(scale))
            size = np.einsum("i,ij,ij", weights, block, block) / weights.sum()
            yield Standardized(block, mean, scale, size)


class Standardized(NamedTuple):
    block: _Rows
    mean: _Rows
    scale: _Rows
    size: float  # the mean squared length of its rows


class Scaling(NamedTuple):
    """From the roots to the weighed features."""

    mean: _Rows
    factor: _Rows

    @classmethod
    def learn(
        cls, features: Features, roots: _Rows, weights: _Rows, shares: _Rows
    ) -> Scaling:
        """Each block gets its share of the rows' mean squared length, which is 1."""
        means, factors, total = [], [], 0.0
        blocks = features.standardized(roots, weights)
        for (_, mean, scale, size), share in zip(blocks, shares, strict=True):
            means.append(mean)
            factors.append((size and share / size) ** 0.5 / scale)
            total += size and share
        return cls(np.concatenate(means), np.concatenate(factors) / (total or 1) ** 0.5)

    def weigh(self, roots: _Rows) -> _Rows:
        """In place."""
        roots -= self.mean.astype(roots.dtype, copy=False)
        roots *= self.factor.astype(roots.dtype, copy=False)
        return roots
