"""Following each GRIL feature through a fitted model, to its last estimator."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.compose import ColumnTransformer
from sklearn.exceptions import NotFittedError
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import FeatureUnion, Pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.validation import check_is_fitted

from .._estimators.converter import Converter
from .._estimators.recipe import Recipe
from .._estimators.selection import SelectedFeatures
from .._gril.vectorizer import GRILVectorizer
from .._models.model import WeighingModel, recipe_in_use
from .._utils.state import fitted_of
from ._rows import Pick, positions_of
from ._source import Route, Source

OTHER, MIXED = -1, -2  # a column that is not GRIL's, and one made from several
COUNTS = -3  # the first of the models' counts; the others go down from it


class Columns(NamedTuple):
    """What a step gives, once GRIL has made features of the samples."""

    # By column: its place among the features of all sources, end to end.
    features: NDArray[np.int64]
    names: NDArray[np.object_]
    lost_at: str = ""  # the step past which columns cannot be followed

    def take(self, columns: Any) -> Columns:
        if self.lost_at:
            return self
        return Columns(self.features[columns], self.names[columns])


def _lost(step: Any, state: str = "") -> Columns:
    nothing = np.empty(0, dtype=np.int64)
    return Columns(nothing, nothing.astype(object), state + type(step).__name__)


class Tracer:
    """`sources` collects the GRIL steps that it meets."""

    def __init__(self) -> None:
        self.sources: list[Source] = []
        self.last: tuple[Any, Source] | None = None  # a `WeighingModel` that predicts

    def follow(
        self,
        step: Any,
        given: Route | Columns,
        after: Any = None,
        is_last: bool = False,
    ) -> Route | Columns:
        """What `step` makes of `given`. `after` is the step that gets the result."""
        if step is None or isinstance(step, str):  # "passthrough"
            return given
        if isinstance(step, Pipeline):
            steps = [s for _, s in step.steps if not (s is None or isinstance(s, str))]
            for own, later in zip(steps, [*steps[1:], None], strict=False):
                is_final = later is None
                given = self.follow(
                    own, given, after if is_final else later, is_last and is_final
                )
            return given
        if isinstance(step, SelectedFeatures):
            features = self.follow(step.recipe, given)
            return features.take(step.columns)  # type: ignore[union-attr]
        if isinstance(step, WeighingModel) and isinstance(given, Route):
            return self._follow_model(step, given, is_last)
        if isinstance(step, FeatureUnion | ColumnTransformer):
            return self._follow_parts(step, given, after)
        if (inner := _wrapped(step, isinstance(given, Route))) is not None:
            return self.follow(inner, given, after, is_last)
        if isinstance(given, Route):
            return self._follow_samples(step, given)
        is_predictor = is_last and hasattr(step, "predict")
        if hasattr(step, "transform") and (
            hasattr(step, "get_support") or not is_predictor
        ):
            return _follow_columns(step, given)
        return given

    def _follow_samples(self, step: Any, route: Route) -> Route | Columns:
        if isinstance(step, Converter):
            return route._replace(converters=(*route.converters, step))
        if not isinstance(step, Recipe | GRILVectorizer):
            return Route((), route.picks, (*route.foreign, *route.converters, step))
        first = sum(source.n_features for source in self.sources)
        self.sources.append(source := Source(step, route))
        features = first + np.arange(source.n_features, dtype=np.int64)
        return Columns(features, source.names)

    def _follow_model(self, model: Any, route: Route, is_last: bool) -> Route | Columns:
        columns, features, *_ = fitted_of(model)
        if columns.sample is not None:
            route = route._replace(picks=(*route.picks, Pick([0], [columns.sample], 0)))
        first = COUNTS - sum(source.n_counts for source in self.sources)
        gril: Any = self._follow_samples(recipe_in_use(model), route)
        source, names = self.sources[-1], model.get_feature_names_out()
        source.counts = features.counts if "counts" in features.parts else None
        ours = gril.features[: None if "gril" in features.parts else 0]
        ours = np.append(ours, first - np.arange(source.n_counts))
        others = np.full(len(names) - len(ours), OTHER)
        result = Columns(np.append(ours, others), names)
        if not is_last:
            return result
        self.last = model, source
        return self.follow(model.estimator_, result, is_last=True)

    def _follow_parts(
        self, union: Any, given: Route | Columns, after: Any
    ) -> Route | Columns:
        n_before = len(self.sources)
        parts: list[tuple[str, Columns | None]] = []
        for name, part, own in _parts_of(union, given):
            first = len(self.sources)
            result = self.follow(part, own)
            for source in self.sources[first:]:
                source.names = _prefixed(union, name, source.names)
            if isinstance(result, Columns):
                parts.append((name, result))
            else:
                parts.append((name, _other_columns(union, name, part)))
        if isinstance(given, Route) and len(self.sources) == n_before:
            return self._follow_samples(union, given)
        return _join(union, parts, getattr(after, "n_features_in_", None))


def _wrapped(step: Any, gets_samples: bool) -> Any:
    """The fitted estimator to which a wrapper hands its input, or None."""
    if isinstance(step, FrozenEstimator):
        return step.estimator
    if hasattr(step, "get_support"):  # a selector's estimator only ranks the columns
        return None
    fitted = vars(step) if hasattr(step, "__dict__") else {}
    if "calibrated_classifiers_" in fitted:
        copies = [own.estimator for own in step.calibrated_classifiers_]
        return (
            copies[0]
            if len(copies) == 1
            else _member_to_follow(step, copies, gets_samples)
        )
    if "estimators_" in fitted:
        return _member_to_follow(step, step.estimators_, gets_samples)
    for name in "best_estimator_", "estimator_", "regressor_":
        if name in fitted:
            return fitted[name]
    if not gets_samples:
        return None
    if hasattr(step, "refit"):  # a search, whose own estimator is only a pattern
        check_is_fitted(step, "best_estimator_")
    return fitted.get("estimator", fitted.get("regressor"))


def _member_to_follow(ensemble: Any, members: Any, gets_samples: bool) -> Any:
    """The one member of an ensemble to trace further, or None.

    An ensemble that takes features counts as the last estimator, unless it merely wraps
    a single member.
    """
    draws_columns = hasattr(ensemble, "estimators_features_")
    if not gets_samples:
        is_shell = len(members) == 1 and not (
            draws_columns or hasattr(ensemble, "transform")
        )
        return members[0] if is_shell else None
    ours = list(filter(_has_gril, members))
    if ours and draws_columns:
        raise ValueError(
            f"This {type(ensemble).__name__} gives each of its models other columns of "
            "a sample, so positions cannot be traced. Put the GRIL step before it."
        )
    if len(ours) > 1:
        inside = "estimators_[0]"
        if hasattr(ensemble, "calibrated_classifiers_"):
            inside = "calibrated_classifiers_[0].estimator"
        raise ValueError(
            f"This {type(ensemble).__name__} holds {len(ours)} fitted models, each "
            f"with GRIL features of its own. Pass one of them, such as its {inside}."
        )
    return ours[0] if ours else None


def _has_gril(model: Any) -> bool:
    tracer = Tracer()
    tracer.follow(model, Route(), is_last=True)
    return bool(tracer.sources)


def _parts_of(union: Any, given: Route | Columns) -> list[tuple[str, Any, Any]]:
    """Each part that gives columns: its name, itself, and what it gets."""
    if isinstance(union, FeatureUnion):
        return [(n, p, given) for n, p in union.transformer_list if p != "drop"]
    check_is_fitted(union)
    names, n_columns = (
        list(getattr(union, "feature_names_in_", [])),
        union.n_features_in_,
    )
    parts: list[tuple[str, Any, Any]] = []
    unused = set(range(n_columns))
    for name, part, columns in union.transformers_:
        positions = sorted(unused)
        if name != "remainder":
            positions = positions_of(columns, names, n_columns)
        unused -= set(positions)
        if part == "drop" or not positions:
            continue
        if isinstance(given, Columns):
            parts.append((name, part, given.take(positions)))
            continue
        pick = Pick(positions, [names[j] for j in positions if names], n_columns)
        parts.append((name, part, given._replace(picks=(*given.picks, pick))))
    return parts


def _other_columns(union: Any, name: str, part: Any) -> Columns | None:
    """The columns of a part with no GRIL step, or None if their number is unknown."""
    try:
        names = np.asarray(part.get_feature_names_out(), dtype=object)
    except (AttributeError, TypeError, ValueError):
        if not isinstance(union, ColumnTransformer):
            return None
        span = union.output_indices_[name]
        names = _numbered(span.stop - span.start)
    return Columns(np.full(len(names), OTHER, dtype=np.int64), names)


def _join(
    union: Any, parts: Sequence[tuple[str, Columns | None]], n_columns: int | None
) -> Columns:
    """Join the columns of a union's parts.

    If the total `n_columns` is known, one part may have an unknown number of them.
    """
    known = [columns for _, columns in parts if columns is not None]
    if lost := [columns for columns in known if columns.lost_at]:
        return lost[0]
    if len(known) < len(parts) - (n_columns is not None):
        return _lost(union)
    n_others = max((n_columns or 0) - sum(len(own.features) for own in known), 0)
    others = Columns(np.full(n_others, OTHER, dtype=np.int64), _numbered(n_others))
    filled = [(name, others if own is None else own) for name, own in parts]
    return Columns(
        np.concatenate([own.features for _, own in filled]),
        np.concatenate([_prefixed(union, name, own.names) for name, own in filled]),
    )


def _prefixed(union: Any, part: str, names: Any) -> NDArray[np.object_]:
    """The names with the prefix that the union's `get_feature_names_out` gives them."""
    pattern = getattr(union, "verbose_feature_names_out", True)
    if not isinstance(pattern, str) and not callable(pattern):
        pattern = "{transformer_name}__" * bool(pattern) + "{feature_name}"
    if callable(pattern):
        return np.array([pattern(part, name) for name in names], dtype=object)
    texts = [pattern.format(transformer_name=part, feature_name=n) for n in names]
    return np.array(texts, dtype=object)


