"""Complexes straight from their definitions, and what a builder's must share with them.

Each is a dict from a simplex to its grades.
"""

from itertools import combinations

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import Bifiltration, GRILVectorizer, generalized_rank

from . import answers
from .oracle import cells_of_simplices
from .routes import by_every_route


def subsets(n_points, dimension):
    sizes = range(1, dimension + 2)
    return [s for size in sizes for s in combinations(range(n_points), size)]


def rips(distances, x, dimension):
    radii = {s: distances[np.ix_(s, s)].max() / 2 for s in subsets(len(x), dimension)}
    return {s: [(x[list(s)].max(), r)] for s, r in radii.items() if r < np.inf}


def degree_rips(distances, max_degree, dimension):
    """For each degree, the least radius at which all corners have it."""
    radii = np.unique(distances[distances < np.inf]) / 2
    degrees = (distances <= 2 * radii[:, None, None]).sum(axis=2) - 1
    complex_ = {}
    for s, ((_, own),) in rips(distances, np.zeros(len(distances)), dimension).items():
        least = degrees[:, s].min(axis=1)
        reached = [radii[(least >= k) & (radii >= own)] for k in range(max_degree + 1)]
        complex_[s] = [(-k, r[0]) for k, r in enumerate(reached) if len(r)]
    return complex_


def cech(points, x, dimension):
    """The smallest enclosing ball has the centre of some face's smallest sphere."""
    simplices, reach = subsets(len(points), dimension), {}
    for s in simplices:
        sides = points[list(s[1:])] - points[s[0]]
        center = points[s[0]] + np.linalg.pinv(sides) @ (sides**2).sum(axis=1) / 2
        reach[s] = np.linalg.norm(points - center, axis=1)
    grades = {}
    for s in simplices:
        faces = [f for size in range(len(s)) for f in combinations(s, size + 1)]
        radius = min(reach[f][list(s)].max() for f in faces)
        below = [grades[f][0][1] for f in combinations(s, len(s) - 1) if f]
        grades[s] = [(x[list(s)].max(), max([radius, *below]))]
    return grades


def compare(built, naive, dimensions, rng):
    """Exactly at many centres, and with the oracle at one for each dimension.

    Return the number of non-zero values in each dimension, for each of the two.
    """
    simplices, grades = list(naive), list(naive.values())
    every = np.concatenate(grades)
    centers = rng.uniform(every.min(axis=0), every.max(axis=0) + 0.1, (1000, 2))
    params = {"ell": (1, 2, 3), "k_max": 2}
    exact = GRILVectorizer(
        grid_resolution=None, centers=centers, homology_dimensions=dimensions, **params
    ).fit([])
    rows = exact.transform([built, Bifiltration.multicritical(simplices, grades)])
    assert_allclose(*rows, atol=1e-9)

    found = []
    for q, widths in zip(
        dimensions, rows[1].reshape(exact.feature_shape_), strict=True
    ):
        # Where even the narrowest worms are wide, on a grid that suits them.
        best = np.lexsort([widths[-1, 0], widths[-1, 1]])[-1]
        step = 2.0 ** np.ceil(np.log2(max(widths[..., best].max(), 1e-3) / 7))
        center = np.rint(centers[best] / step).astype(int)
        steps = [
            np.ceil(np.divide(g, step) - 1e-9).astype(int).tolist() for g in grades
        ]
        cells = cells_of_simplices(simplices, steps)
        (expected,) = answers.widths(cells, [q], params["ell"], [center.tolist()], 2)
        place = {"grid_resolution": step, "centers": [center * step]}
        actual = by_every_route(built, homology_dimensions=q, **place, **params)
        assert_array_equal(actual[0].swapaxes(1, 2), expected)
        found.append([np.count_nonzero(widths > 1e-9), np.count_nonzero(expected)])
    return np.transpose(found)


def betti(built, dimension, x, ys):
    return [generalized_rank(built, [[x, y]], [[x, y]], dimension) for y in ys]
