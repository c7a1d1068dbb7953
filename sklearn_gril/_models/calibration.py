"""How far a head's scores are trusted, by those of samples that were held out."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import expit, log_softmax
from scipy.stats import rankdata

_Floats = NDArray[np.floating]

_LEAST_SLOPE = 1e-3  # for scores of unit spread; above 0, so that they keep their order


class Calibration(NamedTuple):
    """Each has an entry for each class or target."""

    slopes: _Floats
    offsets: _Floats

    @classmethod
    def none(cls, n_scores: int) -> Calibration:
        return cls(np.ones(n_scores), np.zeros(n_scores))

    @classmethod
    def of_classes(
        cls,
        scores: _Floats,
        is_true: _Floats,
        weights: _Floats,
        totals: _Floats,
        sizes: _Floats,
    ) -> Calibration:
        """To the logarithms of the odds, with one temperature, by the log loss.

        `totals` and `sizes` have each class's weight and number of samples in training.
        """
        is_held, n_classes = is_true.any(axis=0), len(totals)
        if is_held.sum() < 2:
            return cls.none(n_classes)
        priors = np.log([sizes, totals / sizes])
        priors -= priors[:, is_held].mean(axis=1, keepdims=True)
        scores, is_true = scores[:, is_held], is_true[:, is_held]
        slope, found, credence = _fit_softmax(
            scores, is_true, priors[:, is_held], weights
        )
        offsets = (1 - credence) * priors.sum(axis=0)  # for those never held out
        offsets[is_held] = found
        return cls(np.full(n_classes, slope), offsets)

    @classmethod
    def of_amounts(cls, scores: _Floats, truth: _Floats, mean: _Floats) -> Calibration:
        """Towards the mean, as far as the scores may be no better than chance.

        One wild prediction spoils the correlation of the values, and many ties that of
        the ranks, so the higher counts.
        """
        ranks = rankdata(scores, axis=0), rankdata(truth, axis=0)
        explained = np.maximum(_explained(scores, truth), _explained(*ranks))
        gains = -len(scores) / 2 * np.log(1 + 1e-12 - explained)
        slopes = _credence(gains, len(scores))
        return cls(slopes, (1 - slopes) * mean)

    def __call__(self, scores: _Floats) -> _Floats:
        return self.slopes * scores + self.offsets


def _fit_softmax(
    scores: _Floats, is_true: _Floats, priors: _Floats, weights: _Floats
) -> tuple[float, _Floats, float]:
    """The slope, the offsets, and the chance that the scores tell anything.

    The offsets are a combination of the rows of `priors`. So scores that tell nothing
    give the classes' frequencies, and yet many classes cost no more than two.
    """
    spread, n_classes = scores.std() or 1, scores.shape[1]
    weights = weights[:, None] * weights.sum() / np.square(weights).sum()
    n_samples = weights.sum()  # Kish's effective number
    # Smoothed as by Platt, or a few samples with no error would give certainty.
    truth = (n_samples * is_true + 1 / n_classes) / (n_samples + 1)

    def loss(x: _Floats) -> tuple[float, _Floats]:
        logs = log_softmax(x[0] / spread * scores + x[1:] @ priors, axis=1)
        errors, penalty = weights * (np.exp(logs) - truth), x[1:] @ x[1:] / 2
        slopes = (errors * scores).sum() / spread, priors @ errors.sum(0) + x[1:]
        return penalty - (weights * truth * logs).sum(), np.append(*slopes)

    start, free = np.eye(1 + len(priors))[0], [(None, None)] * len(priors)
    blind, best = (
        minimize(loss, start, jac=True, bounds=[(_LEAST_SLOPE, most), *free])
        for most in (_LEAST_SLOPE, None)
    )
    credence = _credence(blind.fun - best.fun, n_samples)
    x = blind.x + credence * (best.x - blind.x)
    return x[0] / spread, x[1:] @ priors, credence


def _explained(scores: _Floats, truth: _Floats) -> _Floats:
    """For each column, the square of the correlation if that is positive, or else 0."""
    a, b = (own - own.mean(axis=0) for own in (scores - scores[0], truth - truth[0]))
    lengths = np.linalg.norm(a, axis=0) * np.linalg.norm(b, axis=0)
    return np.square((a * b).sum(axis=0).clip(min=0) / np.where(lengths, lengths, 1))


def _credence(gain: Any, n_samples: float) -> Any:
    """The chance that a gain in log likelihood is real, by Schwarz's criterion.

    The gain counts half, since each sample is in the training part of the other folds.
    """
    return expit((gain - np.log(n_samples)) / 2)
