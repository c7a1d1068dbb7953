from functools import partial

import joblib
import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_gril import Bifiltration, Graph, GRILVectorizer

from .. import complexes

ALGORITHMS = pytest.mark.parametrize("algorithm", ["auto", "zigzag"])


def band(seed=0):
    simplices, grades = complexes.draw(complexes.suspended_band, seed)
    return Bifiltration(simplices, grades / complexes.SIZE)


def point(x, y):
    return Bifiltration([[0]], [[x, y]])


def first_h0(bifiltration, center, **params):
    params = {"k_max": 1, "homology_dimensions": 0, "ell": 1} | params
    gril = GRILVectorizer(centers=[center], **params)
    return gril.fit_transform([bifiltration]).item()


def test_centers_and_names():
    gril = GRILVectorizer(n_centers=(2, 3), ell=(3, 1), k_max=2, grid_resolution=0.1)
    gril.fit([band()])
    assert_allclose(gril.centers_, [[x, y] for x in (0.5, 1) for y in (0.3, 0.7, 1)])
    assert gril.feature_shape_ == (2, 2, 2, 6)
    names = gril.get_feature_names_out().reshape(gril.feature_shape_)
    assert names[1, 0, 1, 4] == "h1_ell3_k2_c4"


def test_several_ells_and_dimensions_come_in_the_order_given():
    gril = GRILVectorizer(ell=(3, 1), homology_dimensions=(1, 0))
    together = gril.fit_transform([band()]).reshape(gril.feature_shape_)
    for q, e in np.ndindex(2, 2):
        alone = GRILVectorizer(ell=(3, 1)[e], homology_dimensions=(1, 0)[q])
        assert_array_equal(together[q, e].ravel(), alone.fit_transform([band()])[0])
        assert together[q, e].any()


def test_halves_go_up():
    gril = GRILVectorizer(centers=[[0.145, -0.145], [0.285, 0.2849]]).fit([])
    assert_allclose(gril.centers_, [[0.15, -0.14], [0.29, 0.28]])


@ALGORITHMS
def test_grid_conventions(algorithm):
    value = partial(first_h0, algorithm=algorithm)
    assert value(point(0.07, 0), (0.5, 0.5)) == 43 * 0.01
    assert value(point(0.0701, 0), (0.5, 0.5)) == 42 * 0.01
    assert value(point(-2, -2), (1, 1)) == 3  # no cap at 1
    assert value(point(0, 0), (1, 1), grid_resolution=0.3) == 3 * 0.3


@ALGORITHMS
def test_labels_and_order_do_not_matter(algorithm):
    original, rng = band(), np.random.default_rng(0)
    order = rng.permutation(original.n_simplices)
    ids = rng.permutation(100) * 10**12
    simplices = [ids[rng.permutation(s)] for s in original.simplices]
    shuffled = Bifiltration([simplices[i] for i in order], original.values[order])
    rows = GRILVectorizer(algorithm=algorithm).fit_transform([original, shuffled])
    assert_array_equal(*rows)
    assert rows.any()


@ALGORITHMS
def test_degenerate_complexes_give_full_rows(algorithm):
    gril = GRILVectorizer(homology_dimensions=(0, 1, 10**9), algorithm=algorithm)
    empty, lone = gril.fit_transform([Bifiltration([], []), point(0, 0)])
    assert empty.shape == (1500,)
    assert not empty.any()
    assert_allclose(lone[:100], gril.centers_.min(axis=1) / 2)
    assert not lone[100:].any()
    assert gril.transform([]).shape == (0, 1500)


@pytest.mark.slow
@pytest.mark.parametrize(
    "params", [{}, {"algorithm": "zigzag"}, {"grid_resolution": None}]
)
@pytest.mark.parametrize("huge", [1e6, 1e300, np.finfo(float).max])
def test_huge_grades_never_enter(params, huge):
    whole = band()
    late = np.array([len(s) > 3 - s[0] % 2 for s in whole.simplices])
    values = whole.values.copy()
    values[late, 1] = huge
    without = Bifiltration(np.array(whole.simplices, object)[~late], values[~late])
    gril = GRILVectorizer(ell=(2, 3), **params)
    rows = gril.fit_transform([Bifiltration(whole.simplices, values), without, whole])
    assert_array_equal(rows[0], rows[1])
    assert (rows[0] != rows[2]).any()


def test_very_low_grades_are_right_or_refused():
    path = Bifiltration([[0], [1], [0, 1]], [[-1e6, 0], [0, -1e6], [0, 0]])
    assert first_h0(path, (0.5, 0.5), ell=3) == 0.5
    assert first_h0(point(-1e6, -1e6), (0.5, 0.5), ell=2) == 50000025 * 0.01
    with pytest.raises(ValueError, match="Sample 0.*BifiltrationScaler"):
        first_h0(point(-1e6, -1e6), (0.5, 0.5), algorithm="zigzag")
    with pytest.raises(ValueError, match="Sample 1.*BifiltrationScaler"):
        GRILVectorizer().fit_transform([point(0, 0), point(-1e300, 0)])


