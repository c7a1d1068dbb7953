"""Matrices of distances: given ones are checked, and others computed."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.metrics import pairwise_distances

from .._utils import limits
from .._utils.symmetry import are_uneven, rounding_of
from .._utils.validation import as_array, as_floats
from .cloud import Cloud, Part
from .functions import Types
from .reading import MAX_COORDINATE

_Floats = NDArray[np.float64]


def check_size(n_points: int, n_rows: int) -> None:
    if n_points > limits.RIPS_POINTS:
        raise ValueError(
            f"The cloud has {n_points:,} points, and the limit for a Rips complex is "
            f"{limits.RIPS_POINTS:,}. Use a random subset of them, or in few "
            "dimensions an alpha complex: AlphaBifiltration, or in CloudGRIL "
            'complex="alpha".'
        )
    if n_points * n_rows > limits.RIPS_DISTANCES:
        raise ValueError(
            f"x needs the distances from {n_points:,} points to {n_rows:,} rows, and "
            f"the limit is {limits.RIPS_DISTANCES:,}. Use a smaller part of the sample."
        )


class MetricCloud(Cloud):
    """A cloud under any metric. Every row is a point, so duplicates count."""

    def __init__(self, read: Cloud, metric: Any, metric_params: dict[str, Any]) -> None:
        vars(self).update(vars(read), _known={})
        self.metric, self.metric_params = metric, metric_params

    def part(self, types: Types | None) -> Part:
        if "part" not in self._known:
            rows, to_all = self.rows(types), self.points
            if self.metric != "precomputed":
                to_all = _compute(self.points, rows, self.metric, self.metric_params)
            self._known["part"] = Part(rows, to_all)
        return self._known["part"]

    def density(
        self,
        count: int,
        among: Types | None,
        rows: Types | None,
        counts: Collection[int],
    ) -> _Floats:
        if ("density", among) not in self._known:
            own, to_all = self.part(rows)
            distances = to_all if among is None else to_all[:, own]
            k = min(count, distances.shape[1] - 1)
            nearest = np.sort(np.partition(distances, k)[:, : k + 1])[:, 1:]
            shares = np.minimum(nearest, _longest(distances)) / max(k, 1)
            self._known["density", among] = shares.sum(axis=1)
        return self._known["density", among]

    def distances(self, targets: Types, rows: Types | None) -> _Floats:
        to_all = self.part(rows).geometry
        return to_all[:, self.rows(targets)].min(axis=1, initial=_longest(to_all))

    def extent(self, rows: Types | None) -> tuple[float, Any]:
        own, to_all = self.part(rows)
        return _longest(to_all if rows is None else to_all[:, own]), slice(None)


def _longest(distances: _Floats) -> float:
    return float(distances.max(where=distances < np.inf, initial=0))


def _compute(
    points: _Floats, rows: NDArray[np.int64], metric: Any, params: dict[str, Any]
) -> _Floats:
    """From each of these rows to every row."""
    check_size(len(rows), len(points))
    if metric in ("euclidean", "l2") and not params:
        # scikit-learn's, by dot products, loses half the digits of near points.
        points = points[:, np.ptp(points, axis=0) > 0]
        unit = 2.0 ** np.frexp(np.ptp(points, axis=0).max(initial=0))[1]
        distances = unit * cdist(points[rows] / unit, points / unit)
    else:
        is_binary = not callable(metric) and ((points == 0) | (points == 1)).all()
        given: Any = points > 0 if is_binary else points
        pair = (given,) if len(rows) == len(points) else (given[rows], given)
        params = params or _params_from_sample(metric, points)
        distances = pairwise_distances(*pair, metric=metric, **params).astype(float)
    distances[np.arange(len(rows)), rows] = 0
    _check_entries(distances, rows, f"By the metric {metric!r}, the distance", 1e-12)
    return np.maximum(distances, 0)


def _params_from_sample(metric: Any, points: _Floats) -> dict[str, Any]:
    """The parameters that scikit-learn derives itself only if given a single array."""
    if len(points) > 1 and metric == "seuclidean":
        return {"V": points.var(axis=0, ddof=1)}
    if len(points) > 1 and metric == "mahalanobis":
        return {"VI": np.linalg.inv(np.atleast_2d(np.cov(points.T)))}
    return {}


def read_distances(sample: Any) -> _Floats:
    """Check a matrix of distances, and remove any asymmetry due to rounding."""
    if sparse.issparse(sample):
        raise TypeError(
            "Distances must be dense, since 0 is an edge. Write inf for no edge."
        )
    if len(getattr(sample, "shape", ())) == 2:
        check_size(len(sample), len(sample))  # before they are copied
    distances = as_floats("Precomputed distances", sample)
    if distances.shape == (0,):
        distances = distances.reshape(0, 0)
    if distances.ndim != 2 or distances.shape[0] != distances.shape[1]:
        raise ValueError(
            f"Precomputed distances must be a square matrix; got the shape "
            f"{distances.shape}. Expand condensed ones with SciPy's squareform, and "
            "wrap a single matrix in a list: [X]."
        )
    n_points = len(distances)
    check_size(n_points, n_points)
    rounding = rounding_of(
        distances[~np.eye(n_points, dtype=bool)], as_array(sample).dtype
    )
    diagonal = np.abs(distances.diagonal())
    if diagonal.max(initial=0) > rounding:
        point = diagonal.argmax()
        raise ValueError(
            f"The distance from point {point} to itself is {distances[point, point]}, "
            "where 0 belongs. Turn correlations or similarities into distances, as by "
            "1 - r, with 0 on the diagonal."
        )
    _check_entries(distances, np.arange(n_points), "The distance", rounding)
    is_uneven = are_uneven(distances, distances.T, rounding)
    if is_uneven.any():
        i, j = np.argwhere(is_uneven)[0]
        raise ValueError(
            f"Distances must be symmetric, but from point {i} to {j} is "
            f"{distances[i, j]}, and back is {distances[j, i]}. Take "
            "np.maximum(D, D.T), or their mean."
        )
    np.fill_diagonal(distances, 0)
    return np.maximum(np.minimum(distances, distances.T), 0)


def _check_entries(
    distances: _Floats, rows: NDArray[np.integer], what: str, rounding: float
) -> None:
    is_valid = (distances >= -rounding) & (distances <= MAX_COORDINATE * 1e4)
    is_valid |= distances == np.inf
    if not is_valid.all():
        i, j = np.argwhere(~is_valid)[0]
        raise ValueError(
            f"{what} from point {rows[i]} to {j} is {distances[i, j]}. A distance must "
            "be from 0 to 1e304, and not NaN; inf means no edge."
        )
