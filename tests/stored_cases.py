"""Writes the files in stored/. Never rewrite one once it is released.

For a new format or a new class, add files with `python -m tests.stored_cases NAME
KIND...`. Classes over XGBoost and PyTorch have files of their own, which hold only our
part of their state.
"""

import pickle
import sys
from functools import partial
from importlib import import_module
from itertools import product
from operator import attrgetter, itemgetter
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pandas as pd
from ase import Atoms
from sklearn.base import clone
from sklearn.preprocessing import FunctionTransformer

import sklearn_gril
from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    BifiltrationScaler,
    CloudGRIL,
    CrystalGRIL,
    DelaunayBifiltration,
    DelayEmbedding,
    DistanceTo,
    Graph,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    ImageBifiltration,
    ImageGRIL,
    MoleculeGRIL,
    PeriodicCloud,
    RipsBifiltration,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
    descriptors,
)
from sklearn_gril._complex.access import is_simplicial
from sklearn_gril.datasets import make_hourglass, make_orbits

from . import other_cells

FOLDER = Path(__file__).parent / "stored"
OURS = ("_labels", "_sklearn_gril")
PUBLIC = ["", ".descriptors", ".datasets", ".io", ".inspection", ".plotting", ".torch"]


def plain(value):
    """Results as builtins, so that no unpickling of ours stands in the comparison."""
    if isinstance(value, list) or hasattr(value, "iloc"):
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


def as_given(stored, X):
    """A pickled table or `Atoms` would tie the file to its library."""
    if isinstance(stored, CrystalGRIL):
        return [Atoms(**own) for own in X]
    return pd.DataFrame(X) if isinstance(X, dict) else X


def run(stored, X):
    if X is None:
        return plain([stored])
    X = as_given(stored, X)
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


def make_cases_of_recipes():
    """With types, Rips, channels and components; exact, so that no tie can tip."""
    rng = np.random.default_rng(0)
    cells = np.column_stack([rng.random((12, 3)), np.arange(12) % 2])
    small = {"grid_resolution": None, "n_centers": (1, 2), "k_max": 1, "pooling": "sum"}
    transformers = [
        (CloudGRIL(marks=[2], types=3, **small), [cells]),
        (CloudGRIL(marks=range(9), **small), rng.random((1, 10, 14))),
        (ImageGRIL(channel_axis=-1, **small), rng.random((1, 3, 4, 2))),
        (TimeSeriesGRIL(**small), rng.random((1, 5, 6))),
        (GraphGRIL(["hks", "forman"], **small), make_hourglass(1, (3, 4), 0)[0]),
    ]
    return [(stored.fit(X), X, run(stored, X)) for stored, X in transformers]


def make_named_recipes():
    """Each is (recipe, its input, its rows, their names), for every way to an axis."""
    rng = np.random.default_rng(0)
    cells = np.column_stack([rng.random((21, 3)), np.arange(21) % 7])
    graph = Graph(3, [(0, 1), (1, 2)], {"a": ["C", "O", "C"]}, {"w": np.eye(2)})
    attributes = {"node_attributes": "a", "edge_attributes": "w"}
    small = {"grid_resolution": None, "n_centers": 1, "k_max": 1, "pooling": "sum"}
    height = partial(np.max, axis=1)
    recipes = [
        (CloudGRIL(marks=[2, height], types=3, **small), [cells, cells[:3]]),
        (CloudGRIL(marks=range(9), **small), rng.random((1, 10, 11))),
        (ImageGRIL(channel_axis=-1, **small), rng.random((1, 5, 6, 3))),
        (ImageGRIL(channel_axis=0, **small), rng.random((1, 6, 3, 4, 5))),
        (TimeSeriesGRIL(**small), rng.random((1, 2, 9))),
        (TimeSeriesGRIL(**small), rng.random((1, 6, 9))),
        (GraphGRIL(["hks", "degree", "degree"], **attributes, **small), [graph]),
    ]
    return [
        (recipe.fit(X), X, run(recipe, X), list(recipe.get_feature_names_out()))
        for recipe, X in recipes
    ]


