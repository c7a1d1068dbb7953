from itertools import combinations

import numpy as np
import pytest

from sklearn_gril import zigzag_persistence


def random_zigzag(rng, n_vertices, length):
    """Legal operations on simplices of up to five vertices, with re-insertions."""
    present, operations = set(), []
    while len(operations) < length:
        size = rng.integers(1, 6)
        simplex = tuple(sorted(rng.permutation(n_vertices)[:size].tolist()))
        faces = [face for face in combinations(simplex, size - 1) if face]
        if simplex not in present and present.issuperset(faces):
            present.add(simplex)
            operations.append(("i", simplex))
        elif simplex in present and rng.random() < 0.15:
            star = [other for other in present if set(simplex) <= set(other)]
            if len(star) <= 3 or rng.random() < 0.05:
                present.difference_update(star)
                operations += [("d", s) for s in sorted(star, key=len, reverse=True)]
    return operations


def dionysus_bars(operations):
    dionysus = pytest.importorskip("dionysus")
    times = {}
    for time, (_, simplex) in enumerate(operations, 1):
        times.setdefault(simplex, []).append(time)
    filtration = dionysus.Filtration([list(simplex) for simplex in times])
    diagrams = dionysus.zigzag_homology_persistence(filtration, list(times.values()))[1]
    return sorted(
        [dimension, int(bar.birth), int(min(bar.death - 1, len(operations)))]
        for dimension, diagram in enumerate(diagrams)
        for bar in diagram
    )


@pytest.mark.slow
def test_barcodes_equal_those_of_dionysus():
    dimensions = []
    for seed in range(60):
        operations = random_zigzag(np.random.default_rng(seed), 5 + seed % 3, 300)
        bars = zigzag_persistence(operations)
        assert bars.tolist() == dionysus_bars(operations), f"seed {seed}"
        dimensions += bars[:, 0].tolist()
    assert np.bincount(dimensions, minlength=4)[:4].min() >= 20


def test_a_triangle_opens_and_closes():
    operations = [("i", [v]) for v in (7, 10**12, 3)]
    operations += [("i", e) for e in ([7, 3], [10**12, 3], [7, 10**12])]
    operations += [("d", [3, 7]), ("i", [3, 7])]
    expected = [[0, 1, 8], [0, 2, 4], [0, 3, 3], [1, 6, 6], [1, 8, 8]]
    assert zigzag_persistence(iter(operations)).tolist() == expected


def test_no_operations():
    assert zigzag_persistence([]).shape == (0, 3)


@pytest.mark.parametrize(
    ("last", "message"),
    [
        (("d", [0]), r"before its coface \(0, 1\)"),
        (("i", [1, 0]), "already there"),
        (("i", [1, 2]), r"without its face \(2,\)"),
        (("d", [5]), "not there"),
        (("x", [5]), "must be"),
        (("i", [5], 1), "must be"),
        (None, "must be"),
        (("i", 5), "not a non-empty list"),
        (("i", []), "not a non-empty list"),
        (("i", [-1]), "not a non-empty list"),
        (("i", [0, 0]), "repeats a vertex"),
    ],
)
def test_an_illegal_operation_is_named(last, message):
    with pytest.raises(ValueError, match=f"Operation 3.*{message}"):
        zigzag_persistence([("i", [0]), ("i", [1]), ("i", [0, 1]), last])


def test_a_deleted_face_is_missed():
    with pytest.raises(ValueError, match=r"Operation 3.*without its face \(1,\)"):
        zigzag_persistence([("i", [0]), ("i", [1]), ("d", [1]), ("i", [0, 1])])
