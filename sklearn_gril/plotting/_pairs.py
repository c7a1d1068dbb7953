"""The one bifiltration of a sample that a plot shows."""

from itertools import islice
from typing import Any

from .._base.legend import Axis
from .._base.recipe import Recipe
from .._complex.access import check_bifiltration
from .._complex.bifiltration import Bifiltration
from .._utils.validation import check_integer
from ..inspection._model import Model


def bifiltration_of(
    sample: Any, model: Model | None, pair: int | None
) -> tuple[Bifiltration, list[Axis]]:
    """With a model the sample may be raw, or else what its builder has made."""
    if model is None:
        check_bifiltration(sample)
        return sample, [Axis(name, name) for name in "xy"]
    pair = check_integer("pair", pair or 0, 0, model.shape[0] - 1)
    if isinstance(sample, Bifiltration) and not (
        isinstance(model.gril, Recipe) or model.takes_bifiltrations
    ):
        return next(model.checked(sample)), model.axes()[0]
    built = next(islice(model.bifiltrations(sample), pair, None))
    return built, model.axes(sample)[pair]
