"""Which pairs are kept, and the weights of their blocks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .evidence import Evidence, Grams
from .features import Features
from .targets import Targets

_Floats = NDArray[np.floating]
_Ids = NDArray[np.intp]

_FIRST_ROUNDS = 4  # more overfit the weights; each step of pruning adds one
_FEWEST = 8  # below it, held-out scores choose a number of pairs mostly by luck


class Choice(NamedTuple):
    """What some of the samples have taught."""

    pairs: _Ids  # those that are kept, sorted
    variances: _Floats  # of their blocks and the covariates, as shares of the targets'
    scores: _Floats  # of all samples

    @property
    def shares(self) -> _Floats:
        """They add up to 1."""
        own = self.variances if self.variances.any() else np.ones(len(self.variances))
        return own / own.sum()


class Fold(NamedTuple):
    seen: _Ids
    held: _Ids
    choice: Choice  # by the samples that are seen


class Study(NamedTuple):
    """Every block of a subset of the samples."""

    features: Features
    targets: Targets
    grams: Grams  # each with a mean diagonal of 1, unless its block is constant
    start: _Floats  # the variances before the first round

    @classmethod
    def of(cls, features: Features, roots: _Floats, targets: Targets) -> Study:
        sizes = []

        def unit_blocks() -> Iterator[_Floats]:
            for block, *_, size in features.standardized(roots, targets.weights):
                sizes.append(size)
                yield block / (size or 1) ** 0.5

        grams = Grams.of(unit_blocks(), len(features.widths), len(roots))
        # A covariate starts as an average pair does, and a pair as in the plain ridge.
        start = np.sign(sizes)
        by_part = features.by_part(start)
        for own, size in zip(by_part, features.by_part(np.array(sizes)), strict=True):
            own *= size / (size.mean() or 1)
        return cls(features, targets, grams, 0.8 * start / (start.sum() or 1))

    def choose(self, max_pairs: int | str | None) -> tuple[Choice, list[Fold]]:
        """The choice by all samples, and that of as many pairs in each fold."""
        n_pairs, folds = self.features.n_pairs, list(self.targets.folds())
        fewest = min(max_pairs, n_pairs) if isinstance(max_pairs, int) else n_pairs
        if max_pairs == "auto" and folds:
            fewest = min(_FEWEST, n_pairs)
        sizes = _ladder(n_pairs, fewest)
        paths = [self._prune(seen, sizes) for seen, _ in folds]
        by_size = [
            [Fold(*fold, path[i]) for fold, path in zip(folds, paths, strict=True)]
            for i in range(len(sizes))
        ]
        everyone = np.arange(self.grams.n_samples)
        if max_pairs != "auto" or not folds:
            return self._prune(everyone, sizes)[-1], by_size[-1]

        # Go down the ladder, while the error stays near the least so far.
        errors = np.array(list(map(self._error, by_size)))
        least = np.minimum.accumulate(errors)
        last = (
            np.append(errors > least + self.targets.tolerance(least), True).argmax() - 1
        )
        choice = self._prune(everyone, sizes[: last + 1])[-1]
        # What is left out adds its variance to the square of the error.
        spare = errors[last] * self.targets.tolerance(errors[last]) / 2
        return self._trimmed(choice, spare), by_size[last]

    def _error(self, folds: list[Fold]) -> float:
        scores = np.vstack([fold.choice.scores[fold.held] for fold in folds])
        return self.targets.error(scores, np.hstack([fold.held for fold in folds]))

    def _trimmed(self, choice: Choice, spare: float) -> Choice:
        """Without the lightest pairs, as long as their variances add up to less."""
        features, pairs = self.features, choice.pairs
        variances = features.spread(pairs, choice.variances)
        totals = features.by_part(variances).sum(axis=0)[pairs]
        order = totals.argsort(kind="stable")
        pairs = np.sort(pairs[order[totals[order[:-1]].cumsum().searchsorted(spare) :]])
        return Choice(pairs, variances[features.blocks_of(pairs)], choice.scores)

    def _prune(self, seen: _Ids, sizes: Sequence[int]) -> list[Choice]:
        """Drop the lightest pairs by steps, so that one can take over from its twin."""
        targets, spreads = self.targets, self.targets.spreads()
        evidence = Evidence(targets.values / spreads, targets.relative_weights, seen)
        variances, noise, path = self.start, 0.2, list[Choice]()
        pairs = np.arange(self.features.n_pairs)
        for size in sizes:
            totals = self.features.by_part(variances).sum(axis=0)[pairs]
            pairs = np.sort(pairs[np.argsort(-totals, kind="stable")[:size]])
            blocks = self.features.blocks_of(pairs)
            grams = self.grams.take(blocks)
            found = evidence.posterior(grams, variances[blocks], noise)
            for _ in range(1 if path else _FIRST_ROUNDS):
                found = evidence.improved(grams, found)
            variances, noise = self.features.spread(pairs, found.variances), found.noise
            path.append(Choice(pairs, found.variances, found.predictions * spreads))
        return path


def _ladder(most: int, fewest: int) -> list[int]:
    """Such as 92, 64, 48, 32, 24, 16, 12, 8."""
    rungs = {m << k for m in (2, 3) for k in range(most.bit_length())}
    return sorted({most, fewest, *(n for n in rungs if fewest < n < most)})[::-1]
