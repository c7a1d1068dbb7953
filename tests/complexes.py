"""Random bifiltrations with whole grades in about 0..SIZE."""

from itertools import combinations

import numpy as np

from sklearn_gril import Bifiltration

SIZE = 24


def _flag_complex(rng, grades, edges, fill, delay):
    """Cliques of up to four vertices, each kept with probability `fill`."""
    cells = {(v,): np.array(grade) for v, grade in enumerate(grades)}
    for size in 2, 3, 4:
        for simplex in combinations(range(len(grades)), size):
            faces = list(combinations(simplex, size - 1))
            wanted = simplex in edges if size == 2 else rng.random() < fill
            if wanted and all(face in cells for face in faces):
                late = rng.integers(0, delay + 1, 2) * (rng.random(2) < 0.5)
                cells[simplex] = np.max([cells[face] for face in faces], axis=0) + late
    return cells


def uniform(rng):
    n = rng.integers(5, 9)
    edges = {pair for pair in combinations(range(n), 2) if rng.random() < 0.7}
    return _flag_complex(rng, rng.integers(0, SIZE // 2, (n, 2)), edges, 0.7, 6)


def band(rng, fill=0.5, delay=5):
    """Vertices along an antidiagonal, joined to their neighbours.

    A class then reaches the two ends of a worm through different vertices, which
    is what tells generalized ranks from ordinary ones.
    """
    n = rng.integers(8, 13)
    x = np.sort(rng.integers(0, SIZE * 3 // 4, n))
    grades = np.column_stack([x, SIZE * 3 // 4 - x]) + rng.integers(-3, 2, (n, 2))
    edges = {
        (u, v)
        for u, v in combinations(range(n), 2)
        if rng.random() < {1: 0.7, 2: 0.5, 3: 0.3}.get(v - u, 0.02)
    }
    return _flag_complex(rng, grades, edges, fill, delay)


def two_bands(rng, fill=0.5):
    """Joined late, so that several classes span wide worms."""
    cells = band(rng, fill, delay=2)
    n = sum(len(simplex) == 1 for simplex in cells)
    other = band(rng, fill, delay=2)
    cells.update({tuple(v + n for v in s): grade for s, grade in other.items()})
    for u, v in rng.integers(0, 8, (2, 2)).tolist():
        cells[u, v + n] = np.maximum(cells[u,], cells[v + n,]) + rng.integers(0, 14, 2)
    return cells


def suspend(cells):
    """Two cones, which moves the reduced homology one dimension up."""
    north = max(max(simplex) for simplex in cells) + 1
    suspension = dict(cells)
    for pole in north, north + 1:
        suspension[(pole,)] = np.array([-4, -4])
        suspension.update({(*s, pole): np.maximum(g, -4) for s, g in cells.items()})
    return suspension


def suspended_band(rng):
    return suspend(two_bands(rng))


def twice_suspended_band(rng):
    return suspend(suspend(two_bands(rng, fill=0)))


FAMILIES = [uniform, band, two_bands, suspended_band, twice_suspended_band]


def draw(family, seed):
    """Simplices and grades, shuffled."""
    rng = np.random.default_rng(seed)
    cells = list(family(rng).items())
    order = rng.permutation(len(cells))
    return [cells[i][0] for i in order], np.array([cells[i][1] for i in order])


def perturb(bifiltration, rng, size):
    """Move every grade by up to `size`, and then keep faces strictly first."""
    simplices = bifiltration.simplices
    moved = bifiltration.values + rng.uniform(-size, size, (len(simplices), 2))
    grades = dict(zip(simplices, moved, strict=True))
    for simplex in sorted(simplices, key=len):
        for face in combinations(simplex, len(simplex) - 1) if simplex[1:] else ():
            later = grades[face] + rng.uniform(0.02, 0.1, 2) * size
            grades[simplex] = np.maximum(grades[simplex], later)
    return Bifiltration(simplices, [grades[simplex] for simplex in simplices])


def generic(family, seed):
    """In about the unit square, with no two coordinates equal."""
    simplices, grades = draw(family, seed)
    whole = Bifiltration(simplices, grades / SIZE)
    return perturb(whole, np.random.default_rng(seed), 0.5 / SIZE)
