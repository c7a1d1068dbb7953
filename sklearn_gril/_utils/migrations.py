"""From what earlier releases stored to the states of today.

No other module knows that there were earlier formats. Our classes are known here only
by their public names, and the names of axes are spelled as those releases did.
"""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from itertools import product
from types import ModuleType
from typing import Any

import numpy as np

_State = dict[str, Any]

# Earlier releases pickled functions and methods under the names of these modules.
_MOVED = {
    "sklearn_gril": {
        "_alpha": "._clouds.alpha",
        "_bifiltration": "._complex.bifiltration",
        "_builder": "._estimators.builder",
        "_graph": "._graphs.graph",
        "_graph_bifiltration": "._graphs.builder",
        "_graph_gril": "._graphs.recipe",
        "_invariants": "",
        "_base.converter": "._estimators.converter",
        "_base.recipe": "._estimators.recipe",
        "_vectorizer": "._gril.vectorizer",
    }
    | {
        f"descriptors._{name}": f"._graphs.descriptors.{name}"
        for name in ("attributes", "base", "centrality", "curvature", "heat")
    },
    "sklearn_gril.torch": {"_layers": "", "_values": ""},
}
# Up to 0.3, the classes over other libraries were pickled by these modules. They are
# imported only when a pickle asks for its class, since XGBoost is an extra.
_MOVED_CLASSES = {"logistic": "LogisticRegression", "xgboost": "XGBoostClassifier"}
# Each of these would change the features of a model that was fitted without it.
_RULES_SINCE_FORMAT_2 = [
    "names",
    "shapes",
    "missing types",
    "ties",
    "rounding",
    "masks",
]
_RULES_SINCE_FORMAT_4 = ["obsm", "order", "geometry", "molecules", "meshes", "reach"]
_SHORT_NAMES = {
    "FormanRicci": "forman",
    "OllivierRicci": "ollivier",
    "Degree": "degree",
    "Closeness": "closeness",
}


def alias_old_modules(package: str) -> None:
    for old, new in _MOVED[package].items():
        sys.modules[f"{package}.{old}"] = sys.modules[package + new]


def _find_moved(module: str, name: str) -> type:
    if name != _MOVED_CLASSES[module]:
        raise AttributeError(name)
    return getattr(import_module(f"sklearn_gril._classifiers.{module}"), name)


for _module in _MOVED_CLASSES:
    _alias = ModuleType(f"sklearn_gril._{_module}")
    vars(_alias)["__getattr__"] = partial(_find_moved, _module)
    sys.modules[_alias.__name__] = _alias


def migrate(cls: type, state: _State, written: int) -> None:
    """In place."""
    name = _our_name(cls)
    if written == 3:
        raise ValueError("No release wrote its format, which is 3.")
    if name == "Graph":
        state["triangles"] = state["origins"] = None
        if written == 1:
            state["repeats"], state["categorical"] = {}, _tu_labels(state)
    if name == "GRILLoss":
        state["connectivity"] = 1
    is_fitted = "_settings" in state or "_plan_state" in state
    if name.endswith("GRILLayer") or (name == "GRILVectorizer" and is_fitted):
        state.setdefault("_expects_unit_square", False)
    if is_fitted and name in _TO_PAIRS:
        if written < 4:
            _from_format_2(state, name)
        _from_format_4(state, name)


def _our_name(cls: type) -> str:
    """That of the class, or else of ours from which a user derived it."""
    ours = (c for c in cls.__mro__ if c.__module__.split(".")[0] == "sklearn_gril")
    return next(ours, cls).__name__


def _from_format_2(state: _State, name: str) -> None:
    state["_form"] = _record(state, name == "ImageGRIL")
    if "scales" in (settings := state.setdefault("_settings", {})):
        settings["scale"] = settings.pop("scales")
    if to_pairs := _TO_PAIRS[name]:
        to_pairs(state)


def _from_format_4(state: _State, name: str) -> None:
    record = state["_form"] = dict(state["_form"])  # a selection shares its recipe's
    record.pop("had_doubts", None)
    record["units"] = _units_of_whole_samples(record["units"])
    record["waived"] = [*record["waived"], *_RULES_SINCE_FORMAT_4]
    if _TO_PAIRS[name]:
        state["_sources"] = {}
    if name == "GraphGRIL":
        state["_top"] = 1
    if name in ("ImageBifiltration", "ImageGRIL"):
        state["_settings"]["resample"] = False
    if "_named_columns" in state:
        named = [record["names"][j] for j in record["columns"]]
        state["coordinates_"] = named or state["_settings"].get("coordinates")


def _units_of_whole_samples(by_row: dict[str, list[Any]]) -> _State:
    """Each row had its range, its median peak, and its least, median and most grain."""
    units = {}
    for name, rows in by_row.items():
        if varied := [row for row in rows if row[2] > 0]:
            low, high, _, least, _, most, *_ = zip(*varied, strict=True)
            name = "marks" if name == "values of the mark" else name
            blank = tuple(i for i, row in enumerate(rows) if row[2] == 0)
            units[name] = min(low), max(high), min(least), max(most), blank
    return units


