"""Stored state is input. tests/test_fuzz.py damages it at random."""

import copy

import numpy as np
import pytest

from sklearn_gril import (
    AlphaBifiltration,
    Bifiltration,
    BifiltrationScaler,
    CloudGRIL,
    Graph,
    GraphBifiltration,
    GraphGRIL,
    GRILVectorizer,
    RipsBifiltration,
    TimeSeriesBifiltration,
    TimeSeriesGRIL,
    make_classifier,
)
from sklearn_gril.datasets import make_hourglass, make_orbits

GRAPHS, _ = make_hourglass(3, (3, 5), random_state=0)
BUILT = GraphBifiltration().fit_transform(GRAPHS)
CLOUDS, _ = make_orbits(2, 9, random_state=0)
CELLS = [np.column_stack([cloud, cloud[:, 0], np.arange(9) % 2]) for cloud in CLOUDS]
CHANNELS = np.random.default_rng(0).random((1, 17, 18))
COMPONENT = {"pairs": [("component0.value", "-channel3.slope")], "n_centers": 1}

# Each with the samples that it transforms.
STORED = {
    "path": lambda: (
        Bifiltration.lower_star([[0], [1], [2], [0, 1], [1, 2]], np.eye(3, 2)),
        None,
    ),
    "list": lambda: (RipsBifiltration().fit_transform(CLOUDS), None),
    "graph": lambda: (
        Graph(3, [(0, 1), (1, 2), (1, 0)], {"a": [1, 2, 3]}, {"w": [1.0, 2, 3]}),
        None,
    ),
    "vectorizer": lambda: (GRILVectorizer(n_centers=2).fit([]), BUILT),
    "builder": lambda: (GraphBifiltration().fit(GRAPHS), GRAPHS),
    "scaler": lambda: (BifiltrationScaler("minmax").fit(BUILT), BUILT),
    "alpha": lambda: (AlphaBifiltration(1, scale="log").fit(CLOUDS), CLOUDS),
    "rips": lambda: (RipsBifiltration("degree").fit(CLOUDS), CLOUDS),
    "truncated": lambda: (RipsBifiltration().fit_transform(CLOUDS)[0], None),
    "series": lambda: (TimeSeriesBifiltration(0, "slope").fit(np.eye(4)), np.eye(4)),
    "recipe": lambda: (GraphGRIL(["hks", "forman"], n_centers=2).fit(GRAPHS), GRAPHS),
    "clouds": lambda: (CloudGRIL(marks=2, types=3, n_centers=1).fit(CELLS), CELLS),
    "channels": lambda: (TimeSeriesGRIL(**COMPONENT).fit(CHANNELS), CHANNELS),
    "ridge": lambda: (make_classifier("ridge").fit(np.eye(2), ["a", "b"]), None),
    "xgboost": lambda: (make_classifier("xgboost").fit(np.eye(2), ["a", "b"]), None),
}
GONE = object()


def damage(stored, keys, value):
    """Its state, with a change to what those keys lead to."""
    state = holder = copy.deepcopy(stored.__getstate__())
    for key in keys[:-1]:
        holder = holder[key]
    if value is GONE:
        del holder[keys[-1]]
    else:
        holder[keys[-1]] = value
    return state


def load(stored, state):
    """As unpickling does."""
    loaded = type(stored).__new__(type(stored))
    loaded.__setstate__(state)
    return loaded


