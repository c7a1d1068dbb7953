"""scc2020 and RIVET files."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import Bifiltration, GRILVectorizer, RipsBifiltration
from sklearn_gril._complex.access import is_simplicial
from sklearn_gril._utils import limits
from sklearn_gril.io import read_bifiltration, write_bifiltration

from .. import answers, other_cells
from ..naive import betti
from ..routes import by_every_route

INVALID = {
    "non_example.scc": "Cell on line 4 enters at",
    "test_3d.scc": "line 2: The number of parameters must be 2",
    "test_pres_with_nonzero_k_min_pres.firep": "line 19: The file ends here",
}
SCC = "scc2020\n2\n1 2 0\n2 3.5 ; 0 1\n0.2 0 ;\n0 0.001 ;\n"
RIVET = "--datatype bifiltration\n0 ; 0.2 0\n1 ; 0 0.001\n0 1 ; 2 3.5\n"
EDGE = Bifiltration([[0], [1], [0, 1]], [[0.2, 0], [0, 0.001], [2, 3.5]])


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "given.txt").write_bytes(text.encode(encoding))
        return read_bifiltration(tmp_path / "given.txt", **options)

    return read


@pytest.fixture
def round_trip(tmp_path):
    def round_trip(bifiltration, format="scc2020"):
        write_bifiltration(bifiltration, str(tmp_path / "written"), format)
        return read_bifiltration(str(tmp_path / "written"))

    return round_trip


def features(bifiltration):
    values = np.vstack([bifiltration.values, [0, 0]])
    centers = np.random.default_rng(0).uniform(
        values.min(0), values.max(0) + 1, (99, 2)
    )
    gril = GRILVectorizer(
        grid_resolution=None, centers=centers, homology_dimensions=range(3)
    )
    return gril.fit([]).transform([bifiltration])


def check_round_trips(bifiltration, round_trip):
    back = round_trip(bifiltration)
    order = np.argsort(bifiltration.dimensions, kind="stable")
    assert_array_equal(back.values, bifiltration.values[order])
    assert_array_equal(features(back), features(bifiltration))
    assert round_trip(back) == back == pickle.loads(pickle.dumps(back))
    if is_simplicial(bifiltration):
        assert is_simplicial(back)
        assert round_trip(bifiltration, "rivet") == bifiltration
    else:
        with pytest.raises(ValueError, match="only simplices"):
            round_trip(bifiltration, "rivet")


def test_other_programs_files(formats, round_trip):
    paths = [p for p in sorted(formats.glob("*/*")) if p.name not in INVALID]
    assert len(paths) >= 37
    for path in paths:
        loaded = read_bifiltration(path)
        assert features(loaded).any() == (path.name != "bifiltration_empty.txt"), path
        check_round_trips(loaded, round_trip)


@pytest.mark.parametrize("name", INVALID)
def test_other_programs_invalid_files(formats, name):
    with pytest.raises(ValueError, match=f"{name}, {INVALID[name]}"):
        read_bifiltration(formats / "persistence_algebra" / name)


@pytest.mark.slow
@pytest.mark.parametrize("kind", other_cells.KINDS)
def test_any_complex_survives(kind, round_trip):
    for seed in range(5):
        check_round_trips(other_cells.draw(kind, seed)[0], round_trip)


def test_what_is_written(round_trip, tmp_path):
    round_trip(EDGE)
    expected = "scc2020\n2\n1 2 0\n2.0 3.5 ; 0 1\n0.2 0.0 ;\n0.0 0.001 ;\n"
    assert (tmp_path / "written").read_text() == expected
    assert round_trip(EDGE, "multipers") == EDGE
    assert (tmp_path / "written").read_text() == expected.replace("1 2 0", "1 2")
    hard = [[0.1 + 0.2, 5e-324], [-1.7976931348623157e308, 1 / 3]]
    assert (
        round_trip(Bifiltration([[2**63 - 1], [7]], hard), "rivet").values.tolist()
        == hard
    )
    with pytest.raises(ValueError, match="'scc2020', 'multipers', 'rivet'"):
        round_trip(EDGE, "firep")
    with pytest.raises(TypeError, match="one Bifiltration; got list"):
        round_trip([EDGE])
    assert read_bifiltration(tmp_path / "written").values.tolist() == hard


@pytest.mark.answers
def test_any_cells_with_several_grades(read):
    """An image's cubes, each there if it is in either of two bifiltrations."""
    n_non_zero = 0
    for seed in range(6):
        rng = np.random.default_rng(seed)
        both = [other_cells.naive_cubes(*rng.integers(9, size=(2, 3, 4))) for _ in "ab"]
        cells = [(q, f, a + b) for (q, f, a), (_, _, b) in zip(*both, strict=True)]
        blocks = [[i for i, c in enumerate(cells) if c[0] == q] for q in range(3)]
        text = "scc2020\n2\n" + " ".join(str(len(block)) for block in blocks[::-1])
        for q, faces, grades in sorted(cells, key=lambda cell: -cell[0]):
            words = [*np.ravel(grades), ";", *(blocks[q - 1].index(f) for f in faces)]
            text += "\n" + " ".join(map(str, words))
        loaded = pickle.loads(pickle.dumps(read(text)))
        assert loaded.n_simplices > len(cells)
        centers = [[5, 6], [7, 7], [6, 8]]
        actual = by_every_route(
            loaded, grid_resolution=1, centers=centers, ell=1, k_max=2
        )
        expected = answers.widths(cells, (0, 1), [1], centers, 2)
        assert_array_equal(actual.swapaxes(2, 3), expected)
        n_non_zero += np.count_nonzero(expected)
    assert n_non_zero >= 15


