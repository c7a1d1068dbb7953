"""A prior variance for each block, by the marginal likelihood of a ridge.

The targets are taken for a Gaussian process with the covariance C = sum(w_b K_b) + s N,
where K_b is a block's Gram matrix, and N has the inverses of the samples' weights on
its diagonal. Each round is one step of the fixed point of MacKay (1992). The intercept
has a flat prior, so it does not matter on which samples the blocks were centred.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

_Floats = NDArray[np.floating]
_Ids = NDArray[np.intp]

LEAST_NOISE = 1e-4


class Grams(NamedTuple):
    """The Gram matrices of the blocks. Single precision serves, and half of each."""

    packed: NDArray[np.float32]  # a lower triangle for each block
    n_samples: int

    @classmethod
    def of(cls, blocks: Iterable[_Floats], n_blocks: int, n_samples: int) -> Grams:
        packed = np.empty((n_blocks, n_samples * (n_samples + 1) // 2), np.float32)
        for own, block in zip(packed, blocks, strict=True):
            rows = block.astype(np.float32)
            own[:] = _pack(rows @ rows.T)
        return cls(packed, n_samples)

    def take(self, blocks: _Ids) -> Grams:
        is_all = len(blocks) == len(self.packed)
        return self if is_all else self._replace(packed=self.packed[blocks])

    def weighted_sum(self, weights: _Floats) -> NDArray[np.float64]:
        unit = weights.max() or 1  # so that none underflows
        total = (weights / unit).astype(np.float32) @ self.packed
        return unit * _mirrored(lapack.stpttr(self.n_samples, total, uplo="L")[0])

    def traces(self, matrix: _Floats, samples: _Ids) -> _Floats:
        """Of each block's product with a symmetric matrix on these samples."""
        whole = np.zeros((self.n_samples,) * 2, np.float32)
        whole[np.ix_(samples, samples)] = 2 * matrix
        whole[samples, samples] /= 2
        return self.packed @ _pack(whole)


def _pack(symmetric: _Floats) -> _Floats:
    return lapack.strttp(symmetric.T, uplo="L")[0]


def _mirrored(lower: _Floats) -> NDArray[np.float64]:
    whole = np.add(lower, lower.T, dtype=np.float64)
    np.fill_diagonal(whole, lower.diagonal())
    return whole


class Posterior(NamedTuple):
    """The process with given variances, after it has seen some of the samples."""

    variances: _Floats  # w, by block
    noise: float  # s
    precision: _Floats  # the inverse of C, less the part that the intercept explains
    dual: _Floats  # its product with the targets
    predictions: _Floats  # for all samples


class Evidence(NamedTuple):
    targets: _Floats  # of all samples, with a variance of about 1
    weights: _Floats
    seen: _Ids  # the samples that are not held out

    def posterior(self, grams: Grams, variances: _Floats, noise: float) -> Posterior:
        kernel = grams.weighted_sum(variances)[:, self.seen]
        # More than rounding can take away, so that the matrix stays positive.
        noise = max(noise, LEAST_NOISE, 1e-6 * kernel.max())
        covariance = kernel[self.seen] + np.diag(noise / self.weights[self.seen])
        factor, _ = lapack.dpotrf(covariance.T, lower=True, overwrite_a=True)
        inverse = _mirrored(lapack.dpotri(factor, lower=True, overwrite_c=True)[0])
        sums, targets = inverse.sum(axis=0), self.targets[self.seen]
        intercept = sums @ targets / sums.sum()
        precision = inverse - np.outer(sums, sums / sums.sum())
        dual = precision @ (targets - targets[0])  # exactly 0 if they are constant
        return Posterior(variances, noise, precision, dual, kernel @ dual + intercept)

    def improved(self, grams: Grams, posterior: Posterior) -> Posterior:
        """One round. A variance grows if its block fits better than chance would."""
        variances, noise, precision, dual, _ = posterior
        if not dual.any():
            return posterior
        fit = dual @ dual.T / dual.shape[1]
        found, expected = (grams.traces(own, self.seen) for own in (fit, precision))
        gains = np.divide(found, expected, np.zeros(len(found)), where=expected > 0)
        inverses = 1 / self.weights[self.seen]
        noise *= (inverses @ fit.diagonal()) / (inverses @ precision.diagonal())
        return self.posterior(grams, variances * gains.clip(min=0), noise)
