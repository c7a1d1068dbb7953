"""Pickles written by released versions must open, and work as they did."""

import inspect
import pickle
import pickletools
from abc import ABC
from pkgutil import resolve_name
from typing import Protocol

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone

import sklearn_gril
from sklearn_gril import (
    AlphaBifiltration,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    descriptors,
)
from sklearn_gril._classifiers import logistic
from sklearn_gril._utils import state
from sklearn_gril.datasets import make_hourglass, make_orbits

from . import stored_readings
from .stored_cases import (
    FOLDER,
    PUBLIC,
    as_given,
    make_cases,
    make_cases_of_builders,
    make_cases_of_models,
    make_cases_of_pairs,
    make_cases_of_recipes,
    make_cases_of_scans,
    make_cases_of_scores,
    public_callables,
    run,
)

KINDS = "core", "holes", "cells", "builders", "recipes", "lists", "pairs", "scans"
KINDS += "scores", "models", "corners", "atoms"
FILES = [p for kind in KINDS for p in sorted(FOLDER.glob(f"{kind}_*"))]


@pytest.mark.slow
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_stored_objects_work_as_they_did(path):
    for stored, X, expected in pickle.loads(path.read_bytes()):
        for row, expected_row in zip(run(stored, X), expected, strict=True):
            assert_allclose(row, expected_row, atol=1e-9, err_msg=repr(stored))
        if hasattr(stored, "fit"):
            assert len(clone(stored).fit_transform(as_given(stored, X))) == len(X)


@pytest.mark.parametrize("index", range(7))
def test_a_recipe_of_release_0_2_takes_todays_path(index):
    cases = pickle.loads((FOLDER / "names_format_2.pkl").read_bytes())
    recipe, X, rows, names = cases[index]
    assert list(recipe.get_feature_names_out()) == names
    rows = np.reshape(rows, (len(X), -1))
    assert_allclose(recipe.transform(X), rows, atol=1e-9)
    some = recipe.select(names[::-7]).transform(X)
    assert_allclose(some, rows[:, ::-7], atol=1e-9)
    assert len(recipe.bifiltrations(X[0])) == len(recipe.pairs_)
    pairs = [pair for pair in recipe.pairs_ if "partial" not in pair[0]]
    assert clone(recipe).set_params(pairs=pairs).fit(X).pairs_ == pairs


@pytest.mark.slow
@pytest.mark.parametrize(
    ("written", "name"),
    [(n, name) for n, cases in stored_readings.CASES.items() for name in cases()],
)
def test_a_stored_fit_reads_its_input_as_it_did(written, name):
    stored, expected = pickle.loads(stored_readings.path(written).read_bytes())[name]
    _, X = stored_readings.CASES[written]()[name]
    for loaded in stored, pickle.loads(pickle.dumps(stored)):
        for row, expected_row in zip(run(loaded, X), expected, strict=True):
            assert_allclose(row, expected_row, atol=1e-9)


def test_a_stored_fit_takes_a_mask_that_hides_nothing_for_none():
    cases = pickle.loads((FOLDER / "recipes_format_2.pkl").read_bytes())
    images = [case for case in cases if isinstance(case[0], sklearn_gril.ImageGRIL)]
    assert images
    for stored, X, _ in images:
        masked = [np.ma.array(image, mask=False) for image in X]
        assert np.array_equal(stored.transform(masked), stored.transform(X))


def test_a_stored_fit_is_held_to_the_form_that_it_knows():
    stored = pickle.loads(stored_readings.path(2).read_bytes())
    for name, other in ("area", np.eye(3, 2)), ("series", np.ones((9, 1))):
        with pytest.raises(ValueError, match="but the first training sample has"):
            stored[name][0].transform([other])


def test_a_fit_of_release_0_3_still_checks_units_and_shows_its_coordinates():
    stored = pickle.loads(stored_readings.path(4).read_bytes())
    assert stored["velocities"][0].coordinates_ == ["vx", "vy"]
    builder, (_, [series]) = stored["index"][0], stored_readings.CASES[4]()["index"]
    assert len(builder.transform([9 * series] * 2)) == 2
    for factor in 1e-3, 1e3:
        with pytest.raises(ValueError, match="other units"):
            builder.transform([factor * series])


