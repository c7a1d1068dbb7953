import numpy as np
import pytest
from numpy.testing import assert_allclose

from sklearn_gril import Bifiltration, GRILVectorizer

from .. import complexes
from ..routes import general_sweep


def exact(**params):
    defaults = {"ell": (1, 2, 3), "homology_dimensions": (0, 1, 2), "n_centers": (7, 6)}
    return GRILVectorizer(grid_resolution=None, **defaults | params).fit([])


def test_two_vertices_by_hand():
    # The class of both ends spans worms up to the edge's s = (0.5 + 0.3) / 2.
    path = Bifiltration([[0], [1], [0, 1]], [[-1, 0.4], [0.45, -1], [0.5, 0.7]])
    gril = exact(centers=[[1, 1]], ell=2, k_max=1, homology_dimensions=0)
    assert_allclose(gril.transform([path]), [[0.4]])
    assert gril.jacobian(path).toarray().tolist() == [[0, 0, 0, 0, -0.5, -0.5]]


@pytest.mark.slow
@pytest.mark.parametrize("family", complexes.FAMILIES)
def test_finite_differences(family):
    gril, slopes = exact(), []
    for seed in range(10):
        sample = complexes.generic(family, seed)
        jacobian = gril.jacobian(sample)
        assert jacobian.shape == (np.prod(gril.feature_shape_), 2 * sample.n_simplices)
        with general_sweep():
            assert (gril.jacobian(sample) != jacobian).nnz == 0
        step = np.random.default_rng(seed).normal(0, 1e-9, sample.values.shape)
        ahead, behind = gril.transform(
            [Bifiltration(sample.simplices, sample.values + s) for s in (step, -step)]
        )
        assert_allclose(jacobian @ step.ravel(), (ahead - behind) / 2, atol=1e-14)
        slopes += jacobian.data.tolist()
    assert len(slopes) > 1000
    assert set(slopes) == {-1, -1 / 2, -1 / 3, 1 / 3, 1 / 2, 1}


@pytest.mark.parametrize("family", complexes.FAMILIES)
def test_under_ties_it_is_a_linear_piece_through_the_value(family):
    gril = exact(centers=np.random.default_rng(0).integers(8, 22, (40, 2)))
    for seed in range(10):
        tied = Bifiltration(*complexes.draw(family, seed))
        jacobian = gril.jacobian(tied)
        by_center = jacobian @ np.tile(np.eye(2), (tied.n_simplices, 1))
        centers = np.tile(gril.centers_, (len(by_center) // 40, 1))
        piece = jacobian @ tied.values.ravel() - (by_center * centers).sum(axis=1)
        assert_allclose(piece, gril.transform([tied])[0], atol=1e-12)
        assert piece.any()


def test_empty_and_refused():
    empty = Bifiltration([], [])
    assert exact(n_centers=1).jacobian(empty).shape == (45, 0)
    with pytest.raises(ValueError, match="grid_resolution=None"):
        GRILVectorizer().fit([]).jacobian(empty)
    with pytest.raises(TypeError, match="one Bifiltration"):
        exact().jacobian([empty])
