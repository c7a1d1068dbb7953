from itertools import product

import numpy as np
import pytest
from scipy import ndimage

from sklearn_gril import Bifiltration, generalized_rank

from .. import answers, complexes
from ..oracle import cells_of_simplices

EDGE = Bifiltration([[0], [1], [0, 1]], [[0, 1], [1, 0], [2, 2]])


@pytest.mark.answers
@pytest.mark.slow
def test_any_interval_agrees_with_the_oracle():
    side = 2 * complexes.SIZE
    lattice = np.array(list(product(range(side), repeat=2)))
    ranks, refused = [], 0
    for seed in range(700):
        simplices, grades = complexes.draw(complexes.FAMILIES[seed % 5], seed)
        bifiltration = Bifiltration(simplices, grades)
        rng = np.random.default_rng(seed)
        # Even corners keep lattice neighbours apart unless the region joins them.
        lower = 2 * rng.integers(3, 10, (rng.integers(1, 6), 2))
        upper = 2 * rng.integers(5, 12, (rng.integers(1, 6), 2))
        inside = (lattice[:, None] >= lower).all(2).any(1)
        inside &= (lattice[:, None] <= upper).all(2).any(1)
        n_parts = ndimage.label(inside.reshape(side, side))[1]
        if n_parts != 1:
            with pytest.raises(
                ValueError, match="disconnected" if n_parts else "empty"
            ):
                generalized_rank(bifiltration, lower, upper, 0)
            refused += n_parts > 1
            continue
        points = list(map(tuple, lattice[inside].tolist()))
        ranks.append(
            [generalized_rank(bifiltration, lower, upper, q) for q in range(3)]
        )
        cells = cells_of_simplices(simplices, grades[:, None].tolist())
        assert ranks[-1] == answers.ranks(cells, (0, 1, 2), points), f"seed {seed}"
    assert np.count_nonzero(ranks, axis=0).min() >= 20
    assert refused >= 5


def test_a_point_an_unbounded_interval_and_a_high_dimension():
    assert generalized_rank(EDGE, [[1, 1]], [[1, 1]], 0) == 2
    assert generalized_rank(EDGE, [[1, 1]], [[np.inf, np.inf]], 0) == 1
    assert generalized_rank(EDGE, [[1, 1]], [[3, 3]], 10**9) == 0
    assert generalized_rank(Bifiltration([], []), [[1, 1]], [[3, 3]], 0) == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((EDGE, [1, 1], [[2, 2]], 0), "lower must have the shape"),
        ((EDGE, [[1, 1]], np.empty((0, 2)), 0), "upper must have the shape"),
        ((EDGE, [[1, np.nan]], [[2, 2]], 0), "NaN"),
        ((EDGE, [[1, 1]], [[2, 2]], -1), "dimension"),
        (([[0]], [[1, 1]], [[2, 2]], 0), "Bifiltration"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        generalized_rank(*arguments)
