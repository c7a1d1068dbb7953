"""Pickles written by released versions must open, and work as they did.

Never rewrite a file in stored/ once it is released. For a new format or a new
class, add files with `python -m tests.test_stored NAME KIND...`. Classes over XGBoost
and PyTorch have files of their own, which hold only our part of their state.
"""

import inspect
import pickle
import pickletools
import sys
from abc import ABC
from importlib import import_module
from itertools import product
from operator import attrgetter
from pathlib import Path
from pkgutil import resolve_name
from typing import Protocol

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone
from sklearn.preprocessing import FunctionTransformer

import sklearn_gril
from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    BifiltrationScaler,
    DelaunayBifiltration,
    DelayEmbedding,
    DistanceTo,
    Graph,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    ImageBifiltration,
    RipsBifiltration,
    TimeSeriesBifiltration,
    descriptors,
)
from sklearn_gril._complex.access import is_simplicial
from sklearn_gril._utils import state
from sklearn_gril.datasets import make_hourglass, make_orbits

from . import other_cells

FOLDER = Path(__file__).parent / "stored"
OURS = ("_labels", "_sklearn_gril")
FILES = [
    p
    for kind in ("core", "holes", "cells", "builders")
    for p in sorted(FOLDER.glob(f"{kind}_*"))
]
PUBLIC = ["", ".descriptors", ".datasets", ".io", ".plotting", ".torch"]


def plain(value):
    """Results as builtins, so that no unpickling of ours stands in the comparison."""
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, Bifiltration):
        if not is_simplicial(value):
            return plain(np.column_stack([value.dimensions, value.values]))
        return [
            *(v for s in value.simplices for v in (len(s), *s)),
            *plain(value.values),
        ]
    if isinstance(value, Graph):
        arrays = [value.edges, *value.node_data.values(), *value.edge_data.values()]
        return [value.n_nodes, *(v for array in arrays for v in plain(array))]
    return np.ravel(value).tolist()


def run(stored, X):
    if X is None:
        return plain([stored])
    return plain(stored.transform(X) if hasattr(stored, "fit") else [stored(X)])


def make_cases():
    """Each is (object, its input, its output)."""
    graphs, _ = make_hourglass(2, (3, 4), random_state=0)
    weighted = Graph(3, [(0, 1), (2, 1), (1, 0)], {"a": [1, 2, 4]}, {"w": [1, 2, 1]})
    raw = GraphBifiltration(scale=None).fit_transform(graphs)
    scaled = GraphBifiltration().fit_transform(graphs)
    order = descriptors.NodeAttribute("order", categories=[2, 0])
    transformers = [
        (GraphBifiltration(), graphs),
        (GraphBifiltration(order, scale="sample", reverse=(True, False)), graphs),
        (GraphGRIL(node_attributes=["a"], n_centers=2, k_max=1), [weighted]),
        (BifiltrationScaler(("minmax", "quantile")), raw),
        (GRILVectorizer(n_centers=3, ell=(1, 3), k_max=2), scaled),
        (GRILVectorizer(n_centers=2, grid_resolution=None), scaled),
        (AlphaBifiltration(scale="log"), make_orbits(1, 6, random_state=0)[0]),
        (AlphaBifiltration(1, reverse=True), make_orbits(1, 6, random_state=0)[0]),
    ]
    cases = [(weighted, None), (raw[0], None)]
    cases += [(transformer.fit(X), X) for transformer, X in transformers]
    cases += [
        (descriptors.HeatKernelSignature(2.0), weighted),
        (descriptors.FormanRicci(False, "min"), weighted),
        (descriptors.OllivierRicci(0.2), weighted),
        (descriptors.Degree(), weighted),
        (descriptors.Closeness(), weighted),
        (descriptors.EdgeAttribute("w"), weighted),
    ]
    return [(stored, X, run(stored, X)) for stored, X in cases]