@pytest.mark.parametrize("text", [SCC, RIVET], ids=["scc", "rivet"])
def test_any_spelling(text, read):
    for old, new in [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "  # a note; 1 2\n\n \t\n# é\n"),
        (" ", "\t\xa0 "),
        (" ;", ";"),
        ("; ", ";"),
        ("0.2", ".2"),
        ("0.001", "+1E-3"),
    ]:
        assert read(text.replace(old, new)) == EDGE, new
    for encoding in "utf-8-sig", "utf-16", "latin-1":
        assert read("# é\n" + text.rstrip(), encoding) == EDGE


@pytest.mark.parametrize(
    "text",
    [
        SCC.replace("1 2 0", "1 2"),
        SCC.replace("1 2 0", "0 0 1 2 0"),
        SCC.replace(" ;", ""),
        SCC.replace("; 0 1", "; 1:3 0:-1"),
        SCC.replace("2 3.5", "inf -10 2 3.5 2 3.5 3 4"),
        SCC.replace("1 2 0\n", "1 2 3 0\n1 inf ; 0 1\n0 inf ; 0 1\n").replace(
            "1 2 3 0\n1 inf ; 0 1\n", "2 3 0\n"
        )
        + "inf inf ;",
        "scc2020\n2\n1 2 0\n--reverse 1\n-2 3.5 inf 0 ; 0 1\n-.2 0 ;\n0 .001 ;",
        "scc2020\n2\n1 2 0\n--reverse 2 1\n-2 -3.5 ; 0 1\n-.2 0 ;\n0 -.001 ;",
        SCC.replace("scc2020\n2", "--datatype firep"),
        SCC.replace("scc2020\n2", "firep\nradius\ndegree 2"),
        "--homology 1\n-x 20\n--xlabel a; b\n" + RIVET.replace("2 3.5", "9 9 2 3.5"),
        "--yreverse\n" + RIVET.replace("0.001", "-.001").replace("3.5", "-3.5"),
        "bifiltration\n[-] x\ny [-]\n0 ; -.2 0\n1 ; 0 .001\n1 0 ; -2 3.5",
        "bifiltration\n[ - ] x\ny\n0 ; -.2 0\n1 ; 0 .001\n1 0 ; -2 3.5",
        "firep\n[- ]x\n [\t-] y\n1 2 0\n-2 -3.5 ; 0 1\n-.2 0 ;\n0 -.001 ;",
        "--ylabel [-] y\n--yreverse\n"
        + RIVET.replace("0.001", "-.001").replace("3.5", "-3.5"),
        SCC.replace("\n", " \n"),
    ],
)
def test_other_ways_to_write_an_edge(text, read):
    assert read(text) == EDGE


