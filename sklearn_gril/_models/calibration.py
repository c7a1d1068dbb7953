"""How far a head's scores are trusted, by those of samples that were held out."""

from __future__ import annotations

from typing import NamedTuple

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
        cls, scores: _Floats, is_true: _Floats, weights: _Floats, priors: _Floats
    ) -> Calibration:
        """To the logarithms of the odds, with one temperature, by the log loss.

        Each class has an offset, which is drawn towards a combination of the rows of
        `priors`, such as the logarithms of the classes' frequencies.
        """
        n_samples, n_classes = scores.shape
        spread, weights = scores.std() or 1, weights[:, None] / weights.mean()
        priors = np.vstack([priors, np.eye(n_classes)])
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
        x = blind.x + _credence(blind.fun - best.fun, n_samples) * (best.x - blind.x)
        return cls(np.full(n_classes, x[0] / spread), x[1:] @ priors)

    @classmethod
    def of_amounts(cls, scores: _Floats, truth: _Floats, mean: _Floats) -> Calibration:
        """Towards the mean, as far as the scores may be no better than chance.

        Their ranks tell that, since one wild prediction must not discredit the others.
        """
        a, b = (rankdata(own, axis=0) - (len(own) + 1) / 2 for own in (scores, truth))
        products = np.maximum((a * a).sum(axis=0) * (b * b).sum(axis=0), 1e-12)
        explained = (a * b).sum(axis=0).clip(min=0) ** 2 / products
        gains = -len(scores) / 2 * np.log(1 + 1e-12 - explained)
        slopes = _credence(gains, len(scores))
        return cls(slopes, (1 - slopes) * mean)

    def __call__(self, scores: _Floats) -> _Floats:
        return self.slopes * scores + self.offsets


def _credence(gain: _Floats, n_samples: int) -> _Floats:
    """The chance that a gain in log likelihood is real, by Schwarz's criterion.

    The gain counts half, since each sample is in the training part of the other folds.
    """
    return expit((gain - np.log(n_samples)) / 2)
