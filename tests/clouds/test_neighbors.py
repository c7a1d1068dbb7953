"""Our search for the nearest points finds what SciPy's does."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import KDTree

from sklearn_gril import _kernels

CLOUDS = {
    "uniform": lambda rng, shape: rng.random(shape),
    "ties": lambda rng, shape: rng.integers(5, size=shape).astype(float),
    "all scales": lambda rng, shape: rng.normal(size=shape) * 0.9 ** np.c_[: shape[0]],
}


@pytest.mark.parametrize("cloud", CLOUDS)
def test_the_distances_are_scipys(cloud):
    rng = np.random.default_rng(0)
    for dimension in 1, 2, 3:
        for n_points, count in (2, 2), (16, 3), (17, 17), (33, 6), (300, 41):
            points = CLOUDS[cloud](rng, (n_points, dimension))
            expected = KDTree(points).query(points, count)[0]
            assert_allclose(_kernels.nearest_distances(points, count), expected, 1e-14)