def _tu_labels(graph: _State) -> list[tuple[str, str]]:
    """Release 0.1 did not mark them: it took whole numbers for categories anyway."""
    labels = {kind: graph[f"{kind}_data"].get("label") for kind in ("node", "edge")}
    return [
        (kind, "label")
        for kind, values in labels.items()
        if values is not None and values.dtype.kind in "iu"
    ]


def _mirror(scale: _State) -> _State:
    """A falling axis had the level 1 - v. Now its negated values have a scale."""
    return scale | {"knots": -scale["knots"][::-1], "levels": 1 - scale["levels"][::-1]}


def _record(state: _State, is_image_recipe: bool) -> _State:
    """What little those releases kept of the form of the training samples."""
    traits = {}
    if len(counts := state.pop("_column_counts", [])) == 1:
        traits["coordinates"] = counts[0]
    if "n_channels_" in state:
        traits["channels"] = state["n_channels_"]
    if is_image_recipe:  # which could be fitted on images and volumes at once
        choices = state["_choices"]
        if choices["n_axes"] == 2 or any(f[0] == "plane" for f in choices["functions"]):
            traits["axes"] = choices["n_axes"]
    return {
        "traits": traits,
        "units": {},
        "names": [],
        "columns": [],
        "steps": [],
        "waived": list(_RULES_SINCE_FORMAT_2),
    }


# Before format 4, each builder and each recipe stored its axes in a way of its own.


def _keep_pairs(
    state: _State,
    functions: Sequence[Any],
    names: Sequence[str],
    axes: Any,
    pairs: Sequence[tuple[int, int]] = ((0, 1),),
) -> None:
    """Each of `axes` is the index of a function, and whether it falls."""
    state["_functions"], state["_pairs"] = list(functions), list(pairs)
    state["_axes"] = [
        {"function": i, "falls": falls, "name": names[i], "is_renamed": False}
        for i, falls in axes
    ]
    if "_plan_state" in state:
        signed = ["-" * axis["falls"] + axis["name"] for axis in state["_axes"]]
        state["pairs_"] = [(signed[x], signed[y]) for x, y in pairs]


def _keep_projection(state: _State, projection: _State | None) -> None:
    """The spread of the columns was not stored, so the components are of raw ones."""
    state["_projection"], state["components_"] = projection, None
    if projection is not None:
        weights = projection["weights"].T * (
            projection["unit"].min() / projection["unit"]
        )
        lengths = np.linalg.norm(weights, axis=1, keepdims=True)
        state["components_"] = weights / np.where(lengths > 0, lengths, 1)


def _both_ways(functions: Sequence[Any]) -> Any:
    return product(range(len(functions)), (False, True))


def _name(given: Any) -> str:
    if not callable(given):
        return str(given)
    return str(getattr(given, "__name__", type(given).__name__)).strip("<>")


def _numbered(names: list[str]) -> list[str]:
    return [f"{n}#{i}" if names.count(n) > 1 else n for i, n in enumerate(names)]


def _pixel_builder(value: str, state: _State) -> None:
    functions: list[Any] = []
    settings, names = state["_settings"], []
    for axis in settings.pop("x"), settings.pop("y"):
        is_channel = not (isinstance(axis, str) or callable(axis))
        names.append("channel" * is_channel + _name(axis))
        if is_channel:
            functions.append((value, int(axis), False, 1.0))
        else:
            functions.append(axis if callable(axis) else (axis, None, False, 1.0))
    _keep_pairs(state, functions, names, enumerate(settings.pop("reverse")))
    _keep_projection(state, None)


def _pixel_recipe(state: _State) -> None:
    choices, functions, names = state.pop("_choices"), [], []
    state["_settings"]["channel_axis"] = state.pop("_channel_axis", None)
    state["_scales"] = [s for own in state["_scales"] for s in (own, _mirror(own))]
    state["scale"] = state["_settings"]["scale"] = "quantile"
    source = "channel" if choices["projection"] is None else "component"
    for name, channel, width in choices["functions"]:
        prefix = "" if channel is None else f"{source}{channel}."
        functions.append((name, channel, prefix.startswith("component"), float(width)))
        names.append(prefix + name + f"{width:g}" * (width != 1))
    pairs = [
        (2 * x + x_falls, 2 * y + y_falls)
        for (x, y), x_falls, y_falls in product(choices["pairs"], (0, 1), (0, 1))
    ]
    _keep_pairs(state, functions, names, _both_ways(functions), pairs)
    _keep_projection(state, choices["projection"])


def _name_descriptor(descriptor: Any) -> str:
    ours = _our_name(type(descriptor))
    if ours in ("NodeAttribute", "EdgeAttribute"):
        return f"{ours[:4].lower()}.{descriptor.name}.{descriptor.column}"
    if ours == "HeatKernelSignature":
        return f"hks{descriptor.t:g}"
    name = _name(descriptor)
    return _SHORT_NAMES.get(name, name) if name == ours else name