def test_where_a_module_lies(read):
    presentation = read("scc2020\n2\n1 1 0\n1 2 ; 0\n0 0 ;")
    assert betti(presentation, 0, 1, [-1, 0, 2]) == [0, 1, 0]
    assert betti(read("scc2020\n2\n1 1 0\n1 2 ; 0:2\n0 0 ;"), 0, 1, [0, 2]) == [1, 1]
    for header in "scc2020\n2", "--datatype firep":
        implicit = read(f"{header}\n1 2 1\n3 4 ; 0 1\n-1 2 ; 0\n1 -2 ; 0")
        assert implicit.values[0].tolist() == [-1, -2]
        assert betti(implicit, 1, 3, [1, 2, 4]) == [0, 1, 0]
    assert (
        read("scc2020\n2\n0").n_simplices == read("scc2020\n2\n0 0 0").n_simplices == 0
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: The file ends here"),
        ("\n0.5 1.5", "line 2: Expected the word scc2020"),
        ("scc2020\n2", "line 2.*without the sizes"),
        (SCC.replace("1 2 0", "1 -2 0"), "line 3.*'-2'"),
        (SCC.replace("1 2 0", f"{10**12} 2 0"), "line 3.*1,000,000,000,002 cells"),
        (SCC.replace("1 2 0", "0 " * 300), "line 3.*300 blocks"),
        (SCC.replace("1 2 0", "1 2 0\n--reverse 3"), "line 4.*--reverse"),
        (SCC.replace("1 2 0", "1 3 0"), "line 6: The file ends here, after 3"),
        ("scc2020\n2\n1 2 0\n2 3 ; 0 1", "line 4: The file ends here"),
        (SCC + "0 0 ;", "line 7: This follows the 3 cells"),
        (SCC.replace("; 0 1", "; 0 2"), "line 4: The face 2 is out of range"),
        (SCC.replace("; 0 1", "; 0 -1"), "line 4.*'-1'"),
        (SCC.replace("; 0 1", "; 0 1.0"), "line 4.*'1.0'"),
        (SCC.replace("; 0 1", f"; {2**63}"), "line 4.*indices"),
        (SCC.replace("; 0 1", "; 0 0"), "line 4: A face is repeated"),
        (SCC.replace("; 0 1", "; 0: 1"), "line 4.*coefficients"),
        (SCC.replace("; 0 1", "; 0 ; 1"), "line 4.*';'"),
        (SCC.replace("0.2 0 ;", "0.2 0 ; 0"), "line 5: The face 0 is out of range"),
        (SCC.replace("0.2 0 ;", "0.2 0 1 1"), "line 5: The face 1 is out of range"),
        (SCC.replace("0.2 0", "0.2"), "line 5: Expected an x and a y"),
        (SCC.replace("0.2", "0,2"), "line 5.*'0,2'"),
        (SCC.replace("0.2", "0_2"), "line 5.*'0_2'"),
        (SCC.replace("0.2", "nan"), "line 5.*'nan'"),
        (SCC.replace("0.2", "1e999"), "line 5.*'1e999'"),
        (SCC.replace("0.2", "-inf"), "Cell on line 5 has the grade"),
        (SCC.replace("0.2", "inf"), "Cell on line 4 enters.*face on line 5"),
        (SCC.replace("0.2", "9"), "Cell on line 4 enters at.*face on line 5"),
        (SCC.replace("0.2 0", "9 0 0 9"), "Cell on line 4 enters at.*face on line 5"),
        (
            SCC.replace("1 2 0", "1 1 2 0\n9 9 ; 0"),
            "Cell on line 4 has a boundary whose",
        ),
        (RIVET.replace("0 1 ;", "0 2 ;"), r"Cell on line 4 lacks its face \(2,\)"),
        (RIVET.replace("0 1 ;", "1 1 ;"), "line 4: A vertex is repeated"),
        (RIVET + "1 0 ; 9 9", "Cell on line 5 repeats cell on line 4"),
        (RIVET.replace("0 1 ;", "0 1"), "line 4.*semicolon"),
        (RIVET.replace("0 1 ; 2 3.5", "2 3.5 ; 0 1"), "line 4.*'3.5'"),
        (RIVET + "--xreverse", "line 5"),
        ("--xreverse no\n" + RIVET, "line 1.*alone"),
        ("--homology 1 --yreverse\n" + RIVET, "line 1.*alone"),
        ("--xlabel [ - ] x\n" + RIVET, "line 2.*Add the line --xreverse"),
        ("--xreversed\n" + RIVET, "line 1: Expected --xreverse"),
        (RIVET.replace("--datatype ", ""), "line 2: Expected the label of x"),
        (RIVET.replace("bifiltration", "scc"), "line 1.*bifiltration or firep"),
        ("--datatype points_fn\n1 2", "line 1.*RipsBifiltration"),
        ("metric\n1 2", "line 1.*RipsBifiltration"),
        ("--xlabel x\n1 2", "line 1.*RipsBifiltration"),
        ("--datatype firep\n1 1", "line 2.*three sizes"),
        ("--datatype firep\n0 1 1\n0 0 ; 0\n0 0 ;", "line 4: This follows the 1 cells"),
    ],
)
def test_an_error_names_the_file_and_the_line(text, message, read):
    with pytest.raises(ValueError, match=f"given.txt, {message}"):
        read(text)


