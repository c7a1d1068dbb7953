"""The GRIL steps of a fitted model, and the columns that its last estimator sees."""

from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._utils.flat_arrays import starts_of
from .._utils.validation import check_integer, nearest_names
from ._source import Route, Source
from ._trace import COUNTS, MIXED, OTHER, Columns, Tracer

_Floats = NDArray[np.float64]


class Feature(NamedTuple):
    source: Source
    name: str
    pair: int  # of its source
    dimension: int
    ell: int
    k: int | str
    center: int


class Model:
    def __init__(self, model: Any) -> None:
        tracer = Tracer()
        columns = tracer.follow(model, Route(), is_last=True)
        if not isinstance(columns, Columns):
            raise TypeError(
                f"This {type(model).__name__} has no GRIL step. Pass a recipe, or a "
                "fitted model that holds a recipe or a GRILVectorizer."
            )
        self.sources, self._columns = tracer.sources, columns
        self._last = tracer.last
        self._start = starts_of(np.array([s.n_features for s in self.sources]))
        self.pairs = [(s, i) for s in self.sources for i in range(s.shape[0])]

    def columns(self) -> Columns:
        """The last estimator's columns, or an error if they cannot be traced."""
        features, _, lost_at = self._columns
        if lost_at or np.isin(features, (OTHER, MIXED)).all():
            raise ValueError(_mixed(lost_at))
        return self._columns

    def weighing(self, purpose: str) -> tuple[Any, Source]:
        """The `GRILClassifier` or `GRILRegressor` in which it ends, and its source."""
        if self._last is None:
            raise TypeError(
                f"{purpose} needs a GRILClassifier or a GRILRegressor, or a search or "
                "pipeline that ends in one."
            )
        return self._last

    def find(self, feature: Any) -> Feature:
        if isinstance(feature, str):
            index, name = self._find_name(feature), feature
        elif isinstance(feature, Integral):
            features, names, _ = self.columns()
            n = len(features)
            column = check_integer("A feature's number", feature, -n, n - 1)
            index, name = features[column], names[column]
        else:
            raise TypeError(
                f"feature must be one name or one column's number; got {feature!r}."
            )
        if index < 0:
            causes = {OTHER: "is not from a GRIL step", MIXED: "mixes several"}
            cause = causes.get(index, "counts cells")
            raise ValueError(
                f"The column {name!r} {cause}, so it is no one GRIL feature. Choose "
                "another from describe_features."
            )
        own = int(self._start.searchsorted(index, side="right")) - 1
        source = self.sources[own]
        place = np.unravel_index(index - self._start[own], source.shape)
        (pair, q, ell, k, center), plan = map(int, place), source.plan
        details = plan.dimensions[q], plan.ells[ell], plan.ks[k], center
        return Feature(source, name, pair, *details)

    def _find_name(self, name: str) -> int:
        """Find a column's name, or else a feature's, with or without a prefix."""
        features, names, _ = self._columns
        prefixed = np.concatenate([source.names for source in self.sources])
        found = set(features[names == name]) or set(np.flatnonzero(prefixed == name))
        if not found:
            own = [source.gril.get_feature_names_out() for source in self.sources]
            found = set(np.flatnonzero(np.concatenate(own) == name))
        if len(found) > 1:
            raise ValueError(
                f"Several parts of the model have a feature {name!r}. Pass its "
                f"column's number, or one of {prefixed[sorted(found)].tolist()}."
            )
        if not found:
            raise ValueError(
                f"There is no feature {name!r}. The nearest names: "
                f"{nearest_names(name, prefixed)}. describe_features lists them all."
            )
        return int(found.pop())

    def gather(self, by_source: list[NDArray[Any]], blank: Any) -> NDArray[Any]:
        """From a value for each feature to one for each column."""
        features, values = self.columns().features, np.concatenate(by_source)
        if (features >= 0).all():
            return values[features]
        return np.where(features >= 0, values[np.maximum(features, 0)], blank)

    def weights_by_source(self, weights: _Floats) -> list[tuple[_Floats, _Floats]]:
        """From a weight for each column to one for each feature, and for each count."""
        features = self.columns().features
        if weights[features == MIXED].any():
            raise ValueError(_mixed(""))

        def spread(places: NDArray[np.int64], start: Any) -> list[_Floats]:
            total = np.bincount(places[places >= 0], weights[places >= 0], start[-1])
            return np.split(total, start[1:-1])

        start = starts_of(np.array([source.n_counts for source in self.sources]))
        both = spread(features, self._start), spread(COUNTS - features, start)
        return list(zip(*both, strict=True))

    def by_pair(self, rows: _Floats) -> list[_Floats]:
        """For each of `pairs`, by (row, dimension and ell, k, centre).

        `rows` has a value for each column, or else for each feature of the only source.
        A feature that is no column gets NaN.
        """
        table, is_ours = rows, self._columns.features >= 0
        is_raw = len(self.sources) == 1 and rows.shape[1] == self._start[-1]
        if not is_raw or len(is_ours) == rows.shape[1]:
            features = self.columns().features
            if rows.shape[1] != len(features):
                raise ValueError(
                    f"The vectorizer makes {len(features)} features; got "
                    f"{rows.shape[1]} values."
                )
            table = np.full((len(rows), self._start[-1]), np.nan)
            table[:, features[is_ours]] = rows[:, is_ours]
        blocks = np.split(table, self._start[1:-1], axis=1)
        return [
            maps
            for source, block in zip(self.sources, blocks, strict=True)
            for maps in block.reshape(
                len(rows), source.shape[0], -1, *source.shape[3:]
            ).swapaxes(0, 1)
        ]


def _mixed(lost_at: str) -> str:
    cause = "A step of this model, as PCA would, mixes the GRIL features"
    if lost_at:
        cause = (
            f"The {lost_at} in this model does not say what becomes of each column (a "
            "FunctionTransformer says it by feature_names_out)"
        )
    return (
        f"{cause}, so only their names lead back to them. Name a feature, or pass only "
        "the steps before that one, such as model[:1]."
    )
