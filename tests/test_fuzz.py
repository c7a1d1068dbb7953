"""Seeded fuzzing. `make fuzz` runs many more rounds, under sanitizers."""

import io
import os
import pickle
import re
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import (
    Bifiltration,
    Graph,
    GraphGRIL,
    GRILVectorizer,
    zigzag_persistence,
)
from sklearn_gril.datasets import load_tu_dataset

from . import complexes, other_cells
from .datasets.tu_files import TOY, write_folder, write_zip
from .gril.test_zigzag import random_zigzag
from .routes import by_every_route, general_sweep
from .test_damaged_pickles import BUILT, GONE, STORED, damage, load

pytestmark = pytest.mark.slow

ROUNDS = range(int(os.environ.get("SKLEARN_GRIL_FUZZ_ROUNDS", "1")))
JUNK = [[], [-1], [0, 0], [2**63], [2**63 - 1], [0.5], "ab", None, list(range(300))]


@pytest.fixture(params=ROUNDS)
def rng(request):
    return np.random.default_rng(request.param)


def pick(rng, options):
    return options[rng.integers(len(options))]


def mutate(rng, items, replacements):
    """Drop, repeat, swap or replace up to two items."""
    items = list(items)
    for _ in range(rng.integers(3)):
        i, j = rng.integers(len(items), size=2)
        match rng.integers(4):
            case 0:
                del items[i]
            case 1:
                items.insert(j, items[i])
            case 2:
                items[i], items[j] = items[j], items[i]
            case 3:
                items[i] = pick(rng, replacements)
    return items


def as_simplex(item):
    ids = item if isinstance(item, list | tuple) else []
    is_valid = all(isinstance(v, int) and 0 <= v < 2**63 for v in ids)
    return frozenset(ids) if is_valid and 0 < len(set(ids)) == len(ids) else None


def facets(simplex):
    return [frozenset(f) for f in combinations(simplex, len(simplex) - 1) if f]


def is_bifiltration(cells):
    grade = {as_simplex(simplex): np.array(value) for simplex, value in cells}
    return (
        None not in grade
        and len(grade) == len(cells)
        and np.isfinite(list(grade.values())).all()
        and all(
            f in grade and all(grade[f] <= grade[s]) for s in grade for f in facets(s)
        )
    )


def test_bifiltration_accepts_exactly_the_valid(rng):
    outcomes = []
    for _ in range(300):
        cells = list(complexes.uniform(rng).items())
        bad = [(junk, (0, 0)) for junk in JUNK]
        bad += [(cells[-1][0], (v, 9)) for v in (np.nan, np.inf, -1, 1e308)]
        cells = mutate(rng, cells, bad)
        outcomes.append(is_bifiltration(cells))
        if outcomes[-1]:
            assert Bifiltration(*zip(*cells, strict=True)).n_simplices == len(cells)
        else:
            with pytest.raises(ValueError, match="Simplex"):
                Bifiltration(*zip(*cells, strict=True))
    assert 50 < sum(outcomes) < 250


def is_chain_complex(cells):
    for dimension, faces, grade in cells:
        if len(set(faces)) < len(faces) or not set(faces) <= set(range(len(cells))):
            return False
        below = [cells[face] for face in faces]
        twice = Counter(face for _, listed, _ in below for face in listed)
        if any(n % 2 for n in twice.values()) or not all(
            q == dimension - 1 and np.less_equal(g, grade).all() for q, _, g in below
        ):
            return False
    return True


def sweep_by_every_route(sample):
    centers = [[9, 14], [15, 12]]
    params = {"ell": (2, 3), "homology_dimensions": range(4), "k_max": 2}
    return by_every_route(sample, grid_resolution=1, centers=centers, **params)