def test_limits(read, monkeypatch):
    monkeypatch.setattr(limits, "FILE_CELLS", 2)
    with pytest.raises(ValueError, match="line 4.*up to 2 grades"):
        read(RIVET)
    monkeypatch.setattr(limits, "FILE_BYTES", 20)
    with pytest.raises(ValueError, match="bytes, and the limit is 20"):
        read(SCC)


def test_the_reader_must_be_named(tmp_path):
    with pytest.raises(TypeError, match="format='multipers'"):
        write_bifiltration(EDGE, tmp_path / "written")
    assert not (tmp_path / "written").exists()


@pytest.mark.parametrize("format", ["scc2020", "multipers", "rivet"])
def test_a_cut_complex_stays_cut(format, round_trip):
    (cut,) = RipsBifiltration().fit_transform([np.random.default_rng(0).random((9, 3))])
    for bifiltration in cut, round_trip(round_trip(cut, format), format):
        with pytest.raises(ValueError, match="up to 1. Raise the builder's max_dim"):
            GRILVectorizer(homology_dimensions=2).fit([bifiltration])
        assert GRILVectorizer().fit_transform([bifiltration]).any()


@pytest.mark.parametrize("format", ["scc2020", "multipers"])
def test_a_module_with_no_vertices_keeps_its_degree(format, round_trip):
    loop = Bifiltration.from_cells([1, 2], [[], [0]], [[0, 0], [1, 2]])
    assert round_trip(loop, format) == loop


def as_multipers_writes(sizes, blocks, header="scc2020\n2", has_comments=True):
    """`blocks` has the lines of each dimension, in the order of the file."""
    lines = [header, "".join(f"{size} " for size in sizes)]
    for dimension, cells in blocks.items():
        lines += [f"# Block of dimension {dimension}"] * has_comments + cells
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("has_comments", [True, False])
@pytest.mark.parametrize(
    ("header", "sizes", "degree"),
    [
        ("scc2020\n2", [1, 1, 0], 1),
        ("scc2020\n2", [1, 1, 0, 0], 2),
        ("firep\nFiltration 1\nFiltration 2", [1, 1, 0], 1),
        ("firep\nFiltration 1\nFiltration 2", [1, 1, 0], 2),
    ],
)
def test_a_presentation_from_multipers(header, sizes, degree, has_comments, read):
    blocks = {degree + 1: ["1 2 ; 0 "], degree: ["0 0 ; "]}
    text = as_multipers_writes(sizes, blocks, header, has_comments)
    with pytest.raises(ValueError, match="multipers.*degree=1"):
        read(text)
    assert betti(read(text, degree=degree), degree, 1, [-1, 0, 2]) == [0, 1, 0]


@pytest.mark.parametrize("has_comments", [True, False])
@pytest.mark.parametrize(
    ("sizes", "blocks", "header"),
    [
        ([2, 1], {0: ["0 0 ;", "0 0 ;"], 1: ["1 1 ; 0 1 "]}, "scc2020\n2"),
        ([0, 1], {0: [], 1: ["1 1 ; "]}, "scc2020\n2"),
        ([0, 1, 1], {0: [], 1: ["0 0 ; "], 2: ["1 1 ; 0 "]}, "firep\nx\ny"),
        ([0, 0, 1, 2], {1: ["1 1 ; 0 1 "], 0: ["0 0 ;", "0 0 ;"]}, "firep\nx\ny"),
    ],
)
def test_other_forms_of_multipers_are_named(sizes, blocks, header, has_comments, read):
    with pytest.raises(ValueError, match="reverse=True, rivet_compatible=True"):
        read(as_multipers_writes(sizes, blocks, header, has_comments))


@pytest.mark.parametrize("text", [RIVET, SCC.replace("1 2 0", "1 2")])
def test_only_a_presentation_takes_a_degree(text, read):
    with pytest.raises(ValueError, match="leave degree out"):
        read(text, degree=1)
