"""`cubical`, `multicritical` and `from_cells`. tests/gril/ checks their homology."""

import pickle

import joblib
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import (
    Bifiltration,
    BifiltrationScaler,
    GRILVectorizer,
    generalized_rank,
)

from .. import complexes
from ..oracle import cells_of_simplices
from ..other_cells import KINDS, draw

EDGE = [[0], [1], [0, 1]]
SQUARE = {
    "dimensions": [0, 0, 0, 0, 1, 1, 1, 1, 2],
    "faces": [[], [], [], [], [0, 2], [1, 3], [0, 1], [2, 3], [4, 5, 6, 7]],
    "values": [[0, 0]] * 9,
}


def betti(bifiltration, dimension, *xs):
    return [generalized_rank(bifiltration, [[x, 0]], [[x, 0]], dimension) for x in xs]


@pytest.mark.parametrize("kind", KINDS)
def test_rows_are_the_cells_at_their_minimal_grades(kind):
    for seed in range(5):
        bifiltration, cells = draw(kind, seed)
        expected = [(q, *grade) for q, _, grades in cells for grade in grades]
        rows = np.column_stack([bifiltration.dimensions, bifiltration.values])
        order = list if kind in ("multicritical", "general") else sorted
        assert order(map(tuple, rows.tolist())) == order(expected)
        assert bifiltration.n_simplices == len(expected)
        assert bifiltration.dimension == max(expected)[0]


@pytest.mark.parametrize("kind", KINDS)
def test_pickles_are_equal_immutable_and_give_the_same_features(kind):
    (sample, _), (other, _) = draw(kind, 0), draw(kind, 1)
    stored = pickle.loads(pickle.dumps(sample))
    assert stored == sample != other
    assert (hash(stored), joblib.hash(stored)) == (hash(sample), joblib.hash(sample))
    gril = GRILVectorizer(grid_resolution=None, centers=[[12, 12], [9, 17]]).fit([])
    assert_array_equal(*gril.transform([stored, sample]))
    assert (gril.jacobian(stored) != gril.jacobian(sample)).nnz == 0
    for shown in stored.values, stored.dimensions, sample.values, sample.dimensions:
        with pytest.raises(ValueError, match="WRITEABLE"):
            shown.flags.writeable = True


@pytest.mark.parametrize("arrange", [np.array, np.transpose, np.asfortranarray])
def test_a_late_pixel_is_a_hole(arrange):
    image = np.zeros((3, 4), dtype=np.uint8)
    image[1, 1] = 5
    sample = Bifiltration.cubical(arrange(image), arrange(image) * 0)
    assert betti(sample, 0, -0.1, 0, 5) == [0, 1, 1]
    assert betti(sample, 1, 0, 4.9, 5) == [1, 1, 0]
    assert_array_equal(sample.values[sample.positions, 0], arrange(image).ravel())


@pytest.mark.parametrize("image", [[[0, 1], [1, 0]], [[True, False], [False, True]]])
def test_pixels_do_not_touch_diagonally(image):
    assert betti(Bifiltration.cubical(image, np.zeros((2, 2))), 0, 0, 0.9, 1) == [
        2,
        2,
        1,
    ]


@pytest.mark.parametrize("shape", [(9,), (6, 7), (5, 4, 6)])
def test_cubes_have_the_betti_numbers_of_gudhi(shape):
    gudhi = pytest.importorskip("gudhi")
    x, levels = np.random.default_rng(0).random(shape), np.linspace(0, 1, 30)
    theirs = gudhi.CubicalComplex(vertices=x)
    theirs.compute_persistence(homology_coeff_field=2)
    for q in range(len(shape)):
        births, deaths = theirs.persistence_intervals_in_dimension(q).T[:, :, None]
        expected = ((births <= levels) & (levels < deaths)).sum(axis=0)
        assert betti(Bifiltration.cubical(x, x * 0), q, *levels) == expected.tolist()


def test_degenerate_inputs():
    empty = Bifiltration([], [])
    for shape in (0,), (0, 3), (2, 0, 2):
        assert Bifiltration.cubical(np.zeros(shape), np.zeros(shape)) == empty
    assert Bifiltration.from_cells([], [], []) == empty
    assert Bifiltration.multicritical([], []) == empty
    assert Bifiltration.cubical([[[3]]], [[[4]]]) == Bifiltration([[0]], [[3, 4]])
    assert (len(empty.dimensions), len(empty.positions)) == (0, 0)