def make_cases_with_holes():
    """Loops in a recipe, the ties of a lattice, and the voids of a 3-D cloud."""
    graphs, _ = make_hourglass(2, (5, 6), random_state=0)
    rng = np.random.default_rng(0)
    lattice = rng.permutation([*product(range(5), range(5))][:-1]).astype(float)
    lattice = np.column_stack([lattice, rng.integers(3, size=len(lattice))])
    directions = rng.normal(size=(40, 3))
    sphere = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    sphere += rng.normal(0, 0.02, sphere.shape)

    cases = [(GraphGRIL(["hks", "forman"], n_centers=4, homology_dimensions=1), graphs)]
    for builder, cloud, dimension in [
        (AlphaBifiltration(2, max_radius=1.0), lattice, 1),
        (AlphaBifiltration(max_radius=1.2, n_neighbors=1), sphere, 2),
    ]:
        built = builder.fit_transform([cloud])
        gril = GRILVectorizer(
            grid_resolution=None, n_centers=30, k_max=2, homology_dimensions=dimension
        )
        cases += [(builder, [cloud]), (gril, built)]
    cases = [(stored.fit(X), X, run(stored, X)) for stored, X in cases]
    assert min(np.count_nonzero(expected) for _, _, expected in cases) >= 10
    return cases


def make_cases_of_other_cells():
    samples = [other_cells.draw(kind, 0)[0] for kind in other_cells.KINDS]
    gril = GRILVectorizer(centers=[[12, 12], [9, 17]], homology_dimensions=(0, 1, 2))
    built = AlphaBifiltration().fit_transform(make_orbits(1, 6, random_state=0)[0])
    disputed = Graph(2, [(0, 1), (1, 0)], edge_data={"w": [1, 4]})
    cases = [(gril.fit([]), samples), (attrgetter("positions"), built[0])]
    cases += [(descriptors.EdgeAttribute("w", merge="mean"), disputed)]
    cases += [
        (attrgetter(name), b) for name in ("dimensions", "values") for b in samples
    ]
    return [(stored, X, run(stored, X)) for stored, X in cases]


def make_cases_of_builders():
    """Each on so few points that no later shortcut could leave other simplices."""
    rng = np.random.default_rng(0)
    cells = [[0, 0, "T"], [3, 0.5, "T"], [3, 4, "B"], [-0.25, 4.5, "T"], [1, 1, "B"]]
    square = [[0, 0], [3, 0], [3.5, 4], [0, 4.25]]
    typed = {"x": DistanceTo(2, "B"), "subset": (2, "T")}
    images, series = rng.random((2, 3, 4, 2)), rng.random((2, 2, 6))
    ring = Graph(4, [(0, 1), (1, 2), (2, 3), (3, 0)], edge_data={"w": [1, 2, 3, 4]})
    weight = descriptors.EdgeAttribute("w")
    rips = RipsBifiltration("degree", max_degree=2).fit_transform([square])
    transformers = [
        (AlphaBifiltration(**typed), [cells]),
        (DelaunayBifiltration(**typed), [cells]),
        (RipsBifiltration(metric="minkowski", metric_params={"p": 3}), [square]),
        (RipsBifiltration("degree", max_degree=2, max_dimension=0), [square[:2]]),
        (GraphBifiltration("degree", weight, clique_dimension=2), [ring]),
        (BifiltrationScaler(max_dimension=1), rips),
        (GRILVectorizer(n_centers=4, k_max=2), rips),
        (ImageBifiltration(0, channel_axis=-1), images),
        (TimeSeriesBifiltration(1, "slope", reverse=(True, False)), series),
        (DelayEmbedding(2, 3, 2), series),
    ]
    return [(stored.fit(X), X, run(stored, X)) for stored, X in transformers]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_stored_objects_work_as_they_did(path):
    for stored, X, expected in pickle.loads(path.read_bytes()):
        for row, expected_row in zip(run(stored, X), expected, strict=True):
            assert_allclose(row, expected_row, atol=1e-9, err_msg=repr(stored))
        if hasattr(stored, "fit"):
            assert len(clone(stored).fit_transform(X)) == len(X)


def public_callables(submodule):
    module = import_module(f"sklearn_gril{submodule}")
    names = [name for name in module.__all__ if callable(getattr(module, name))]
    return [f"{module.__name__}:{name}" for name in names]


def make_functions():
    """By submodule and name, each pickled apart, since some need an extra."""
    names = {submodule: public_callables(submodule) for submodule in PUBLIC}
    names[""] += ["sklearn_gril:Graph.from_networkx", "sklearn_gril:Graph.to_networkx"]
    return {
        submodule: {
            name: pickle.dumps(FunctionTransformer(resolve_name(name)), protocol=4)
            for name in listed
        }
        for submodule, listed in names.items()
    }


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize("submodule", PUBLIC)
@pytest.mark.parametrize(
    "path", sorted(FOLDER.glob("functions_*.pkl")), ids=lambda path: path.name
)
def test_stored_functions(path, submodule):
    if submodule == ".torch":
        pytest.importorskip("torch")
    stored = pickle.loads(path.read_bytes()).get(submodule, {})
    assert stored or (submodule, path.name) == (".io", "functions_format_1.pkl")
    for name, data in stored.items():
        assert pickle.loads(data).func == resolve_name(name)