def make_cases_of_pairs():
    """A user's own axes, categories, components and a selection."""
    rng = np.random.default_rng(0)
    cells = np.column_stack([rng.random((12, 3)), np.arange(12) % 3])
    graphs, series = make_hourglass(1, (3, 4), 0)[0], rng.random((1, 17, 20))
    small = {"grid_resolution": None, "n_centers": (1, 2), "k_max": 1, "pooling": "sum"}
    stain = sklearn_gril.Axis(2, name="stain", reverse=True)
    of_clouds = [(stain, "radius"), ("2.0.to.others", "radius"), ("radius", "density3")]
    of_series = [(stain, "time"), ("component1.slope2", partial(np.max, axis=0))]
    transformers = [
        (CloudGRIL(pairs=of_clouds, types=3, categories=[2], **small), [cells]),
        (TimeSeriesGRIL(pairs=of_series, **small), series),
        (GraphGRIL(pairs=[("-hks3", descriptors.FormanRicci())], **small), graphs),
    ]
    cases = [(stored.fit(X), X) for stored, X in transformers]
    cases.append((cases[1][0].select([7, 1]), series))
    return [(stored, X, run(stored, X)) for stored, X in cases]


def make_cases_of_scans():
    """A learned width, and the samples themselves."""
    values = np.random.default_rng(0).random((4, 5, 6))
    X = [sklearn_gril.Raster(values, mask=values > 0.1, spacing=(2, 1, 1.5))]
    pairs = [("-depth", "laplacian"), ("smoothed", "gradient2")]
    recipe = ImageGRIL(pairs=pairs, n_centers=2, grid_resolution=None).fit(X)
    builder = ImageBifiltration("depth", sigma=1.5).fit(X)
    cases = [(recipe, X), (builder, X), (builder.transform(X)[0], None)]
    return [(stored, X, run(stored, X)) for stored, X in cases]


def make_cases_of_scores():
    """The control and the classifier "ridge"."""
    series = np.random.default_rng(0).random((6, 9))
    recipe = TimeSeriesGRIL(pairs=[("value", "-slope")])
    counts = sklearn_gril.CellCounts(recipe, n_bins=2).fit(series)
    rows = counts.transform(series)
    ridge = sklearn_gril.make_classifier("ridge").fit(rows, list("abcabc"))
    cases = [(counts, series), (ridge.decision_function, rows)]
    return [(stored, X, run(stored, X)) for stored, X in cases]


def make_cases_of_corners():
    images, params = (
        np.random.default_rng(0).random((2, 5, 6)),
        {"connectivity": "full"},
    )
    recipe = ImageGRIL(pairs=[("intensity", "row")], n_centers=3, **params).fit(images)
    # The features, since which simplices a complex leaves out is not promised.
    gril = GRILVectorizer(n_centers=3, k_max=2).fit([])
    cases = [
        (recipe, images),
        (gril, ImageBifiltration(**params).fit_transform(images)),
    ]
    return [(stored, X, run(stored, X)) for stored, X in cases]


def make_cases_of_atoms():
    random = np.random.default_rng(0).random
    smiles = ["CC(=O)Oc1ccccc1C(=O)O", "[Na+].[O-]CCl", "C1CC1N"]
    boxes = [PeriodicCloud(random((n, 2)), [[1, 0], [0.3, 1]]) for n in (1, 20)]
    crystals = [
        {
            "symbols": "ZnOH2N",
            "positions": 5 * random((5, 3)),
            "charges": random(5) - 0.5,
        }
        | {"cell": [4, 5, 6], "pbc": True}
        for _ in range(2)
    ]
    few = {"n_centers": (2, 3), "k_max": 1, "pooling": "sum"}
    of_crystals = CrystalGRIL(marks=["initial_charges"], **few)
    cases = [
        (
            MoleculeGRIL(pairs=["auto", ("element", "forman")], **few).fit(smiles),
            smiles,
        ),
        (CloudGRIL(**few).fit(boxes), boxes),
        (of_crystals.fit([Atoms(**own) for own in crystals]), crystals),
    ]
    return [(stored, X, run(stored, X)) for stored, X in cases]