def test_from_cells_accepts_exactly_the_chain_complexes(rng):
    n_valid = n_non_zero = 0
    for _ in range(150):
        _, cells = other_cells.general(rng)
        cells = [[q, faces, grade] for q, faces, (grade,) in cells]
        cell = pick(rng, cells)
        match rng.integers(4):
            case 0:
                cell[0] = rng.integers(5)
            case 1:
                cell[1] = [*cell[1][1:], rng.integers(-2, len(cells) + 2)]
            case 2:
                cell[1] = pick(rng, [[], cell[1] * 2, pick(rng, cells)[1]])
            case 3:
                cell[2] = cell[2] + rng.integers(-1, 2, 2)
        if is_chain_complex(cells):
            sample = Bifiltration.from_cells(*zip(*cells, strict=True))
            n_non_zero += np.count_nonzero(sweep_by_every_route(sample))
            n_valid += 1
        else:
            with pytest.raises(ValueError, match=r"Cell \d+"):
                Bifiltration.from_cells(*zip(*cells, strict=True))
    assert 20 < n_valid < 130
    assert n_non_zero > 100


@pytest.mark.parametrize("kind", ["series", "image", "multicritical", "general"])
def test_a_damaged_bifiltration_is_refused_or_is_a_complex(rng, kind):
    n_refused = 0
    state = other_cells.draw(kind, rng.integers(2**31))[0].__getstate__()
    arrays = [key for key in state if np.ndim(state[key])]
    for _ in range(150):
        key = pick(rng, arrays)
        junk = [-1, 0, 1, 2, 3, 200, 2**31, 2**32 + 1, 2**63 - 1]
        if key == "values":
            junk = [(v, 9) for v in (np.nan, np.inf, 0, 5, 20)]
        damaged = np.array(mutate(rng, state[key].tolist(), junk))
        sample = Bifiltration.__new__(Bifiltration)
        try:
            sample.__setstate__(state | {key: damaged})
        except ValueError:
            n_refused += 1
        else:
            sweep_by_every_route(sample)
    assert 30 < n_refused < 120


def places(holder, keys=()):
    """The keys that lead to each part of a state."""
    if isinstance(holder, dict | list | np.ndarray):
        for key in list(holder) if isinstance(holder, dict) else range(len(holder))[:3]:
            yield (*keys, key)
            yield from places(holder[key], (*keys, key))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "name", [name for name in STORED if name not in ("xgboost", "ridge")]
)
def test_a_damaged_pickle_is_an_error_or_gives_finite_features(rng, name):
    stored, X = STORED[name]()
    junk = [GONE, None, -5, 0, 1, 3, 200, 2**31, 0.5, 1e300, np.nan, "x", (), (0, -1)]
    junk += [np.zeros(0), np.ones((2, 2)), np.arange(4), {}]
    candidates, n_refused = list(places(stored.__getstate__())), 0
    for _ in range(150):
        keys, value = pick(rng, candidates), pick(rng, junk)
        if keys[0] in ("n_jobs", "verbose"):  # any number of those is valid
            continue
        try:
            state = damage(stored, keys, value)
        except (ValueError, TypeError, OverflowError):  # no array can hold that
            continue
        try:
            loaded = load(stored, state)
        except ValueError as error:
            assert re.search("is damaged|newer sklearn-gril", str(error)), keys
            n_refused += 1
            continue
        try:
            result = [loaded] if X is None else loaded.transform(X)
        except (ValueError, TypeError) as error:
            # Only an argument, or a record that the samples no longer match.
            is_argument = keys[0] in ("dtype", "check_units")
            is_mismatch = type(error) is ValueError and str(error).startswith("Sample")
            assert is_argument or is_mismatch, (keys, value)
            n_refused += 1
            continue
        if name == "list":
            result = [b for b in loaded if isinstance(b, Bifiltration)] or BUILT
        if isinstance(result[0], Graph):
            result = GraphGRIL().fit_transform(result)
        elif isinstance(result[0], Bifiltration):
            assert result == pickle.loads(pickle.dumps(result))  # which checks them
            result = GRILVectorizer(homology_dimensions=0).fit([]).transform(result)
        assert np.isfinite(result).all()
    assert n_refused > 25


