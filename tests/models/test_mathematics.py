"""The evidence and the ridge, against plain formulas and scikit-learn."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import Ridge

from sklearn_gril._models.evidence import Evidence, Grams
from sklearn_gril._models.ridge import ALPHAS, solve_ridge

RNG = np.random.default_rng(0)


def test_the_rounds_end_at_a_maximum_of_the_marginal_likelihood():
    blocks, weights = RNG.normal(size=(3, 40, 4)) / 2, RNG.uniform(0.5, 2, 40)
    targets = 5 + RNG.normal(0, 0.5, (40, 2))
    targets += np.hstack(blocks * [[[1]], [[0.4]], [[2]]]) @ RNG.normal(size=(12, 2))
    grams, seen = Grams.of(blocks, 3, 40), np.arange(5, 40)
    evidence = Evidence(targets, weights, seen)
    found = evidence.posterior(grams, np.ones(3), 0.2)
    for _ in range(100):
        found = evidence.improved(grams, found)

    def covariance(x):  # with a wide prior on the intercept
        signal = sum(w * own @ own.T for w, own in zip(x, blocks, strict=False))
        return signal + np.diag(x[3] / weights) + 1e7

    def loss(x):
        own, y = covariance(x)[5:, 5:], targets[5:]
        return 2 * np.linalg.slogdet(own)[1] + (y * np.linalg.solve(own, y)).sum()

    best = np.append(found.variances, found.noise)
    for step in (*np.eye(4), *-np.eye(4)):
        assert loss(best * (1 + 0.02 * step)) > loss(best)
    whole = covariance(best)
    expected = whole[:5, 5:] @ np.linalg.solve(whole[5:, 5:], targets[5:])
    assert_allclose(found.predictions[:5], expected, atol=1e-4)


@pytest.mark.parametrize("n_landmarks", [30, 12])  # which still span the 8 features
@pytest.mark.parametrize("n_parts", [30, 4, 2])
def test_the_ridge_takes_the_penalty_that_refits_find_best(n_landmarks, n_parts):
    rows, weights = 1 + RNG.normal(size=(30, 8)), RNG.uniform(0.2, 3, 30)
    targets = rows[:, :2] + RNG.normal(3, 1, (30, 2))
    parts = np.array_split(RNG.permutation(30), n_parts)

    def held_out(alpha):
        found = np.empty_like(targets)
        for part in parts:
            rest = (np.delete(own, part, axis=0) for own in (rows, targets, weights))
            found[part] = Ridge(alpha).fit(*rest).predict(rows[part])
        return found

    kernel = rows @ rows[:n_landmarks].T
    solution = solve_ridge(kernel, targets, weights, parts * (n_parts < 30))
    errors = [weights @ np.square(held_out(a) - targets).sum(axis=1) for a in ALPHAS]
    assert solution.alpha == ALPHAS[np.argmin(errors)]
    assert_allclose(solution.held_out, held_out(solution.alpha))
    expected = Ridge(solution.alpha).fit(rows, targets, weights).predict(rows)
    assert_allclose(kernel @ solution.dual + solution.intercept, expected)