def test_equal_complexes_are_equal_however_they_were_made():
    path = Bifiltration.lower_star(EDGE, [[1, 4], [3, 2]])
    assert Bifiltration.cubical([[1, 3]], [[4, 2]]) == path
    assert Bifiltration.multicritical(EDGE, path.values[:, None]) == path
    square = Bifiltration.cubical(np.zeros((2, 2)), np.zeros((2, 2)))
    assert Bifiltration.from_cells(**SQUARE) == square
    unfilled = SQUARE | {"faces": [*SQUARE["faces"][:-1], []]}
    assert Bifiltration.from_cells(**unfilled) != square


@pytest.mark.parametrize("family", complexes.FAMILIES)
def test_cells_that_are_simplices_are_listed_by_their_vertices_rows(family):
    simplices, grades = complexes.draw(family, 0)
    dimensions, faces, _ = zip(*cells_of_simplices(simplices, grades), strict=True)
    renamed = [[simplices.index((v,)) for v in simplex] for simplex in simplices]
    sample = Bifiltration.from_cells(dimensions, faces, grades)
    assert sample.simplices == Bifiltration(renamed, grades).simplices


@pytest.mark.parametrize(
    ("dimensions", "faces"),
    [
        (SQUARE["dimensions"], SQUARE["faces"]),
        ([0, 0, 1, 1], [[], [], [0, 1], [1, 0]]),
        ([0, 1], [[], [0]]),
        (
            [0, 0, 0, 1, 1, 1, 2, 2],
            [[], [], [], [0, 1], [1, 2], [0, 2], *[[3, 4, 5]] * 2],
        ),
        ([255], [[]]),
    ],
)
def test_other_cells_are_not_listed_as_simplices(dimensions, faces):
    sample = Bifiltration.from_cells(dimensions, faces, np.zeros((len(faces), 2)))
    with pytest.raises(ValueError, match="not simplices"):
        _ = sample.simplices


def test_a_multicritical_simplex_has_a_row_for_each_minimal_grade():
    grades = [[[3, 0], [0, 2], [3, 1], [0, 2]], [[1, 1]], [[3, 1], [1, 2]]]
    edge = Bifiltration.multicritical(EDGE, grades)
    assert edge.simplices == [(0,), (0,), (1,), (0, 1), (0, 1)]
    assert edge.values.tolist() == [[0, 2], [3, 0], [1, 1], [1, 2], [3, 1]]
    assert (edge.dimensions.tolist(), edge.dimension) == ([0, 0, 0, 1, 1], 1)

    same_rows = Bifiltration([[i] for i in range(5)], edge.values)
    scaled = [BifiltrationScaler().fit_transform([b])[0] for b in (edge, same_rows)]
    assert_array_equal(scaled[0].values, scaled[1].values)


def test_without_a_builder_a_position_is_the_id():
    assert Bifiltration([[2], [0]], np.zeros((2, 2))).positions.tolist() == [0, 1, 2]
    assert Bifiltration([[2**63 - 1]], [[0, 0]]).positions[2**63 - 1] == 2**63 - 1


@pytest.mark.parametrize(
    ("argument", "cell", "entry", "message"),
    [
        ("faces", 4, [0, 9], "Cell 4 has the face 9, which is out of range"),
        ("faces", 4, [0, 2**32 + 2], "Cell 4 .* out of range"),
        ("faces", 4, [0, 2, 0], "Cell 4 repeats a face"),
        ("faces", 4, [0, 5], "Cell 4, of dimension 1, has the face 5, of dimension 1"),
        ("faces", 8, [8], "Cell 8, of dimension 2, has the face 8"),
        ("faces", 1, [0], "Cell 1, of dimension 0, has the face 0"),
        ("faces", 8, [4, 5, 6], "Cell 8 has a boundary whose boundary is not zero"),
        *(
            ("faces", 4, bad, "Cell 4 has the faces .* must be a list")
            for bad in ([0, -1], [0, 2.0], [0, "2"], [0, 2**63], 2, None, [[0, 2]])
        ),
        *(
            ("dimensions", 3, bad, "Cell 3 has the dimension .* from 0 to 255")
            for bad in (-1, 256, 2**32, 2**64, 0.5, "0", None, [0])
        ),
        ("values", 5, [0, 1], r"Cell 8 enters at \[0.0, 0.0\], earlier .* face 5 at"),
        ("values", 5, [np.nan, 0], "Cell 5 has the value .* finite"),
        ("values", 8, [0, np.inf], "Cell 8 has the value .* finite"),
    ],
)
def test_from_cells_names_the_cell_at_fault(argument, cell, entry, message):
    changed = list(SQUARE[argument])
    changed[cell] = entry
    with pytest.raises(ValueError, match=message):
        Bifiltration.from_cells(**SQUARE | {argument: changed})


