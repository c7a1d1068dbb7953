"""From the states that earlier releases stored to those of today."""

from typing import Any

# Each of these would change the features of a model that was fitted without it.
_RULES_SINCE_FORMAT_2 = ["names", "shapes", "missing types", "ties", "rounding"]


def migrate(cls: type, state: dict[str, Any], written: int) -> None:
    """In place. Our classes are known here only by their names."""
    names = {c.__name__ for c in cls.__mro__ if c.__module__.startswith("sklearn_gril")}
    if written < 2 and "Graph" in names:
        state["repeats"], state["categorical"] = {}, _tu_labels(state)
    is_fitted = "_settings" in state or "_plan_state" in state
    if written < 3 and "FormMixin" in names and is_fitted:
        state["_form"] = _record(state, "ImageGRIL" in names)
    if written < 3 and "PixelRecipe" in names and is_fitted:
        state["_scales"] = [
            s for own in state["_scales"] for s in (own, _mirrored(own))
        ]


def _tu_labels(graph: dict[str, Any]) -> list[tuple[str, str]]:
    """Release 0.1 did not mark them: it took whole numbers for categories anyway."""
    labels = {kind: graph[f"{kind}_data"].get("label") for kind in ("node", "edge")}
    return [
        (kind, "label")
        for kind, values in labels.items()
        if values is not None and values.dtype.kind in "iu"
    ]


def _mirrored(scale: dict[str, Any]) -> dict[str, Any]:
    """A falling axis had the level 1 - v. Now its negated values have a scale."""
    return scale | {"knots": -scale["knots"][::-1], "levels": 1 - scale["levels"][::-1]}


def _record(state: dict[str, Any], is_image_recipe: bool) -> dict[str, Any]:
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
        "had_doubts": True,
        "waived": list(_RULES_SINCE_FORMAT_2),
    }
