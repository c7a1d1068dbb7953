"""The steps of a fitted model that lead from a sample to GRIL features."""

from __future__ import annotations

import math
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import check_is_fitted

from .._base.bifiltration_scaler import BifiltrationScaler
from .._base.builder import Builder
from .._base.converter import Converter
from .._base.legend import Axis, Layout, negated_axis
from .._base.recipe import Recipe
from .._complex.access import as_bifiltrations
from .._complex.bifiltration import Bifiltration
from .._gril.arguments import check_dimensions, check_range
from .._gril.landscape_transformer import LandscapeTransformer
from .._utils.validation import check_integer
from ._cells import lay_out_complex


class Feature(NamedTuple):
    pair: int
    dimension: int
    ell: int
    k: int | str
    center: int


class Model:
    """`converters` are the steps of ours that come straight before `gril`."""

    def __init__(self, model: Any) -> None:
        steps = list(_flatten(model))
        is_gril = [isinstance(step, LandscapeTransformer) for step in steps]
        if not any(is_gril):
            raise TypeError(
                f"This {type(model).__name__} has no GRIL step. Pass a recipe, or a "
                "pipeline with a recipe or a GRILVectorizer as one of its own steps. "
                "Of a union, pass one part."
            )
        first = last = is_gril.index(True)
        while first and isinstance(steps[first - 1], Converter):
            first -= 1
        self.gril, self.converters = steps[last], steps[first:last]
        self._foreign = steps[:first]
        for step in *self.converters, self.gril:
            check_is_fitted(step)
        self.plan = self.gril._plan()
        self.shape = (*self.gril.feature_shape_[:-4], 1)[:1] + self.plan.shape

    @cached_property
    def names(self) -> list[str]:
        return self.gril.get_feature_names_out().tolist()

    @property
    def takes_bifiltrations(self) -> bool:
        return bool(self.converters) and isinstance(
            self.converters[0], BifiltrationScaler
        )

    def column(self, feature: Any) -> int:
        if isinstance(feature, Integral):
            n = math.prod(self.shape)
            return check_integer("A feature's number", feature, -n, n - 1) % n
        if not isinstance(feature, str):
            raise TypeError(
                f"feature must be one name or one column's number; got {feature!r}."
            )
        if feature not in self.names:
            # Comparing a name with every other would take seconds.
            words = set(feature.split("_"))
            likely = sorted(self.names, key=lambda n: -len(words & set(n.split("_"))))
            near = get_close_matches(feature, likely[:500], n=5, cutoff=0)
            raise ValueError(
                f"There is no feature {feature!r}. The nearest names: {near}. "
                "describe_features lists them all."
            )
        return self.names.index(feature)

    def locate(self, feature: Any) -> Feature:
        place = np.unravel_index(self.column(feature), self.shape)
        (pair, q, ell, k, center), plan = map(int, place), self.plan
        return Feature(pair, plan.dimensions[q], plan.ells[ell], plan.ks[k], center)

    def axes(self, *sample: Any) -> list[list[Axis]]:
        """x and y of each pair. A sample's own scales can be undone only for it."""
        if isinstance(self.gril, Recipe):
            return self.gril._axes()
        axes, samples = None, list(sample)
        for step in self.converters:
            if isinstance(step, Builder):
                own = step._axes(step._scales_for(samples))
                axes = own if axes is None else list(map(_followed_by, axes, own))
            if samples and step is not self.converters[-1]:
                samples = step.transform(samples)
        return [axes or [Axis(name, name) for name in "xy"]]

    def bifiltrations(self, sample: Any) -> Iterator[Bifiltration]:
        """Those of one raw sample, by pair."""
        if self._foreign:
            raise ValueError(
                f"The pipeline starts with {type(self._foreign[0]).__name__}, through "
                "which positions cannot be traced. Pass the steps after it, such as "
                f"model[{len(self._foreign)}:], and a sample as they get it."
            )
        for step in self.converters:
            (sample,) = step.transform([sample])
        if isinstance(self.gril, Recipe):
            return self.gril._bifiltrations(sample)
        return self.checked(sample)

    def checked(self, bifiltration: Any) -> Iterator[Bifiltration]:
        built = as_bifiltrations([bifiltration])
        check_dimensions(self.plan, built)
        check_range(self.plan, built)
        return iter(built)

    def origins(self, positions: NDArray[np.int64]) -> NDArray[np.int64]:
        """From a bifiltration's positions to those in the raw sample."""
        for step in reversed(self.converters):
            positions = step._origins(positions)
        return positions

    def lay_out(self, sample: Any) -> Layout:
        """The sample must be valid."""
        layout = (*self.converters, self.gril)[0]._lay_out(sample)
        return layout or lay_out_complex(next(self.bifiltrations(sample)))


def _flatten(model: Any) -> Iterator[Any]:
    if hasattr(model, "refit") and hasattr(model, "estimator"):  # a search
        check_is_fitted(model, "best_estimator_")
        model = model.best_estimator_
    if isinstance(model, Pipeline):
        for _, step in model.steps:
            yield from _flatten(step)
    elif not (model is None or isinstance(model, str)):
        yield model


def _followed_by(first: Axis, second: Axis) -> Axis:
    if second.is_share:
        return negated_axis(first.name, first.label, {"name": "sample"}, first.falls)
    return first._replace(unscale=lambda v: first.unscale(second.unscale(v)))
