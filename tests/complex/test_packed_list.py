"""The list that builders return is stored in one piece, and is still a list."""

import copy
import pickle

import joblib
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    Graph,
    GraphBifiltration,
    GRILVectorizer,
    RipsBifiltration,
    make_gril_pipeline,
)
from sklearn_gril.datasets import make_hourglass, make_orbits

from .. import other_cells

GRAPHS, LABELS = make_hourglass(6, (3, 6), random_state=0)
CLOUDS, _ = make_orbits(1, 12, random_state=0)


def listed(*items):
    result = GraphBifiltration().fit(GRAPHS).transform([])
    result += items
    return result


def round_trip(value):
    return pickle.loads(pickle.dumps(value))


def test_neighbours_of_every_kind_come_back_whole():
    graphs = GraphBifiltration().fit_transform([*GRAPHS, Graph(0, []), Graph(2, [])])
    alpha = AlphaBifiltration().fit_transform(CLOUDS)
    rips = RipsBifiltration().fit_transform(CLOUDS)
    others = [other_cells.draw(kind, 0)[0] for kind in other_cells.KINDS]
    far = [Bifiltration([[v]], [[0, -1]]) for v in (0, 2**32, 2**63 - 1)]
    given = listed(*graphs, *alpha, *rips, *others, *far)
    loaded = round_trip(given)
    assert loaded == given
    for ours, theirs in zip(loaded[:-2], given, strict=False):
        assert_array_equal(ours.positions, theirs.positions)
        assert not (ours.values.flags.writeable or ours.dimensions.flags.writeable)
    gril = GRILVectorizer(grid_resolution=None).fit([])
    assert_array_equal(gril.transform(loaded), gril.transform(given))
    assert np.count_nonzero(gril.transform(given)) > 1000
    with pytest.raises(ValueError, match="Sample 9 lacks the cells"):
        GRILVectorizer(homology_dimensions=2).fit(loaded)


def test_it_is_a_list():
    built = GraphBifiltration().fit_transform(GRAPHS)
    assert isinstance(built, list)
    assert repr(built) == repr(list(built))
    assert copy.copy(built)[0] is built[0]
    built[1:1] = ["anything", {"n_rows": 1}, [None]]
    assert round_trip(built) == copy.deepcopy(built) == list(built)
    assert round_trip(listed()) == []


def test_its_arrays_do_not_grow_in_number():
    built = GraphBifiltration().fit_transform(GRAPHS * 100)
    buffers = []
    pickle.dumps(built, 5, buffer_callback=buffers.append)
    assert len(buffers) == 4


def test_the_hash_is_of_the_contents():
    built = GraphBifiltration().fit_transform(GRAPHS)
    assert joblib.hash(round_trip(built)) == joblib.hash(built)
    assert joblib.hash(listed(*map(round_trip, built))) == joblib.hash(built)
    assert joblib.hash(listed(*built[::-1])) != joblib.hash(built)


def test_a_second_fit_finds_every_step_in_memory(tmp_path):
    for _ in range(2):
        make_gril_pipeline(classifier="svm", memory=str(tmp_path)).fit(GRAPHS, LABELS)
        assert len(list(tmp_path.rglob("output.pkl"))) == 3


def test_the_lowest_value_is_each_samples_own():
    points = [Bifiltration([[0]], [[0, y]]) for y in (0, -1e200, 0)]
    with pytest.raises(ValueError, match="Sample 1 has the value -1e"):
        GRILVectorizer().fit([]).transform(round_trip(listed(*points)))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("n_rows", [2, 4]),  # an edge goes to the sample after its vertices
        ("n_rows", [0, 6]),
        ("n_rows", [6]),
        ("n_rows", [3, 4]),
        ("vertices", [0, 1, 0, 1, 0, 1, 0, 2]),
        ("vertices", [2**32, 1, 0, 1, 0, 1, 0, 1]),
        ("n_positions", [1, 3]),
        ("n_positions", [4]),
        ("values", np.eye(6, 2)[:, ::-1]),  # a vertex enters after its edge
        ("values", np.ones((5, 2))),
    ],
)
def test_damage_is_an_error_on_loading(key, value):
    built = AlphaBifiltration().fit_transform([[[0], [1]], [[0], [2]]])
    state = built.__getstate__()
    assert state["parts"][0]["n_rows"].tolist() == [3, 3]
    state["parts"][0][key] = np.array(value)
    with pytest.raises(ValueError, match="is damaged"):
        listed().__setstate__(state)


def test_where_the_default_integer_has_32_bits(monkeypatch):
    """As on Windows with NumPy 1.26."""
    built, arange = GraphBifiltration().fit_transform(GRAPHS), np.arange
    monkeypatch.setattr(
        np, "arange", lambda *ends, dtype=np.int32: arange(*ends, dtype=dtype)
    )
    assert round_trip(built) == built
