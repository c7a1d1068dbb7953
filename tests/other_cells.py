"""Random cubical, multi-critical and general complexes, with whole grades.

Each kind gives a bifiltration, and the same cells as the oracle takes them.
"""

from functools import partial, reduce
from itertools import combinations, product

import numpy as np

from sklearn_gril import Bifiltration

from . import complexes
from .oracle import cells_of_simplices


def naive_cubes(x, y):
    """In doubled coordinates, a cube is odd along the axes that it extends along."""
    places = product(*(range(2 * side - 1) for side in x.shape))
    index = {place: i for i, place in enumerate(places)}
    cells = []
    for place in index:
        odd = [axis for axis, p in enumerate(place) if p % 2]
        faces = [
            index[(*place[:axis], place[axis] + step, *place[axis + 1 :])]
            for axis, step in product(odd, (-1, 1))
        ]
        pixels = tuple(slice(p // 2, (p + 1) // 2 + 1) for p in place)
        cells.append((len(odd), faces, [(x[pixels].max(), y[pixels].max())]))
    return cells


def cubical(shape, rng):
    """A ramp along the antidiagonal, with late pixels that part it or make holes."""
    ramp = np.linspace(0, rng.integers(4, 12), shape[-1]).astype(int)
    x, y = (r + rng.integers(0, 4, shape) for r in (ramp, ramp[::-1]))
    # A late pixel is a hole, and a late line or plane a tunnel or a wall.
    for place in range(1, shape[-1] - 1, 2):
        n_across = rng.integers(len(shape))
        inner = [rng.integers(1, side - 1) for side in shape[n_across:-1]]
        for values in x, y:
            values[(..., *inner, place)] += rng.integers(0, 18)
    turn = rng.permutation(len(shape))
    x, y = x.transpose(turn), y.transpose(turn)
    return Bifiltration.cubical(x, y), naive_cubes(x, y)


def minimal(points):
    """By increasing x."""
    points = set(points)
    return sorted(
        p for p in points if not any(q != p and _join(p, q) == p for q in points)
    )


def _join(p, q):
    return max(p[0], q[0]), max(p[1], q[1])


def _both(first, second):
    """The minimal grades at which two cells are both there."""
    return minimal(_join(p, q) for p in first for q in second)


def staircases(rng, jitter=0):
    """Simplices, and some grades of each: out of order, repeated, not all minimal."""
    family = complexes.FAMILIES[rng.integers(len(complexes.FAMILIES))]
    grades = {}
    for simplex, (x, y) in sorted(family(rng).items(), key=lambda cell: len(cell[0])):
        shifts = [0, *rng.integers(-7, 8, rng.integers(3))]
        own = [_join((x + t + rng.integers(2), y - t), (0, 0)) for t in shifts]
        faces = [grades[f] for f in combinations(simplex, len(simplex) - 1) if f]
        grades[simplex] = [
            tuple(np.add(point, jitter * rng.uniform(0.1, 1, 2)).tolist())
            for point in reduce(_both, faces, own)
        ]
    simplices = [list(grades)[i] for i in rng.permutation(len(grades))]
    spare = {s: [points[0], np.add(points[-1], 1)] for s, points in grades.items()}
    return simplices, [rng.permutation(grades[s] + spare[s]) for s in simplices]


def multicritical(rng):
    simplices, grades = staircases(rng)
    points = [minimal(map(tuple, given.tolist())) for given in grades]
    bifiltration = Bifiltration.multicritical(simplices, grades)
    return bifiltration, cells_of_simplices(simplices, points)


def general(rng):
    """A complex relative to some vertices, in a basis that mixes its simplices.

    Its edges have any number of ends, odd ones too.
    """
    family = complexes.FAMILIES[rng.integers(len(complexes.FAMILIES))]
    simplices, grades = complexes.draw(family, rng.integers(2**31))
    kept = [i for i, s in enumerate(simplices) if s[1:] or rng.random() < 0.95]
    dimensions, faces, _ = zip(*cells_of_simplices(simplices, grades), strict=True)
    boundary = np.zeros((len(simplices),) * 2, dtype=bool)
    for cell, listed in enumerate(faces):
        boundary[cell, listed] = True
    boundary, grades = boundary[np.ix_(kept, kept)], grades[kept]
    dimensions = np.array(dimensions)[kept]
    for a, b in rng.integers(len(kept), size=(8 * len(kept), 2)):
        if a != b and dimensions[a] == dimensions[b] and all(grades[b] <= grades[a]):
            boundary[a] ^= boundary[b]
            boundary[:, b] ^= boundary[:, a]
    faces = [rng.permutation(np.flatnonzero(row)).tolist() for row in boundary]
    cells = list(zip(dimensions.tolist(), faces, grades[:, None].tolist(), strict=True))
    return Bifiltration.from_cells(dimensions, faces, grades), cells


# Each with the number of dimensions in which it has homology.
KINDS = {
    "series": (partial(cubical, (9,)), 1),
    "image": (partial(cubical, (5, 7)), 2),
    "volume": (partial(cubical, (3, 3, 7)), 3),
    "multicritical": (multicritical, 3),
    "general": (general, 3),
}


def draw(kind, seed):
    return KINDS[kind][0](np.random.default_rng(seed))
