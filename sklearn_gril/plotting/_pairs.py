"""The one bifiltration of a sample that a plot shows."""

from typing import Any

from .._axes.legend import Legend
from .._complex.access import check_bifiltration
from .._complex.bifiltration import Bifiltration
from .._estimators.recipe import Recipe
from .._utils.validation import check_integer
from ..inspection._model import Model


def bifiltration_of(
    sample: Any, model: Model | None, pair: int | None
) -> tuple[Bifiltration, list[Legend]]:
    """With a model the sample may be raw, or else what its builder has made."""
    if model is None:
        check_bifiltration(sample)
        return sample, [Legend(name, name) for name in "xy"]
    source, own = model.pairs[check_integer("pair", pair or 0, 0, len(model.pairs) - 1)]
    sample = source.sample_in(sample)
    if isinstance(sample, Bifiltration) and not (
        isinstance(source.gril, Recipe) or source.takes_bifiltrations
    ):
        return source.fitted.samples([sample])[0], source.axes()[0]
    built = next(source.bifiltrations(sample, [own]))
    return built, source.axes(sample)[own]
