"""Each cycle against the oracle, which knows only the definition."""

from itertools import combinations, product

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage

from sklearn_gril import Bifiltration, GRILVectorizer
from sklearn_gril.inspection import explain

from .. import complexes, other_cells
from ..oracle import Module, cells_of_simplices, worm_points

CENTERS = [(8, 14), (12, 12), (16, 9), (18, 18), (11, 20)]


def fitted(ell, dimension, **params):
    return GRILVectorizer(
        centers=CENTERS,
        ell=ell,
        homology_dimensions=dimension,
        **{"grid_resolution": 1, "k_max": 4, "pooling": "count"} | params,
    ).fit([])


def check(gril, sample, module, chain, worm="staircase", steps=lambda width: width):
    """Return the number of ranks at each centre. `chain` reads a cycle's cells."""
    (table,) = gril.transform([sample]).reshape(1, 5, -1)
    for c, center in enumerate(CENTERS):
        pooled = explain(gril, sample, 4 * len(CENTERS) + c)
        assert len(pooled.cycles) == pooled.value == table[4, c]
        cycles = []
        for k, width in enumerate(table[:4, c]):
            found = explain(gril, sample, k * len(CENTERS) + c)
            assert found.value == width
            assert found.cycles == pooled.cycles[k : k + 1]
            assert bool(found.cycle) == (width > 0)
            if width:
                cycles.append(chain(found.cycle))
                for d in {1, steps(width)} if steps(width) else ():
                    points = worm_points(center, int(d), gril.ell, worm)
                    assert module.lasting_rank(points, center, cycles) == k + 1
    return table[4]


def simplicial(simplices, grades, dimension):
    index = {tuple(sorted(s)): i for i, s in enumerate(simplices)}

    def chain(cells):
        assert len(set(cells)) == len(cells)
        return sum(1 << index[cell] for cell in cells)

    return Module(cells_of_simplices(simplices, grades), dimension), chain


def graph(rng):
    return {s: g for s, g in complexes.two_bands(rng).items() if len(s) < 3}


def triangulated_square(rng):
    grades = {(v,): rng.integers(0, 8, 2) for v in range(25)}
    for v, turn in product([v for v in range(20) if v % 5 < 4], (1, 5)):
        triangle = v, v + turn, v + 6
        for cell in *combinations(triangle, 2), triangle:
            faces = [grades[f] for f in combinations(cell, len(cell) - 1)]
            late = rng.integers(0, 18, 2) * (len(cell) == 3) * (rng.random() < 0.3)
            grades.setdefault(cell, np.max(faces, axis=0) + late)
    return grades