def euler_characteristics(operations):
    """After each operation, or None if one is illegal."""
    present, result = set(), []
    for kind, item in operations:
        simplex = as_simplex(item)
        if simplex is None or kind != ("d" if simplex in present else "i"):
            return None
        if not present.issuperset(facets(simplex)) or any(simplex < s for s in present):
            return None
        present ^= {simplex}
        result.append(sum((-1) ** (len(s) - 1) for s in present))
    return result


def test_zigzag_accepts_exactly_the_legal(rng):
    n_legal = 0
    bad = [(kind, item) for kind in "idx" for item in [*JUNK, [0], [0, 1], [9]]]
    for _ in range(200):
        operations = mutate(rng, random_zigzag(rng, 5, 40), bad)
        expected = euler_characteristics(operations)
        if expected is None:
            with pytest.raises(ValueError, match="Operation"):
                zigzag_persistence(operations)
            continue
        dimension, birth, death = zigzag_persistence(operations).T
        time = np.arange(1, len(operations) + 1)[:, None]
        assert_array_equal(
            ((birth <= time) & (time <= death)) @ (-1) ** dimension, expected
        )
        n_legal += 1
    assert 30 < n_legal < 170


def test_damaged_files_load_or_are_named(rng, tmp_path):
    pieces = [*',;\n\r\t -.e\0"9#', "nan", "inf", "1e99", "99999999999", "é", "1_0"]
    archive, n_refused = write_zip(io.BytesIO()).getvalue(), 0
    for case in range(600):
        if case % 2:
            part = pick(rng, list(TOY))
            damaged = "".join(mutate(rng, TOY[part], pieces))
            path = write_folder(tmp_path / "folder", TOY | {part: damaged})
        else:
            path = tmp_path / "toy.zip"
            path.write_bytes(bytes(mutate(rng, archive, range(256))))
        try:
            graphs, y = load_tu_dataset(path, return_X_y=True)
        except ValueError as error:
            assert str(path) in str(error)
            n_refused += 1
        else:
            assert len(graphs) == len(y) >= 1
    assert 100 < n_refused < 500


def test_kernels_agree_at_any_scale(rng):
    n_non_zero = 0
    for _ in range(150):
        simplices, grades = complexes.draw(
            pick(rng, complexes.FAMILIES), rng.integers(2**31)
        )
        # Stretches on both sides of what fits in 16 bits, and far outliers.
        stretch, shift = (
            10 ** rng.uniform(-0.5, 3, 2),
            pick(rng, [0, 0, -50, 1e6, -1e9]),
        )
        if rng.random() < 0.7:
            stretch[1] = stretch[0]
        values = grades * stretch + shift
        values[grades > rng.integers(15, 40)] = pick(rng, [1e12, 1e300])
        sample = Bifiltration(simplices, values)
        centers = (
            rng.uniform(-2, 30, (pick(rng, [1, 7, 128, 129, 300]), 2)) * stretch + shift
        )
        params = {
            "centers": centers,
            "ell": rng.choice([1, 2, 3, 4, 7, 50, 1000], 2, replace=False),
            "k_max": pick(rng, [1, 2, 5, 40]),
            "homology_dimensions": rng.permutation(5)[:3],
            "grid_resolution": pick(rng, [1, 1, None]),
        }
        if params["grid_resolution"] and rng.random() < 0.2:
            params |= {"worm": "squares", "ell": (2, 1)}
        gril = GRILVectorizer(**params).fit([])
        row = gril.transform([sample])
        with general_sweep():
            assert_allclose(gril.transform([sample]), row, rtol=1e-12, atol=1e-6)
        if params["grid_resolution"] is None:
            assert_array_equal(np.diff(gril.jacobian(sample).indptr) > 0, row[0] > 0)
        elif len(centers) < 10:
            assert_array_equal(
                gril.set_params(algorithm="zigzag").fit([]).transform([sample]), row
            )
        n_non_zero += np.count_nonzero(row)
    assert n_non_zero > 5000