@pytest.mark.parametrize(
    ("old", "method"),
    [
        ("_builder:Builder.transform", GraphBifiltration.transform),
        ("_graph_gril:GraphGRIL.transform", GraphGRIL.transform),
        ("descriptors._centrality:Degree.compute", descriptors.Degree.compute),
    ],
)
def test_methods_under_the_names_of_release_0_1(old, method):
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


@pytest.mark.parametrize("protocol", range(2, pickle.HIGHEST_PROTOCOL + 1))
def test_pickles_name_only_public_modules(protocol):
    data = pickle.dumps(make_cases() + make_cases_of_builders(), protocol)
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
        (GraphBifiltration("degree", scale="minmax"), "reverse", "reverse"),
        (AlphaBifiltration(scale="log"), "n_neighbors", "n_neighbors"),
        (AlphaBifiltration(reverse=True), "coordinates", "coordinates"),
        (AlphaBifiltration(), "subset", "subset"),
        (GraphBifiltration(), "clique_dimension", "clique_dimension"),
        (OwnAlpha(0.3), "reverse", "reverse"),
        (OwnAlpha(0.3), "verbose", "scale"),
    ],
)
def test_a_fitted_builder_gets_the_settings_added_since(builder, argument, setting):
    is_for_clouds = isinstance(builder, AlphaBifiltration)
    X, _ = make_orbits(2, 20, 0) if is_for_clouds else make_hourglass(2, (4, 6), 0)
    older = clone(builder)
    expected = older.fit_transform(X)
    delattr(older, argument)
    del older._settings[setting]
    older.x = ["neither valid, nor what it was fitted with"]
    loaded = pickle.loads(pickle.dumps(older))
    assert loaded.transform(X) == expected
    assert getattr(loaded, argument) == getattr(builder, argument)


@pytest.mark.parametrize("cls", [GRILVectorizer, GraphGRIL])
def test_a_fitted_plan_gets_the_fields_added_since(cls):
    X, _ = make_hourglass(2, (4, 6), random_state=0)
    X = X if cls is GraphGRIL else GraphBifiltration().fit_transform(X)
    older = cls(ell=3)
    expected = older.fit_transform(X)
    del older._plan_state["worm"], older.verbose
    assert_allclose(pickle.loads(pickle.dumps(older)).transform(X), expected)


def test_a_newer_format_is_refused(monkeypatch):
    objects = [stored for stored, _, _ in make_cases()]
    objects.append(sklearn_gril.make_classifier("xgboost"))
    with monkeypatch.context() as patch:
        patch.setattr(state, "FORMAT", state.FORMAT + 1)
        pickles = [pickle.dumps(stored) for stored in objects]
    for data in pickles:
        with pytest.raises(ValueError, match="newer sklearn-gril.*Upgrade"):
            pickle.loads(data)


def make_xgboost_state():
    X, y = np.arange(8.0)[:, None], np.repeat(["a", "b"], 4)
    fitted = sklearn_gril.make_classifier("xgboost", n_estimators=1).fit(X, y)
    ours = {k: v for k, v in fitted.__getstate__().items() if k.startswith(OURS)}
    return type(fitted), ours


def make_torch_states():
    from torch import nn

    from sklearn_gril.torch import GraphGRILLayer, GRILLayer

    layers = [cls(n_centers=2, ell=3, k_max=1) for cls in (GRILLayer, GraphGRILLayer)]
    theirs = vars(nn.Module())
    return [
        (
            type(layer),
            {k: v for k, v in layer.__getstate__().items() if k not in theirs},
        )
        for layer in layers
    ]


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


if __name__ == "__main__":
    makers = {
        "core": make_cases,
        "holes": make_cases_with_holes,
        "cells": make_cases_of_other_cells,
        "builders": make_cases_of_builders,
        "functions": make_functions,
        "xgboost": make_xgboost_state,
        "torch": make_torch_states,
    }
    for kind in sys.argv[2:]:
        with (FOLDER / f"{kind}_{sys.argv[1]}.pkl").open("xb") as file:
            pickle.dump(makers[kind](), file, protocol=4)
