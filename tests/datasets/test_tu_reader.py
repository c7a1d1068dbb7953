import re

import numpy as np
import pytest

from sklearn_gril._utils import limits
from sklearn_gril.datasets import load_tu_dataset

from .tu_files import TOY, assert_is_toy, write_folder, write_zip

SPELLINGS = {
    "plain": lambda text: text,
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text + "\n \n\n",
    "no last newline": str.rstrip,
    "spaces": lambda text: text.replace(",", " "),
    "tabs": lambda text: text.replace(", ", "\t"),
    "bare commas": lambda text: text.replace(", ", ","),
    "semicolons": lambda text: text.replace(", ", ";"),
    "decimal commas": lambda text: text.replace(", ", ";").replace(".", ","),
    "tabs, decimal commas": lambda text: text.replace(", ", "\t").replace(".", ","),
    "trailing commas": lambda text: text.replace("\n", ",\n") + ",,\n",
    "quotes": lambda text: re.sub(r"([-\d.]+)", r'"\1"', text),
    "floats": lambda text: re.sub(r"[-\d.]+", lambda m: f"{float(m[0]):.3e}", text),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_spellings(tmp_path, spelling, encoding):
    parts = {part: SPELLINGS[spelling](text) for part, text in TOY.items()}
    assert_is_toy(load_tu_dataset(write_folder(tmp_path, parts, encoding)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_accents_in_headings_and_comments(tmp_path, encoding):
    parts = {part: f"Größe\n# é\n{text}" for part, text in TOY.items()}
    assert_is_toy(load_tu_dataset(write_folder(tmp_path, parts, encoding)))


@pytest.mark.parametrize(
    "name",
    [
        "TOY//TOY_{}.txt".format,
        "TOY_{}.txt".format,
        "a\\raw\\TOY_{}.txt".format,
        "../TOY_{}.txt".format,
        lambda part: f"toy/Toy_{part.swapcase()}.TXT",
    ],
)
def test_member_names(tmp_path, name):
    junk = [("__MACOSX/TOY/._TOY_A.txt", "\0"), ("._TOY_A.txt", "\0"), ("README", "")]
    path = write_zip(tmp_path / "renamed (1).zip", name, junk)
    assert_is_toy(load_tu_dataset(str(path)))
    assert list(tmp_path.iterdir()) == [path]


def test_a_read_only_folder_with_a_raw_subfolder(tmp_path):
    raw = write_folder(tmp_path / "renamed" / "raw")
    raw.chmod(0o555)
    before = sorted(tmp_path.rglob("*"))
    for path in raw, raw.parent, tmp_path:
        assert_is_toy(load_tu_dataset(path))
    assert sorted(tmp_path.rglob("*")) == before


def test_unsorted_and_repeated_lines(tmp_path):
    parts = TOY | {
        "graph_indicator": "3\n1\n1\n3\n1\n",
        "node_labels": "3\n0\n1\n4\n2\n",
        "node_attributes": "3.5,4\n0.5,1.5\n1.5,-2.25\n4.5,5\n2.5,3\n",
        "A": "5,3\n4,1\n2,3\n4,1\n3,5\n",
        "edge_labels": "8\n9\n7\n9\n8\n",
    }
    assert_is_toy(load_tu_dataset(write_folder(tmp_path, parts)))


def test_other_targets(tmp_path):
    parts = TOY | {"graph_labels": "1,2\n3,4\n5,6\n7,8\n"}
    graphs, y = load_tu_dataset(write_folder(tmp_path / "a", parts), return_X_y=True)
    assert y.tolist() == [[1, 2], [3, 4], [5, 6], [7, 8]]
    assert graphs[3].n_nodes == 0

    parts = TOY | {"graph_attributes": "0.5\n2\n-1\n"}
    both = load_tu_dataset(write_folder(tmp_path / "b", parts))
    assert_is_toy(both)
    alone = load_tu_dataset(
        write_folder(tmp_path / "c", parts | {"graph_labels": None})
    )
    assert alone.target.tolist() == both.graph_attributes.tolist() == [0.5, 2, -1]


def test_no_edges(tmp_path):
    folder = write_folder(tmp_path, TOY | {"A": "", "edge_labels": ""})
    assert [g.n_edges for g in load_tu_dataset(folder).data] == [0, 0, 0]


@pytest.mark.parametrize(
    ("part", "text", "message"),
    [
        ("A", None, r"\."),
        ("graph_indicator", None, r"\."),
        ("graph_labels", None, r"\."),
        ("graph_labels", "1\n1\n", ", line 3: .*2 rows.* 3 graphs"),
        ("graph_labels", "1\nnan\n1\n", ", line 2: .*finite"),
        ("graph_labels", "1\nlabel\n1\n1\n", ", line 2: 'label' is not a number"),
        ("graph_labels", "1\n\n1\n", ", line 4: .*2 rows.*line 2 is blank"),
        ("graph_indicator", '""\n1\n1\n3\n3\n', ", line 1: a value is missing"),
        ("graph_labels", "1\n\uff11\n1\n", ", line 2: .* is not a number"),
        ("graph_labels", "1\n1_0\n1\n", ", line 2: '1_0' is not a number"),
        ("node_labels", "0\n" * 4, ", line 5: .*4 rows"),
        ("edge_labels", "0\n" * 7, ", line 7: .*7 rows"),
        ("A", "1, 2\n\n3, 4\n", ", line 3: .*graph 1 to node 4 of graph 3"),
        ("A", "1, 2\n5, 6\n", ", line 2: the node id 6 is out of range"),
        ("A", "0, 1\n", ", line 1: the node id 0 is out of range"),
        ("A", "1, 2.5\n", ", line 1: the node id 2.5"),
        ("A", "1, 2\n2\n", ", line 2: 1 values, where line 1 has 2"),
        ("A", "1, 2, 3\n", ", line 1: 3 values, where 2 belong"),
        ("graph_indicator", "0\n0\n0\n1\n1\n", ", line 1: the graph id 0"),
        ("node_attributes", "1,2,3\n1,,3\n", ", line 2: a value is missing"),
        ("node_attributes", ",2,3\n1,2,\n", ", line 1: a value is missing"),
    ],
)
def test_errors_name_the_file_and_the_line(tmp_path, part, text, message):
    with pytest.raises(ValueError, match=rf"TOY_{part}\.txt{message}"):
        load_tu_dataset(write_folder(tmp_path, TOY | {part: text}))


def test_bad_sources(tmp_path, monkeypatch):
    with pytest.raises(FileNotFoundError, match="missing"):
        load_tu_dataset(tmp_path / "missing")
    with pytest.raises(ValueError, match="no TU data set"):
        load_tu_dataset(tmp_path)
    two = write_zip(tmp_path / "two.zip", extra=[("B/B_A.txt", "")])
    with pytest.raises(ValueError, match="several data sets"):
        load_tu_dataset(two)
    (tmp_path / "half.zip").write_bytes(two.read_bytes()[:300])
    with pytest.raises(ValueError, match="not a readable zip"):
        load_tu_dataset(tmp_path / "half.zip")
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(ValueError, match="the limit is 1,000"):
        load_tu_dataset(write_zip(tmp_path / "big.zip", extra=[("pad", "0" * 1000)]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "n_graphs", "nodes", "edges", "n_classes"),
    [
        ("MUTAG", 188, 17.93, 19.79, 2),
        ("PROTEINS", 1113, 39.06, 72.82, 2),
        ("DHFR", 756, 42.43, 44.54, 2),
        ("COX2", 467, 41.22, 43.45, 2),
        ("IMDB-BINARY", 1000, 19.77, 96.53, 2),
        ("IMDB-MULTI", 1500, 13.00, 65.94, 3),
        ("REDDIT-BINARY", 2000, 429.63, 497.75, 2),
        ("Fingerprint", 2800, 5.42, 4.42, 15),
        ("Cuneiform", 267, 21.27, 44.80, 30),
    ],
)
def test_real_data_sets(tu_zip, name, n_graphs, nodes, edges, n_classes):
    graphs, y = load_tu_dataset(tu_zip(name), return_X_y=True)
    assert (len(graphs), len(y), len(set(y))) == (n_graphs, n_graphs, n_classes)
    assert np.mean([g.n_nodes for g in graphs]) == pytest.approx(nodes, abs=0.006)
    assert np.mean([g.n_edges for g in graphs]) == pytest.approx(edges, abs=0.006)
