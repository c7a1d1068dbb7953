"""Explanations from the barcodes of an image, against the oracle and each other."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

from sklearn_gril import Bifiltration, GRILVectorizer, ImageGRIL, TimeSeriesGRIL
from sklearn_gril.inspection import explain, saliency

from ..oracle import Module, worm_points
from ..other_cells import naive_cubes
from ..routes import route

CENTERS = [(4, 4), (7, 7), (6, 8), (4, 6), (9, 5)]


def noisy(shape, seed):
    """Mostly low, so that there are holes, tunnels and voids."""
    rng = np.random.default_rng(seed)
    is_high = rng.random(shape) < (0.3, 0.55)[seed % 2]
    if seed == 0:  # two voids
        is_high[:] = False
        is_high[(*[1] * (len(shape) - 1), [1, -2])] = True
    return rng.integers(4, size=(2, *shape)) + is_high * rng.integers(
        12, size=(2, *shape)
    )


def chain_reader(shape):
    places = product(*(range(2 * side - 1) for side in shape))
    index = {place: i for i, place in enumerate(places)}

    def chain(cells):
        assert len(set(cells)) == len(cells)
        corners = (np.unravel_index(cell, shape) for cell in cells)
        return sum(1 << index[tuple(a.min() + a.max() for a in c)] for c in corners)

    return chain


@pytest.mark.slow
@pytest.mark.parametrize("resolution", [1, None])
@pytest.mark.parametrize(
    ("shape", "dimension"),
    [((7, 8), 0), ((4, 3, 5), 0), ((8, 9), 1), ((4, 4, 5), 1), ((4, 3, 5), 2)],
)
def test_cycles_agree_with_the_oracle(shape, dimension, resolution):
    gril = GRILVectorizer(
        ell=1,
        centers=CENTERS,
        grid_resolution=resolution,
        k_max=3,
        homology_dimensions=dimension,
    ).fit([])
    chain, n_checked = chain_reader(shape), 0
    for seed in range(4):
        x, y = noisy(shape, seed)
        sample, module = (
            Bifiltration.cubical(x, y),
            Module(naive_cubes(x, y), dimension),
        )
        for c, center in enumerate(CENTERS):
            cycles = []
            for k in range(3):
                with route("pixels") as ran:
                    found = explain(gril, sample, k * len(CENTERS) + c)
                assert ran == {"pixels"}
                is_there = (x <= center[0]) & (y <= center[1])
                assert_array_equal(found.present, np.flatnonzero(is_there))
                if not found.value:
                    assert found.cycle == found.cycles == list(found.members) == []
                    break
                members = np.unique(found.cycle)
                if dimension == 0:
                    labels = ndimage.label(is_there)[0].ravel()
                    members = np.flatnonzero(labels == labels[members])
                assert_array_equal(found.members, members)
                cycles.append(chain(found.cycle))
                width = int(found.value) - (resolution is None)
                points = worm_points(center, width, 1, "staircase")
                assert module.lasting_rank(points, center, cycles) == k + 1
                n_checked += k > 0
    assert n_checked > 1


@pytest.mark.parametrize("resolution", [0.01, None, 0.001])
@pytest.mark.parametrize("shape", [(40,), (11, 12), (1, 9), (6, 5, 7)])
def test_saliency_is_the_sum_of_explanations(shape, resolution):
    sample = noisy(shape, 2).sum(axis=0)
    make, pair = (TimeSeriesGRIL, ("value", "-time"))
    if shape[1:]:
        make, pair = ImageGRIL, ("intensity", "-diagonal")
    recipe = make(
        pairs=[pair], n_centers=3, pooling=("count", "norm"), grid_resolution=resolution
    )
    (row,) = recipe.fit_transform([sample])
    weights = np.random.default_rng(0).normal(size=len(row))
    weights[::7] = 0
    expected = np.zeros(sample.size)
    for j in np.flatnonzero(row):
        found = explain(recipe, sample, j)
        assert found.value == row[j]
        expected[found.members] += weights[j] * row[j] / len(found.members)
        if found.dimension:
            assert_array_equal(np.unique(found.cycle), found.members)
        if found.k == "count":
            assert len(found.cycles) == row[j]
    assert_allclose(saliency(recipe, sample, weights).ravel(), expected, atol=1e-12)


@pytest.mark.parametrize("shape", [(5, 16_100), (20, 30)])
@pytest.mark.parametrize("ends", [(0, 0.2), (0.2, 0)])
def test_positions_in_an_image_that_is_turned_or_mirrored(shape, ends):
    """The kernels read a wide image by columns, and a falling one backwards."""
    image, ring = np.zeros(shape), np.zeros(shape)
    image[2, 4], ring[1:4, 3:6] = 1, 1
    ring -= image
    sample = Bifiltration.cubical(image, np.linspace(*ends, image.size).reshape(shape))
    gril = GRILVectorizer(ell=1, centers=[[0.5, 1]], k_max=1).fit([])
    assert_array_equal(explain(gril, sample, 1).members, np.flatnonzero(ring))
    assert_allclose(saliency(gril, sample, [0, 1]), 0.49 * ring.ravel() / 8)