def make_cases_of_models():
    """Each head, with weighed features and scores; covariates; and the scaler."""
    series, y = np.random.default_rng(0).random((8, 9)), np.arange(8) % 2
    series[:, 4] += y
    recipe = TimeSeriesGRIL(pairs=[("value", "-slope"), ("slope", "time")], n_centers=2)
    classifier = sklearn_gril.GRILClassifier(recipe, max_pairs=1).fit(series, y)
    regressor = sklearn_gril.GRILRegressor(recipe, features="gril", estimator="kernel")
    regressor.fit(series, series[:, 3:5])
    table = {"series": list(series), "age": series[:, 0], "site": list("abc" * 3)[:8]}
    with_covariates = clone(classifier).set_params(column="series")
    with_covariates.fit(pd.DataFrame(table), y)
    rows = recipe.fit_transform(series)
    cases = [
        (classifier.predict_proba, series),
        (regressor.predict, series),
        (with_covariates.decision_function, table),
        (sklearn_gril.RootScaler().fit(rows), rows),
    ]
    return [(stored, X, run(stored, X)) for stored, X in cases]


def make_cases_of_lists():
    """What builders return, with what a user may have added."""
    built = GraphBifiltration().fit_transform(make_hourglass(2, (3, 4), 0)[0])
    built += RipsBifiltration().fit_transform(make_orbits(1, 5, random_state=0)[0])
    built.append(Bifiltration.multicritical([[0]], [[[0, 0.5], [0.5, 0]]]))
    gril = GRILVectorizer(n_centers=3, k_max=2).fit([])
    cases = [(itemgetter(i), built) for i in range(len(built))] + [(gril, built)]
    return [(stored, X, run(stored, X)) for stored, X in cases]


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


def make_xgboost_state():
    X, y = np.arange(8.0)[:, None], np.repeat(["a", "b"], 4)
    fitted = sklearn_gril.make_classifier("xgboost", n_estimators=1).fit(X, y)
    ours = {k: v for k, v in fitted.__getstate__().items() if k.startswith(OURS)}
    return type(fitted), ours


def our_part(module):
    from torch import nn

    theirs = vars(nn.Module())
    state = {k: v for k, v in module.__getstate__().items() if k not in theirs}
    return type(module), state


def make_torch_states():
    from sklearn_gril.torch import GraphGRILLayer, GRILLayer

    layers = [cls(n_centers=2, ell=3, k_max=1) for cls in (GRILLayer, GraphGRILLayer)]
    return [our_part(layer) for layer in layers]


def make_torch_modules():
    """Each with its tensors, its input and its output, as arrays."""
    import torch

    from sklearn_gril.torch import AlphaGRILLayer, CubicalGRILLayer, GRILLoss

    random = np.random.default_rng(0).random
    cases = [
        (CubicalGRILLayer(3, pooling="norm"), [random((2, 2, 6, 7))]),
        (AlphaGRILLayer(3, k_max=1), [3 * random((20, 2)), random(20)]),
        (GRILLoss(reduction="none", window=5), [*random((2, 1, 2, 8, 8)).round(1)]),
    ]
    return [
        (
            *our_part(module),
            {name: tensor.numpy() for name, tensor in module.named_buffers()},
            inputs,
            module(*map(torch.tensor, inputs)).numpy(),
        )
        for module, inputs in cases
    ]


if __name__ == "__main__":
    makers = {
        "core": make_cases,
        "holes": make_cases_with_holes,
        "cells": make_cases_of_other_cells,
        "builders": make_cases_of_builders,
        "recipes": make_cases_of_recipes,
        "names": make_named_recipes,
        "pairs": make_cases_of_pairs,
        "scans": make_cases_of_scans,
        "scores": make_cases_of_scores,
        "corners": make_cases_of_corners,
        "atoms": make_cases_of_atoms,
        "models": make_cases_of_models,
        "lists": make_cases_of_lists,
        "functions": make_functions,
        "xgboost": make_xgboost_state,
        "torch": make_torch_states,
        "modules": make_torch_modules,
    }
    for kind in sys.argv[2:]:
        with (FOLDER / f"{kind}_{sys.argv[1]}.pkl").open("xb") as file:
            pickle.dump(makers[kind](), file, protocol=4)