@pytest.mark.parametrize(
    ("name", "keys", "value"),
    [
        ("path", ["sizes", 4], 200),
        ("path", ["sizes", 0], 0),
        ("path", ["vertices"], np.array([0, 1, -5, 0, 1, 1, -5])),
        ("path", ["vertices"], np.array([0, 1, 2.5, 0, 1, 1, 2.5])),
        ("path", ["values"], GONE),
        ("graph", ["edges"], np.array([[-5, 1], [1, 2]])),
        ("graph", ["edges"], np.array([[0, 1], [0, 1]])),
        ("graph", ["edges"], np.array([[1, 1], [1, 2]])),
        ("graph", ["n_nodes"], 2),
        ("graph", ["node_data", "a"], np.ones(2)),
        ("graph", ["disputed", "w"], np.ones(7, dtype=bool)),
        ("graph", ["_sklearn_gril_format"], GONE),
        ("vectorizer", ["_plan_state"], GONE),
        ("vectorizer", ["_plan_state", "k_max"], -1),
        ("vectorizer", ["_plan_state", "k_max"], 4),
        ("vectorizer", ["_plan_state", "ells"], (0,)),
        ("vectorizer", ["_plan_state", "dimensions"], (-1, 0)),
        ("vectorizer", ["_plan_state", "resolution"], -0.01),
        ("vectorizer", ["_plan_state", "centers", 0], np.nan),
        ("vectorizer", ["_plan_state", "worm"], "round"),
        ("vectorizer", ["_expects_unit_square"], GONE),
        ("builder", ["_scales", 0, "levels", 0], np.nan),
        ("builder", ["_scales", 1, "knots", 0], 1e9),
        ("builder", ["_scales", 1], GONE),
        ("builder", ["_axes", 0, "falls"], "no"),
        ("scaler", ["_scales", 0, "range"], (1.0, 0.0)),
        ("builder", ["_scales"], GONE),
        ("alpha", ["_scales", 0], None),
        ("alpha", ["_scales", 1, "radii"], (0.1, -1.0)),
        ("alpha", ["_scales", 1, "radii"], (np.nan, 1.0)),
        ("alpha", ["_settings", "scale"], "cubic"),
        ("alpha", ["_scales", 0, "levels", 1], np.inf),
        ("rips", ["_settings", "max_dimension"], 99),
        ("rips", ["_axes", 0, "falls"], True),
        ("truncated", ["truncation"], (-1, "max_dimension")),
        ("series", ["_settings", "sigma"], np.nan),
        ("recipe", ["_pairs", 0], (0, -1)),
        ("recipe", ["_pairs", 0], (0, 9)),
        ("recipe", ["_pairs"], []),
        ("recipe", ["_pairs", 1], GONE),
        ("recipe", ["_axes", 0, "function"], 2),
        ("recipe", ["_scales", 3], GONE),
        ("recipe", ["_plan_state", "ells"], (10**9,)),
        ("recipe", ["_plan_state", "pooling"], ("mean",)),
        ("clouds", ["_axes", 1, "falls"], True),
        ("clouds", ["complex_"], "cech"),
        ("clouds", ["_functions", 3], ("mark", 1, None)),
        ("clouds", ["_functions", 2], ("density", (-3, None), None)),
        ("clouds", ["_scales", 1], {"name": None}),
        ("channels", ["_projection", "weights", 0], np.nan),
        ("channels", ["_functions", 0], ("value", 8, True, 1.0)),
        ("channels", ["_pairs", 0], (0, 999)),
        ("channels", ["_form"], GONE),
        ("channels", ["_form", "columns"], [3]),
        ("series", ["_form", "units", "values"], (0.0, 1.0, 0.0, 1.0, ())),
        ("series", ["_form", "traits", "channels"], 0),
        ("series", ["_form", "traits", "axes"], 0),
        ("ridge", ["coef_", 0, 0], np.nan),
        ("ridge", ["intercept_", 0], np.inf),
        ("ridge", ["mean_", 1], np.nan),
        ("ridge", ["scale_", 1], 0),
        ("builder", ["_sources"], GONE),
        ("graph", ["triangles"], np.array([[0, 1, 1]])),
        ("xgboost", ["_labels"], np.array(["a"])),
    ],
)
def test_damage_is_an_error_on_loading(name, keys, value):
    stored, _ = STORED[name]()
    state = damage(stored, keys, value)
    with pytest.raises(ValueError, match=f"stored {type(stored).__name__} is damaged"):
        load(stored, state)