@pytest.mark.parametrize("argument", SQUARE)
def test_from_cells_needs_one_entry_a_cell(argument):
    with pytest.raises(ValueError, match=r"8 dimensions|8 lists|got \(8, 2\)"):
        Bifiltration.from_cells(**SQUARE | {argument: SQUARE[argument][:-1]})


@pytest.mark.parametrize("n_edges", [255, 256, 257])
def test_the_parity_of_a_long_boundary(n_edges):
    arguments = (
        [0, *[1] * n_edges, 2],
        [[], *[[0]] * n_edges, range(1, n_edges + 1)],
        np.zeros((n_edges + 2, 2)),
    )
    if n_edges % 2:
        with pytest.raises(ValueError, match="not zero"):
            Bifiltration.from_cells(*arguments)
    else:
        assert betti(Bifiltration.from_cells(*arguments), 1, 0) == [n_edges - 2]


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        (np.zeros((2, 3)), np.zeros((3, 2)), r"one shape.*\(2, 3\) and \(3, 2\)"),
        (np.zeros((2, 3)), np.zeros(3), "one shape"),
        (0, 0, "1 to 3 axes"),
        (np.zeros((2,) * 4), np.zeros((2,) * 4), "1 to 3 axes"),
        ([[0, 0], [0, 0]], [[0, 0], [np.nan, 0]], r"Pixel \(1, 0\) .* finite"),
        ([[0, 0], [0]], [[0, 0], [0]], "real numbers"),
        (["0"], [0], "real numbers"),
        (np.ma.masked_equal([0, 1], 0), [0, 1], "masked"),
        (*[np.broadcast_to(0, (10**6, 10**6))] * 2, "the limit is 50,000,000"),
    ],
)
def test_cubical_refuses(x, y, message):
    with pytest.raises(ValueError, match=message):
        Bifiltration.cubical(x, y)


@pytest.mark.parametrize(
    ("last", "message"),
    [
        # Each coordinate alone is late enough for some grade of the face.
        ([[2, 2], [1, 1]], r"2, \(0, 1\), enters at \[1.0, 1.0\].* face 1, \(1,\)"),
        ([[-1, 9]], r"2, \(0, 1\), enters at \[-1.0, 9.0\], earlier than its face"),
        ([[2, 2], [np.inf, 0]], r"2, \(0, 1\), .* finite"),
        ([[2, 2], [3, np.nan]], r"2, \(0, 1\), .* finite"),
        ([2, 2], r"2, \(0, 1\), has grades of the shape \(2,\)"),
        (np.empty((0, 2)), "k >= 1"),
        ([[2, 2], [3]], r"2, \(0, 1\), .* real numbers"),
    ],
)
def test_multicritical_names_the_simplex_at_fault(last, message):
    with pytest.raises(ValueError, match=message):
        Bifiltration.multicritical(EDGE, [[[0, 0]], [[0, 2], [2, 0]], last])


@pytest.mark.parametrize(
    ("simplices", "message"),
    [
        ([[0], [1], [0]], "repeats simplex 0"),
        ([[0], [2], [0, 1]], r"lacks its face \(1,\)"),
        ([[0], [1]], "each of the 2 simplices; got 3"),
    ],
)
def test_multicritical_needs_a_complex(simplices, message):
    with pytest.raises(ValueError, match=message):
        Bifiltration.multicritical(simplices, [[[0, 0]]] * 3)