def test_the_tu_labels_of_release_0_1_stay_categories():
    state = sklearn_gril.Graph(3, [], {"label": [7, 7, 2]}).__getstate__()
    del state["categorical"], state["repeats"]
    graph = sklearn_gril.Graph(0, [])
    graph.__setstate__(state | {"_sklearn_gril_format": 1})
    recipe = GraphGRIL(["degree"], node_attributes="label").fit([graph])
    assert recipe.descriptors_[1].categories == [7, 2]


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize("submodule", PUBLIC)
@pytest.mark.parametrize(
    "path", sorted(FOLDER.glob("functions_*.pkl")), ids=lambda path: path.name
)
def test_stored_functions(path, submodule):
    if submodule == ".torch":
        pytest.importorskip("torch")
    stored = pickle.loads(path.read_bytes()).get(submodule, {})
    is_later = submodule in (".io", ".inspection") and "format_1" in path.name
    assert stored or is_later
    for name, data in stored.items():
        assert pickle.loads(data).func == resolve_name(name)


@pytest.mark.parametrize(
    ("old", "method"),
    [
        ("_builder:Builder.transform", GraphBifiltration.transform),
        ("_graph_gril:GraphGRIL.transform", GraphGRIL.transform),
        ("_base.recipe:Recipe.select", GraphGRIL.select),
        ("_logistic:LogisticRegression.fit", logistic.LogisticRegression.fit),
        ("descriptors._centrality:Degree.compute", descriptors.Degree.compute),
    ],
)
def test_methods_under_the_names_of_earlier_releases(old, method):
    assert resolve_name(f"sklearn_gril.{old}") is method


def strings_in(data):
    return {arg for _, arg, _ in pickletools.genops(data) if isinstance(arg, str)}


def test_every_public_class_is_stored():
    classes = {
        name
        for module in (sklearn_gril, descriptors)
        for name in module.__all__
        if isinstance(getattr(module, name), type) and not name.endswith("Descriptor")
    }
    assert classes <= set().union(*(strings_in(path.read_bytes()) for path in FILES))


def modules_in(data):
    strings = {word for text in strings_in(data) for word in text.split()[:1]}
    return {name for name in strings if name.startswith(("sklearn_gril", "_zigzag"))}


@pytest.mark.slow
@pytest.mark.parametrize("protocol", range(2, pickle.HIGHEST_PROTOCOL + 1))
def test_pickles_name_only_public_modules(protocol):
    cases = make_cases() + make_cases_of_builders() + make_cases_of_recipes()
    cases += make_cases_of_pairs() + make_cases_of_scans() + make_cases_of_scores()
    data = pickle.dumps(cases + make_cases_of_models(), protocol)
    assert modules_in(data) == {"sklearn_gril", "sklearn_gril.descriptors"}


@pytest.mark.parametrize("submodule", PUBLIC)
def test_public_names_show_their_source_and_pickle_without_their_file(submodule):
    if submodule == ".torch":
        pytest.importorskip("torch")
    for name in public_callables(submodule):
        public = resolve_name(name)
        keyword = "class" if isinstance(public, type) else "def"
        assert f"{keyword} {public.__name__}(" in inspect.getsource(public)
        assert modules_in(pickle.dumps(public)) == {f"sklearn_gril{submodule}"}
        assert pickle.loads(pickle.dumps(public)) is public


class Weighted(Protocol):
    weight: float


class OwnDescriptor(descriptors.Degree, Weighted, ABC):
    pass


def test_a_users_subclass_is_stored_as_itself():
    stored = pickle.loads(pickle.dumps(OwnDescriptor()))
    assert type(stored) is OwnDescriptor
    assert isinstance(stored, descriptors.NodeDescriptor)
    assert not isinstance(stored, descriptors.EdgeDescriptor)


def test_torch_may_load_a_layer_that_it_is_told_is_safe(tmp_path):
    torch = pytest.importorskip("torch")
    from sklearn_gril.torch import GRILLayer

    torch.save(GRILLayer(ell=3), tmp_path / "layer.pt")
    with torch.serialization.safe_globals([GRILLayer]):
        assert torch.load(tmp_path / "layer.pt", weights_only=True).ell == 3


def test_arguments_added_since_get_their_defaults():
    older = GRILVectorizer(ell=3)
    del older.worm
    assert pickle.loads(pickle.dumps(older)).get_params() == (
        GRILVectorizer(ell=3).get_params()
    )


class OwnAlpha(AlphaBifiltration):
    def __init__(self, radius):
        super().__init__(max_radius=radius)
        self.radius = radius


