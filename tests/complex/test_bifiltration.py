import pickle

import joblib
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import Bifiltration

EDGE = [[0], [1], [0, 1]]
ZEROS = [[0, 0]] * 3


def test_contents_keep_their_order():
    values = np.array([[3.0, 3], [1, 2], [2, 1]])
    edge = Bifiltration([(10**12, 4), {4}, np.array([10**12])], values)
    assert edge.simplices == [(4, 10**12), (4,), (10**12,)]
    assert_array_equal(edge.values, values)
    assert (edge.n_simplices, edge.dimension) == (3, 1)
    assert (Bifiltration([], []).n_simplices, Bifiltration([], []).dimension) == (0, -1)


def test_it_is_immutable():
    values = np.zeros((3, 2))
    edge = Bifiltration(EDGE, values)
    values[0] = 9
    assert not edge.values.any()
    for copy in edge, pickle.loads(pickle.dumps(edge)):
        with pytest.raises(ValueError, match="read-only"):
            copy.values[0] = 9
        with pytest.raises(ValueError, match="WRITEABLE"):
            copy.values.flags.writeable = True
        with pytest.raises(AttributeError):
            copy.values = values


def test_equal_contents_are_equal_and_hash_alike():
    edge = Bifiltration(EDGE, ZEROS)
    twin = Bifiltration([[0], [1], [1, 0]], -np.zeros((3, 2), "f4", order="F"))
    for same in twin, pickle.loads(pickle.dumps(edge)):
        assert edge == same
        assert hash(edge) == hash(same)
        assert joblib.hash(edge) == joblib.hash(same)
    assert edge != Bifiltration(EDGE, [[0, 0], [0, 0], [0, 1]])
    assert edge != Bifiltration([[0], [1], [2]], ZEROS)
    assert edge != EDGE


@pytest.mark.parametrize(
    ("simplices", "values", "message"),
    [
        ([[0], [2], [0, 1]], ZEROS, r"2, \(0, 1\), lacks its face \(1,\)"),
        ([*EDGE, [1, 0]], [[0, 0]] * 4, r"3, \(0, 1\), repeats simplex 2"),
        ([[0], [1], [1, 1]], ZEROS, r"2: \(1, 1\) repeats a vertex"),
        (EDGE, [[0, 0], [0, 2], [5, 1]], r"\(0, 1\), .* earlier than its face 1"),
        (EDGE, [[0, 0], [0, np.nan], [1, 1]], r"1, \(1,\), .*finite"),
        (EDGE, [[0, 0], [0, 0], [np.inf, 1]], r"2, \(0, 1\), .*finite"),
        (EDGE, np.zeros((3, 3)), r"shape \(3, 2\).*got \(3, 3\)"),
        (EDGE, ZEROS[:2], r"shape \(3, 2\)"),
        (EDGE, [["0", "0"]] * 3, "real numbers"),
        (EDGE, np.zeros((3, 2), complex), "real numbers"),
        (EDGE, np.ma.masked_equal(ZEROS, 0), "masked"),
        *(
            ([[0], bad, [1]], ZEROS, "Simplex 1: .* not a non-empty list")
            for bad in ([], [-1], [1.5], ["1"], [2**63], 7, None)
        ),
    ],
)
def test_bad_input_names_the_simplex(simplices, values, message):
    with pytest.raises(ValueError, match=message):
        Bifiltration(simplices, values)


def test_lower_star():
    expected = [[1, 4], [3, 2], [3, 4]]
    assert_array_equal(Bifiltration.lower_star(EDGE, [[1, 4], [3, 2]]).values, expected)
    sparse_ids = [[10**12], [5], [5, 10**12]]
    by_id = {5: (3, 2), 10**12: (1, 4)}
    assert_array_equal(Bifiltration.lower_star(sparse_ids, by_id).values, expected)
    assert Bifiltration.lower_star([], []) == Bifiltration([], [])


@pytest.mark.parametrize(
    ("vertex_values", "message"),
    [
        ([[0, 0]], "none for vertex 1"),
        ({0: (0, 0)}, "no entry for vertex 1"),
        ([0, 1], r"an \(x, y\)"),
        ([[0, 0], [np.nan, 0]], "finite"),
    ],
)
def test_lower_star_refuses(vertex_values, message):
    with pytest.raises(ValueError, match=message):
        Bifiltration.lower_star(EDGE, vertex_values)


def test_a_lower_star_adds_the_faces_that_are_not_listed():
    values = np.arange(10).reshape(5, 2)
    built = Bifiltration.lower_star([[3, 1, 2, 0], [4, 3], [1]], values)
    assert built.simplices[:3] == [(0, 1, 2, 3), (3, 4), (1,)]
    assert len(set(built.simplices)) == built.n_simplices == 15 + 2
    assert built.values.tolist() == [values[max(s)].tolist() for s in built.simplices]
    with pytest.raises(ValueError, match="Simplex 0 has 99 vertices.*the limit"):
        Bifiltration.lower_star([range(99)], np.zeros((99, 2)))
