"""The steps of a model's fit, after its recipe has learned the scales."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice
from math import isqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._utils.batches import Jobs, check_output_size
from .calibration import Calibration
from .covariates import Columns
from .features import Features, Samples, Scaling
from .heads import Head, Own, Ridge, kernel_of, solve_for
from .predictor import Predictor
from .pruning import Choice, Fold, Study
from .targets import Labels, Targets

_Rows = NDArray[np.floating]
_Ids = NDArray[np.intp]
_HeldOut = tuple[_Rows, _Ids]  # scores, and their samples

_SUBSET = 500  # the samples on which the blocks are weighed
_LANDMARKS = 3000  # the samples whose rows the ridge holds
# Fewer samples are taken for those, if their arrays would have more entries than these.
_GRAM_ENTRIES, _ROW_ENTRIES = 2**27, 2**28


class Training(NamedTuple):
    """The arguments of a fit, checked."""

    max_pairs: int | str | None
    estimator: Any  # None, "kernel" or one of the user's
    dtype: np.dtype[Any]  # the recipe's
    jobs: Jobs
    seed: int

    def run(
        self,
        columns: Columns,
        features: Features,
        targets: Targets,
        samples: Samples,
        prepared: list[Any],
    ) -> tuple[Predictor, Choice]:
        """`prepared` has the samples as the recipe's fit left them, for all pairs."""
        order = targets.shuffled(np.random.default_rng(self.seed))
        targets, subset = targets.take(order), order[: _subset_size(features)]
        first = samples._replace(each=prepared).take(subset)
        roots = features.roots(first, self._working_dtype, self.jobs)
        study = Study.of(features, roots, targets.take(np.arange(len(subset))))
        choice, folds = study.choose(self.max_pairs)
        # A user's regressor is left as it is. A classifier may grow surer with more
        # samples, so if there are many, the subset's folds would mislead.
        is_classifier, has_many = (
            isinstance(targets, Labels),
            len(order) >= 2 * len(subset),
        )
        uses_folds = not self._is_own or (is_classifier and not has_many)
        held_out = list(self._hold_out_folds(study, roots, folds if uses_folds else []))
        roots = roots[:, features.columns_of(choice.pairs)]
        del study  # its Gram matrices make room for the rows

        features, samples = features.restricted(choice.pairs), samples.take(order)
        roots = self._extended(roots, features, samples)
        weights = targets.weights[: len(roots)]
        scaling = Scaling.learn(features, roots, weights, choice.shares)
        rest = samples.take(np.arange(len(roots), len(order)))
        others = partial(self._columns, features, scaling, rest)
        rows = scaling.weigh(roots)
        head, left_out = self._fit_head(rows, targets, others)
        if left_out is not None:
            held_out += _beyond_the_subset(left_out, targets, len(subset))
        elif is_classifier and has_many:
            held_out += self._hold_out_a_fifth(rows, targets, len(subset))
        calibration = _calibrate(targets, held_out)
        return Predictor(columns, features, scaling, head, calibration), choice

    @property
    def _is_own(self) -> bool:
        return not isinstance(self.estimator, str | None)

    @property
    def _working_dtype(self) -> Any:
        return np.float32 if self.estimator is None else self.dtype

    def _hold_out_folds(
        self, study: Study, roots: _Rows, folds: list[Fold]
    ) -> Iterator[_HeldOut]:
        """Each fold's scores, by a head on that fold's own pairs and weights."""
        for seen, held, choice in folds:
            features, own = (
                study.features.restricted(choice.pairs),
                study.targets.take(seen),
            )
            rows = roots[:, study.features.columns_of(choice.pairs)]
            Scaling.learn(features, rows[seen], own.weights, choice.shares).weigh(rows)
            yield self._fit_head(rows[seen], own)[0].scores(rows[held]), held

    def _hold_out_a_fifth(
        self, rows: _Rows, targets: Targets, n_weighed: int
    ) -> Iterator[_HeldOut]:
        for seen, held in islice(targets.folds(), 1):
            if len(held := held[held >= n_weighed]):
                head, _ = self._fit_head(rows[seen], targets.take(seen))
                yield head.scores(rows[held]), held

    def _extended(self, roots: _Rows, features: Features, samples: Samples) -> _Rows:
        """With the rows of as many more samples as the head holds."""
        (n_known, width), n_rows = roots.shape, len(samples.each)
        if not self._is_own:
            n_rows = min(n_rows, max(n_known, min(_LANDMARKS, _ROW_ENTRIES // width)))
        check_output_size(n_rows, width, roots.dtype)
        rows, size = (
            np.empty((n_rows, width), roots.dtype),
            1 + _ROW_ENTRIES // 4 // width,
        )
        rows[:n_known] = roots
        for start in range(n_known, n_rows, size):
            part = np.arange(start, min(start + size, n_rows))
            rows[part] = features.roots(samples.take(part), rows.dtype, self.jobs)
        return rows

    def _columns(
        self, features: Features, scaling: Scaling, rest: Samples, landmarks: _Rows
    ) -> _Rows:
        """The kernel between the other samples and the landmarks."""
        finish = partial(_kernel_of_roots, scaling, landmarks, self.estimator is None)
        like = np.empty(len(landmarks), np.float32)
        return features.map(finish, like, rest, landmarks.dtype, self.jobs)

    def _fit_head(
        self, rows: _Rows, targets: Targets, others: Any = None
    ) -> tuple[Head, _Rows | None]:
        """Also return the scores that a ridge gives each sample when it is left out."""
        if self._is_own:
            order = targets.rows.argsort()  # the user's, which a splitter may rely on
            return Own.fit(
                self.estimator, rows[order], targets.take(order), self.seed
            ), None
        is_linear = self.estimator is None
        kernel = kernel_of(rows, is_linear, rows)
        if len(rows) < len(targets.rows):
            kernel = np.vstack([kernel, others(rows)], dtype=np.float32)
        solution = solve_for(targets, kernel)
        return Ridge.of(solution, rows, is_linear), solution.held_out


def _beyond_the_subset(
    left_out: _Rows, targets: Targets, n_weighed: int
) -> Iterator[_HeldOut]:
    """A ridge's own scores count too, if the weights saw neither sample nor group."""
    units = targets.units
    if len(unseen := np.flatnonzero(~np.isin(units, units[:n_weighed]))):
        yield left_out[unseen], unseen


def _calibrate(targets: Targets, held_out: list[_HeldOut]) -> Calibration:
    if not held_out:
        return Calibration.none(targets.values.shape[1])
    scores, rows = zip(*held_out, strict=True)
    return targets.calibrate(np.vstack(scores), np.hstack(rows))


def _kernel_of_roots(
    scaling: Scaling, landmarks: _Rows, is_linear: bool, roots: _Rows
) -> _Rows:
    return kernel_of(landmarks, is_linear, scaling.weigh(roots))


def _subset_size(features: Features) -> int:
    by_grams = isqrt(2 * _GRAM_ENTRIES // len(features.widths))
    return max(2, min(_SUBSET, by_grams, _ROW_ENTRIES // sum(features.widths)))