@pytest.mark.parametrize(
    ("builder", "argument", "setting"),
    [
        (GraphBifiltration(reverse=(True, False)), "scale", "clique_dimension"),
        (AlphaBifiltration(scale="log"), "n_neighbors", "n_neighbors"),
        (AlphaBifiltration(reverse=True), "coordinates", "coordinates"),
        (AlphaBifiltration(), "subset", "subset"),
        (GraphBifiltration(), "clique_dimension", "clique_dimension"),
        (OwnAlpha(0.3), "n_neighbors", "n_neighbors"),
        (OwnAlpha(0.3), "verbose", "scale"),
    ],
)
def test_a_fitted_builder_gets_the_settings_added_since(builder, argument, setting):
    is_for_clouds = isinstance(builder, AlphaBifiltration)
    X, _ = make_orbits(2, 20, 0) if is_for_clouds else make_hourglass(2, (4, 6), 0)
    older = clone(builder)
    expected = older.fit_transform(X)
    stored = older.__getstate__()
    del stored[argument], stored["_settings"][setting]
    stored["x"] = ["neither valid, nor what it was fitted with"]
    loaded = type(older).__new__(type(older))
    loaded.__setstate__(stored)
    assert loaded.transform(X) == expected
    assert getattr(loaded, argument) == getattr(builder, argument)


@pytest.mark.parametrize("cls", [GRILVectorizer, GraphGRIL])
def test_a_fitted_plan_gets_the_fields_added_since(cls):
    X, _ = make_hourglass(2, (4, 6), random_state=0)
    X = X if cls is GraphGRIL else GraphBifiltration().fit_transform(X)
    older = cls(ell=3)
    expected = older.fit_transform(X)
    stored, loaded = older.__getstate__(), cls.__new__(cls)
    del stored["_plan_state"]["worm"], stored["verbose"]
    loaded.__setstate__(stored)
    assert_allclose(loaded.transform(X), expected)


def test_a_newer_format_is_refused(monkeypatch):
    objects = [stored for stored, _, _ in make_cases()]
    objects.append(sklearn_gril.make_classifier("xgboost"))
    with monkeypatch.context() as patch:
        patch.setattr(state, "FORMAT", state.FORMAT + 1)
        pickles = [pickle.dumps(stored) for stored in objects]
    for data in pickles:
        with pytest.raises(ValueError, match="newer sklearn-gril.*Upgrade"):
            pickle.loads(data)


def test_the_format_that_no_release_wrote_is_refused():
    stored = GRILVectorizer().__getstate__() | {"_sklearn_gril_format": 3}
    with pytest.raises(ValueError, match="No release wrote its format"):
        GRILVectorizer().__setstate__(stored)


@pytest.mark.parametrize(
    "path", sorted(FOLDER.glob("xgboost_*.pkl")), ids=lambda path: path.name
)
def test_stored_xgboost_labels(path):
    cls, ours = pickle.loads(path.read_bytes())
    X = np.arange(20.0)[:, None]
    upstream = pytest.importorskip("xgboost").XGBClassifier().fit(X, X[:, 0] > 9)
    loaded = cls.__new__(cls)
    loaded.__setstate__(vars(upstream) | ours)
    assert loaded.predict(X[[0, -1]]).tolist() == ["a", "b"]


@pytest.mark.parametrize(
    "path", sorted(FOLDER.glob("torch_*.pkl")), ids=lambda path: path.name
)
def test_stored_torch_layers(path):
    torch = pytest.importorskip("torch")
    upstream = torch.nn.Module()
    upstream.register_buffer("centers", torch.ones(4, 2))
    point, no_edges = torch.tensor([[0.25, 0.25]]), torch.empty(2, 0, dtype=int)
    inputs = ([[0]], point), (point, no_edges)
    for (cls, ours), given in zip(pickle.loads(path.read_bytes()), inputs, strict=True):
        loaded = cls.__new__(cls)
        loaded.__setstate__(vars(upstream) | ours)
        assert loaded(*given).ravel().tolist() == [0.25] * 4 + [0] * 4
        with pytest.raises(ValueError, match="newer sklearn-gril"):
            loaded.__setstate__(ours | {"_sklearn_gril_format": state.FORMAT + 1})


@pytest.mark.parametrize(
    "path", sorted(FOLDER.glob("modules_*.pkl")), ids=lambda path: path.name
)
def test_stored_torch_modules_give_the_same_output(path):
    torch = pytest.importorskip("torch")
    for cls, ours, buffers, inputs, expected in pickle.loads(path.read_bytes()):
        upstream = torch.nn.Module()
        for name, array in buffers.items():
            upstream.register_buffer(name, torch.tensor(array))
        loaded = cls.__new__(cls)
        loaded.__setstate__(vars(upstream) | ours)
        assert expected.any()
        assert_allclose(loaded(*map(torch.tensor, inputs)), expected, atol=1e-12)
