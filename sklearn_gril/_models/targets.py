"""What is to be predicted, as columns of numbers; and which samples are held out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.preprocessing import LabelEncoder
from sklearn.utils.validation import column_or_1d

from .._classifiers.targets import check_classes, check_weights, weights_of_classes
from .._utils.validation import (
    are_missing,
    as_array,
    as_floats,
    check_choice,
    number_labels,
)
from .calibration import Calibration

_Floats = NDArray[np.floating]
_Ids = NDArray[np.intp]

_N_FOLDS = 5
_LEAST_OF_A_CLASS = 10  # in a draw, if it has so many


@dataclass(frozen=True)
class Targets:
    """Each field has a row for each sample whose weight is not 0."""

    rows: _Ids  # in the user's `X`
    given: NDArray[Any]  # for an estimator of the user's
    values: _Floats  # a column for each target, or a column of 0 and 1 for each class
    weights: _Floats
    groups: _Ids | None

    def take(self, rows: _Ids) -> Targets:
        own: Any = {key: v if v is None else v[rows] for key, v in vars(self).items()}
        return replace(self, **own)

    @property
    def strata(self) -> _Ids:
        """What draws and folds keep in proportion."""
        return np.zeros(len(self.rows), np.intp)

    @property
    def units(self) -> _Ids:
        """What is held out as a whole: each sample's group, or else itself."""
        return self.rows if self.groups is None else self.groups

    @property
    def relative_weights(self) -> _Floats:
        return self.weights / self.weights.mean()

    def spreads(self) -> _Floats:
        """What each column is divided by, so that all count alike."""
        values = self.values - self.values[0]
        values -= np.average(values, 0, self.weights)
        spreads = np.sqrt(np.average(values**2, 0, self.weights))
        return np.where(spreads > 0, spreads, 1)

    def calibrate(self, scores: _Floats, rows: _Ids) -> Calibration:
        """From the scores of these rows, when they were held out."""
        mean = np.average(self.values, 0, self.weights)
        return Calibration.of_amounts(scores, self.values[rows], mean)

    def error(self, scores: _Floats, rows: _Ids) -> float:
        """Of such scores: the root of the mean square, in units of `spreads`."""
        squares = np.square((scores - self.values[rows]) / self.spreads()).mean(axis=1)
        return float(np.average(squares, weights=self.weights[rows]) ** 0.5)

    def tolerance(self, error: Any) -> Any:
        """What pruning may add to that. doc/accuracy.md says where it was set."""
        return 0.01 * error

    def shuffled(self, rng: Any) -> _Ids:
        """An order whose every start has each class in proportion, or a few of it."""
        order, strata = rng.permutation(len(self.rows)), self.strata
        order = order[strata[order].argsort(kind="stable")]
        sizes = np.bincount(strata)
        ranks = np.arange(len(order)) - (sizes.cumsum() - sizes).repeat(sizes)
        shares = (ranks + rng.uniform(size=len(order))) / sizes.repeat(sizes)
        return order[np.lexsort([shares, ranks.clip(max=_LEAST_OF_A_CLASS)])]

    def parts(self, n_parts: int) -> list[_Ids]:
        """They keep each group together. The samples must have been shuffled."""
        _, first, units = np.unique(self.units, return_index=True, return_inverse=True)
        part = np.lexsort([first, self.strata[first]]).argsort()[units] % n_parts
        return [np.flatnonzero(part == i) for i in range(part.max() + 1)]

    def folds(self) -> Iterator[tuple[_Ids, _Ids]]:
        """The samples to fit, and those to hold out. The former have every class."""
        everyone, strata = np.arange(len(self.rows)), self.strata
        units = self.units
        for part in self.parts(_N_FOLDS):
            needed = part[~np.isin(strata[part], np.delete(strata, part))]
            held = part[~np.isin(units[part], units[needed])]
            if 0 < len(held) < len(everyone) - 1:
                yield np.delete(everyone, held), held