def _graph_builder(state: _State) -> None:
    descriptors = state["_settings"].pop("descriptors")
    names = list(map(_name_descriptor, descriptors))
    _keep_pairs(state, descriptors, names, enumerate(state["_settings"].pop("reverse")))


def _graph_recipe(state: _State) -> None:
    descriptors = state["descriptors_"]
    names = _numbered(list(map(_name_descriptor, descriptors)))
    pairs = [(2 * x + falls, 2 * y + falls) for x, y, falls in state["pairs_"]]
    _keep_pairs(state, descriptors, names, _both_ways(descriptors), pairs)


def _lengths(state: _State, name: str | None, is_negative: bool = False) -> _State:
    radii = state["min_radius_"], state["max_radius_"]
    return {"name": name} | (
        {"radii": radii, "is_negative": is_negative} if name else {}
    )


def _cloud_builder(state: _State) -> None:
    settings, scale = state["_settings"], state.pop("_mark_scale")
    x, falls, name = settings.pop("x"), settings.pop("reverse"), settings["scale"]
    subset = settings.get("subset")
    rows = subset and (subset[0], tuple(subset[1]), False)
    marks, types = [], [subset[0]] if subset else []
    function: tuple[Any, ...] = "mark", x, rows
    if _our_name(type(x)) == "DistanceTo":
        function = "distance", (x.column, tuple(x.value), False), rows
        types = list(dict.fromkeys([*types, x.column]))
    elif scale is None and x == "degree":
        function, radii = (x, None, rows), (0.5, settings["max_degree"])
        scale = {"name": "linear", "radii": radii, "is_negative": True}
    elif scale is None:
        function, scale = (x, (None, None), rows), _lengths(state, name, falls)
    elif not callable(x):
        marks = [x]
    state["_named_columns"] = settings.get("coordinates"), marks, types
    state["_scales"] = [scale if name else {"name": None}, _lengths(state, name)]
    functions, names = [function, ("radius", None, rows)], [_name(x), "radius"]
    _keep_pairs(state, functions, names, [(0, falls), (1, False)])
    state["_projection"] = None


def _cloud_recipe(state: _State) -> None:
    settings = state["_settings"] = state.pop("_choices")
    projection, marks, column = (
        settings.pop("projection"),
        settings["marks"],
        settings["types"],
    )
    mark_names = _numbered(list(map(_name, marks)))
    # By part: each type, all other types, and at -1 the whole cloud.
    rows: list[Any] = [(column, (own,), False) for own in state["types_"]]
    rows += [(column, tuple(state["types_"]), True), None]
    type_names = _numbered([*map(str, state["types_"]), "others"])

    functions: list[Any] = []
    names, axes, scales, pairs, radius_of = [], [], [], [], {}

    def add(function: tuple[Any, ...], name: str, *by_direction: _State) -> range:
        for falls, scale in zip((False, True), by_direction, strict=False):
            axes.append((len(functions), falls))
            scales.append(scale)
        functions.append(function)
        names.append(name)
        return range(len(axes) - len(by_direction), len(axes))

    for (part, kind, which), scale in zip(
        settings.pop("functions"), state["_scales"], strict=False
    ):
        prefix = "" if part == -1 else f"{type_names[part]}."
        if part not in radius_of:
            function = "radius", None, rows[part]
            (radius_of[part],) = add(
                function, f"{prefix}radius", _lengths(state, "log")
            )
        name, argument = kind, None
        if kind.startswith("density"):
            kind, argument = "density", (20 if kind[7:] else None, rows[part])
        elif kind == "distance":
            name, argument = f"to.{type_names[which]}", rows[which]
        elif kind == "mark" and projection is None:
            name, argument = f"mark.{mark_names[which]}", marks[which]
        elif kind == "mark":
            name, kind, argument = f"mark.component{which}", "component", which
        ways = (scale, _mirror(scale)) if scale["name"] else (_lengths(state, "log"),)
        own = add((kind, argument, rows[part]), prefix + name, *ways)
        pairs += [(axis, radius_of[part]) for axis in own]

    columns = [mark for mark in marks if not callable(mark)]
    types = [] if column is None else [column]
    state["_named_columns"] = settings["coordinates"], columns, types
    state["_scales"] = scales
    _keep_pairs(state, functions, names, axes, pairs)
    _keep_projection(state, projection)


_TO_PAIRS: dict[str, Callable[[_State], None] | None] = {
    "AlphaBifiltration": _cloud_builder,
    "BifiltrationScaler": None,
    "CloudGRIL": _cloud_recipe,
    "DelaunayBifiltration": _cloud_builder,
    "DelayEmbedding": None,
    "GraphBifiltration": _graph_builder,
    "GraphGRIL": _graph_recipe,
    "ImageBifiltration": partial(_pixel_builder, "intensity"),
    "ImageGRIL": _pixel_recipe,
    "RipsBifiltration": _cloud_builder,
    "TimeSeriesBifiltration": partial(_pixel_builder, "value"),
    "TimeSeriesGRIL": _pixel_recipe,
}