@pytest.mark.slow
@pytest.mark.parametrize("ell", [1, 2, 3])
@pytest.mark.parametrize(
    ("family", "dimension"),
    [
        (complexes.band, 0),
        (complexes.two_bands, 0),
        (complexes.uniform, 1),
        (complexes.suspended_band, 1),
        (graph, 1),
        (triangulated_square, 1),
        (complexes.twice_suspended_band, 2),
    ],
)
def test_cycles_are_closed_last_and_are_independent(family, dimension, ell):
    counts = []
    for seed in range(4):
        simplices, grades = complexes.draw(family, seed)
        sample = Bifiltration(simplices, grades)
        oracle = simplicial(simplices, grades[:, None].tolist(), dimension)
        counts.append(check(fitted(ell, dimension), sample, *oracle))
    assert np.max(counts) > 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "dimension"), [(complexes.two_bands, 0), (triangulated_square, 1)]
)
def test_exact_values_and_the_other_worm(family, dimension):
    for seed in range(4):
        simplices, grades = complexes.draw(family, seed)
        sample = Bifiltration(simplices, grades)
        oracle = simplicial(simplices, grades[:, None].tolist(), dimension)
        exact = fitted(2, dimension, grid_resolution=None)
        # The lattice's worm lies strictly inside the exact one of this width.
        assert check(exact, sample, *oracle, steps=lambda w: np.ceil(w) - 1).any()
        squares = fitted(2, dimension, worm="squares")
        assert check(squares, sample, *oracle, worm="squares").any()


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [0, 1, 2])
def test_several_grades_for_a_simplex(dimension):
    counts = []
    for seed in range(8):
        simplices, grades = other_cells.staircases(np.random.default_rng(seed))
        sample = Bifiltration.multicritical(simplices, grades)
        oracle = simplicial(simplices, [g.tolist() for g in grades], dimension)
        counts.append(check(fitted(2, dimension), sample, *oracle))
    assert np.any(counts)


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "dimension"), [((6, 7), 1), ((4, 4, 6), 2)])
def test_cubes(shape, dimension):
    """A cube is the tuple of its pixels."""
    flat = np.arange(np.prod(shape)).reshape(shape)
    spans = [
        [(i, j) for i in range(n) for j in (i + 1, i + 2) if j <= n] for n in shape
    ]
    cubes = [flat[tuple(slice(*s) for s in own)].ravel() for own in product(*spans)]
    index = {tuple(cube.tolist()): i for i, cube in enumerate(cubes)}
    counts = []
    for seed in range(4):
        rng = np.random.default_rng(seed)
        is_hole = np.zeros((*shape, 1))
        is_hole.flat[rng.choice(flat[(slice(1, -1),) * len(shape)].ravel(), 3)] = 1
        pixels = rng.integers(0, 7, (*shape, 2)) + 16 * is_hole
        cells = [
            (
                len(cube).bit_length() - 1,
                [
                    i
                    for f, i in index.items()
                    if 2 * len(f) == len(cube) and {*f} < {*cube}
                ],
                [pixels.reshape(-1, 2)[list(cube)].max(axis=0).tolist()],
            )
            for cube in index
        ]
        sample = Bifiltration.cubical(*np.moveaxis(pixels, -1, 0))
        oracle = Module(cells, dimension), lambda z: sum(1 << index[c] for c in z)
        counts.append(check(fitted(2, dimension), sample, *oracle))
    assert np.any(counts)


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [0, 1, 2])
def test_any_chain_complex(dimension):
    """Such cells are not known by their vertices, so the rows are checked."""
    n_checked = 0
    for seed in range(8):
        sample, cells = other_cells.draw("general", seed)
        gril, module = fitted(2, dimension), Module(cells, dimension)
        widths = gril.transform([sample]).reshape(5, -1)[:4].T.astype(int)
        wanted = dict.fromkeys(range(len(CENTERS)), 4)
        found = gril._fitted.plan.lasting_cycles(sample, dimension, 2, wanted)
        for c, (center, (cycles, _)) in enumerate(zip(CENTERS, found, strict=True)):
            assert explain(gril, sample, c).value == widths[c, 0]
            assert len(cycles) == np.count_nonzero(widths[c])
            chains = [sum(1 << row for row in cycle) for cycle in cycles]
            for k in range(1, len(cycles) + 1):
                points = worm_points(center, widths[c, k - 1], 2, "staircase")
                assert module.lasting_rank(points, center, chains[:k]) == k
                n_checked += 1
    assert n_checked > 3


@pytest.mark.parametrize("ell", [2, 3])
def test_members_are_whole_components(ell):
    x, y = np.random.default_rng(0).integers(0, 24, (2, 30, 40))
    sample, gril = Bifiltration.cubical(x, y), fitted(ell, 0)
    for c, center in enumerate(CENTERS):
        labels = ndimage.label((x <= center[0]) & (y <= center[1]))[0].ravel()
        for k in 0, 3, 4:
            found = explain(gril, sample, k * len(CENTERS) + c)
            own = labels[[vertex for (vertex,) in found.cycle]]
            assert_array_equal(found.members, np.flatnonzero(np.isin(labels, own)))
            assert_array_equal(found.present, np.flatnonzero(labels))
        assert len(found.cycles) == found.value > 0


def test_a_wide_loop_shrinks_onto_its_hole():
    """It is born on the border, which is many times farther than one search reaches."""
    image = np.zeros((61, 61))
    image[1:-1, 1:-1], image[20, 35] = 11, 100
    found = explain(fitted(2, 1), Bifiltration.cubical(image, image), 1)
    assert found.value == 6
    around = np.arange(image.size).reshape(image.shape)[19:22, 34:37]
    assert_array_equal(found.members, np.delete(around, 4))


def test_the_oracle_refuses_a_cycle_that_is_born_too_late():
    simplices = [(0,), (1,), (2,), (0, 1), (1, 2), (0, 2)]
    module, chain = simplicial(simplices, [[(0, 0)]] * 5 + [[(9, 9)]], 1)
    loop, center = chain(simplices[3:]), (12, 12)
    assert module.lasting_rank(worm_points(center, 1, 2, "staircase"), center, [loop])
    with pytest.raises(AssertionError, match="does not extend"):
        module.lasting_rank(worm_points(center, 2, 2, "staircase"), center, [loop])
