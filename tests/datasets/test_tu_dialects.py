"""Home-made TU files: read as meant, or refused with their file and line."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import GraphGRIL
from sklearn_gril.datasets import load_tu_dataset
from sklearn_gril.descriptors import EdgeAttribute

from .tu_files import TOY, assert_is_toy, write_folder


def load(folder, **parts):
    return load_tu_dataset(write_folder(folder, TOY | parts))


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ('"0,5","1,25"', [0.5, 1.25]),
        ("'0,5','1,25'", [0.5, 1.25]),
        ('"0,5" "1,25"', [0.5, 1.25]),
        ('"0,5"', [0.5]),
        ('"0.5, 1"', [0.5, 1]),
        ("0,5;1,250;", [0.5, 1.25]),
        ("0,5;0.125", [0.5, 0.125]),
        ("1, 2;", [1, 2]),
        ("1,\t2", [1, 2]),
        ('"1,2,3"', [1, 2, 3]),
        ("\t1\t2\t", [1, 2]),
        ("1,\xa02 # a remark", [1, 2]),
    ],
)
def test_lines_that_have_one_meaning(tmp_path, line, meant):
    graphs = load(tmp_path, node_attributes=f"{line}\n" * 5).data
    assert graphs[0].node_data["attributes"].tolist() == [meant] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('"1,234.5",2.5\n' * 5, "1: .*thousands"),
        ("1\xa0234,5;2,5\n" * 5, "1: .*thousands"),
        ("1'234,2\n" * 5, "1: .*thousands"),
        ("1.234;2,5\n" * 5, "1: .*thousands"),
        ('"1,234",2\n' * 5, "1: .*ambiguous"),
        ("1,234\t2\n" * 5, "1: .*ambiguous"),
        ("0,5 1,5\n" * 5, "1: .*one way"),
        ("1,2;\n" * 5, "1: .*ambiguous"),
        ("1\t\t3\n" + "1\t2\t\n" * 4, "1: .*empty"),
        ("1\t2\t3\n" * 4 + "1\t2\t\n", "5: .*empty"),
        ('1,2\n"",2\n' + "1,2\n" * 3, "2: .*empty"),
        ('1,2\n"1,2\n' + "1,2\n" * 3, "2: .*quote"),
        ("1,2\n#N/A,2\n" + "1,2\n" * 4, "2: '#N/A' is not a number"),
        ("x,y\n1,2\nx,y\n" + "1,2\n" * 4, "3: 'x' is not a number"),
        ("x,2\n" + "1,2\n" * 5, "1: 'x' is not a number"),
        ("NA,NA\n" + "1,2\n" * 5, "1: 'NA' is not a number"),
        ("a\n" + "0,5\n" * 5, "2: .*ambiguous"),
        ("0,5, 1,25\n" * 5, "1: .*ambiguous"),
        ("0,5,\t1,25\n" * 5, "1: .*ambiguous"),
        ("a,b\n" + "".join(f"{i},0.5,2\n" for i in range(5)), "1: .*index=False"),
        ('"a"\n' + "".join(f'"{i}" 0.5\n' for i in range(1, 6)), "1: .*index=False"),
        ("a,b,c\n" + "1,2,\n" * 5, "1: .*empty"),
        ("about 1\n" + "1\n" * 5, "1: 'about' is not a number"),
        ("0.5\t\n" * 4 + "\t2.5\n", "5: .*empty"),
        ("1,-1.#IND\n" * 5, "1: '-1.#IND' is not a number"),
        ("1, 2, #NV\n" * 5, "1: '#NV' is not a number"),
        ("0,1\n" + "1,2\n" * 5, "6: .*6 rows"),
        (",mass\n" + "1,2\n" * 5, "1: .*index=False"),
    ],
)
def test_lines_that_do_not(tmp_path, text, message):
    with pytest.raises(ValueError, match=rf"node_attributes\.txt, line {message}"):
        load(tmp_path, node_attributes=text)


@pytest.mark.parametrize(
    "dress",
    [
        lambda text: "# made by np.savetxt; 2 columns\n" + text + "# the end\n",
        lambda text: "sep=;\n" + text.replace(", ", ";").replace(".", ","),
        lambda text: "sep=|\n" + text.replace(", ", "|"),
        lambda text: "Toy graphs of 2020\n\n" + text,
        lambda text: 'Toy graphs\n""\n' + text,
        lambda text: "\ufeffToy data\n" + '"first", "second"\n' + text,
    ],
)
def test_comments_titles_and_headers(tmp_path, dress):
    assert_is_toy(load(tmp_path, **{part: dress(text) for part, text in TOY.items()}))


def test_whole_lines_in_quotes(tmp_path):
    quoted = "".join(f'"{line}"\n' for line in TOY["A"].replace(" ", "").split())
    assert_is_toy(load(tmp_path / "a", A="edges\n" + quoted))
    with pytest.raises(ValueError, match=r"labels\.txt, line 1: .*ambiguous"):
        load(tmp_path / "b", node_labels='"1,2"\n' * 5)


def test_lines_keep_their_numbers_below_a_header(tmp_path):
    with pytest.raises(ValueError, match=r"A\.txt, line 5: the node id 9"):
        load(tmp_path, A="sep=;\n# edges\nfrom;to\n1;2\n1;9\n")


def test_node_ids_that_restart_in_each_graph(tmp_path):
    with pytest.raises(ValueError, match=r"A\.txt: .*restart at 1.*allow_edgeless"):
        load(tmp_path / "a", A="1,2\n2,1\n2,3\n3,2\n1,2\n2,1\n")
    graphs = load_tu_dataset(tmp_path / "a", allow_edgeless=True).data
    assert graphs[0].n_edges == 2 == sum(graph.n_edges for graph in graphs)
    with pytest.raises(ValueError, match="line 2: .*restart at 1 in each graph"):
        load(tmp_path / "b", A="1,2\n2,3\n", graph_indicator="1\n1\n3\n3\n3\n")


def test_an_empty_indicator_is_blamed_itself(tmp_path):
    with pytest.raises(ValueError, match=r"graph_indicator\.txt, line 1: .*empty"):
        load(tmp_path, graph_indicator="")


def test_temporal_labels(tmp_path):
    lines = "0, 0\n0, 0, 39, 1\n0, 1\n0, 0, 5, 1, 7, 2\n0, 0\n"
    first, _, last = load(tmp_path / "a", node_labels=lines).data
    assert first.node_data["label"].tolist() == [0, 1, 1]
    assert last.node_data["label_history"][0].tolist() == [[0, 0], [5, 1], [7, 2]]
    with pytest.raises(ValueError, match=r"node_labels\.txt, line 2: 3 values"):
        load(tmp_path / "b", node_labels=lines.replace("39, 1", "39"))


def test_two_directions_with_different_attributes(tmp_path):
    graphs = load(tmp_path, edge_attributes="1\n3\n5\n5\n0\n8\n").data
    merged = EdgeAttribute("attributes", merge="mean")
    assert [merged(graph).tolist() for graph in graphs] == [[2, 5], [], [4]]
    assert GraphGRIL(["degree", merged]).fit_transform(graphs).any()


def test_labels_are_categories_however_many(tmp_path):
    rng = np.random.default_rng(0)
    labels, rows = rng.integers(60, size=200), []
    for name, codes in ("a", np.arange(60)), ("b", rng.permutation(60)):
        graphs = load(
            tmp_path / name,
            A="".join(f"{i},{i + 1}\n" for i in range(1, 200) if i != 100),
            graph_indicator="1\n" * 100 + "2\n" * 100,
            node_labels="\n".join(map(str, codes[labels])),
            node_attributes=None,
            edge_labels=None,
        ).data
        rows.append(GraphGRIL(["hks"], node_attributes="label").fit_transform(graphs))
    assert_array_equal(*rows)
