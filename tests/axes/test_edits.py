"""A user's function that is edited after a fit."""

import importlib
import pickle
import sys
from functools import partial
from itertools import count

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.dummy import DummyClassifier
from sklearn.pipeline import make_pipeline

from sklearn_gril import (
    AlphaBifiltration,
    Axis,
    CellCounts,
    CloudGRIL,
    GraphGRIL,
    ImageGRIL,
    RipsBifiltration,
    TimeSeriesBifiltration,
)
from sklearn_gril.inspection import explain

X = np.random.default_rng(0).random((4, 6, 2))
SOURCE = """
import sys
import numpy as np
from numpy import positive as rounded
from sklearn_gril.descriptors import NodeDescriptor

other = sys.modules[__name__]

def plain(values):
    return values + 0

POWER = 2
ENDS = (-9, 9)
clip = lambda values: np.clip(values, *ENDS)

class Tools:
    @staticmethod
    def same(values):
        return 1 * values

def helper(values):
    values = Tools.same(clip(other.plain(rounded(values))))
    return values ** POWER

def axis(values, shift=0):
    return helper(np.asarray(values)) + shift

def mark(cloud):
    return axis(cloud)[:, 0]

def metric(a, b):
    return axis(a - b).sum()

class Own(NodeDescriptor):
    def compute(self, graph):
        return axis(np.arange(graph.n_nodes))
"""
EDITS = [
    ("+ shift", "- shift"),
    ("shift=0", "shift=1"),
    ("values ** POWER", "-values"),
    ("POWER = 2", "POWER = 4"),
    ("(-9, 9)", "(0, 9)"),
    ("np.clip(values,", "np.clip(-values,"),
    ("1 * values", "2 * values"),
    ("values + 0", "values + 1"),
    ("import positive", "import negative"),
]
ESTIMATORS = {
    "recipe": lambda own: (ImageGRIL(pairs=[(own.axis, "row")]), X),
    "partial": lambda own: (ImageGRIL(pairs=[(Axis(partial(own.axis)), "row")]), X),
    "builder": lambda own: (TimeSeriesBifiltration(own.axis), X[:, :, 0]),
    "alpha": lambda own: (AlphaBifiltration(own.mark), X),
    "marks": lambda own: (CloudGRIL(marks=[own.mark], n_centers=2), X),
    "metric": lambda own: (RipsBifiltration(metric=own.metric), X),
    "descriptor": lambda own: (GraphGRIL([own.Own(), "degree"]), [np.eye(4)[::-1]]),
}


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write a module and import it anew, as a later run of Python would."""
    version = count()

    def write(source):
        folder = tmp_path / str(next(version))
        folder.mkdir()
        (folder / "my_axes.py").write_text(source)
        monkeypatch.syspath_prepend(folder)
        sys.modules.pop("my_axes", None)
        return importlib.import_module("my_axes")

    yield write
    sys.modules.pop("my_axes", None)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_a_saved_model_refuses_an_edit_until_it_is_accepted(name, write):
    estimator, samples = ESTIMATORS[name](write(SOURCE))
    saved = pickle.dumps(estimator.fit(samples))
    for edit in EDITS:
        write(SOURCE.replace(*edit))
        loaded = pickle.loads(pickle.dumps(pickle.loads(saved)))
        with pytest.raises(ValueError, match=r"my_axes\..* was edited.*accept_edits"):
            loaded.transform(samples)
    loaded.accept_edits()
    assert len(pickle.loads(pickle.dumps(loaded)).transform(samples)) == len(samples)
    assert len(pickle.loads(saved).fit(samples).transform(samples)) == len(samples)


def test_comments_and_layout_are_no_edit(write):
    recipe, _ = ESTIMATORS["recipe"](write(SOURCE))
    rows, saved = recipe.fit_transform(X), pickle.dumps(recipe)
    noted = "# And why.\n    return (\n values**POWER\n)"
    write(
        "\n\n"
        + SOURCE.replace("return values ** POWER", noted).replace(
            "=0):", '=0):\n    """Its purpose."""'
        )
        + "UNUSED = 1"
    )
    assert_array_equal(pickle.loads(saved).transform(X), rows)


def test_whatever_holds_a_recipe_refuses_too(write):
    recipe, _ = ESTIMATORS["recipe"](write(SOURCE))
    saved = pickle.dumps([recipe.fit(X), recipe.select([0]), CellCounts(recipe).fit(X)])
    write(SOURCE.replace(*EDITS[0]))
    recipe, selected, counts = pickle.loads(saved)
    for use in (
        partial(selected.transform, X),
        partial(counts.transform, X),
        partial(recipe.bifiltrations, X[0]),
        partial(explain, recipe, X[0], 0),
    ):
        with pytest.raises(ValueError, match="was edited"):
            use()


def test_a_pipelines_memory_fits_again_after_an_edit(write, tmp_path):
    def fit(source):
        recipe, _ = ESTIMATORS["recipe"](write(source))
        model = make_pipeline(recipe, DummyClassifier(), memory=str(tmp_path / "kept"))
        rows = model.fit(X, [0, 1] * 2)[0].transform(X)
        assert_array_equal(rows, clone(recipe).fit_transform(X))
        return len(list(tmp_path.rglob("output.pkl")))

    sources = SOURCE, "# A comment." + SOURCE, SOURCE.replace(*EDITS[2])
    assert list(map(fit, sources)) == [1, 1, 2]