class Labels(Targets):
    @property
    def strata(self) -> _Ids:
        return self.values.argmax(axis=1)

    def spreads(self) -> _Floats:
        """One for all classes, or a rare one would count as much as a common one."""
        return np.full(self.values.shape[1], np.sqrt(np.mean(super().spreads() ** 2)))

    def calibrate(self, scores: _Floats, rows: _Ids) -> Calibration:
        held, totals = self.take(rows), self.weights @ self.values
        # Each class has its share of the weight, however many of it were held out.
        weights = (
            held.weights
            * totals[held.strata]
            / np.bincount(held.strata, held.weights)[held.strata]
        )
        return Calibration.of_classes(
            scores, held.values, weights, totals, self.values.sum(axis=0)
        )

    def tolerance(self, error: Any) -> Any:
        """More than for amounts, since most errors of a score change no class."""
        return 0.015


def read_amounts(y: Any, sample_weight: Any, groups: Any) -> Targets:
    _check_given(y)
    given = as_floats("y", y)
    if given.ndim not in (1, 2):
        raise ValueError(
            f"y needs a number or a row of numbers for each sample; got {given.shape}."
        )
    values = given.reshape(len(given), -1)
    if len(bad := np.flatnonzero(np.isinf(values).any(axis=1))):
        raise ValueError(f"y is infinite for the sample {bad[0]}. Drop that sample.")
    weights = check_weights(sample_weight, len(given))
    return _weighted(Targets, given, values, weights, groups)


def read_labels(
    y: Any, sample_weight: Any, groups: Any, class_weight: Any
) -> tuple[Targets, NDArray[Any]]:
    """Also return the classes."""
    _check_given(y)
    given = column_or_1d(y, warn=True)
    if given.dtype == object and all(isinstance(label, Real) for label in given):
        given = np.array(given.tolist())
    weights, encoder = check_weights(sample_weight, len(given)), LabelEncoder()
    codes = encoder.fit_transform(given)
    if isinstance(class_weight, dict):
        by_class = weights_of_classes(class_weight, encoder.classes_)
        weights *= check_weights(by_class, len(by_class), "class_weight")[codes]
    elif check_choice("class_weight, if no dict,", class_weight, [None, "balanced"]):
        totals = np.bincount(codes, weights)[codes]
        np.divide(weights, totals, out=weights, where=totals > 0)
    used = np.unique(codes[weights > 0])
    classes = check_classes(encoder.classes_[used], int((weights > 0).sum()))
    is_true = (codes[:, None] == used).astype(np.float64)
    return _weighted(Labels, given, is_true, weights, groups), classes


def _check_given(y: Any) -> None:
    if y is None:
        raise ValueError(
            "This model requires y to be passed, but the target y is None."
        )
    if np.ma.isMaskedArray(y) and np.ma.is_masked(y):
        raise ValueError("y has masked entries. Drop those samples.")
    cells = np.array(y, object) if isinstance(y, list | tuple) else as_array(y)
    if not cells.size:
        raise ValueError("y is empty. A model needs at least two samples.")
    if cells.ndim and len(missing := np.argwhere(are_missing(cells))):
        raise ValueError(
            f"y is missing (NaN) for the sample {missing[0, 0]}. Drop that sample."
        )


def _weighted(
    cls: type[Targets], given: Any, values: _Floats, weights: _Floats, groups: Any
) -> Targets:
    n_samples, rows = len(given), np.flatnonzero(weights)
    if len(rows) < 2:
        raise ValueError("A model needs at least two samples; got 1 sample.")
    if groups is not None:
        groups = number_labels("groups", groups, n_samples)
        if not np.ptp(groups[rows]):
            raise ValueError("groups has only one group. Give at least two.")
    weights = (weights / weights.max()).clip(min=1e-9)  # whose inverses are needed
    return cls(np.arange(n_samples), given, values, weights, groups).take(rows)