def _numbered(n_columns: int) -> NDArray[np.object_]:
    return np.array([f"x{j}" for j in range(n_columns)], dtype=object)


def _follow_columns(step: Any, given: Columns) -> Columns:
    """A column that keeps its name is still its feature, though it may be rescaled."""
    if given.lost_at or _treats_columns_alike(step):
        return given
    try:
        if hasattr(step, "get_support"):
            return given.take(step.get_support())
        before = getattr(step, "feature_names_in_", _numbered(len(given.names)))
        names = np.asarray(step.get_feature_names_out(before), dtype=object)
    except NotFittedError:
        return _lost(step, "unfitted ")
    except (AttributeError, TypeError, ValueError):
        return _lost(step)
    position = {name: j for j, name in enumerate(before)}
    kept = np.array([position.get(name, -1) for name in names], dtype=np.int64)
    is_kept = kept >= 0
    made = MIXED if (given.features != OTHER).any() else OTHER
    return Columns(
        np.where(is_kept, given.features[kept], made),
        np.where(is_kept, given.names[kept], names),
    )


def _treats_columns_alike(step: Any) -> bool:
    """Whether it is certain to do so. Other functions say it by `feature_names_out`."""
    if not isinstance(step, FunctionTransformer):
        return False
    is_elementwise = isinstance(step.func, np.ufunc) and step.func.signature is None
    return step.func is None or is_elementwise