def test_unscaled_values_are_refused():
    raw = [point(100 * i, 0.5) for i in range(6)]
    pixels = np.pad(np.arange(20.0, 256, 10).reshape(4, 6), 4)  # mostly background
    for X in raw, [Bifiltration.cubical(pixels, pixels)]:
        for use in GRILVectorizer().fit, GRILVectorizer().fit([]).transform:
            with pytest.raises(ValueError, match=r"Sample \d .*BifiltrationScaler"):
                use(X)
    with pytest.raises(ValueError, match="BifiltrationScaler"):
        GRILVectorizer(centers=[[0.5, 0.5]]).fit(raw[1:])
    assert GRILVectorizer(centers=[[500, 1]]).fit_transform(raw).any()
    assert GRILVectorizer(centers=[[0.9, 0.9]]).fit_transform(raw).any()
    assert not GRILVectorizer().fit([]).transform([point(5, 5)]).any()


def test_coinciding_centers_keep_unique_names():
    gril = GRILVectorizer(n_centers=50, grid_resolution=0.05)
    assert gril.fit_transform([band()]).shape == (1, 25000)
    assert len(set(gril.get_feature_names_out())) == 25000


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"grid_resolution": 100}, "Did you mean 0.01"),
        ({"grid_resolution": 100, "centers": [[0.5, 0.5]]}, "Did you mean 0.01"),
        ({"grid_resolution": 0}, "positive"),
        ({"grid_resolution": np.nan}, "finite"),
        ({"grid_resolution": "fine"}, "grid_resolution must be .*float"),
        ({"grid_resolution": 1e-30}, "coarser"),
        ({"ell": 0}, "ell == 0, must be >= 1"),
        ({"ell": 1.5}, "ell must be .*int"),
        ({"ell": []}, "non-empty"),
        ({"ell": (2, 2)}, "different"),
        ({"k_max": 0}, "k_max == 0, must be >= 1"),
        ({"k_max": True}, "k_max must be a number"),
        ({"homology_dimensions": -1}, "must be >= 0"),
        ({"n_centers": 0}, "must be >= 1"),
        ({"n_centers": (1, 2, 3)}, "pair"),
        ({"n_centers": 100_000}, "limit is 100,000,000.*along each axis"),
        ({"centers": [0.5, 0.5]}, r"\(m, 2\)"),
        ({"centers": [[0.5, np.inf]]}, "finite"),
        ({"worm": "snake"}, "'staircase', 'squares'"),
        ({"worm": "squares", "ell": (2, 3)}, "ell <= 2"),
        ({"algorithm": "fast"}, "'auto', 'zigzag'"),
        ({"grid_resolution": None, "worm": "squares"}, "need a grid"),
        ({"grid_resolution": None, "algorithm": "zigzag"}, "need a grid"),
        ({"dtype": int}, "np.float64 or np.float32"),
        ({"dtype": "nonsense"}, "np.float64 or np.float32"),
    ],
)
def test_bad_arguments_fail_in_fit(params, message):
    gril = GRILVectorizer(**params)
    with pytest.raises((TypeError, ValueError), match=message):
        gril.fit([band()])


@pytest.mark.parametrize(
    "X",
    [[nx.path_graph(3)], [Graph(1, [])], [np.eye(3)], np.eye(3), np.ones((2, 3, 3))],
)
def test_raw_data_is_sent_to_a_builder(X):
    with pytest.raises(TypeError, match="GraphBifiltration"):
        GRILVectorizer().fit(X)
    with pytest.raises(TypeError, match="GraphBifiltration"):
        GRILVectorizer().fit([band()]).transform(X)


def test_one_bifiltration_must_be_wrapped():
    with pytest.raises(TypeError, match="Wrap"):
        GRILVectorizer().fit(band())


def test_an_output_beyond_the_machine_is_refused():
    gril = GRILVectorizer(n_centers=1000, k_max=50).fit([])
    with pytest.raises(ValueError, match="80,000.0 GB.*chunks"):
        gril.transform([point(0, 0)] * 100_000)


def test_an_iterator_is_not_quietly_used_up():
    with pytest.raises(TypeError, match=r"list\(X\)"):
        GRILVectorizer().fit_transform(iter([band()]))


def test_float32():
    single = GRILVectorizer(dtype=np.float32).fit_transform([band()])
    assert single.dtype == np.float32
    assert_array_equal(single, GRILVectorizer().fit_transform([band()]).astype("f4"))


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_backends_give_the_serial_result(backend):
    samples = [band(seed) for seed in range(20)]
    with joblib.parallel_config(backend=backend):
        rows = GRILVectorizer(n_jobs=2).fit_transform(samples)
    assert_array_equal(rows, GRILVectorizer().fit_transform(samples))


def test_the_step_limit_of_the_zigzag_on_data_in_the_unit_square():
    gril = GRILVectorizer(grid_resolution=1e-7, algorithm="zigzag")
    with pytest.raises(ValueError, match="coarser grid.*algorithm='auto'") as error:
        gril.fit_transform([point(0, 0)])
    assert "Scaler" not in str(error.value)


def test_an_empty_sample_is_in_reach_of_any_centre():
    gril = GRILVectorizer(centers=[[1e9, 1e9]], algorithm="zigzag")
    assert not gril.fit_transform([Bifiltration([], np.empty((0, 2)))]).any()
