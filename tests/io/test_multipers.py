"""The conversions, on stand-ins. benchmarks/peer_check.py tries multipers itself."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_gril import Bifiltration, GRILVectorizer, RipsBifiltration
from sklearn_gril.io import from_multipers, to_multipers

from .. import other_cells
from .test_files import features


def slicer(faces=(), dimensions=(), grades=(), **attributes):
    return SimpleNamespace(
        get_boundaries=lambda: faces,
        get_dimensions=lambda: dimensions,
        get_filtrations=lambda: grades,
        **{"num_parameters": 2, "is_squeezed": False} | attributes,
    )


def tree(grades, **attributes):
    pairs = [(np.array(s, dtype=np.int32), np.array(g)) for s, g in grades.items()]
    attributes = {"num_parameters": 2, "is_squeezed": False} | attributes
    return SimpleNamespace(get_simplices=lambda: iter(pairs), **attributes)


@pytest.mark.parametrize("kind", other_cells.KINDS)
def test_there_and_back(kind, monkeypatch):
    def constructor(return_type_only, dtype, kcritical):
        assert kcritical == (kind == "multicritical")
        return slicer

    monkeypatch.setitem(sys.modules, "multipers", SimpleNamespace(Slicer=constructor))
    bifiltration, _ = other_cells.draw(kind, 0)
    converted = to_multipers(bifiltration)
    assert (np.diff(converted.get_dimensions()) >= 0).all()
    assert_array_equal(features(from_multipers(converted)), features(bifiltration))


def test_a_cut_complex_stays_cut(monkeypatch):
    multipers = SimpleNamespace(Slicer=lambda **options: slicer)
    monkeypatch.setitem(sys.modules, "multipers", multipers)
    (cut,) = RipsBifiltration().fit_transform([np.eye(4)])
    with pytest.raises(ValueError, match="Raise the builder's max_dimension"):
        GRILVectorizer(homology_dimensions=2).fit([from_multipers(to_multipers(cut))])


def test_a_tree():
    edge = Bifiltration([[0], [5], [0, 5]], [[0, 1], [1, 0], [2, 2]])
    grades = {(0, 5): [2, 2], (0,): [0, 1], (5,): [1, 0]}
    assert from_multipers(tree(grades)) == edge
    for never in np.inf, np.iinfo(int).max:
        assert from_multipers(tree(grades | {(7,): [never, 0]})) == edge
    assert from_multipers(tree({})) == from_multipers(slicer()) == Bifiltration([], [])


def test_squeezed_grades_get_their_values_back():
    grid = [0.5, 0.75], [-2.0, -1.0, 0.0]
    squeezed = tree(
        {(0,): [[2, 0], [1, 1], [1, 2], [0, 2]]}, is_squeezed=True, filtration_grid=grid
    )
    assert from_multipers(squeezed).values.tolist() == [[0.5, 0], [0.75, -1]]


def test_bad_input(monkeypatch):
    with pytest.raises(TypeError, match="got list.*from_simplex_tree"):
        from_multipers([])
    with pytest.raises(ValueError, match="2 parameters; got 4"):
        from_multipers(tree({(0,): [0, 0, 0, 0]}, num_parameters=4))
    with pytest.raises(ValueError, match=r"Cell 0 has the grade \[-inf"):
        from_multipers(tree({(0,): [-np.inf, 0]}))
    with pytest.raises(ValueError, match="Cell 1 enters at.*earlier than its face 0"):
        from_multipers(slicer([[], [0]], [0, 1], [[1, 1], [0, 2]]))
    monkeypatch.setitem(sys.modules, "multipers", None)
    with pytest.raises(ImportError, match="pip install multipers"):
        to_multipers(Bifiltration([], []))
