import pickle

import joblib
import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import Graph


def test_edge_data_follows_the_edges_that_are_kept():
    graph = Graph(4, [(3, 2), (1, 1), (0, 1), (2, 3)], edge_data={"w": [5, 6, 7, 5]})
    assert graph.edges.tolist() == [[2, 3], [0, 1]]
    assert graph.edge_data["w"].tolist() == [5, 7]


def test_input_is_copied():
    edges, mass = np.array([[0, 1]]), np.array([1.0, 2.0])
    graph = Graph(2, edges, {"mass": mass})
    edges[0], mass[0] = 0, 9
    assert graph.edges.tolist() == [[0, 1]]
    assert graph.node_data["mass"].tolist() == [1, 2]
    assert not graph.edges.flags.writeable


def test_networkx_round_trip():
    original = nx.Graph()
    original.add_node("c", element="C", pos=[0.0, 1.0], mixed=1, ragged=[1])
    original.add_node("o", element="O", pos=[2.0, 3.0], mixed="1", ragged=[1, 2], q=-1)
    original.add_edge("o", "c", order=2)
    graph = Graph.from_networkx(original)
    assert_array_equal(graph.node_data["pos"], [[0, 1], [2, 3]])
    expected = nx.convert_node_labels_to_integers(original)
    assert nx.utils.graphs_equal(graph.to_networkx(), expected)


def test_hash_survives_pickling_and_reading(tmp_path):
    graph = Graph(3, [(0, 1), (1, 0)], {"a": [1, 2, 3]}, {"w": [1.0, 2.0]})
    before = joblib.hash(graph)
    graph.to_networkx()
    joblib.dump(graph, tmp_path / "graph")
    assert joblib.hash(joblib.load(tmp_path / "graph", mmap_mode="r")) == before
    assert (
        joblib.hash(graph) == before == joblib.hash(pickle.loads(pickle.dumps(graph)))
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((-1, []), "n_nodes"),
        ((2.5, []), "n_nodes"),
        ((2, [(0, 1), (1, 2)]), r"Edge 1, \[1, 2\]"),
        ((2, [(0, -1)]), "Edge 0"),
        ((2, [(0, 0.5)]), "Edge 0"),
        ((2, [(0, np.nan)]), "Edge 0"),
        ((2, [("a", "b")]), "from_networkx"),
        ((3, [[0, 1, 2], [1, 2, 0]]), "Transpose"),
        ((3, [(0, 1), (2,)]), "pairs"),
        ((2, [], {"mass": [1]}), "'mass'.* 2 nodes"),
        ((2, [], {"mass": 1}), "'mass'.* 2 nodes"),
        ((2, [], [1, 2]), "dict"),
        ((2, [(0, 1)], None, {"w": [1, 2]}), "'w'.* 1 edges"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Graph(*arguments)
